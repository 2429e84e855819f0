// The card that shows how to repeat a job from a program.

import { html, put } from "../dom.js";
import { button, card } from "../parts.js";
import { snippets } from "./snippets.js";

let language = "curl";

/** `show(job, graph)` fills the card. */
export function codeCard() {
  const code = html("pre", { tabindex: 0, role: "group", "aria-label": "Code" });
  let texts = {};
  const select = (name) => {
    language = name;
    put(code, texts[name]);
    put(copy, "Copy");
  };
  const copy = button("Copy", async () => {
    getSelection().selectAllChildren(code);
    try {
      await navigator.clipboard.writeText(texts[language]);
      put(copy, "Copied");
    } catch {
      put(copy, "Selected"); // Only a secure origin may write to the clipboard.
    }
  });
  const choices = ["curl", "Python"].map((name) => {
    const radio = { type: "radio", name: "language", checked: name === language };
    return html("label", {}, html("input", { ...radio, change: () => select(name) }), name);
  });
  const extras = [html("div", { class: "segments" }, choices), copy];
  return {
    element: card("Do the same from code", extras, code),
    show(job, graph) {
      texts = snippets(job, graph);
      select(language);
    },
  };
}
