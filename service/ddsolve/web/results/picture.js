// A job's graph as a drawing, or the reason why there is none.

import { graphFigure } from "../figures/graph.js";
import { placeholder } from "../parts.js";
import { MOST_EDGES, MOST_VERTICES } from "../service/graphs.js";
import { number } from "../text.js";

/** Like `graphFigure`, for the context of a view. */
export function picture({ job, graph, absence, signal }, settings) {
  if (graph) return graphFigure(graph, { showsWeights: !job.options.weights, signal, ...settings });
  const tooLarge =
    "This graph is too large to draw. The page draws up to " +
    `${number(MOST_VERTICES)} vertices and ${number(MOST_EDGES)} edges.`;
  return { element: placeholder(absence ?? tooLarge), mark() {} };
}
