// Places a graph's vertices so that distances in the plane follow distances in the graph.
//
// Each component is laid out by stochastic gradient descent on the stress (Zheng, Pawar and
// Goodman), then turned level. The components are packed in rows. An edge is about 1 long.

import { generator, shuffle } from "../random.js";

const ROUNDS = 24;
const LAST_RATE = 0.05;
const GAP = 1;
const SPREADING_ROUNDS = 12;
const MOST_SPACING = 0.8;
const ASPECT = 1.8;

/** `points` has `[x, y]` for each vertex, from 0 up. Few are closer together than `spacing`. */
export function layout(count, edges) {
  const neighbours = Array.from({ length: count }, () => []);
  for (const [u, v] of edges) {
    neighbours[u].push(v);
    neighbours[v].push(u);
  }
  const pieces = [];
  const isPlaced = new Uint8Array(count);
  for (let start = 0; start < count; start++) {
    if (isPlaced[start]) continue;
    const members = search(neighbours, start).reached;
    members.forEach((vertex) => (isPlaced[vertex] = 1));
    const local = new Map(members.map((vertex, place) => [vertex, place]));
    const lists = members.map((vertex) => neighbours[vertex].map((other) => local.get(other)));
    const points = levelled(relaxed(lists));
    const spacing = spread(points);
    pieces.push({ members, spacing, ...boxed(points) });
  }
  return { points: packed(pieces), spacing: Math.min(...pieces.map((it) => it.spacing)) };
}

/** Breadth first. */
function search(neighbours, start) {
  const distances = new Int16Array(neighbours.length).fill(-1);
  const reached = [start];
  distances[start] = 0;
  for (let next = 0; next < reached.length && reached.length < neighbours.length; next++) {
    for (const other of neighbours[reached[next]]) {
      if (distances[other] >= 0) continue;
      distances[other] = distances[reached[next]] + 1;
      reached.push(other);
    }
  }
  return { reached, distances };
}

/** Moves each pair in turn towards its distance, by steps that shrink from round to round. */
function relaxed(neighbours) {
  const count = neighbours.length;
  const random = generator(1);
  const distances = neighbours.map((_, vertex) => search(neighbours, vertex).distances);
  const [xs, ys] = [0, 1].map(() => Float64Array.from(neighbours, random));
  const pairs = new Uint32Array((count * (count - 1)) / 2);
  for (let u = 0, next = 0; u < count; u++) {
    for (let v = 0; v < u; v++) pairs[next++] = (u << 16) | v;
  }
  const firstRate = Math.max(1, ...distances.map((row) => Math.max(...row))) ** 2;
  for (let round = 0; round < ROUNDS; round++) {
    const rate = firstRate * (LAST_RATE / firstRate) ** (round / (ROUNDS - 1));
    for (const pair of shuffle(pairs, random)) {
      const u = pair >>> 16;
      const v = pair & 0xffff;
      const wanted = distances[u][v];
      const dx = xs[u] - xs[v];
      const dy = ys[u] - ys[v];
      const length = Math.sqrt(dx * dx + dy * dy) || 1;
      const move = (Math.min(1, rate / (wanted * wanted)) * (length - wanted)) / (2 * length);
      xs[u] -= move * dx;
      ys[u] -= move * dy;
      xs[v] += move * dx;
      ys[v] += move * dy;
    }
  }
  return Array.from(xs, (x, vertex) => [x, ys[vertex]]);
}

/** Turns the points to the angle at which their box is least, with its longer side level. */
function levelled(points) {
  let best = { area: Infinity };
  for (let degrees = 0; degrees < 180; degrees += 0.5) {
    const [cos, sin] = [Math.cos, Math.sin].map((of) => of((degrees * Math.PI) / 180));
    const turned = points.map(([x, y]) => [x * cos - y * sin, x * sin + y * cos]);
    const { width, height } = boxed(turned);
    const area = (width + GAP) * (height + GAP);
    if (width >= height && area < best.area) best = { area, turned };
  }
  return best.turned;
}

/** Pushes apart points that crowd each other, as twins do. Returns the distance it aimed for. */
function spread(points) {
  const { width, height } = boxed(points);
  const room = (width + GAP / 4) * (height + GAP / 4);
  const spacing = points.length <= 2 ? MOST_SPACING : 0.62 * Math.sqrt(room / points.length);
  const wanted = Math.min(spacing, MOST_SPACING);
  for (let round = 0; round < SPREADING_ROUNDS; round++) {
    for (let u = 0; u < points.length; u++) {
      for (let v = 0; v < u; v++) pushApart(points[u], points[v], wanted);
    }
  }
  return wanted;
}

function pushApart(a, b, wanted) {
  const dx = a[0] - b[0];
  const dy = a[1] - b[1];
  const length = Math.sqrt(dx * dx + dy * dy);
  if (length >= wanted || length === 0) return;
  const move = (wanted - length) / (2 * length);
  a[0] += move * dx;
  a[1] += move * dy;
  b[0] -= move * dx;
  b[1] -= move * dy;
}

/** The points moved to the origin, and the size of their box. */
function boxed(points) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  return {
    points: points.map(([x, y]) => [x - left, y - top]),
    width: Math.max(...xs) - left,
    height: Math.max(...ys) - top,
  };
}

function packed(pieces) {
  const area = pieces.reduce((sum, it) => sum + (it.width + GAP) * (it.height + GAP), 0);
  const rowWidth = Math.max(Math.sqrt(ASPECT * area), ...pieces.map((it) => it.width));
  const placed = [];
  let [left, top, bottom] = [0, 0, 0];
  for (const { members, points, width, height } of pieces.sort((a, b) => b.height - a.height)) {
    if (left > 0 && left + width > rowWidth) [left, top] = [0, bottom + GAP];
    points.forEach(([x, y], place) => (placed[members[place]] = [left + x, top + y]));
    left += width + GAP;
    bottom = Math.max(bottom, top + height);
  }
  return placed;
}
