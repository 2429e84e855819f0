// The best value and the bound over time. Time is logarithmic, as most changes come early.

import { responsive, svg } from "../dom.js";
import { note, placeholder } from "../parts.js";
import { duration, number } from "../text.js";
import { chart, linearAxis, logAxis } from "./axes.js";

const HEIGHT = 200;
const SHORTEST_SECONDS = 1e-5;

/** `add` takes a progress report. They may come in any order. */
export function convergenceChart() {
  const reports = [];
  const { element, redraw } = responsive("chart", (width) => draw(reports, width));
  let frame;
  const add = ({ seconds, value, bound }) => {
    if (value === null || bound === null) return;
    const report = { seconds, value: Number(value), bound: Number(bound) };
    const place = reports.findLastIndex((it) => it.seconds <= seconds) + 1;
    reports.splice(place, 0, report);
    const repeats = (it) => it?.value === report.value && it.bound === report.bound;
    if (repeats(reports[place - 1]) && repeats(reports[place - 2])) reports.splice(place - 1, 1);
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(redraw);
  };
  return { element, add };
}

function draw(reports, width) {
  if (reports.length === 0) return placeholder("No solution yet.");
  const [first, last] = [reports[0], reports.at(-1)];
  if (first.value === first.bound) return note("Value and bound had met by the first report.");
  const [low, high] = [Math.min(first.value, first.bound), Math.max(first.value, first.bound)];
  const room = (high - low) / 12;
  const isWhole = reports.every((it) => Number.isInteger(it.value) && Number.isInteger(it.bound));
  const start = Math.max(first.seconds, SHORTEST_SECONDS);
  const end = Math.max(last.seconds, start);
  const across = end > 30 * start ? logAxis(start, end, duration) : linearAxis(0, end, duration);
  const up = linearAxis(low - room, high + room, number, isWhole ? 1 : 0);
  const label = `Value ${number(last.value)} and bound ${number(last.bound)}, over time`;
  return chart({ width, height: HEIGHT, label, across, up }, (x, y) => {
    const corners = (name) =>
      reports.flatMap((it, place) => [
        [x(it.seconds), y(it[name])],
        [x((reports[place + 1] ?? it).seconds), y(it[name])],
      ]);
    return [
      svg("polygon", { class: "gap", points: [corners("bound"), corners("value").reverse()] }),
      ["bound", "value"].map((name) => [
        svg("polyline", { class: `curve ${name}`, points: corners(name) }),
        svg("circle", { class: `tip ${name}`, cx: x(last.seconds), cy: y(last[name]), r: 4 }),
      ]),
    ];
  });
}
