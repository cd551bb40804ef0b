// The tabs, the toolbars and the keyboard.
import { byId, clickable, isBrowserShortcut } from "./dom.js";
import { pickerFacts } from "./viewer.js";

/** @typedef {import("./viewer.js").Viewer} Viewer */

function tabButtons() {
  return [...document.querySelectorAll("nav button")].map((button) => ({
    button,
    view: button.getAttribute("data-view") || "",
  }));
}

function settingFields() {
  /** @type {NodeListOf<HTMLInputElement | HTMLSelectElement>} */
  const fields = document.querySelectorAll("[data-setting]");
  return [...fields].map((field) => ({ field, name: field.dataset.setting || "" }));
}

/**
 * Goes through files, bins and channels in one layout, and then back to one waveform.
 * @param {Viewer} viewer
 * @param {string} layout
 */
function cycleLayout(viewer, layout) {
  const shows = [
    ...["source", "bin", "channel"].map((dimension) => `${layout}-${dimension}`),
    "one",
  ];
  viewer.change({
    view: "waveforms",
    show: shows[(shows.indexOf(viewer.settings.show) + 1) % shows.length],
  });
}

/**
 * @param {Viewer} viewer
 * @param {(direction: number) => void} stepList
 */
export function connectControls(viewer, stepList) {
  const flip = () =>
    viewer.change({ up: viewer.settings.up === "negative" ? "positive" : "negative" });
  byId("negative-up").addEventListener("change", flip);
  for (const { button, view } of tabButtons()) clickable(button, () => viewer.change({ view }));
  for (const { field, name } of settingFields()) {
    field.addEventListener("input", () => viewer.change({ [name]: field.value }));
    // That hands the arrow keys back to the page.
    if (field instanceof HTMLSelectElement) field.addEventListener("change", () => field.blur());
  }

  const actions = new Map(Object.entries({
    j: () => stepList(1),
    k: () => stepList(-1),
    o: () => cycleLayout(viewer, "overlay"),
    g: () => cycleLayout(viewer, "grid"),
    u: flip,
    "/": () => byId("file-picker").focus(),
  }));
  for (const { dimension, keys } of pickerFacts) {
    keys.forEach((key, i) => actions.set(key, () => viewer.step(dimension, 2 * i - 1)));
  }
  document.addEventListener("keydown", (event) => {
    const isTyping = event.target instanceof Element &&
      event.target.matches("select, input:not([type=checkbox])");
    const action = actions.get(event.key) || actions.get(event.key.toLowerCase());
    const isTaken = isTyping || viewer.settings.view === "record";
    if (!action || isTaken || isBrowserShortcut(event)) return;
    event.preventDefault();
    action();
  });
}

/**
 * @param {Viewer} viewer
 * @param {string} shown  the view
 */
export function updateControls({ settings }, shown) {
  for (const { button, view } of tabButtons()) {
    button.setAttribute("aria-current", String(view === shown));
    byId(view).hidden = view !== shown;
  }
  for (const { field, name } of settingFields()) {
    if (field !== document.activeElement) field.value = Reflect.get(settings, name);
  }
  /** @type {HTMLInputElement} */ (byId("negative-up")).checked = settings.up === "negative";
  byId("pickers").hidden = shown === "record";
}
