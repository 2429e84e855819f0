// The API key: asked for when the service wants it, and kept for the life of the tab.

import { byId } from "../dom.js";
import { storage } from "../storage.js";

const kept = storage("sessionStorage", "key");
let key = kept.read();
let question = null;

export const apiKey = () => key;

/** Resolves to whether a key was entered. Requests that are refused together share one dialog. */
export function askForKey(reason) {
  question ??= ask(reason).finally(() => (question = null));
  return question;
}

function ask(reason) {
  const dialog = byId("key-dialog");
  const form = dialog.querySelector("form");
  byId("key-reason").textContent = reason;
  form.reset();
  dialog.showModal();
  return new Promise((resolve) => {
    let wasEntered = false;
    form.onsubmit = (event) => {
      event.preventDefault();
      key = byId("key").value.trim();
      kept.write(key);
      wasEntered = true;
      dialog.close();
    };
    byId("key-decline").onclick = () => dialog.close();
    dialog.onclose = () => resolve(wasEntered);
  });
}
