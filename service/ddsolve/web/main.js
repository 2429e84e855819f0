// Puts the page together. The address `#/jobs/ID` shows a job, and any other the welcome.

import { byId } from "./dom.js";
import { fillForm, startForm } from "./form/form.js";
import { showTours } from "./form/tours.js";
import { jobLink, linkedJob } from "./jobs/links.js";
import { refreshJobs, startJobList } from "./jobs/list.js";
import { showJob } from "./jobs/view.js";

let shown = new AbortController();

function route({ fillsForm }) {
  shown.abort();
  shown = new AbortController();
  const id = linkedJob();
  byId("welcome").hidden = id !== null;
  byId("job").hidden = id === null;
  byId("job").replaceChildren();
  document.title = "ddsolve";
  if (id !== null) {
    showJob(byId("job"), id, {
      signal: shown.signal,
      onOpen: fillsForm ? fillForm : () => {},
      onEdit: (job) => fillForm(job).then(() => byId("run").focus()),
      onChange: refreshJobs,
    });
  }
}

addEventListener("hashchange", () => {
  route({ fillsForm: false });
  refreshJobs();
  byId("main").focus({ preventScroll: true });
  byId("main").scrollIntoView();
});

byId("enter-key").onclick = () => {
  route({ fillsForm: true });
  refreshJobs();
};

startForm((job) => (location.hash = jobLink(job.id)));
showTours(byId("tours"));
startJobList();
route({ fillsForm: true });
