// The frame that the charts share: scales, grid lines and the labels of both axes.

import { svg } from "../dom.js";

const MARGIN = { top: 10, right: 18, bottom: 24 };
const LETTER_WIDTH = 7;
const TICK_SPACING = { x: 90, y: 42 };

/** An axis of round numbers, none closer than `finest`. `text` spells one. */
export function linearAxis(least, most, text, finest = 0) {
  if (!(most > least)) [least, most] = [least - 1, most + 1];
  const ticks = (count) => {
    const rough = Math.max((most - least) / count, finest);
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999);
    const first = Math.ceil(least / step);
    const length = Math.min(Math.floor(most / step) - first + 1, 2 * count);
    return Array.from({ length }, (_, index) => (first + index) * step || 0);
  };
  return { share: (value) => (value - least) / (most - least), ticks, text };
}

/** An axis of powers of ten. */
export function logAxis(least, most, text) {
  const exponents = linearAxis(Math.log10(least), Math.log10(most), text, 1);
  return {
    share: (value) => exponents.share(Math.log10(Math.max(value, least))),
    ticks: (count) => exponents.ticks(count).map((exponent) => 10 ** exponent),
    text,
  };
}

/** A chart. `marks(x, y)` gives its content, where `x` and `y` turn values into pixels. */
export function chart({ width, height, label, across, up }, marks) {
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const rows = up.ticks(Math.max(2, (bottom - MARGIN.top) / TICK_SPACING.y) + 1);
  const left = 12 + LETTER_WIDTH * Math.max(1, ...rows.map((value) => up.text(value).length));
  const columns = across.ticks(Math.max(3, (right - left) / TICK_SPACING.x));
  const x = (value) => +(left + (right - left) * across.share(value)).toFixed(1);
  const y = (value) => +(bottom - (bottom - MARGIN.top) * up.share(value)).toFixed(1);
  return svg(
    "svg",
    { width, height, role: "img", "aria-label": label },
    rows.map((value) => [
      svg("path", { class: "rule", d: `M${left} ${y(value)}H${right}` }),
      svg("text", { class: "end", x: left - 8, y: y(value) }, up.text(value)),
    ]),
    columns.map((value) => svg("text", { x: x(value), y: bottom + 15 }, across.text(value))),
    marks(x, y),
  );
}
