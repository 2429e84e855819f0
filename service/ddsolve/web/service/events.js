// Reads a job's server-sent events by fetch, since an EventSource cannot send the API key.

import { orUnreachable, send } from "./http.js";
import { fromJson } from "./json.js";

/** Yields `{event, data, id}` for each event after the one numbered `after`, while connected. */
export async function* jobEvents(id, after, signal) {
  const headers = { "Last-Event-ID": after };
  const response = await send(`v1/jobs/${id}/events`, { headers, signal });
  if (response.status === 204) return;
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (;;) {
    const { done, value } = await orUnreachable(reader.read());
    if (done) return;
    const blocks = (rest + value).split("\n\n");
    rest = blocks.pop();
    for (const block of blocks) {
      const fields = [...block.matchAll(/^(event|data|id): ?([^\n]*)/gm)];
      const event = Object.fromEntries(fields.map(([, name, text]) => [name, text]));
      if (event.data) yield { ...event, data: fromJson(event.data) };
    }
  }
}
