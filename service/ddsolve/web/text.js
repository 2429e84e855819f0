// Numbers, times, names and labels as text for people.

import { toJson } from "./service/json.js";

export const UNKNOWN = "–";

const PLAIN = new Intl.NumberFormat("en", { maximumFractionDigits: 4 });
const SMALL = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
const MOST_DIGITS = 21;
const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export function number(value) {
  if (value === null) return UNKNOWN;
  return (value > -1 && value < 1 ? SMALL : PLAIN).format(value);
}

export const compact = (value) => COMPACT.format(value);

export const percent = (share) => (share === null ? UNKNOWN : `${+(100 * share).toPrecision(3)}%`);

export const plural = (count, one, many = `${one}s`) =>
  `${number(count)} ${count === 1 ? one : many}`;

export function duration(seconds) {
  if (seconds < 0.9995) return `${+(1000 * seconds).toPrecision(seconds < 0.01 ? 2 : 3)} ms`;
  if (seconds < 120) return `${+seconds.toPrecision(3)} s`;
  if (seconds < 7200) return `${+(seconds / 60).toPrecision(3)} min`;
  return `${+(seconds / 3600).toPrecision(3)} h`;
}

/** A count given as decimal digits: in full, or its first digits and its power of ten. */
export function bigCount(digits) {
  if (digits.length <= MOST_DIGITS) return PLAIN.format(BigInt(digits));
  const power = String(digits.length - 1).replace(/\d/g, (digit) => RAISED[digit]);
  return `${digits[0]}.${digits.slice(1, 5)} × 10${power}`;
}

/** "time_limit" as "Time limit". */
export const words = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");

/** A vertex's label, which is text, a number, or an array for a tuple. */
export const labelText = (label) => (typeof label === "string" ? label : toJson(label));

export function shortened(text, most) {
  const letters = [...text.slice(0, 2 * most + 2)];
  return letters.length <= most ? text : `${letters.slice(0, most - 1).join("")}…`;
}
