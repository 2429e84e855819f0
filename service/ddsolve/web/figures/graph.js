// Draws a graph, with some of its vertices or edges marked.

import { responsive, svg } from "../dom.js";
import { failure, placeholder } from "../parts.js";
import { labelText, number, plural, shortened } from "../text.js";

const LARGEST_RADIUS = 15;
const LEAST_RADIUS_WITH_TEXT = 8;
const LONGEST_STEP = 90;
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
  const drawn = (points) => (width) => draw(graph, points, marks, { width, height, showsWeights });
  const show = (next) => {
    content = next;
    redraw();
  };
  if (!layouts.has(graph)) layouts.set(graph, layOut(graph, signal));
  const layout = layouts.get(graph);
  if (layout.points) content = drawn(layout.points);
  layout.done.then(
    () => show(drawn(layout.points)),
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
  const layout = {};
  layout.done = new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve((layout.points = data));
    worker.onerror = reject;
  });
  return layout;
}

function draw(graph, layout, marks, frame) {
  const { labels, numberOf } = graph;
  if (labels.length === 0) return placeholder("The graph has no vertices.");
  const names = labels.map(labelText);
  const areShort = names.every((name) => name.length <= 3);
  const hasCaptions = !areShort && labels.length <= MOST_CAPTIONS;
  const { points, height, radius } = fitted(layout, frame, hasCaptions ? 56 : 18);
  const chosen = new Set(marks.vertices?.map(numberOf));
  const numbered = (edges = []) => edges.map((edge) => edge.map(numberOf));
  const among = marks.joinsVertices ? graph.edges.filter((it) => it.every((v) => chosen.has(v))) : [];
  const strong = [...numbered(marks.edges), ...among];
  const lines = (look, edges, more) => {
    const d = edges.map(([u, v]) => `M${points[u]}L${points[v]}`).join("");
    return svg("path", { class: `edges ${look}`, d, ...more });
  };
  const size = marks.edges && !hasCaptions ? Math.min(radius, 2.5) : radius;
  const vertex = (index) => {
    const [x, y] = points[index];
    const weight = frame.showsWeights && graph.weights?.[index];
    const title = names[index] + ((weight ?? false) === false ? "" : `, weight ${number(weight)}`);
    const caption = shortened(names[index], CAPTION_LETTERS);
    return svg(
      "g",
      { class: chosen.has(index) ? "vertex chosen" : "vertex" },
      svg("title", {}, title),
      svg("circle", { cx: x, cy: y, r: hasCaptions ? Math.min(size, 9) : size }),
      areShort && size >= LEAST_RADIUS_WITH_TEXT && svg("text", { x, y }, names[index]),
      hasCaptions && svg("text", { class: "caption", x, y: y + Math.min(size, 9) + 9 }, caption),
    );
  };
  const order = [...labels.keys()].sort((a, b) => chosen.has(a) - chosen.has(b));
  const marked = marks.edges
    ? plural(marks.edges.length, "edge")
    : plural(chosen.size, "vertex", "vertices");
  return svg(
    "svg",
    { width: frame.width, height, role: "img", "aria-label": `The graph, with ${marked} marked` },
    lines("all", graph.edges, { opacity: Math.min(1, Math.max(0.25, 900 / graph.edges.length)) }),
    lines("passed", numbered(marks.passed)),
    lines("chosen", strong, { "stroke-width": strong.length > 150 ? 1.2 : 2.5 }),
    order.map(vertex),
  );
}

/** Scales a layout into the frame. It is wider than high, and is turned to suit a narrow frame. */
function fitted(layout, { width, height: tallest }, sideMargin) {
  const margin = 26;
  const [roomAcross, roomDown] = [width - 2 * sideMargin, tallest - 2 * margin];
  const turned = roomAcross < 0.85 * roomDown ? layout.map(([x, y]) => [y, x]) : layout;
  const [across, down] = [0, 1].map((axis) => Math.max(...turned.map((point) => point[axis])));
  const largest = LONGEST_STEP * Math.max(1, Math.sqrt(layout.length) / 2);
  const scale = Math.min(roomAcross / across, roomDown / down, largest);
  const left = (width - across * scale) / 2;
  const points = turned.map(([x, y]) => [left + x * scale, margin + y * scale].map(tenths));
  const area = (across * scale + margin) * (down * scale + margin);
  const radius = Math.max(2, Math.min(LARGEST_RADIUS, 0.2 * Math.sqrt(area / layout.length)));
  return { points, radius, height: Math.ceil(down * scale + 2 * margin) };
}

const tenths = (value) => Math.round(10 * value) / 10;
