// Buttons that save a result as a file.

import { html } from "../dom.js";
import { button } from "../parts.js";
import { toJson } from "../service/json.js";

const KEEP_SECONDS = 60;
const PLAIN_NAME = /^\p{L}([\p{L}\p{N}_. -]*[\p{L}\p{N}_.])?$/u;

export const jsonDownload = (job) =>
  button("Download JSON", () => save(`${job.kind}.json`, `${toJson(job.result)}\n`));

/** One vertex a line, which `ddsolve verify` and `read_solution` read. */
export const verticesDownload = (text, name, vertices) =>
  button(text, () => save(name, vertices.map((label) => `${lineOf(label)}\n`).join("")));

/** `content` is text or a Blob. */
export function save(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 1000 * KEEP_SECONDS);
}

/** Any but a plain name is JSON, with no first sign that a spreadsheet would run as a formula. */
function lineOf(label) {
  if (typeof label === "string" && PLAIN_NAME.test(label)) return label;
  return toJson(label).replace(/^"([=+\-@])/, (_, it) => `"\\u00${it.charCodeAt(0).toString(16)}`);
}
