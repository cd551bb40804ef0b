// The tabs of a page in which each view has a button named "show-" and the view's id.
import { byId, clickable } from "./dom.js";

/**
 * @param {Iterable<string>} views
 * @param {string} shown
 */
export function showTab(views, shown) {
  for (const view of views) {
    byId(view).hidden = view !== shown;
    byId(`show-${view}`).setAttribute("aria-current", String(view === shown));
  }
}

/**
 * Opens the first view.
 * @param {string[]} views
 */
export function connectTabs(views) {
  for (const view of views) clickable(byId(`show-${view}`), () => showTab(views, view));
  showTab(views, views[0]);
}
