// Small parts that many views have.
import { clickable, headedTable, html, svgImage } from "../../report/web/dom.js";
import { copying } from "../../report/web/record_view.js";
import { counted } from "../../report/web/text.js";
import { inPageWords } from "./forms/wording.js";

/**
 * @param {string} text
 * @param {() => void} action
 * @param {Attributes} attributes
 */
export function button(text, action, attributes = {}) {
  return clickable(html("button", { type: "button", ...attributes }, text), action);
}

/**
 * A choice in a menu.
 * @param {string} title
 * @param {string} about
 * @param {() => void} action
 * @param {Attributes} attributes
 */
export function menuCard(title, about, action, attributes = {}) {
  const card = button("", action, attributes);
  card.append(html("strong", {}, title), about);
  return card;
}

/**
 * 1 for the up arrow, -1 for the down arrow, and 0 for any other key.
 * @param {KeyboardEvent} event
 */
export function arrowOf({ key }) {
  return Number(key === "ArrowUp") - Number(key === "ArrowDown");
}

/**
 * @param {HTMLSelectElement} select
 * @param {[string | number, string][]} choices  each value with its text
 * @param {string | number} chosen
 */
export function offer(select, choices, chosen) {
  const signature = JSON.stringify(choices);
  // Making them anew would close a list that is open.
  if (select.dataset.choices !== signature) {
    select.replaceChildren(...choices.map(([value, text]) => html("option", { value }, text)));
  }
  select.dataset.choices = signature;
  select.value = String(chosen);
  if (select.selectedIndex < 0) select.selectedIndex = 0;
  return select;
}

/**
 * @param {string[]} heads
 * @param {(string | number)[][]} rows
 */
export function tableOf(heads, rows) {
  /** @type {(cell: unknown) => Attributes} */
  const look = (cell) => ({ class: typeof cell === "number" ? "number" : "" });
  /** @type {(cell: string | number) => string} */
  const text = (cell) => {
    if (typeof cell === "string" || Number.isInteger(cell)) return String(cell);
    return Number.isNaN(cell) ? "" : String(Number(cell.toPrecision(6)));
  };
  return headedTable(
    html("tr", {}, ...heads.map((head, i) => html("th", look(rows.length && rows[0][i]), head))),
    rows.map((row) => html("tr", {}, ...row.map((cell) => html("td", look(cell), text(cell))))),
  );
}

/**
 * The first few, and the rest on request.
 * @param {string[]} lines
 * @param {string} kind  "warning" or "note"
 */
export function linesBox(lines, kind, shown = 2) {
  const items = lines.map((line) => html("p", {}, inPageWords(line)));
  const box = html("div", { class: `${kind}s` }, ...items.slice(0, shown));
  if (items.length > shown) {
    const more = html("summary", {}, counted(items.length - shown, `more ${kind}`));
    box.append(html("details", {}, more, ...items.slice(shown)));
  }
  return box;
}

/**
 * @param {string} title
 * @param {HTMLElement} text
 * @param {HTMLElement[]} buttons
 */
export function copyable(title, text, ...buttons) {
  const copy = copying(html("button", { "aria-label": `Copy: ${title}` }, "Copy"), text);
  return html("div", { class: "copyable" }, html("h3", {}, title, copy, ...buttons), text);
}

/**
 * @param {string} svgText
 * @param {string} description
 */
export function figureImage(svgText, description) {
  return svgImage(svgText, { class: "drawn", alt: description });
}
