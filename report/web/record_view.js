// The methods paragraph, and what repeats the run.
import { byId, clickable, download } from "./dom.js";

/** @param {Contents} contents */
export function fillRecord({ methods, command, plan }) {
  for (
    const [id, text] of Object.entries({
      methods,
      command: command || "This run was made by a program.",
      plan,
    })
  ) {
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
  clickable(byId("save-plan"), () => download("plan.toml", "application/toml", plan));
}
