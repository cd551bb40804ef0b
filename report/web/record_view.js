// The methods paragraph, and what repeats the run.
import { byId, clickable, download } from "./dom.js";

/**
 * Fills the element, and connects its button.
 * @param {string} id
 * @param {string} text
 */
export function fillCopyable(id, text) {
  byId(id).textContent = text;
  const button = byId(`copy-${id}`);
  clickable(button, async () => {
    // Where the clipboard is closed to the page, the selection is there to copy by hand.
    const selection = getSelection();
    if (selection) selection.selectAllChildren(byId(id));
    const isCopied = navigator.clipboard &&
      await navigator.clipboard.writeText(text).then(() => true, () => false);
    button.textContent = isCopied ? "Copied" : "Selected";
  });
}

/** @param {Contents} contents */
export function fillRecord({ methods, command, plan }) {
  fillCopyable("methods", methods);
  fillCopyable("command", command || "This run was made by a program.");
  fillCopyable("plan", plan);
  clickable(byId("save-plan"), () => download("plan.toml", "application/toml", plan));
}
