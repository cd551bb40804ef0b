// The bar that shows how a run is going, and its questions.
import { byId, clickable } from "../../report/web/dom.js";
import { askFirst } from "./dialogs.js";
import { ask } from "./server.js";

export function connectCancel() {
  clickable(byId("cancel"), () => {
    byId("task-title").textContent = "Cancelling…";
    ask("cancel");
  });
}

/** @param {TaskStatus} status */
function showProgress({ progress }) {
  const bar = byId("progress");
  const isKnown = progress !== undefined && progress[0] < progress[1];
  if (isKnown) bar.setAttribute("value", String(progress[0] / progress[1]));
  else bar.removeAttribute("value");
  byId("task-count").textContent = isKnown
    ? progress.map((count) => count.toLocaleString("en")).join(" of ")
    : "";
}

/** @param {string} file */
async function decideOn(file) {
  const answer = await askFirst(
    "Replace this file?",
    `${file} exists already. “Replace all” holds for this run's other files too.`,
    ["Replace", "Replace all"],
  );
  return answer ? ask("replace", { file, all: answer === "Replace all" }) : ask("cancel");
}

/**
 * The status at its end.
 * @param {TaskStatus} status
 */
export async function follow(status) {
  byId("task-title").textContent = status.purpose ? status.purpose.title : "";
  try {
    while (status.isRunning) {
      byId("task").hidden = false;
      showProgress(status);
      status = await (status.mayReplace ? decideOn(status.mayReplace) : ask("status"));
    }
    return status;
  } finally {
    byId("task").hidden = true;
  }
}
