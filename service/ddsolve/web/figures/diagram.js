// Draws an ordered decision diagram, one layer a row.

import { responsive, svg } from "../dom.js";
import { compact, labelText, shortened } from "../text.js";

const LABEL_LETTERS = 7;
const LETTER_WIDTH = 6.5;
const LARGEST_RADIUS = 11;
const LEAST_RADIUS_WITH_TEXT = 7.5;
const WIDEST_SPACING = 62;
const SWEEPS = 4;

/** `{element, width}`. `onNode` gets the node that is pointed at, and null when none is. */
export function diagramFigure(diagram, onNode) {
  const rows = arranged(diagram);
  const { element } = responsive("diagram", (width) => draw(diagram, rows, width, onNode));
  return { element, width: Math.max(...rows.map((row) => row.length)) };
}

/** The nodes of each layer, each near the mean place of its neighbours so that few arcs cross. */
function arranged({ layers, nodes, arcs }) {
  const rows = Array.from({ length: layers.length + 1 }, () => []);
  const [above, below] = [nodes.map(() => []), nodes.map(() => [])];
  nodes.forEach(({ layer }, node) => rows[layer].push(node));
  for (const { source, target } of arcs) {
    above[target].push(source);
    below[source].push(target);
  }
  const places = nodes.map(() => 0);
  const sort = (row, neighbours) => {
    const pull = (node) => neighbours[node].reduce((sum, other) => sum + places[other], 0);
    const mean = (node) => (neighbours[node].length ? pull(node) / neighbours[node].length : 0);
    row.sort((a, b) => mean(a) - mean(b));
    row.forEach((node, place) => (places[node] = place - (row.length - 1) / 2));
  };
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    if (sweep > 0) rows.toReversed().forEach((row) => sort(row, below));
    rows.forEach((row) => sort(row, above));
  }
  return rows;
}

function draw(diagram, rows, width, onNode) {
  const names = layerNames(diagram);
  const left = 8 + LETTER_WIDTH * Math.max(1, ...names.map((name) => name.length));
  const spacing = (row) => Math.min((width - left) / row.length, WIDEST_SPACING);
  const radius = Math.min(LARGEST_RADIUS, 0.42 * Math.min(...rows.map(spacing)));
  const rowHeight = rows.length > 16 ? 30 : 40;
  const top = (layer) => LARGEST_RADIUS + 3 + layer * rowHeight;
  const points = [];
  rows.forEach((row, layer) =>
    row.forEach((node, place) => {
      const offset = (place - (row.length - 1) / 2) * spacing(row);
      points[node] = [(left + width) / 2 + offset, top(layer)];
    }),
  );
  const longest = diagram.longest_path.map((position) => diagram.arcs[position]);
  const onPath = new Set(longest.flatMap((arc) => [arc.source, arc.target]));
  const circles = diagram.nodes.map((node, index) =>
    nodeMark(node, points[index], Math.max(radius, 1.5), onPath.has(index)),
  );
  const twins = twinArcs(diagram.arcs);
  const mark = (look) => (arc) => arcMark(arc, look, points, rowHeight, twins.has(arc));
  const picture = svg(
    "svg",
    { width, height: top(rows.length - 1) + LARGEST_RADIUS + 3, tabindex: 0, role: "application" },
    names.map((name, layer) => [
      svg("path", { class: "rule", d: `M${left} ${top(layer)}H${width}` }),
      svg("text", { class: "end", x: left - 6, y: top(layer + 0.5) }, name),
    ]),
    diagram.arcs.filter((arc) => !longest.includes(arc)).map(mark("")),
    longest.map(mark("longest")),
    circles,
  );
  picture.ariaLabel = `Nodes of the ${diagram.kind} diagram`;
  inspectable(picture, circles, rows, (node) => onNode(diagram.nodes[node] ?? null));
  return picture;
}

/** Each layer's vertex, with what taking it adds unless that is always 1. */
function layerNames({ layers, nodes, arcs }) {
  const taking = arcs.filter((arc) => arc.take && !arc.cover);
  const gains = new Map(taking.map((arc) => [nodes[arc.source].layer, arc.length]));
  const isWeighted = taking.some((arc) => arc.length !== 1);
  return layers.map((label, layer) => {
    const name = shortened(labelText(label), LABEL_LETTERS);
    return isWeighted && gains.get(layer) > 0 ? `${name} +${compact(gains.get(layer))}` : name;
  });
}

function nodeMark({ value, merged }, [x, y], radius, isOnPath) {
  return svg(
    "g",
    { class: `node ${merged ? "merged" : ""} ${isOnPath ? "longest" : ""}` },
    svg("circle", { cx: x, cy: y, r: radius }),
    radius >= LEAST_RADIUS_WITH_TEXT && svg("text", { x, y }, compact(value)),
  );
}

/** The arcs that join the same two nodes as another does. */
function twinArcs(arcs) {
  const groups = Map.groupBy(arcs, (arc) => `${arc.source} ${arc.target}`);
  return new Set([...groups.values()].filter((group) => group.length > 1).flat());
}

/** Twins bend apart, and an arc that skips layers bends so as not to run through their nodes. */
function arcMark(arc, look, points, rowHeight, hasTwin) {
  const [[x1, y1], [x2, y2]] = [points[arc.source], points[arc.target]];
  const skips = y2 - y1 > 1.5 * rowHeight && Math.abs(x2 - x1) < rowHeight;
  const bend = (skips ? 36 : hasTwin ? 11 : 0) * (arc.take ? 1 : -1);
  const length = Math.hypot(x2 - x1, y2 - y1);
  const x = (x1 + x2) / 2 + (bend * (y2 - y1)) / length;
  const y = (y1 + y2) / 2 - (bend * (x2 - x1)) / length;
  const stroke = arc.cover ? "cover" : arc.take ? "take" : "leave";
  return svg("path", { class: `arc ${stroke} ${look}`, d: `M${x1} ${y1}Q${x} ${y} ${x2} ${y2}` });
}

/** Lets the pointer and the arrow keys pick a node. */
function inspectable(picture, circles, rows, onPick) {
  const filled = rows.filter((row) => row.length > 0);
  let picked = null;
  const pick = (node) => {
    circles[picked]?.classList.remove("picked");
    circles[node]?.classList.add("picked");
    onPick((picked = node));
  };
  circles.forEach((circle, node) => (circle.onpointerenter = () => pick(node)));
  picture.addEventListener("blur", () => pick(null));
  picture.onkeydown = (event) => {
    const moves = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
    if (!(event.key in moves)) return;
    event.preventDefault();
    if (picked === null) return pick(0);
    const [down, across] = moves[event.key];
    const layer = filled.findIndex((row) => row.includes(picked));
    const row = filled[layer + down] ?? filled[layer];
    pick(row[Math.max(0, Math.min(filled[layer].indexOf(picked) + across, row.length - 1))]);
  };
}
