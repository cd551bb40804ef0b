// Every cell, to be sorted by any column and narrowed to any choice.
import { decoded } from "../blocks.js";
import { byId, clickable, headedTable, html } from "../dom.js";
import { PagedList } from "../paged_list.js";
import { counted, shortText } from "../text.js";

class DecodedColumn {
  /**
   * @param {CellColumn} column
   * @param {number} digits
   */
  constructor({ name, texts, values }, digits) {
    this.name = name;
    this.title = name.replace(/_/g, " ");
    this.texts = texts;
    this.values = new Float32Array(decoded(values));
    this.digits = digits;
  }

  /** @param {number} value */
  textOf(value) {
    if (this.texts) return this.texts[value];
    return Number.isNaN(value) ? "" : shortText(value, this.digits);
  }
}

export class CellTable {
  /** @param {MultiverseContents} contents */
  constructor({ choices, results, alpha }) {
    this.choices = choices.map((column) => new DecodedColumn(column, 6));
    this.columns = [...this.choices, ...results.map((column) => new DecodedColumn(column, 3))];
    this.corrected = this.columns.filter(({ name }) => name === "p_corrected")[0].values;
    this.alpha = Math.fround(alpha);
    this.count = this.corrected.length;
    /** @type {DecodedColumn | null} */
    this.sortedBy = null;
    this.direction = 1;
    this.filters = this.choices.map((choice) => this.addFilter(choice));
    this.shownCount = byId("filters").appendChild(html("span", { class: "faint" }));
    this.list = new PagedList(byId("cell-list"), (cell) => this.row(cell), () => {}, (rows) => [
      headedTable(this.header(), rows),
    ]);
    this.update();
  }

  /** @param {DecodedColumn} choice */
  addFilter(choice) {
    const levels = [...new Set(choice.values)].filter((value) => choice.textOf(value) !== "");
    const options = levels.map((value) => html("option", { value }, choice.textOf(value)));
    const field = html("select", {}, html("option", { value: "" }, "all"), ...options);
    field.addEventListener("change", () => this.update());
    byId("filters").append(html("label", {}, `${choice.title} `, field));
    return field;
  }

  /** @param {DecodedColumn} column */
  sortBy(column) {
    this.direction = column === this.sortedBy ? -this.direction : 1;
    this.sortedBy = column;
    this.update();
  }

  update() {
    const cells = [...this.corrected.keys()].filter((cell) =>
      this.filters.every(({ value }, i) => value === "" || this.choices[i].values[cell] === +value)
    );
    if (this.sortedBy) {
      const { values } = this.sortedBy;
      /** @type {(cell: number) => number} */
      const key = (cell) =>
        Number.isNaN(values[cell]) ? Number.MAX_VALUE : this.direction * values[cell];
      cells.sort((a, b) => key(a) - key(b));
    }
    this.shownCount.textContent = counted(cells.length, "cell");
    this.list.show(cells, -1);
  }

  header() {
    const titles = this.columns.map((column) => {
      const arrow = column !== this.sortedBy ? "" : this.direction > 0 ? " ▲" : " ▼";
      const button = clickable(html("button", {}, column.title + arrow), () => this.sortBy(column));
      return html("th", { class: column.texts ? "" : "number" }, button);
    });
    return html("tr", {}, html("th", { class: "number" }, "cell"), ...titles);
  }

  /** @param {number} cell */
  row(cell) {
    return html(
      "tr",
      { class: this.corrected[cell] <= this.alpha ? "significant" : "" },
      html("td", { class: "number" }, `${cell + 1}`),
      ...this.columns.map((column) =>
        html("td", { class: column.texts ? "" : "number" }, column.textOf(column.values[cell]))
      ),
    );
  }
}
