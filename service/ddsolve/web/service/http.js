// Requests to the service. Paths are relative, so the page also works behind a proxy's prefix.

import { fromJson, toJson } from "./json.js";
import { apiKey, askForKey } from "./key.js";

/** A refusal in the service's own words. The status is 0 if no answer came. */
export class ServiceError extends Error {
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }

  /** Whether the same request may succeed later. */
  get isPassing() {
    return [0, 429, 502, 503, 504].includes(this.status);
  }
}

/** Sends a request, again with a key if the service wants one. Throws unless it succeeds. */
export async function send(path, { headers, json, ...settings } = {}) {
  if (json !== undefined) Object.assign(settings, { method: "POST", body: toJson(json) });
  for (;;) {
    const key = apiKey();
    const authorization = key ? { Authorization: `Bearer ${key}` } : {};
    const response = await orUnreachable(
      fetch(path, { ...settings, headers: { ...headers, ...authorization } }),
    );
    if (response.ok) return response;
    const error = await refusal(response);
    if (error.status !== 401) throw error;
    const hasNewKey = key !== apiKey() || (await askForKey(key ? error.message : ""));
    if (!hasNewKey) throw error;
  }
}

/** Like `send`, and gives the answer's JSON. */
export async function request(path, settings) {
  const response = await send(path, settings);
  return fromJson(await orUnreachable(response.text()));
}

/** Turns a failure of the network into a ServiceError. */
export const orUnreachable = (transfer) =>
  transfer.catch((error) => {
    if (error.name === "AbortError") throw error;
    throw new ServiceError(0, "The server cannot be reached.");
  });

export const queryString = (options) =>
  Object.entries(options)
    .map(([name, value]) => `${name}=${encodeURIComponent(optionText(value))}`)
    .join("&");

/** An option's value as a query string and a form field spell it. */
export const optionText = (value) => (typeof value === "string" ? value : toJson(value));

async function refusal(response) {
  const problem = await response.json().catch(() => null);
  const detail = problem?.detail ?? `The server answered with status ${response.status}.`;
  return new ServiceError(response.status, detail);
}
