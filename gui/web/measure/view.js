// Measuring, live: each change of a setting has the engine score the whole study again.
import { byId, clickable, html } from "../../../report/web/dom.js";
import { saveResult } from "../commands/saving.js";
import { Form } from "../forms/form.js";
import { groupsWith, helpOf, isOfData, tables, valuesFrom } from "../forms/tables.js";
import { memory } from "../memory.js";
import { ask, messageOf } from "../server.js";
import { button, linesBox } from "../widgets.js";
import { Dragging } from "./dragging.js";
import { Stage } from "./stage.js";

const tableOptions = ["groups", "precision", "bin-labels", "include-latency"];

/** @param {{option: OptionHelp, isOfPlan: boolean}} field */
function changesScores({ option: { name }, isOfPlan }) {
  return name === "contrast" || (isOfPlan && name !== "plan");
}

const liveGroups = [
  ...groupsWith(
    helpOf("measure").groups,
    (option, { isOfPlan }) => changesScores({ option, isOfPlan }),
  ).map((group) => /^What to/.test(group.title) ? { ...group, title: "More options" } : group),
  ...groupsWith(helpOf("measure").groups, ({ name }) => tableOptions.includes(name))
    .map((group) => ({ ...group, title: "The saved table" })),
];

/**
 * The P3's usual window if the epoch has it, and else the middle of what follows the event.
 * @param {Interval} times
 */
function firstWindow([first, last]) {
  if (first <= 300 && last >= 600) return "300:600";
  const start = Math.max(first, Math.min(0, last));
  return [1, 2].map((third) => Math.round(start + ((last - start) * third) / 3)).join(":");
}

/** @param {string} measure */
function hasOneTime(measure) {
  return tables.measures.some((one) => one.name === measure && one.hasOneTime);
}

export class MeasureView {
  /** @param {import("../app.js").App} app */
  constructor(app) {
    this.app = app;
    this.stage = new Stage(() => this.rescore());
    this.dragging = new Dragging(byId("live-waveforms"), (name, [start, end]) => {
      const isOneTime = name === "window" && !this.form.values.window.includes(":");
      if (isOneTime || start < end) this.form.set(name, isOneTime ? `${end}` : `${start}:${end}`);
    });
    this.form = this.formWith(memory.forms.live || { measure: "mean" });
    /** Of the window, while the measure takes only one time. */
    this.lastWidth = 100;
    this.isWaiting = false;
    this.isStale = false;
    clickable(byId("save-scores"), () => saveResult(app, this.invocation(), "measure"));
    clickable(byId("to-jackknife"), () => this.passOn("jackknife"));
    clickable(byId("to-figure"), () => this.passOn("plot waveforms"));
    clickable(byId("reread"), () => app.data && app.open(app.data));
    addEventListener("focus", () => memory.view === "measure" && this.checkFiles());
    addEventListener("resize", () => memory.view === "measure" && this.rescore());
  }

  /** @param {Values} values */
  formWith(values) {
    const usual = ["measure", "window", "baseline", "bins", "channels"];
    const form = new Form(liveGroups, usual, memory.forms.live = values, this.app, (name) => {
      byId("measure-outcome").textContent = "";
      if (name === "measure") this.fitWindow();
      this.rescore();
    });
    byId("measure-form").replaceChildren(form.element);
    return form;
  }

  renew() {
    this.form = this.formWith(memory.forms.live || { measure: "mean" });
    this.stage.clear();
    byId("measure-outcome").textContent = "";
  }

  /** From two times to one, or back. */
  fitWindow() {
    const { measure, window = "" } = this.form.values;
    const [start, end] = window.split(":").map(Number);
    const isReadable = window !== "" && !Number.isNaN(start + (end || 0));
    if (!isReadable || hasOneTime(measure) === (end === undefined)) return;
    if (end === undefined) {
      return this.form.set("window", `${start - this.lastWidth / 2}:${start + this.lastWidth / 2}`);
    }
    this.lastWidth = end - start;
    this.form.set("window", `${(start + end) / 2}`);
  }

  invocation() {
    return this.app.invocation("measure", this.form.settings());
  }

