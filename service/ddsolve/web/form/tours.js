// The welcome's four ways in, each an example with an operation.

import { html, put, svg } from "../dom.js";
import { runExample } from "./form.js";

const TOURS = [
  {
    example: "random",
    kind: "solve",
    title: "Watch a proof",
    text: "The best value and the bound close in on each other until they meet.",
    sketch: {
      bound: "M10 8H36V20H74V28H112V35H150V42H190",
      value: "M10 76H24V60H48V50H92V42H190",
    },
  },
  {
    example: "small",
    kind: "bounds",
    options: { ordering: "input" },
    title: "See how it works",
    text: "Exact, relaxed and restricted diagrams side by side, with a slider for the width.",
    sketch: {
      faint: "M100 6L70 30L46 54L100 78L154 54L130 30M70 30L100 54",
      value: "M100 6L130 30L100 54V78",
      "bound dots": "M70 30h0M46 54h0M154 54h0",
      "value dots": "M100 6h0M130 30h0M100 54h0M100 78h0",
    },
  },
  {
    example: "mesh",
    kind: "order",
    title: "Narrow the frontier",
    text: "A good order of the vertices keeps every layer of a diagram small.",
    sketch: { bound: "M10 76Q100-58 190 76", value: "M10 76L32 62H168L190 76" },
  },
  {
    example: "grid",
    kind: "zdd",
    title: "Count every spanning tree",
    text: "A ZDD holds all 10²⁶ of a grid's trees at once, and draws some at random.",
    sketch: {
      faint: "M40 12H160V72H40ZM40 42H160M70 12V72M100 12V72M130 12V72",
      value: "M40 12V42H100V12H160M70 12V72H40M130 12V72H100M130 42H160V72",
    },
  },
];

export function showTours(box) {
  put(box, TOURS.map(tour));
}

function tour({ example, kind, options, title, text, sketch }) {
  const paths = Object.entries(sketch).map(([look, d]) => svg("path", { class: look, d }));
  return html(
    "button",
    { class: "card tour", click: () => runExample(example, kind, options) },
    svg("svg", { class: "sketch", viewBox: "0 0 200 84", "aria-hidden": "true" }, paths),
    html("strong", {}, title),
    html("span", { class: "muted" }, text),
  );
}
