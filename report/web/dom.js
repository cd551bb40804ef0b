// Making elements. Text only ever becomes text nodes, so no label can turn into markup.

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) element.append(child);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {HTMLElement} header  a row
 * @param {HTMLElement[]} rows
 * @param {Attributes} attributes
 */
export function headedTable(header, rows, attributes = {}) {
  return html("table", attributes, html("thead", {}, header), html("tbody", {}, ...rows));
}

/**
 * As an image, in which nothing can run.
 * @param {string} svgText
 * @param {Attributes} attributes
 */
export function svgImage(svgText, attributes = {}) {
  return html("img", { src: `data:image/svg+xml,${encodeURIComponent(svgText)}`, ...attributes });
}

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no "${id}"; it may have been cut short`);
  return element;
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {() => void} action
 */
export function clickable(element, action) {
  element.classList.add("clickable");
  element.addEventListener("click", action);
  return element;
}

/**
 * Such a key is left to the browser.
 * @param {KeyboardEvent} event
 */
export function isBrowserShortcut({ ctrlKey, metaKey, altKey }) {
  return ctrlKey || metaKey || altKey;
}

/**
 * @param {string} name
 * @param {string} type
 * @param {string | Blob} contents
 */
export function download(name, type, contents) {
  const href = URL.createObjectURL(new Blob([contents], { type }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
