// The share of a family's sets that has each size.

import { responsive, svg } from "../dom.js";
import { bigCount, number, percent, plural } from "../text.js";
import { chart, linearAxis } from "./axes.js";

const HEIGHT = 190;
const LEAST_BAR_HEIGHT = 1.5;

/** `counts` are `{size, count}` by rising size. They and `total` are decimal digits. */
export function histogram(counts, total, unit) {
  const shares = counts.map(({ count }) => ratio(count, total));
  const across = linearAxis(counts[0].size - 0.6, counts.at(-1).size + 0.6, number, 1);
  const up = linearAxis(0, 1.05 * shares.reduce((a, b) => Math.max(a, b)), percent);
  const label = `The share of the sets by their number of ${unit[1]}`;
  const bars = (x, y) =>
    counts.map(({ size, count }, place) => {
      const width = Math.max(x(size + 0.4) - x(size - 0.4), 1);
      const height = Math.max(y(0) - y(shares[place]), LEAST_BAR_HEIGHT);
      const title = svg("title", {}, `${plural(size, ...unit)}: ${bigCount(count)}`);
      const corner = { x: x(size - 0.4), y: y(0) - height };
      return svg("rect", { class: "bar", ...corner, width, height }, title);
    });
  return responsive("chart", (width) => chart({ width, height: HEIGHT, label, across, up }, bars))
    .element;
}

/** From the leading digits, as a count may be far past the largest float. */
function ratio(part, whole) {
  const leading = (digits) => Number(`0.${digits.slice(0, 15)}`);
  return (leading(part) / leading(whole)) * 10 ** (part.length - whole.length);
}
