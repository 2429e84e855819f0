// The service's jobs, newest first, kept fresh while the page is in view.

import { byId, html } from "../dom.js";
import { request } from "../service/http.js";
import { withoutSideJobs } from "../service/jobs.js";
import { words } from "../text.js";
import { jobLink, linkedJob } from "./links.js";
import { graphName } from "./origins.js";

const REFRESH_SECONDS = 3;
const PAGE_SIZE = 8;
const MOST_PER_REQUEST = 500;

let wanted = PAGE_SIZE;
let rows = new Map();
let latest = 0;
let timer;

export function startJobList() {
  byId("older-jobs").onclick = () => {
    wanted *= 4;
    refreshJobs();
  };
  refreshJobs();
}

export async function refreshJobs() {
  clearTimeout(timer);
  const turn = ++latest;
  const { jobs, hasOlder, error } = await newestJobs().catch((error) => ({ error }));
  if (turn !== latest) return;
  if (jobs) show(jobs);
  const needsKey = error?.status === 401;
  byId("jobs-note").textContent = error?.message ?? (jobs.length ? "" : "None yet.");
  byId("older-jobs").hidden = !hasOlder;
  byId("enter-key").hidden = !needsKey;
  // A hidden tab gets no animation frames, and so asks nothing.
  const later = () => requestAnimationFrame(refreshJobs);
  if (!needsKey) timer = setTimeout(later, 1000 * REFRESH_SECONDS);
}

async function newestJobs() {
  const jobs = [];
  let next = null;
  do {
    const limit = Math.min(wanted - jobs.length, MOST_PER_REQUEST);
    const page = await request(`v1/jobs?limit=${limit}${next ? `&before=${next}` : ""}`);
    jobs.push(...(await withoutSideJobs(page.jobs)));
    next = page.next;
  } while (next && jobs.length < wanted);
  return { jobs, hasOlder: next !== null };
}

/** Rows stay in place from one refresh to the next, so that they keep the keyboard's focus. */
function show(jobs) {
  const before = rows;
  rows = new Map(jobs.map((job) => [job.id, before.get(job.id) ?? rowOf(job)]));
  before.forEach((row, id) => rows.has(id) || row.remove());
  const list = byId("job-rows");
  jobs.forEach((job, place) => {
    const row = rows.get(job.id);
    if (list.children[place] !== row) list.insertBefore(row, list.children[place] ?? null);
    row.querySelector("a").ariaCurrent = job.id === linkedJob() ? "page" : null;
    row.querySelector(".name").textContent = graphName(job.graph_id);
    Object.assign(row.querySelector(".badge"), {
      className: `badge ${job.state}`,
      textContent: words(job.state),
    });
  });
}

function rowOf(job) {
  const made = new Date(job.created_at);
  const isToday = made.toDateString() === new Date().toDateString();
  const when = made.toLocaleString([], isToday ? { timeStyle: "short" } : { dateStyle: "medium" });
  const link = html(
    "a",
    { href: jobLink(job.id) },
    html("span", { class: "name" }),
    html("small", { class: "muted" }, `${job.kind === "zdd" ? "ZDD" : words(job.kind)} · ${when}`),
    html("span", { class: "badge" }),
  );
  return html("li", {}, link);
}
