// The text of a bin descriptor file, below its name.
import { html } from "../../../report/web/dom.js";
import { askFirst } from "../dialogs.js";
import { ask, messageOf } from "../server.js";

const example = "bin 1\nFrequent\n.{1}\n\nbin 2\nRare\n.{2}\n";

export class DescriptorEditor {
  /**
   * @param {EditedStep} step
   * @param {string} folder  of the pipeline
   * @param {() => void} onChange
   */
  constructor(step, folder, onChange) {
    this.step = step;
    this.folder = folder;
    this.onChange = onChange;
    this.box = html("textarea", { id: "descriptors", rows: 13, wrap: "off", spellcheck: "false" });
    this.box.addEventListener("input", () => {
      step.text = this.box.value;
      this.isTyped = true;
      onChange();
    });
    this.error = html("p", { class: "error", role: "alert" });
    const help = "Each bin has a number, a description and a descriptor, as for BINLISTER. " +
      ".{1;2} takes the codes 1 and 2, and .{1}{t<200-1000>9} only a 1 that a 9 follows in time. " +
      "The text is saved with the pipeline, under the name above.";
    this.element = html(
      "div",
      { class: "field" },
      html("label", { for: "descriptors" }, "Bin descriptors"),
      html("div", { class: "controls" }, this.box),
      this.error,
      html("p", { class: "help" }, help),
    );
    this.box.value = step.text || "";
    /** Whether it holds work of the user's that is in no file. */
    this.isTyped = step.text !== undefined && step.text !== example;
  }

  /**
   * Shows the file that the step names. If there is none, what is typed stays, to be saved so.
   * @param {boolean} keepsTyped  even if there is one
   */
  async follow(keepsTyped) {
    const { step } = this;
    const path = (step.values.file || "").trim();
    this.element.hidden = path.includes("{name}");
    if (this.element.hidden) delete step.text;
    if (this.element.hidden || (keepsTyped && step.text !== undefined)) return;
    const found = await ask("read-text", { folder: this.folder, path })
      .then((text) => ({ text }), messageOf);
    if (path !== (step.values.file || "").trim()) return;
    const question =
      `${path} exists already. If you show it, the descriptors that you typed are lost.`;
    const isKept = typeof found === "string" ||
      (this.isTyped && found.text !== this.box.value &&
        !await askFirst("Show this file?", question, ["Show it"]));
    if (isKept) {
      step.text = this.box.value = this.box.value || example;
    } else {
      delete step.text;
      this.box.value = found.text;
      this.isTyped = false;
    }
    this.onChange();
  }
}
