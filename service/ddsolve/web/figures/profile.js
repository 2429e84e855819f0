// The size of the frontier after each edge, for several orders of one graph.

import { responsive, svg } from "../dom.js";
import { compact, number } from "../text.js";
import { chart, linearAxis } from "./axes.js";

const HEIGHT = 220;
const MOST_POINTS = 1000;

/** `add(frontier, tone)` puts a profile behind those that are there. */
export function profileChart() {
  const profiles = [];
  const { element, redraw } = responsive("chart", (width) => draw(profiles, width));
  const add = (frontier, tone) => {
    profiles.unshift({ points: peaks(frontier), tone });
    redraw();
  };
  return { element, add };
}

/** Pairs of a step and a size. A long profile keeps the highest point of each stretch. */
function peaks(frontier) {
  const stretch = Math.ceil(frontier.length / MOST_POINTS);
  const points = [[0, 0]];
  for (let start = 0; start < frontier.length; start += stretch) {
    const sizes = frontier.slice(start, start + stretch);
    points.push([start + sizes.length, sizes.reduce((a, b) => Math.max(a, b))]);
  }
  return points;
}

function draw(profiles, width) {
  const steps = Math.max(1, profiles[0].points.at(-1)[0]);
  const highest = Math.max(1, ...profiles.flatMap(({ points }) => points.map(([, size]) => size)));
  const across = linearAxis(0, steps, compact, 1);
  const up = linearAxis(0, 1.05 * highest, number, 1);
  const label = "The size of the frontier after each edge";
  return chart({ width, height: HEIGHT, label, across, up }, (x, y) =>
    profiles.map(({ points, tone }) => {
      const corners = points.map(([step, size]) => [x(step), y(size)]);
      return [
        svg("polygon", { class: `area ${tone}`, points: [corners, x(steps), y(0)] }),
        svg("polyline", { class: `curve ${tone}`, points: corners }),
      ];
    }),
  );
}
