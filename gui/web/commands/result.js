// What a run found and wrote.
import { html } from "../../../report/web/dom.js";
import { counted } from "../../../report/web/text.js";
import { firstFew } from "../data/summary.js";
import { isAbsolute, joined, parentOf, seenFrom } from "../paths.js";
import { ask } from "../server.js";
import { button, copyable, figureImage, linesBox, tableOf } from "../widgets.js";
import { commandTitle } from "./catalog.js";
import { saveResult } from "./saving.js";

/** @typedef {[string, () => HTMLElement]} Tab */

/**
 * The frame has no origin, so the page in it cannot reach the token.
 * @param {number} number
 */
function viewerFrame(number) {
  const frame = html("iframe", {
    title: "The viewer",
    sandbox: "allow-scripts allow-downloads allow-modals",
    allow: "clipboard-write *",
  });
  ask("page", { number }).then((page) => {
    frame.src = URL.createObjectURL(new Blob([page], { type: "text/html" }));
    frame.addEventListener("load", () => URL.revokeObjectURL(frame.src));
  });
  return frame;
}

/** @param {NonNullable<RunResult["table"]>} table */
function tableSheet({ rowCount, columns }) {
  const shown = columns.length > 0 ? columns[0].cells.length : 0;
  const rows = Array.from(
    { length: shown },
    (_, row) => columns.map(({ cells }) => cells[row]).map((cell) => cell === null ? NaN : cell),
  );
  const part = shown < rowCount ? `, of which these are the first ${shown}` : "";
  const note = `The table has ${counted(rowCount, "row")}${part}. A saved one has every digit.`;
  return html(
    "div",
    { class: "rows-sheet", tabindex: 0 },
    html("p", { class: "faint" }, note),
    tableOf(columns.map(({ name }) => name), rows),
  );
}

/**
 * @param {RunEntry} run
 * @param {RunResult} result
 */
function tabsOf({ number }, { hasPage, notes, figure, table, text, methods }) {
  /** @type {(...parts: Node[]) => HTMLElement} */
  const sheet = (...parts) => html("div", { class: "sheet" }, ...parts);
  const words = () => copyable(figure ? "Caption" : "Methods paragraph", html("p", {}, methods));
  /** @type {Tab[]} */
  const tabs = [];
  if (hasPage) tabs.push(["Viewer", () => viewerFrame(number)]);
  if (figure) tabs.push(["Figure", () => sheet(figureImage(figure, methods), words())]);
  if (notes.length > 0) {
    tabs.push(["Findings", () => sheet(copyable("Findings", html("pre", {}, notes.join("\n"))))]);
  }
  if (table) tabs.push(["Table", () => tableSheet(table)]);
  if (text) tabs.push(["Text", () => sheet(copyable("Output", html("pre", {}, text)))]);
  if (methods && !figure && !hasPage) tabs.push(["Methods", () => sheet(words())]);
  return tabs;
}

/** @param {RunResult} result */
function warningsOf({ skipped, warnings, statuses }) {
  const counts = Object.entries(statuses).filter(([status]) => status !== "ok")
    .map(([status, count]) => `${count} × ${status.replace(/-/g, " ")}`);
  return [
    ...skipped.map((reason) => `Skipped ${reason}`),
    ...counts.length > 0 ? [`Among the scores: ${counts.join(", ")}`] : [],
    ...warnings,
  ];
}

/**
 * The data that it wrote, if that is what it does. Simulated recordings come with their true ERPs.
 * @param {RunEntry} run
 */
function dataMadeBy({ folder, outputs }) {
  const made = [/\.vhdr$/i, /\.(erp|h5)$/i].map((kind) =>
    outputs.filter((path) => kind.test(path) && !/(^|\/)excluded\/[^/]*$/.test(path))
  );
  return (made.find((paths) => paths.length > 0) || []).map((path) => joined(folder, path));
}

/**
 * Their folder stands for them, unless it has others of their kind from an earlier run.
 * @param {string[]} paths
 * @param {RunEntry} run
 * @returns {Promise<Inputs>}
 */
async function inputsOf(paths, { settings }) {
  /** @type {Listing} */
  const { folder, files } = await ask("folder", { folder: parentOf(paths[0]) });
  const ending = paths[0].slice(paths[0].lastIndexOf("."));
  const isWhole = settings.some(({ name }) => name === "skip-done") ||
    (paths.length > 1 && files.filter((name) => name.endsWith(ending)).length === paths.length);
  const names = isWhole ? ["."] : paths.map((path) => seenFrom(parentOf(path), path));
  return { folder, settings: names.map((value) => ({ name: "files", value })) };
}

/** A laptop's screen has little room for both a form and the viewer. */
function widener() {
  const toggle = button("Enlarge", () => {
    const isOn = toggle.getAttribute("aria-pressed") !== "true";
    toggle.setAttribute("aria-pressed", String(isOn));
    toggle.textContent = isOn ? "Shrink" : "Enlarge";
  }, { class: "widener" });
  return toggle;
}

export class ResultPane {
  /**
   * @param {import("../app.js").App} app
   * @param {string} view  that it is in
   */
  constructor(app, view) {
    this.app = app;
    this.view = view;
    this.element = html("div", { class: "result column" });
    const text =
      "This result is of other settings or data than the form has now. Press Run for those.";
    this.oldNote = html("p", { class: "warnings", hidden: "" }, text);
    this.number = 0;
  }

  /**
   * @param {RunEntry} run
   * @param {Tab[]} firstTabs
   * @param {HTMLElement[]} buttons
   */
  async show(run, firstTabs = [], buttons = []) {
    if (this.number === run.number) return;
    this.number = run.number;
    /** @type {RunResult} */
    const result = await ask("result", { number: run.number });
    if (this.number !== run.number) return;
    const tabs = [...firstTabs, ...tabsOf(run, result)];
    const body = html("div", { class: "tab-body" });
    /** @type {(chosen: number) => void} */
    const choose = (chosen) => {
      choices.forEach((choice, i) => choice.setAttribute("aria-pressed", String(i === chosen)));
      body.replaceChildren(tabs[chosen][1]());
    };
    const choices = tabs.map(([title], i) => button(title, () => choose(i)));
    const place = run.outputs.some(isAbsolute) ? "" : ` in ${run.folder}`;
    const saved = run.outputs.length > 0 ? [`Saved ${firstFew(run.outputs, 3)}${place}`] : [];
    this.element.replaceChildren(
      html(
        "div",
        { class: "toolbar" },
        html("h2", {}, `Run ${run.number}: ${commandTitle(run.command)}`),
        html("div", { class: "switch" }, ...choices.length > 1 ? choices : []),
        html("div", { class: "ends" }, ...buttons, widener(), ...this.actionsFor(run, result)),
      ),
      html(
        "div",
        { class: "messages" },
        this.oldNote,
        linesBox(saved, "note"),
        linesBox(warningsOf(result), "warning", 1),
      ),
      body,
    );
    if (tabs.length > 0) choose(0);
  }

  /**
   * @param {RunEntry} run
   * @param {RunResult} result
   */
  actionsFor(run, { table, figure }) {
    const { app, view } = this;
    const made = dataMadeBy(run);
    const look = { class: "primary" };
    if (figure) return [button("Save figure…", () => saveResult(app, run, view, true), look)];
    if (table) return [button("Save table…", () => saveResult(app, run, view), look)];
    if (made.length === 0) return [];
    return [
      button(
        "Open these files",
        async () => app.open(await inputsOf(made, run), { isAttempt: true }),
        look,
      ),
    ];
  }
}