  /**
   * Opens another command's form with these settings, beside those that it has of its own.
   * @param {string} command
   */
  passOn(command) {
    // A test keeps its contrast, unless a difference wave is being measured.
    const shared = this.form.fields.filter(changesScores).map(({ option }) => option.name).filter((
      name,
    ) => name !== "contrast");
    /** @type {Values} */
    const values = { ...memory.forms[command], "negative-up": String(memory.focus.isNegativeUp) };
    for (const name of ["plan", ...shared]) delete values[name];
    Object.assign(values, valuesFrom(this.form.settings(changesScores)));
    const settings = Object.entries(values).map(([name, value]) => ({ name, value }));
    this.app.fill(this.app.invocation(command, settings));
  }

  /** @param {Invocation} run */
  load({ command, settings }) {
    const own = settings
      .filter(({ name }) => !isOfData(command, name) && name !== "output" && name !== "format");
    const names = this.form.fields.map(({ option }) => option.name);
    if (command !== "measure" || !own.every(({ name }) => names.includes(name))) return false;
    this.form = this.formWith(valuesFrom(own));
    return true;
  }

  /** @param {TaskStatus} status */
  hear({ result, error = "" }) {
    this.form.showError(error, true);
    this.checkFiles();
    byId("measure-outcome").textContent = result
      ? `Saved ${result.outputs[0]}. Its command and methods paragraph are under History.`
      : "";
  }

  show() {
    const { app } = this;
    const study = app.data && app.data.study;
    byId("measure").classList.toggle("empty", !study);
    if (study) {
      if (!this.form.has("window") && !this.form.has("windows")) {
        this.form.set("window", firstWindow(study.first.times));
      }
      this.rescore();
      this.checkFiles();
      return;
    }
    const [text, action, view] = app.data
      ? ["Continuous recordings must first become ERPsets.", "Build a pipeline", "pipeline"]
      : ["There is nothing to measure yet.", "Choose your data", "data"];
    byId("nothing-live").replaceChildren(
      html("p", {}, text),
      button(action, () => app.show(view), { class: "primary" }),
    );
  }

  /** This view has the files in memory, but a run reads them anew. */
  async checkFiles() {
    const { data } = this.app;
    if (!data || !data.study) return;
    const isOutdated = await ask("is-outdated", { folder: data.folder, settings: data.settings });
    if (byId("files-changed").hidden !== isOutdated) return;
    byId("files-changed").hidden = !isOutdated;
    this.rescore();
  }

  /** Changes that come while the engine is at work make one more request, not one each. */
  async rescore() {
    this.isStale = true;
    if (this.isWaiting || !this.app.data || !this.app.data.study) return;
    this.isWaiting = true;
    byId("live").setAttribute("aria-busy", "true");
    try {
      while (this.isStale) {
        this.isStale = false;
        await this.scoreOnce(this.app.data.study);
      }
    } finally {
      this.isWaiting = false;
      byId("live").setAttribute("aria-busy", "false");
    }
  }

  /** @param {StudyDescription} study */
  async scoreOnce({ held, summary }) {
    const focus = { ...memory.focus };
    const settings = this.form.settings(changesScores);
    const request = { ...focus, settings, isCollapsed: focus.show === "collapsed" };
    /** @type {LiveScores | string} */
    const scores = await ask("measure", request).catch(messageOf);
    const hasFailed = typeof scores === "string";
    this.form.showError(hasFailed ? scores : "");
    byId("live").classList.toggle("outdated", hasFailed);
    const cut = `This view has the first ${held} of ${summary.erpsets} people. The table has all.`;
    const warnings = hasFailed
      ? [`These plots are out of date. ${scores}`]
      : [...held < summary.erpsets ? [cut] : [], ...scores.warnings];
    byId("live-warnings").replaceChildren(linesBox(warnings, "warning", 1));
    if (hasFailed || byId("measure").hidden) return;
    const { frame, placement } = this.stage.draw(scores, focus);
    this.dragging.attach(frame, this.bandsOf(placement));
  }

  /**
   * As typed, since what is drawn has been moved to samples. Under a localizer, that is its range.
   * @param {Placement} placement
   * @returns {[string, Interval][]}
   */
  bandsOf({ window, baseline }) {
    /** @type {(name: string, drawn: Interval) => [string, Interval]} */
    const band = (name, drawn) => {
      const times = (this.form.values[name] || "").split(":").map(parseFloat);
      return [name, times.every(Number.isFinite) ? [times[0], times[times.length - 1]] : drawn];
    };
    return [
      ...this.form.has("windows") ? [] : [band("window", window)],
      ...baseline ? [band("baseline", baseline)] : [],
    ];
  }
}
