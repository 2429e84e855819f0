// Draws a graph, with some of its vertices or edges marked.

import { responsive, svg } from "../dom.js";
import { failure, placeholder } from "../parts.js";
import { labelText, number, plural, shortened } from "../text.js";

const LARGEST_RADIUS = 15;
const LEAST_RADIUS_WITH_TEXT = 8;
const WIDEST_SPACING = 70;
const MARGIN = { top: 18, bottom: 32 };
const MOST_CAPTIONS = 40;
const CAPTION_LETTERS = 16;

const layouts = new WeakMap();

/**
 * `mark({vertices, edges, passed, joinsVertices})` takes labels: `passed` are edges to show a
 * little stronger than the rest, and `joinsVertices` marks the edges among `vertices`.
 */
export function graphFigure(graph, { height, showsWeights, signal }) {
  let content = () => placeholder("Laying out the graph…");
  let marks = {};
  const { element, redraw } = responsive("graph", (width) => content(width));
  const drawn = (layout) => (width) => draw(graph, layout, marks, { width, height, showsWeights });
  const show = (next) => {
    content = next;
    redraw();
  };
  if (!layouts.has(graph)) layouts.set(graph, layOut(graph, signal));
  layouts.get(graph).then(
    (layout) => show(drawn(layout)),
    () => show(() => failure("The graph could not be laid out.")),
  );
  const mark = (next) => {
    marks = next;
    redraw();
  };
  return { element, mark };
}

/** In a worker, as a large graph takes a second or so. */
function layOut({ labels, edges }, signal) {
  const worker = new Worker(new URL("layout-worker.js", import.meta.url), { type: "module" });
  signal.addEventListener("abort", () => worker.terminate());
  worker.postMessage({ count: labels.length, edges });
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = reject;
  });
}

function draw(graph, layout, marks, frame) {
  const { labels, edges, numberOf } = graph;
  if (labels.length === 0) return placeholder("The graph has no vertices.");
  const names = labels.map(labelText);
  const areShort = names.every((name) => name.length <= 3);
  const isSmall = labels.length <= MOST_CAPTIONS;
  const { points, height, radius } = fitted(layout, frame, isSmall && !areShort ? 56 : 18);
  const hasCaptions = isSmall && radius >= LEAST_RADIUS_WITH_TEXT;
  const largest = marks.edges && !hasCaptions ? 2.5 : areShort ? LARGEST_RADIUS : 9;
  const look = { radius: Math.min(radius, largest), hasCaptions, areShort };
  const chosen = new Set(marks.vertices?.map(numberOf));
  const numbered = (some = []) => some.map((edge) => edge.map(numberOf));
  const among = marks.joinsVertices ? edges.filter((it) => it.every((v) => chosen.has(v))) : [];
  const strong = [...numbered(marks.edges), ...among];
  const lines = (kind, some, more) => {
    const d = some.map(([u, v]) => `M${points[u]}L${points[v]}`).join("");
    return svg("path", { class: `edges ${kind}`, d, ...more });
  };
  const weights = frame.showsWeights && !marks.edges ? graph.weights : undefined;
  const marked = marks.edges
    ? plural(marks.edges.length, "edge")
    : plural(chosen.size, "vertex", "vertices");
  return svg(
    "svg",
    { width: frame.width, height, role: "img", "aria-label": `The graph, with ${marked} marked` },
    lines(isCrowded(edges, points, height) ? "crowded" : "all", edges),
    lines("passed", numbered(marks.passed)),
    lines("chosen", strong, { "stroke-width": among.length > 30 ? 1 : Math.min(2.5, radius) }),
    [...labels.keys()]
      .sort((a, b) => chosen.has(a) - chosen.has(b))
      .map((v) => vertexMark(names[v], weights?.[v], points[v], chosen.has(v), look)),
  );
}

/** Whether the edges are long enough in all to cover much of the drawing. */
function isCrowded(edges, points, height) {
  const length = ([u, v]) => Math.hypot(points[u][0] - points[v][0], points[u][1] - points[v][1]);
  return edges.reduce((sum, edge) => sum + length(edge), 0) > 0.4 * height * height;
}

/** A short name goes inside the circle. In a small graph a long one, and the weight, go below. */
function vertexMark(name, weight, [x, y], isChosen, { radius, hasCaptions, areShort }) {
  const isInside = areShort && radius >= LEAST_RADIUS_WITH_TEXT;
  const weightText = weight === undefined ? "" : number(weight);
  const caption = [isInside ? "" : shortened(name, CAPTION_LETTERS), weightText].filter(Boolean);
  return svg(
    "g",
    { class: isChosen ? "vertex chosen" : "vertex" },
    svg("title", {}, weightText ? `${name}, weight ${weightText}` : name),
    svg("circle", { cx: x, cy: y, r: radius }),
    isInside && svg("text", { x, y }, name),
    hasCaptions && svg("text", { class: "caption", x, y: y + radius + 9 }, caption.join(": ")),
  );
}

/** Scales a layout into the frame. It is wider than high, and is turned to suit a narrow frame. */
function fitted(layout, { width, height: tallest }, sideMargin) {
  const [roomAcross, roomDown] = [width - 2 * sideMargin, tallest - MARGIN.top - MARGIN.bottom];
  const turned = layout.points.map(([x, y]) => (roomAcross < 0.85 * roomDown ? [y, x] : [x, y]));
  const [across, down] = [0, 1].map((axis) => Math.max(...turned.map((point) => point[axis])));
  const scale = Math.min(roomAcross / across, roomDown / down, WIDEST_SPACING / layout.spacing);
  const left = (width - across * scale) / 2;
  return {
    points: turned.map(([x, y]) => [left + x * scale, MARGIN.top + y * scale].map(tenths)),
    radius: Math.max(2, Math.min(LARGEST_RADIUS, 0.36 * layout.spacing * scale)),
    height: Math.ceil(down * scale + MARGIN.top + MARGIN.bottom),
  };
}

const tenths = (value) => Math.round(10 * value) / 10;
