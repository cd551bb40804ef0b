// A searchable list of the files, bins, channels or measures.
import { clickable, html } from "./dom.js";
import { capitalised } from "./text.js";

/** @typedef {import("./viewer.js").Viewer} Viewer */

const mostOffered = 200;

export class Picker {
  /**
   * @param {Viewer} viewer
   * @param {{dimension: Dimension, name: string, hints: string[]}} facts
   */
  constructor(viewer, { dimension, name, hints }) {
    this.viewer = viewer;
    this.dimension = dimension;
    /** @type {number[]} */
    this.offered = [];
    this.active = 0;
    this.position = html("span");
    this.list = html("ul", { id: `${name}-choices`, role: "listbox", hidden: "" });
    this.input = html("input", {
      id: `${name}-picker`,
      role: "combobox",
      "aria-controls": this.list.id,
      autocomplete: "off",
      spellcheck: "false",
    });
    this.steppers = [["‹", "Previous"], ["›", "Next"]].map(([sign, word], i) =>
      clickable(
        html("button", { "aria-label": `${word} ${name}`, tabindex: -1 }, sign),
        () => viewer.step(dimension, 2 * i - 1),
      )
    );
    const keys = html("span", { class: "keys" }, ...hints.map((hint) => html("kbd", {}, hint)));
    const label = html("label", { for: this.input.id }, capitalised(name), this.position, keys);
    this.element = html(
      "div",
      { class: "picker" },
      label,
      this.steppers[0],
      this.input,
      this.steppers[1],
      this.list,
    );

    this.input.addEventListener("focus", () => {
      this.input.placeholder = this.input.value;
      this.input.value = "";
      this.offer();
    });
    this.input.addEventListener("input", () => this.offer());
    this.input.addEventListener("blur", () => this.update());
    this.input.addEventListener("keydown", (event) => this.press(event));
    // Else the input would lose the focus, and the list close, before a click on it lands.
    this.list.addEventListener("mousedown", (event) => event.preventDefault());
  }

  update() {
    const { study, score } = this.viewer;
    if (document.activeElement === this.input) return;
    const choices = study.choices(score, this.dimension);
    this.input.value = study.nameOf(this.dimension, score[this.dimension]);
    this.input.setAttribute("aria-expanded", "false");
    this.position.textContent = ` ${
      choices.indexOf(score[this.dimension]) + 1
    } of ${choices.length} `;
    this.list.hidden = true;
    for (const button of this.steppers) button.disabled = choices.length < 2;
  }

  offer() {
    const { study, score } = this.viewer;
    /** @type {(text: string) => string} */
    const plain = (text) => text.trim().normalize("NFKC").toLowerCase();
    /** @type {(choice: number) => string} */
    const nameOf = (choice) => study.nameOf(this.dimension, choice);
    const typed = plain(this.input.value);
    const matches = study.choices(score, this.dimension).filter((choice) =>
      plain(nameOf(choice)).includes(typed)
    );
    const best = typed
      ? matches.findIndex((choice) => plain(nameOf(choice)) === typed)
      : matches.indexOf(score[this.dimension]);
    const first = Math.max(0, best - mostOffered / 2);
    this.offered = matches.slice(first, first + mostOffered);
    this.list.replaceChildren(
      ...this.offered.map((choice) =>
        clickable(html("li", { role: "option" }, nameOf(choice)), () => this.pick(choice))
      ),
    );
    const rest = matches.length - this.offered.length;
    if (rest > 0 || matches.length === 0) {
      this.list.append(
        html(
          "li",
          { class: "faint" },
          rest > 0 ? `${rest} more; type to search` : "Nothing matches",
        ),
      );
    }
    this.list.hidden = false;
    this.input.setAttribute("aria-expanded", "true");
    this.activate(best - first);
  }

  /** @param {number} place */
  activate(place) {
    this.active = Math.max(0, Math.min(this.offered.length - 1, place));
    [...this.list.children].forEach((item, i) =>
      item.setAttribute("aria-selected", String(i === this.active))
    );
    this.list.children[this.active].scrollIntoView({ block: "nearest" });
  }

  /** @param {number} choice */
  pick(choice) {
    this.input.blur();
    this.viewer.choose(this.dimension, choice);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    if (event.key === "ArrowDown") this.activate(this.active + 1);
    else if (event.key === "ArrowUp") this.activate(this.active - 1);
    else if (event.key === "Enter" && this.offered.length > 0) this.pick(this.offered[this.active]);
    else if (event.key === "Escape") this.input.blur();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
}
