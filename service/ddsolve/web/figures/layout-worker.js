// Runs the layout of one graph off the page's thread.

import { layout } from "./layout.js";

onmessage = ({ data: { count, edges } }) => {
  postMessage(layout(count, edges));
  close();
};
