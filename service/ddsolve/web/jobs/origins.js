// Where the graphs that this browser sent came from. The service keeps no names.

import { storage } from "../storage.js";

const MOST_KEPT = 500;
const kept = storage("localStorage", "origins");
let origins = kept.read() ?? {};

/** `{name, isFile, reading}`, or undefined for a graph that came from elsewhere. */
export const originOf = (graphId) => origins[graphId];

export const graphName = (graphId) => originOf(graphId)?.name ?? `Graph ${graphId.slice(-6)}`;

export function rememberOrigin(graphId, origin) {
  const all = Object.entries({ ...origins, ...kept.read(), [graphId]: origin });
  origins = Object.fromEntries(all.slice(-MOST_KEPT));
  kept.write(origins);
}
