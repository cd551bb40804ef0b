// The tabs of a page in which each view has a button named "show-" and the view's id.
import { byId, clickable } from "./dom.js";

/**
 * Opens the first view.
 * @param {string[]} views
 */
export function connectTabs(views) {
  /** @param {string} shown */
  function show(shown) {
    for (const view of views) {
      byId(view).hidden = view !== shown;
      byId(`show-${view}`).setAttribute("aria-current", String(view === shown));
    }
  }

  for (const view of views) clickable(byId(`show-${view}`), () => show(view));
  show(views[0]);
}
