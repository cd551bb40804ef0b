// What the views share: the data, the history, and the way from one to another.
import { byId } from "../../report/web/dom.js";
import { showTab } from "../../report/web/tabs.js";
import { describeInputs } from "./data/summary.js";
import { askFirst } from "./dialogs.js";
import { topFolders } from "./folder_browser.js";
import { inputsFor, isOfData, isPath, optionsOf, valuesFrom } from "./forms/tables.js";
import { changeSettings, memory } from "./memory.js";
import { joined } from "./paths.js";
import { hasChanges } from "./pipeline/draft.js";
import { ask, messageOf } from "./server.js";
import { follow } from "./tasks.js";

/**
 * So that it means the same in another folder.
 * @param {Invocation} run
 */
function withWholePaths(run) {
  const options = optionsOf(run.command);
  const settings = run.settings.map(({ name, value }) => {
    const isFile = options.some((one) => one.name === name && isPath(one));
    return { name, value: isFile && !value.includes("\n") ? joined(run.folder, value) : value };
  });
  return { ...run, settings };
}

export class App {
  /** @param {Greeting} greeting */
  constructor({ data, history }) {
    this.data = data;
    this.history = history;
    /** @type {Map<string, View>} */
    this.views = new Map();
  }

  /** Where paths start, and files are saved. */
  folder() {
    return this.data ? this.data.folder : topFolders[0];
  }

  /** @returns {Names} */
  names() {
    const first = this.data && this.data.study && this.data.study.first;
    return { bins: first ? first.bins : [], channels: first ? first.channels : [], events: [] };
  }

  /** @param {string} name */
  show(name) {
    // The control that has the keyboard is about to be hidden.
    if (name !== memory.view) byId(`show-${name}`).focus();
    memory.view = name;
    showTab(this.views.keys(), name);
    byId("summary").textContent = this.data ? describeInputs(this.data) : "No data are open";
    byId("summary").title = this.folder();
    const view = this.views.get(name);
    if (view) view.show();
  }

  /**
   * @param {Inputs} inputs
   * @param {Partial<Purpose>} more
   */
  open({ folder, settings }, more = {}) {
    const purpose = { title: "Reading the files", view: "data", opensData: true, ...more };
    return this.start("open", { folder, settings }, purpose);
  }

  /**
   * The command with these settings, on the data that are open.
   * @param {string} command
   * @param {Setting[]} settings
   * @returns {Invocation}
   */
  invocation(command, settings) {
    const inputs = inputsFor(command, this.data ? this.data.settings : []);
    return { command, folder: this.folder(), settings: [...inputs, ...settings] };
  }

  /**
   * @param {Invocation} invocation
   * @param {string} view
   */
  async run({ command, folder, settings }, view) {
    const isEdited = hasChanges() &&
      settings.some(({ name, value }) =>
        name === "pipeline" && joined(folder, value) === memory.pipeline.path
      );
    const question = "Its changes under Pipeline are not saved, and a run takes only the file.";
    if (isEdited && !await askFirst("Run the pipeline as it was saved?", question, ["Run"])) return;
    await this.start("run", { command, folder, settings }, { title: `Running ${command}`, view });
  }

  /**
   * @param {string} route
   * @param {object} request
   * @param {Purpose} purpose
   */
  async start(route, request, purpose) {
    try {
      await this.see(await ask(route, { ...request, purpose }));
    } catch (error) {
      await this.see({ isRunning: false, purpose, error: messageOf(error) });
    }
  }

  /**
   * Follows a task to its end, and tells its view.
   * @param {TaskStatus} started
   */
  async see(started) {
    const status = await follow(started);
    const { number, purpose, result } = status;
    memory.lastTask = number || memory.lastTask;
    if (!purpose) return;
    if (result && purpose.opensData) this.takeData(result);
    else if (result) this.history[result.number - 1] = result;
    const view = this.views.get(purpose.view);
    if (view && view.hear) view.hear(status);
    if (result && purpose.next) this.fill(purpose.next);
  }

  /** @param {OpenData} data */
  takeData(data) {
    const before = this.data;
    this.data = data;
    if (!before || before.folder === data.folder) return;
    changeSettings(before.folder, data.folder);
    for (const view of this.views.values()) if (view.renew) view.renew();
  }

  /**
   * Puts a run into its form, after opening its data if others are open.
   * @param {Invocation} run
   */
  load(run) {
    const own = run.settings.filter(({ name }) => isOfData(run.command, name));
    const open = this.invocation(run.command, []);
    if (own.length === 0) return this.fill(run.folder === open.folder ? run : withWholePaths(run));
    const isOpen = run.folder === open.folder &&
      JSON.stringify(inputsFor(run.command, own)) === JSON.stringify(open.settings);
    const { command, folder, settings } = run;
    return isOpen
      ? this.fill(run)
      : this.open({ folder, settings: own }, { next: { command, folder, settings } });
  }

  /** @param {Invocation} run */
  fill(run) {
    const { output, format } = valuesFrom(run.settings);
    if (output) memory.saved[run.command] = { output, format };
    for (const [name, view] of this.views) {
      if (view.load && view.load(run)) return this.show(name);
    }
  }
}
