// Puts the page of a multiverse together. Its figures come drawn, as `plot multiverse` has them.
import { blockText } from "../blocks.js";
import { byId, clickable, download, html, svgImage } from "../dom.js";
import { fillMethodsAndCommand } from "../record_view.js";
import { startOrExplain } from "../starting.js";
import { connectTabs } from "../tabs.js";
import { counted } from "../text.js";
import { CellTable } from "./cell_table.js";

/**
 * @param {string} id
 * @param {DrawnFigure | null} figure
 */
function showFigure(id, figure) {
  byId(id).hidden = !figure;
  if (!figure) return;
  const save = () => download(`${id}.svg`, "image/svg+xml", figure.svg);
  byId(id).replaceChildren(
    svgImage(figure.svg, { alt: figure.caption }),
    clickable(html("button", {}, "Save as SVG"), save),
  );
}

/** @param {MultiverseContents["figures"]} figures */
function connectFigures(figures) {
  const field = /** @type {HTMLSelectElement} */ (byId("figure"));
  byId("figure-choice").hidden = figures.length === 0;
  field.append(...figures.map(({ name }) => html("option", {}, name)));
  function show() {
    const { curve, map } = figures[field.selectedIndex] || { curve: null, map: null };
    showFigure("curve", curve);
    showFigure("window-map", map);
  }
  field.addEventListener("change", show);
  show();
}

function start() {
  /** @type {MultiverseContents} */
  const contents = JSON.parse(blockText("contents"));
  const table = new CellTable(contents);
  byId("summary").textContent = `multiverse · ${counted(contents.people, "ERPset")} · ${
    counted(table.count, "cell")
  }`;
  for (const family of contents.families) {
    const [first, ...rest] = family;
    byId("sentences").append(
      html("p", { class: "family" }, first),
      ...rest.map((line) => html("p", {}, line)),
    );
  }
  byId("caveat").textContent = contents.caveat;
  connectFigures(contents.figures);
  fillMethodsAndCommand(contents);
  connectTabs(["results", "cells", "record"]);
}

startOrExplain(start);
