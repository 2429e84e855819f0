// The exact, relaxed and restricted diagrams of a small graph, with the words that explain them.

import { html, put } from "../dom.js";
import { diagramFigure } from "../figures/diagram.js";
import { legend, note, placeholder, showIn } from "../parts.js";
import { compute } from "../service/jobs.js";
import { labelText, number, plural, shortened, words } from "../text.js";

const MOST_NODES = 1500;
const HINT = "Point at a node, or use the arrow keys in a diagram, to see what it stands for.";
const MEANINGS = {
  exact: "Every solution is a path, and every path a solution. The longest is the optimum.",
  relaxed: "Merges nodes to fit the width. That adds paths, so the longest is a bound.",
  restricted: "Drops nodes to fit the width. That loses paths, so the longest is a solution.",
};
const PATHS = {
  independent_set: "A path from top to bottom is an independent set.",
  clique: "A path from top to bottom is a clique.",
  vertex_cover: "A path is what a cover leaves out, so the cover weighs the total less its length.",
};

/** `show(result)` draws the relaxed and restricted diagrams of a result of `bounds`. */
export function diagramPanels({ job, signal }) {
  const inspector = html("p", { class: "inspector", "aria-live": "polite" }, HINT);
  const onNode = (node) => put(inspector, node ? describe(node) : HINT);
  const [exact, relaxed, restricted] = Object.keys(MEANINGS).map((kind) => panel(kind, onNode));
  const options = { ...job.options, width: 0, diagrams: true, node_limit: MOST_NODES };
  compute("bounds", job.graph_id, options, signal).then(
    (result) => exact.show(result.status === "complete" ? result.diagrams.exact : undefined),
    (error) => (error.status === 413 ? exact.show(undefined) : exact.fail(error)),
  );
  const coverKey = legend(["line dotted", "A clique bound in place of a node"]);
  coverKey.hidden = true;
  const element = [
    note(
      "Each row decides one vertex, and each node shows the longest path down to it. ",
      PATHS[job.options.problem ?? "independent_set"],
    ),
    html("div", { class: "diagrams" }, exact.element, relaxed.element, restricted.element),
    html(
      "div",
      { class: "legends" },
      legend(
        ["line", "Take the vertex"],
        ["line dashed", "Leave it"],
        ["line value", "Longest path"],
        ["dot bound", "Merged node"],
      ),
      coverKey,
    ),
    inspector,
  ];
  return {
    element,
    show({ diagrams }) {
      relaxed.show(diagrams.relaxed ?? diagrams.exact);
      restricted.show(diagrams.restricted ?? diagrams.exact);
      coverKey.hidden = !diagrams.relaxed?.arcs.some((arc) => arc.cover);
    },
  };
}

function panel(kind, onNode) {
  const length = html("b", {});
  const size = html("small", { class: "muted" });
  const body = html("div", {}, placeholder("Waiting for a worker…"));
  const name = words(kind);
  const caption = html("figcaption", {}, html("h3", {}, name), length, note(MEANINGS[kind]));
  return {
    element: html("figure", { class: kind, "aria-label": `${name} diagram` }, caption, body, size),
    fail: showIn(body),
    show(diagram) {
      if (!diagram || diagram.nodes.length > MOST_NODES) {
        [length, size].forEach((it) => put(it));
        put(body, placeholder("This diagram is too large to draw."));
        return;
      }
      const figure = diagramFigure(diagram, onNode);
      const facts = `${plural(diagram.nodes.length, "node")}, width ${figure.width}`;
      put(length, number(diagram.nodes.at(-1).value));
      put(size, diagram.kind === kind ? facts : `${facts}: it fits, so it is exact`);
      put(body, figure.element);
    },
  };
}

function describe({ state, value, merged }) {
  const open = state.map((label) => shortened(labelText(label), 30)).join(", ");
  return [
    html("strong", {}, merged ? "Merged node. " : "Node. "),
    `The longest path to it weighs ${number(value)}. `,
    state.length ? `It may still take: ${open}.` : "It can take no further vertex.",
  ];
}
