// The data that the engine puts into a page.
import { byId } from "./dom.js";

/** @param {string} base64 */
export function decoded(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes.buffer;
}

/** @param {string} id */
export function blockText(id) {
  return byId(id).textContent || "";
}

/**
 * @param {string} id
 * @param {(id: string) => string} textOf
 */
export function linesOf(id, textOf = blockText) {
  return textOf(id).split("\n").slice(0, -1);
}
