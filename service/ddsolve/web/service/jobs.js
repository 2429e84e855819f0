// Following a job to its end, and running the small jobs that a view needs for itself.

import { OPERATIONS } from "../operations.js";
import { jobEvents } from "./events.js";
import { request, send, ServiceError } from "./http.js";

const POLL_SECONDS = 0.5;
const RETRY_SECONDS = 1;
const SIDE_JOB_SECONDS = 60;

const sideJobs = new Set();
let submissions = Promise.resolve();

/** Leaves out the jobs that `compute` made. One may be listed before its id has come back. */
export async function withoutSideJobs(jobs) {
  await submissions;
  return jobs.filter((job) => !sideJobs.has(job.id));
}

export const hasEnded = (job) => job.state !== "queued" && job.state !== "running";

/**
 * Resolves to the ended job. Meanwhile `onJob` gets the job twice a second, for its time and its
 * nodes, and `onOutage` the errors that are waited out.
 */
export async function awaitEnd(job, { signal, onJob, onOutage }) {
  const path = `v1/jobs/${job.id}?wait=${POLL_SECONDS}`;
  while (!hasEnded(job)) {
    onJob?.(job);
    job = await patiently(() => request(path, { signal }), onOutage);
  }
  return job;
}

/** Gives `onProgress` each better value or bound since the job's start. Resolves at its end. */
export async function followProgress(id, { signal, onProgress }) {
  let last = 0;
  let isOver = false;
  while (!isOver) {
    await patiently(async () => {
      for await (const event of jobEvents(id, last, signal)) {
        if (event.event === "progress") onProgress(event.data);
        if (event.event === "end") isOver = true;
        else last = event.id;
      }
    });
    if (!isOver) await pause();
  }
}

/** The result of an operation on a stored graph. Its job is removed again, however this ends. */
export async function compute(kind, graphId, options, signal) {
  const json = { time_limit: SIDE_JOB_SECONDS, ...options, graph_id: graphId };
  const submission = request(OPERATIONS[kind].route, { json }); // No signal: its id is needed.
  submissions = Promise.allSettled([submissions, submission.then(({ id }) => sideJobs.add(id))]);
  const made = await submission;
  // If this fails, the job still ends at its time limit and expires.
  const remove = () =>
    send(`v1/jobs/${made.id}`, { method: "DELETE", keepalive: true }).catch(() => {});
  addEventListener("pagehide", remove);
  try {
    const job = await awaitEnd(made, { signal });
    if (job.error) throw new ServiceError(job.error.status, job.error.detail);
    if (!job.result) throw new Error("The job was cancelled before it began.");
    return job.result;
  } finally {
    removeEventListener("pagehide", remove);
    await remove();
    signal.throwIfAborted();
  }
}

async function patiently(attempt, onOutage) {
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (!error.isPassing) throw error;
      onOutage?.(error);
      await pause();
    }
  }
}

const pause = () => new Promise((resolve) => setTimeout(resolve, 1000 * RETRY_SECONDS));
