// The start of a page that --view has written.
import { byId } from "./dom.js";

/**
 * A page that was cut short says so in its header, where it would otherwise stay at "Loading…".
 * @param {() => void} start
 */
export function startOrExplain(start) {
  try {
    start();
  } catch (error) {
    byId("summary").textContent =
      `This page cannot be shown (${error}). Make it again with --view.`;
    throw error;
  }
}
