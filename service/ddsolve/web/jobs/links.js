// A job's address on this page.

export const jobLink = (id) => `#/jobs/${id}`;

/** The id in the page's address, or null. */
export const linkedJob = () => location.hash.match(/^#\/jobs\/(\w+)$/)?.[1] ?? null;
