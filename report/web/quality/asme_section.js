// A person's aSME, for each channel and window.
import { decoded } from "../blocks.js";
import { headedTable, html } from "../dom.js";
import { intervalText } from "../text.js";
import { heat, medianOf } from "./person.js";

/** @param {import("./person.js").Person} person */
export function asmeSection({ summary, details }) {
  if (!details || !details.asme) return [];
  const { channels, asme: { windows, values } } = details;
  const all = new Float32Array(decoded(values));
  const table = html("div", { class: "asme" });
  const options = summary.bins.map((bin, i) => html("option", { value: i }, `${i + 1} ${bin.label}`));
  const select = html("select", {}, ...options);

  function draw() {
    const size = windows.length * channels.length;
    const own = [...all.subarray(select.selectedIndex * size, (select.selectedIndex + 1) * size)];
    const rows = channels.map((label, c) => {
      const cells = windows.map((_, w) => own[w * channels.length + c]);
      return { label, cells, median: medianOf(cells) };
    });
    const usual = medianOf(own);
    /** @param {number} value */
    const cell = (value) =>
      Number.isFinite(value) && summary.bins[select.selectedIndex].kept > 1
        ? html("td", { style: heat(Math.max(0, value / usual - 1) / 2) }, value.toFixed(2))
        : html("td", {}, "–");
    const titles = ["Channel", ...windows.map((window) => intervalText(window, "ms"))];
    table.replaceChildren(headedTable(
      html("tr", {}, ...titles.map((title) => html("th", {}, title))),
      rows.sort((a, b) => b.median - a.median).map(({ label, cells }) =>
        html("tr", {}, html("th", {}, label), ...cells.map(cell))
      ),
    ));
  }

  select.addEventListener("change", draw);
  draw();
  return [html(
    "div",
    {},
    html("h3", {}, "Noise in the averages (aSME)"),
    html(
      "p",
      { class: "faint" },
      "The standard error of each window's mean amplitude, in µV; lower is better. The noisiest " +
        "channel comes first, and orange is above this person's median.",
    ),
    html("p", {}, html("label", {}, "Bin ", select)),
    table,
  )];
}
