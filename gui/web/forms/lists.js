// Choosing bins, channels and events from those that the data have.
import { html } from "../../../report/web/dom.js";
import { Dialog } from "../dialogs.js";
import { button, offer } from "../widgets.js";

/**
 * @param {string[]} labels
 * @returns {[string, string][]}
 */
export function numbered(labels) {
  return labels.map((label, i) => {
    const number = String(i + 1);
    return [number, label && label !== number ? `${number}: ${label}` : number];
  });
}

/**
 * A label holds where files differ in their order, but not every one can be typed in a list.
 * @param {string[]} labels
 * @returns {[string, string][]}
 */
function byLabel(labels) {
  return numbered(labels).map(([number, text], i) => {
    const label = labels[i];
    const isOwn = labels.filter((other) =>
      other.toLowerCase() === label.toLowerCase()
    ).length === 1;
    if (!isOwn || label === number || !/^[\w./+]+$/.test(label)) return [number, text];
    return [/^\d+$/.test(label) ? `label:${label}` : label, text];
  });
}

/**
 * What can be ticked for an option: each one's value and text.
 * @param {OptionHelp} option
 * @param {Names} names
 * @returns {[string, string][] | null}  null if the option is no such list
 */
export function itemsFor({ name, kind, isRepeatable }, { bins, channels, events }) {
  if (kind !== "selection" && kind !== "list") return null;
  if (name.endsWith("bins")) return numbered(bins);
  if (kind === "selection" || name.endsWith("channels")) {
    /** @type {[string, string][]} */
    const special = name === "to" && channels.length > 0 ? [["average", "The average of all"]] : [];
    return [...special, ...byLabel(channels)];
  }
  const isOfEvents = isRepeatable && (name === "events" || name === "ignore");
  return isOfEvents ? events.map((type) => [type, type]) : null;
}

/**
 * @param {[string, string][]} items
 * @param {string[]} ticked  values, labels, numbers or ranges of those
 */
export function tickList(items, ticked = []) {
  const words = ticked.map((word) => word.trim().toLowerCase());
  /** @type {(value: string, text: string) => boolean} */
  const isTicked = (value, text) => {
    const [number, label] = text.toLowerCase().split(": ");
    return words.some((word) => {
      const [first, last] = word.split(":").map(Number);
      return [value.toLowerCase(), number, label].includes(word) ||
        (Number(number) >= first && Number(number) <= last);
    });
  };
  const boxes = items.map(([value, text]) =>
    html("input", { type: "checkbox", value, ...isTicked(value, text) ? { checked: "" } : {} })
  );
  const element = html(
    "div",
    { class: items.some(([, text]) => text.length > 14) ? "ticks long" : "ticks" },
    ...boxes.map((box, i) => html("label", {}, box, items[i][1])),
  );
  return {
    element,
    boxes,
    values: () => boxes.filter((box) => box.checked).map((box) => box.value),
  };
}

/**
 * Two lists from which to choose a bin or channel each.
 * @param {string[]} labels
 * @param {string[]} titles
 * @param {number[]} chosen  to start with, counted from 1
 */
export function twoOf(labels, titles, chosen) {
  const lists = chosen.map((number) => offer(html("select"), numbered(labels), number));
  return {
    parts: lists.map((list, i) => html("label", { class: "line" }, titles[i], list)),
    values: () => lists.map((list) => list.value),
    areSame: () => lists[0].value === lists[1].value,
  };
}

/**
 * Null if it is cancelled.
 * @param {string} title
 * @param {[string, string][]} items
 * @param {string[]} ticked
 */
export async function pickItems(title, items, ticked) {
  const list = tickList(items, ticked);
  /** @type {(isTicked: boolean) => () => void} */
  const setAll = (isTicked) => () => list.boxes.forEach((box) => box.checked = isTicked);
  const shortcuts = html("p", {}, button("All", setAll(true)), " ", button("None", setAll(false)));
  const contents = items.length > 0
    ? [list.element, shortcuts]
    : [html("p", {}, "There is nothing to choose from until data are open. You can type instead.")];
  return await new Dialog(title, contents, items.length > 0 ? ["OK"] : []).answer()
    ? list.values()
    : null;
}

/**
 * Such as "2-1", or null.
 * @param {string[]} bins
 */
export async function pickContrast(bins) {
  const pair = twoOf(bins, ["Bin", "minus"], [2, 1]);
  const objection = () => pair.areSame() ? "Choose two different bins." : "";
  const isGiven = await new Dialog("Contrast", pair.parts, ["OK"]).answer(objection);
  return isGiven ? pair.values().join("-") : null;
}
