// A form for any table of options: the usual ones first, and the rest under their groups' titles.
import { html } from "../../../report/web/dom.js";
import { blamedOption } from "./blame.js";
import { editorOf } from "./editors.js";
import { labelsAfter } from "./equations.js";
import { optionsOf, settingsFrom, tables } from "./tables.js";
import { helpFor, inPageWords, labelOf, unitOf } from "./wording.js";

let fieldCount = 0;

class Field {
  /**
   * @param {OptionHelp} option
   * @param {OptionGroup} group
   * @param {Surroundings} around
   */
  constructor(option, group, around) {
    this.option = option;
    this.isOfPlan = group.isOfPlan;
    this.editor = editorOf(option, around);
    const id = `field${fieldCount++}`;
    const [control] = this.editor.parts;
    control.id = id;
    control.setAttribute("aria-describedby", `${id}-error ${id}-help`);
    const unit = unitOf(option);
    const label = html("label", { for: id }, labelOf(option.name) + (unit ? ` (${unit})` : ""));
    const row = html("div", { class: "controls" }, ...this.editor.parts);
    const help = helpFor(option);
    this.error = html("p", { id: `${id}-error`, class: "error", role: "alert" });
    this.element = html(
      "div",
      { class: option.kind === "flag" ? "field flag-field" : "field", "data-option": option.name },
      label,
      row,
      this.error,
      html("p", { id: `${id}-help`, class: "help" }, help),
    );
  }

  /** @param {string} message */
  setError(message) {
    this.error.textContent = message;
    this.editor.parts[0].setAttribute("aria-invalid", String(Boolean(message)));
  }
}

/**
 * The options that set one measure apart from another follow its window.
 * @param {string[]} usual
 */
function withMeasuresOwn(usual) {
  const own = optionsOf("measure").map(({ name }) => name)
    .filter((name) => name !== "if-no-peak" && name in tables.uses && tables.uses[name].measures);
  const place = usual.includes("measure") ? usual.indexOf("window") + 1 : 0;
  return place === 0 ? usual : [...usual.slice(0, place), ...own, ...usual.slice(place)];
}

export class Form {
  /**
   * @param {OptionGroup[]} groups
   * @param {string[]} usual
   * @param {Values} values  which it keeps up to date
   * @param {Surroundings} around
   * @param {(name: string) => void} onChange
   */
  constructor(groups, usual, values, around, onChange = () => {}) {
    this.values = values;
    this.onChange = onChange;
    this.error = html("p", { class: "error", role: "alert" });
    const own = { folder: () => around.folder(), names: this.namesFor.bind(this, around) };
    const first = withMeasuresOwn(usual);
    /** @type {Field[]} */
    this.fields = [];
    /** @type {Map<string, HTMLDetailsElement>} */
    this.folds = new Map();
    for (const group of groups) {
      for (const option of group.options) {
        const field = this.add(new Field(option, group, own));
        if (!first.includes(option.name)) this.foldFor(group.title).append(field.element);
      }
    }
    const top = first.flatMap((name) => this.fields.filter(({ option }) => option.name === name));
    this.element = html("div", { class: "form" }, this.error, ...top.map((one) => one.element));
    this.element.append(...this.folds.values());
    this.update();
    for (const fold of this.folds.values()) fold.open = fold.classList.contains("used");
  }

  /** @param {Field} field */
  add(field) {
    const { name } = field.option;
    field.editor.set(this.values[name] || "");
    field.element.addEventListener("input", () => this.change(name, field.editor.get()));
    this.fields.push(field);
    return field;
  }

  /** @param {string} title */
  foldFor(title) {
    const fold = this.folds.get(title) || html("details", {}, html("summary", {}, title));
    this.folds.set(title, fold);
    return fold;
  }

  /**
   * Equations make bins and channels that the files lack.
   * @param {Surroundings} around
   * @param {string} option
   */
  namesFor(around, option) {
    const { bins, channels, events } = around.names(option);
    const order = ["channel-equations", "equations", "bin-equations", "equation"];
    const earlier = order.includes(option) ? order.slice(0, order.indexOf(option) + 1) : order;
    const lines = earlier.map((name) => this.values[name] || "").join("\n");
    return {
      bins: labelsAfter(bins, lines, "bin"),
      channels: labelsAfter(channels, lines, "channel"),
      events,
    };
  }

  /**
   * @param {string} name
   * @param {string} text
   */
  change(name, text) {
    this.values[name] = text;
    this.update();
    this.onChange(name);
  }

  /**
   * As if it were typed.
   * @param {string} name
   * @param {string} text
   */
  set(name, text) {
    for (const { option, editor } of this.fields) if (option.name === name) editor.set(text);
    this.change(name, text);
  }

  /** @param {string} name */
  has(name) {
    const field = this.fields.find(({ option }) => option.name === name);
    return field !== undefined && this.values[name] !== "none" &&
      settingsFrom(field.option, this.values[name]).length > 0;
  }

  /**
   * One that would do nothing, or would quietly override a plan, is neither shown nor sent.
   * @param {Field} field
   */
  isOfUse({ option: { name }, isOfPlan }) {
    const varies = this.fields.some(({ option }) => option.name === "choice");
    if (varies || !this.fields.some(({ option }) => option.name === "measure")) return true;
    if (isOfPlan && name !== "plan" && this.has("plan")) return false;
    if (name === "window" && this.has("windows")) return false;
    const { measures, options } = tables.uses[name] || {};
    if (measures) return measures.includes(this.values.measure);
    return !options || options.some((other) => this.has(other));
  }

  update() {
    for (const field of this.fields) field.element.hidden = !this.isOfUse(field);
    for (const fold of this.folds.values()) {
      const shown = this.shown().filter((field) => fold.contains(field.element));
      fold.hidden = shown.length === 0;
      fold.classList.toggle("used", shown.some(({ option }) => this.has(option.name)));
    }
  }

  shown() {
    return this.fields.filter((field) => !field.element.hidden);
  }

  /** @param {(field: Field) => boolean} isWanted */
  settings(isWanted = () => true) {
    return this.shown().filter(isWanted)
      .flatMap(({ option }) => settingsFrom(option, this.values[option.name]));
  }

  /**
   * Beside the field that it is about, or else at the top. An empty one clears the last.
   * @param {string} message
   * @param {boolean} takesFocus  not while the user is typing
   */
  showError(message, takesFocus = false) {
    const shown = this.shown();
    const names = shown.map(({ option }) => option.name);
    const usual = names.filter((_, i) => !shown[i].element.closest("details"));
    const blamed = blamedOption(message, names, this.values, usual);
    const field = message ? shown.find(({ option }) => option.name === blamed) : undefined;
    for (const one of this.fields) one.setError(one === field ? inPageWords(message) : "");
    this.error.textContent = field ? "" : inPageWords(message);
    if (!message) return;
    const fold = field && field.element.closest("details");
    if (fold) fold.open = true;
    if (!takesFocus) return;
    (field ? field.element : this.error).scrollIntoView({ block: "nearest" });
    if (field) field.editor.parts[0].focus();
  }
}
