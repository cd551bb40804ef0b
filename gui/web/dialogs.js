// Questions that wait for their answer.
import { html } from "../../report/web/dom.js";
import { inPageWords } from "./forms/wording.js";
import { button } from "./widgets.js";

export class Dialog {
  /**
   * @param {string} title
   * @param {Node[]} contents
   * @param {string[]} answers  beside Cancel; Enter in a field gives the first
   */
  constructor(title, contents, answers) {
    this.fault = html("p", { class: "error", role: "alert" });
    this.buttons = answers.map((value, i) =>
      html("button", { value, class: i === 0 ? "primary" : "" }, value)
    );
    const cancel = button(answers.length > 0 ? "Cancel" : "Close", () => this.element.close());
    const row = html("div", { class: "answers" }, ...this.buttons, cancel);
    this.form = html("form", { method: "dialog" }, html("h2", {}, title), ...contents);
    this.form.append(this.fault, row);
    this.element = html("dialog", { "aria-label": title }, this.form);
    this.cancel = cancel;
  }

  /**
   * Empty for Cancel.
   * @param {() => string} objection  to the answer, which keeps the dialog open
   * @returns {Promise<string>}
   */
  answer(objection = () => "") {
    this.form.addEventListener("submit", (event) => {
      this.fault.textContent = objection();
      if (this.fault.textContent) event.preventDefault();
    });
    document.body.append(this.element);
    this.element.showModal();
    return new Promise((resolve) => {
      this.element.addEventListener("close", () => {
        this.element.remove();
        resolve(this.element.returnValue);
      });
    });
  }
}

/**
 * For a step that cannot be taken back, so a hasty Enter cancels.
 * @param {string} title
 * @param {string} text
 * @param {string[]} answers
 */
export function askFirst(title, text, answers) {
  const dialog = new Dialog(title, [html("p", {}, text)], answers);
  dialog.cancel.autofocus = true;
  return dialog.answer();
}

/**
 * @param {string} title
 * @param {string} message  of the engine
 */
export function tellFailure(title, message) {
  return new Dialog(title, [html("p", { class: "error" }, inPageWords(message))], []).answer();
}
