// The methods paragraph, and what repeats the run.
import { byId, clickable, download } from "./dom.js";

/**
 * @param {HTMLElement} button
 * @param {HTMLElement} source
 */
export function copying(button, source) {
  return clickable(button, async () => {
    // Where the clipboard is closed to the page, the selection is there to copy by hand.
    const selection = getSelection();
    if (selection) selection.selectAllChildren(source);
    const isCopied = navigator.clipboard &&
      await navigator.clipboard.writeText(source.textContent || "").then(() => true, () => false);
    button.textContent = isCopied ? "Copied" : "Selected";
  });
}

/**
 * Fills the element, and connects its button.
 * @param {string} id
 * @param {string} text
 */
export function fillCopyable(id, text) {
  byId(id).textContent = text;
  copying(byId(`copy-${id}`), byId(id));
}

/** @param {{methods: string, command: string}} contents */
export function fillMethodsAndCommand({ methods, command }) {
  fillCopyable("methods", methods);
  fillCopyable("command", command || "This run was made by a program.");
}

/** @param {string} plan */
export function fillPlan(plan) {
  fillCopyable("plan", plan);
  clickable(byId("save-plan"), () => download("plan.toml", "application/toml", plan));
}
