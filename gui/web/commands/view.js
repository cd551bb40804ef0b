// The commands of one section, each with a form and its last result.
import { byId, html } from "../../../report/web/dom.js";
import { describeInputs } from "../data/summary.js";
import { Form } from "../forms/form.js";
import {
  groupsWith,
  helpOf,
  isOfData,
  optionsOf,
  takesData,
  valuesFrom,
  withoutOutputs,
} from "../forms/tables.js";
import { memory } from "../memory.js";
import { button, menuCard, offer } from "../widgets.js";
import { aboutCommand, offerOf, sections } from "./catalog.js";
import { ResultPane } from "./result.js";

/** These are for a terminal. The page shows what they would print anyway. */
const terminalOptions = ["quiet", "methods", "caption", "example"];

/**
 * The settings that decide what a run finds, as text that can be compared.
 * @param {Invocation} run
 */
function essenceOf({ command, settings }) {
  const lines = withoutOutputs(command, settings).map(({ name, value }) => `${name}=${value}`);
  return lines.sort().join("\n");
}

export class CommandView {
  /**
   * @param {import("../app.js").App} app
   * @param {string} section
   */
  constructor(app, section) {
    this.app = app;
    this.section = section;
    this.commands = sections[section];
    this.list = html("select", { "aria-label": "What to do" });
    this.list.addEventListener("change", () => this.choose(this.list.value));
    this.about = html("p", { class: "faint" });
    this.fields = html("div", { class: "scrolling" });
    this.dataLine = html("span", { class: "faint" });
    this.borrow = button("Take the settings of Measure", () => {
      const measuring = app.views.get("measure");
      if (measuring && measuring.passOn) measuring.passOn(this.command());
    });
    this.outcome = html("section", { class: "column" });
    this.pane = new ResultPane(app, section);
    this.form = this.formOf(this.command());
    const run = html("button", { class: "primary" }, "Run");
    const reset = button("Reset", () => {
      delete memory.forms[this.command()];
      this.choose(this.command());
    });
    const whole = html(
      "form",
      { class: "column" },
      html("div", { class: "choosing" }, this.list, this.about, this.borrow),
      this.fields,
      html("div", { class: "actions" }, run, reset, this.dataLine),
    );
    whole.addEventListener("submit", (event) => {
      event.preventDefault();
      this.run();
    });
    byId(section).append(html("aside", {}, whole), this.outcome);
  }

  command() {
    return memory.commands[this.section] || this.commands[0];
  }

  /** @param {string} command */
  formOf(command) {
    const { usual, values } = offerOf(command);
    const groups = groupsWith(
      helpOf(command).groups,
      ({ name }) => !isOfData(command, name) && !terminalOptions.includes(name),
    );
    const typed = memory.forms[command] = memory.forms[command] || { ...values };
    const form = new Form(groups, usual.split(" "), typed, this.app, () => this.markIfOld());
    this.fields.replaceChildren(form.element);
    return form;
  }

  /** @param {string} command */
  choose(command) {
    memory.commands[this.section] = command;
    this.form = this.formOf(command);
    this.show();
  }

  renew() {
    this.form = this.formOf(this.command());
  }

  /** @returns {RunEntry | undefined} */
  lastRun() {
    return this.app.history[memory.runs[this.command()] - 1];
  }

  markIfOld() {
    const command = this.command();
    const run = this.lastRun();
    const now = this.app.invocation(command, this.form.settings());
    this.pane.oldNote.hidden = !run || essenceOf(run) === essenceOf(now);
  }

  run() {
    const command = this.command();
    const isLacking = takesData(command) && !this.app.data && command !== "info";
    this.form.showError(isLacking ? "No data are open. Choose them under Data first." : "", true);
    if (!isLacking) this.app.run(this.app.invocation(command, this.form.settings()), this.section);
  }

  /** @param {Invocation} run */
  load({ command, settings }) {
    if (!this.commands.includes(command)) return false;
    memory.forms[command] = valuesFrom(settings.filter(({ name }) => !isOfData(command, name)));
    this.choose(command);
    return true;
  }

  /** @param {TaskStatus} status */
  hear({ result, error = "" }) {
    if (result) memory.runs[result.command] = result.number;
    if (error && memory.view !== this.section) this.app.show(this.section);
    this.form.showError(error, true);
    if (result && result.command !== this.command()) this.choose(result.command);
    else this.show();
  }

  show() {
    const command = this.command();
    const { data } = this.app;
    offer(this.list, this.commands.map((name) => [name, offerOf(name).title]), command);
    this.about.textContent = aboutCommand(command);
    this.dataLine.textContent = data && takesData(command) ? `on ${describeInputs(data)}` : "";
    if (memory.view !== this.section) return;
    this.borrow.hidden = !memory.forms.live || !memory.forms.live.window ||
      command === "multiverse" ||
      !optionsOf(command).some(({ name }) => name === "baseline");
    this.markIfOld();
    const run = this.lastRun();
    if (!run) return this.outcome.replaceChildren(this.menu());
    // Moving the viewer's frame would empty it.
    if (!this.pane.element.isConnected) {
      this.pane.number = 0;
      this.outcome.replaceChildren(this.pane.element);
    }
    this.pane.show(run);
  }

  /** It stands where the result will be. */
  menu() {
    const cards = this.commands.map((command) => {
      const choose = () => {
        this.choose(command);
        this.list.focus();
      };
      const look = { "aria-current": String(command === this.command()) };
      return menuCard(offerOf(command).title, aboutCommand(command), choose, look);
    });
    return html(
      "div",
      { class: "sheet" },
      html(
        "p",
        { class: "faint" },
        "Choose what to do, fill in its form, and press Run. The result appears here.",
      ),
      html("div", { class: "menu" }, ...cards),
    );
  }
}
