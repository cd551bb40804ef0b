// Choosing the data that every other view works on.
import { byId, clickable, html } from "../../../report/web/dom.js";
import { chooseInput } from "../choosers.js";
import { FolderBrowser, topFolders } from "../folder_browser.js";
import { Form } from "../forms/form.js";
import { dataGroups, groupsWith, valuesFrom } from "../forms/tables.js";
import { inPageWords } from "../forms/wording.js";
import { memory } from "../memory.js";
import { joined, parentOf, seenFrom } from "../paths.js";
import { button } from "../widgets.js";
import { describeInputs, needsALook, summaryParts } from "./summary.js";

function welcome() {
  const kinds = [
    ["ERPsets", "from ERPLAB, and averages from other programs, can be measured at once."],
    ["Epoched files", "are averaged as they are read, and also give the SME and reliability."],
    ["Continuous recordings", "go through a pipeline first, which you build under Pipeline."],
  ];
  return [
    html("h2", {}, "Welcome"),
    html("p", {}, "Choose your study on the left. The other tabs then work on it."),
    ...kinds.map(([kind, text]) => html("p", {}, html("strong", {}, kind), ` ${text}`)),
    html(
      "p",
      { class: "faint" },
      `erpmeter reads and writes only in ${topFolders.join(" and ")}. For data that are ` +
        "elsewhere, start it again as: erpmeter gui FOLDER",
    ),
  ];
}

export class DataView {
  /** @param {import("../app.js").App} app */
  constructor(app) {
    this.app = app;
    this.browser = new FolderBrowser(
      (name) =>
        html("label", { class: "file" }, html("input", { type: "checkbox", value: name }), name),
      () => {
        memory.browsed = this.browser.folder;
        this.countTicked();
      },
    );
    this.browser.element.addEventListener("change", () => this.countTicked());
    byId("data-browser").append(this.browser.element);
    this.browser.start(memory.browsed);
    this.form = this.formWith(memory.reading);
    clickable(byId("open-folder"), () => this.open(this.browser.folder, "files", ["."]));
    clickable(byId("open-ticked"), () => this.open(this.browser.folder, "files", this.ticked()));
    clickable(byId("open-list"), async () => {
      const path = await chooseInput("A text file that lists your files", this.browser.folder);
      if (path) this.open(parentOf(path), "list", [path]);
    });
  }

  /** @param {Values} values */
  formWith(values) {
    const groups = groupsWith(dataGroups, ({ name }) => name !== "files" && name !== "list")
      .map((group) => ({ ...group, title: "How to read the files" }));
    const around = { folder: () => this.browser.folder, names: () => this.app.names() };
    const form = new Form(groups, [], memory.reading = values, around);
    byId("data-form").replaceChildren(form.element);
    return form;
  }

  ticked() {
    return [...this.browser.rows.querySelectorAll("input")]
      .filter((box) => box.checked).map((box) => box.value);
  }

  countTicked() {
    const count = this.ticked().length;
    byId("open-ticked").toggleAttribute("disabled", count === 0);
    // The folder would be opened whole, whatever is ticked.
    byId("open-ticked").classList.toggle("primary", count > 0);
    byId("open-folder").classList.toggle("primary", count === 0);
  }

  /**
   * @param {string} folder
   * @param {string} name  of the option
   * @param {string[]} paths
   */
  open(folder, name, paths) {
    const named = paths.map((path) => ({ name, value: seenFrom(folder, joined(folder, path)) }));
    this.app.open({ folder, settings: [...named, ...this.form.settings()] });
  }

  /** @param {string} error */
  hintFor(error) {
    const place = "under “How to read the files”";
    if (this.form.has("pipeline")) return `. Note that a pipeline is set ${place}.`;
    return /^[^:]+\.\w+: /.test(error) && !this.form.has("keep-going")
      ? `. To go on without this file, tick the others, or “Skip unusable files” ${place}.`
      : "";
  }

  /** @param {TaskStatus} status */
  hear({ purpose, result, error = "" }) {
    const isAttempt = purpose !== undefined && purpose.isAttempt;
    // Most folders are no study, but one with a damaged file is.
    const isExpected = isAttempt && error.includes("this folder holds no");
    byId("data-error").textContent = isExpected || !error
      ? ""
      : inPageWords(error) + this.hintFor(error);
    if (result) {
      this.form = this.formWith(valuesFrom(result.settings));
      if (this.browser.folder !== result.folder) this.browser.go(result.folder);
      if (result.recordings || (result.study && result.study.hasEpochs)) {
        memory.pipeline.inputs = { folder: result.folder, settings: result.settings };
      }
    }
    if (result && isAttempt && !needsALook(result)) this.app.show("measure");
    else this.app.show(error && !isExpected ? "data" : memory.view);
  }

  show() {
    const { app } = this;
    if (!app.data) return byId("data-summary").replaceChildren(...welcome());
    const [text, view] = app.data.study ? ["Measure", "measure"] : ["Build a pipeline", "pipeline"];
    byId("data-summary").replaceChildren(
      html(
        "h2",
        {},
        describeInputs(app.data),
        button(text, () => app.show(view), { class: "primary" }),
      ),
      html(
        "p",
        { class: "faint" },
        `Unless you choose another folder, files are saved in ${app.folder()}`,
      ),
      ...summaryParts(app.data),
    );
  }
}
