// An order: its frontier profile beside the input order's, and its sweep over the graph.

import { html, put } from "../dom.js";
import { profileChart } from "../figures/profile.js";
import { card, chips, deferred, legend, note, tiles } from "../parts.js";
import { compute } from "../service/jobs.js";
import { duration, number } from "../text.js";
import { verticesDownload } from "./downloads.js";
import { picture } from "./picture.js";

export const orderView = (context) => ({ finished: (job) => parts(context, job) });

function parts(context, { graph_id: graphId, result }) {
  const chart = profileChart();
  chart.add(result.frontier, "value");
  const compared = compute("order", graphId, { method: "input" }, context.signal).then((input) => {
    chart.add(input.frontier, "bound");
    return comparison(result, input);
  });
  return [
    tiles([
      ["Largest frontier", number(result.max_frontier), "value"],
      ["Mean frontier", mean(result)],
      ["Vertex separation", number(result.vertex_separation)],
      ["Time", duration(result.seconds)],
    ]),
    card(
      "Frontier after each edge",
      legend(["line value", "This order"], ["line bound", "Input order"]),
      chart.element,
      deferred("Measuring the input order…", compared),
    ),
    sweepCard(context, result),
  ];
}

const mean = (order) => order.mean_frontier.toFixed(1);

const comparison = (result, input) =>
  note(
    `The input order's frontier reaches ${number(input.max_frontier)} vertices, with a mean of ` +
      `${mean(input)}; this order's reaches ${number(result.max_frontier)}. The frontier is the ` +
      "vertices with an edge done and an edge to come. A ZDD can grow exponentially with it.",
  );

function sweepCard(context, { vertices, edges, frontier, max_frontier: largest }) {
  const drawing = picture(context, { height: 420 });
  const download = verticesDownload("Download order", "order.txt", vertices);
  if (!context.graph || edges.length === 0) {
    return card("The order", download, drawing.element, chips(vertices));
  }
  const shown = html("b", { "aria-hidden": "true" });
  const showStep = (step) => {
    const done = edges.slice(0, step);
    const toCome = new Set(edges.slice(step).flat().map(context.graph.numberOf));
    const open = done.flat().filter((label) => toCome.has(context.graph.numberOf(label)));
    drawing.mark({ vertices: open, passed: done });
    put(shown, number(step));
  };
  const slider = html("input", {
    type: "range",
    min: 0,
    max: edges.length,
    value: frontier.indexOf(largest, frontier.length / 3) + 1 || frontier.indexOf(largest) + 1,
    input: () => showStep(slider.valueAsNumber),
  });
  showStep(slider.valueAsNumber);
  return card(
    "The order",
    [html("label", { class: "slider" }, "Edges done", slider, shown), download],
    drawing.element,
    legend(["dot value", "On the frontier"], ["line", "Edge done"]),
  );
}
