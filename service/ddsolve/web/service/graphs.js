// A job's graph: its description, and the graph itself if it is small enough to draw.

import { request } from "./http.js";
import { toJson } from "./json.js";

export const MOST_VERTICES = 1000;
export const MOST_EDGES = 20000;

/** `{info, graph}`, where `graph` is null if it is too large. */
export async function loadGraph(id, signal) {
  const info = await request(`v1/graphs/${id}`, { signal });
  if (info.vertices > MOST_VERTICES || info.edges > MOST_EDGES) return { info, graph: null };
  const whole = await request(`v1/graphs/${id}?graph=true`, { signal });
  return { info, graph: numbered(whole.graph) };
}

/** Numbers the vertices from 0. `json` is the graph as the service spells it. */
function numbered(json) {
  const numbers = new Map(json.vertices.map((label, vertex) => [toJson(label), vertex]));
  const numberOf = (label) => numbers.get(toJson(label));
  const edges = json.edges.map((edge) => edge.map(numberOf));
  return { json, labels: json.vertices, weights: json.weights, edges, numberOf };
}
