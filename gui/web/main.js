// Puts the page together.
import { byId, clickable } from "../../report/web/dom.js";
import { App } from "./app.js";
import { sections } from "./commands/catalog.js";
import { CommandView } from "./commands/view.js";
import { DataView } from "./data/view.js";
import { askFirst } from "./dialogs.js";
import { topFolders } from "./folder_browser.js";
import { inPageWords } from "./forms/wording.js";
import { HistoryView } from "./history_view.js";
import { MeasureView } from "./measure/view.js";
import { memory, recall } from "./memory.js";
import { PipelineView } from "./pipeline/view.js";
import { ask, messageOf, Refusal } from "./server.js";
import { connectCancel } from "./tasks.js";

/** @param {string} text */
function announce(text) {
  byId("announcement").textContent = text;
  byId("announcement").hidden = false;
}

async function quit() {
  const text = "The history, and whatever else is not saved, will be gone.";
  if (!await askFirst("Stop erpmeter?", text, ["Stop"])) return;
  await ask("quit");
  announce("erpmeter has stopped. You can close this tab.");
}

async function start() {
  /** @type {Greeting} */
  const greeting = await ask("hello");
  topFolders.push(...greeting.folders);
  recall(greeting.server);
  const app = new App(greeting);
  app.views.set("data", new DataView(app)).set("measure", new MeasureView(app));
  for (const name of Object.keys(sections)) app.views.set(name, new CommandView(app, name));
  app.views.set("pipeline", new PipelineView(app)).set("history", new HistoryView(app));
  for (const name of app.views.keys()) clickable(byId(`show-${name}`), () => app.show(name));
  clickable(byId("quit"), quit).title = `Stop erpmeter ${greeting.version}`;
  connectCancel();
  app.show(memory.view);

  /** @type {TaskStatus} */
  const status = await ask("status");
  if (status.number && (status.isRunning || status.number > memory.lastTask)) await app.see(status);
  if (!status.number && greeting.opensFirst) {
    const settings = [{ name: "files", value: "." }];
    await app.open({ folder: topFolders[0], settings }, { isAttempt: true });
  }
}

addEventListener("unhandledrejection", (event) => {
  if (!(event.reason instanceof Refusal)) return;
  event.preventDefault();
  announce(inPageWords(messageOf(event.reason)));
});
// Another token is another server's.
addEventListener("hashchange", () => location.reload());
start();
