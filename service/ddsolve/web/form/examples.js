// Generated graphs. Each is the same on every visit.

import { generator, shuffle } from "../random.js";

/** `make(size)` gives a JSON graph. `sizes` are the least, the usual and the greatest size. */
export const EXAMPLES = {
  masts: { title: "Radio masts", unit: "Masts", sizes: [2, 120, 5000], make: masts },
  small: { title: "Ring with chords", unit: "Vertices", sizes: [3, 10, 26], make: small },
  random: { title: "Random, sparse", unit: "Vertices", sizes: [2, 220, 2000], make: sparse },
  dense: { title: "Random, dense", unit: "Vertices", sizes: [2, 120, 1000], make: dense },
  queens: { title: "Queens", unit: "Side", sizes: [2, 6, 40], make: queens },
  grid: { title: "Grid", unit: "Side", sizes: [2, 8, 300], make: grid },
  mesh: { title: "Shuffled mesh", unit: "Side", sizes: [2, 12, 300], make: shuffledMesh },
};

/** Weighted points in a rectangle, joined when they are close enough to interfere. */
function masts(count) {
  const random = generator(3);
  const points = range(count).map(() => [1.8 * random(), random()]);
  const reach = Math.sqrt(4.4 / count);
  const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const graph = graphOf(count, (u, v) => distance(points[u], points[v]) < reach);
  return { ...graph, weights: points.map(() => 1 + Math.floor(20 * random())) };
}

/** A ring of letters with a few chords. With this seed, each width up to 4 tightens a bound. */
function small(count) {
  const random = generator(234);
  const isOnRing = (u, v) => v === u + 1 || v - u === count - 1;
  const letter = (vertex) => String.fromCharCode(97 + vertex);
  const graph = graphOf(count, (u, v) => isOnRing(u, v) || random() < 1.8 / count, letter);
  return { ...graph, weights: range(count).map(() => 1 + Math.floor(7 * random())) };
}

function sparse(count) {
  const random = generator(1);
  return graphOf(count, () => random() < 0.1);
}

function dense(count) {
  const random = generator(1);
  return graphOf(count, () => random() < 0.7);
}

/** Squares, joined when a queen on one attacks the other. */
function queens(side) {
  return graphOf(side * side, (u, v) => {
    const across = Math.abs((u % side) - (v % side));
    const down = Math.floor(v / side) - Math.floor(u / side);
    return across === 0 || down === 0 || across === down;
  });
}

function grid(side) {
  return lattice(side, side, false);
}

/** Triangles in a strip, numbered at random, so that the input order is a bad one. */
function shuffledMesh(side) {
  const { vertices, edges } = lattice(2 * side, side, true);
  const names = shuffle([...vertices], generator(1));
  return { vertices, edges: edges.map((edge) => edge.map((end) => names[end - 1])) };
}

function lattice(columns, rows, hasDiagonals) {
  const vertices = range(columns * rows).map((vertex) => vertex + 1);
  const edges = vertices.flatMap((vertex) => {
    const [hasRight, hasBelow] = [vertex % columns !== 0, vertex + columns <= vertices.length];
    return [
      hasRight && [vertex, vertex + 1],
      hasBelow && [vertex, vertex + columns],
      hasDiagonals && hasRight && hasBelow && [vertex, vertex + columns + 1],
    ].filter(Boolean);
  });
  return { vertices, edges };
}

function graphOf(count, areJoined, label = (vertex) => vertex + 1) {
  const edges = [];
  for (let u = 0; u < count; u++) {
    for (let v = u + 1; v < count; v++) if (areJoined(u, v)) edges.push([label(u), label(v)]);
  }
  return { vertices: range(count).map(label), edges };
}

const range = (count) => Array.from({ length: count }, (_, index) => index);
