// Bounds: a slider for the width and, for a small graph, the three diagrams side by side.

import { html, put } from "../dom.js";
import { card, note, placeholder, showIn, tiles, warning } from "../parts.js";
import { compute } from "../service/jobs.js";
import { duration, number, percent, words } from "../text.js";
import { diagramPanels } from "./diagrams.js";
import { solutionCard } from "./solve.js";

const MOST_DRAWN_VERTICES = 40;
const SMALL_WIDTHS = [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 24, 32];
const LARGE_WIDTHS = [1, 3, 10, 30, 100, 300, 1000, 3000, 10000];
const SETTLE_MILLISECONDS = 120;

export const boundsView = (context) => ({ finished: (job) => explorer(context, job) });

function explorer(context, job) {
  const isSmall = context.graph !== null && context.info.vertices <= MOST_DRAWN_VERTICES;
  const panels = isSmall ? diagramPanels(context) : null;
  const [figures, solution] = [html("div", {}), html("div", {})];
  const trouble = html("div", { class: "stack" });
  const show = (result) => {
    put(figures, figuresOf(result));
    put(solution, solutionCard(context, result));
  };
  const widths = isSmall ? SMALL_WIDTHS : LARGE_WIDTHS;
  const own = job.options.width ?? null;
  let attempt = new AbortController();

  async function tryWidth(width) {
    attempt.abort();
    attempt = new AbortController();
    const signal = AbortSignal.any([context.signal, attempt.signal]);
    const options = width === null ? job.options : { ...job.options, width };
    whole.ariaBusy = "true";
    put(trouble);
    try {
      const diagrams = isSmall && (width ?? job.result.width) <= widths.at(-1);
      const result = await compute("bounds", job.graph_id, { ...options, diagrams }, signal);
      show(result);
      if (result.status !== "complete") put(trouble, warning(`Stopped: ${words(result.status)}.`));
      panels?.show(result);
      context.showCode(options);
    } catch (error) {
      showIn(trouble)(error);
    }
    if (!signal.aborted) whole.ariaBusy = null;
  }

  const tooLarge =
    "This graph is too large to draw its diagrams. The page draws them for up to " +
    `${MOST_DRAWN_VERTICES} vertices, such as the example “Ring with chords”.`;
  const diagrams = card(
    "Diagrams",
    context.info && widthSlider(widths, own, tryWidth),
    trouble,
    panels?.element ?? placeholder(context.absence ?? tooLarge),
    !panels && note("A greater width gives tighter bounds, and takes longer."),
  );
  const whole = html("div", { class: "stack explorer" }, figures, diagrams, solution);
  show(job.result);
  if (isSmall) tryWidth(own);
  return whole;
}

const figuresOf = ({ problem, lower, upper, exact, nodes, seconds }) => {
  const tones = problem === "vertex_cover" ? ["bound", "value"] : ["value", "bound"];
  const size = Math.max(Math.abs(Number(lower)), Math.abs(Number(upper)));
  const gap = (Number(upper) - Number(lower)) / size;
  return tiles([
    ["Lower bound", number(lower), tones[0]],
    ["Upper bound", number(upper), tones[1]],
    ["Gap", percent(exact ? 0 : gap)],
    ["Time", duration(seconds)],
    ["Nodes", number(nodes)],
  ]);
};

/** Its stops are `widths` and the job's own width, where null is automatic and 0 is no limit. */
function widthSlider(widths, own, onWidth) {
  const rank = (width) => (width === 0 ? Infinity : (width ?? 0));
  const stops = [...new Set([...widths, own])].sort((a, b) => rank(a) - rank(b));
  const text = (width) => (width === null ? "auto" : width === 0 ? "no limit" : number(width));
  const shown = html("b", { "aria-hidden": "true" }, text(own));
  let timer;
  const slider = html("input", {
    type: "range",
    min: 0,
    max: stops.length - 1,
    value: stops.indexOf(own),
    "aria-valuetext": text(own),
    input() {
      const width = stops[slider.valueAsNumber];
      slider.ariaValueText = shown.textContent = text(width);
      clearTimeout(timer);
      timer = setTimeout(onWidth, SETTLE_MILLISECONDS, width);
    },
  });
  return html("label", { class: "slider" }, "Width", slider, shown);
}
