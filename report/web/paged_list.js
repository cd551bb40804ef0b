// A list of any length, shown a page at a time. It turns to the selected item when that changes.
import { clickable, html } from "./dom.js";

const itemsPerPage = 100;

export class PagedList {
  /**
   * @param {HTMLElement} element
   * @param {(item: number) => HTMLElement} makeRow
   * @param {(item: number) => void} choose
   * @param {(rows: HTMLElement[]) => Node[]} wrap
   */
  constructor(element, makeRow, choose, wrap = (rows) => rows) {
    this.makeRow = makeRow;
    this.choose = choose;
    this.wrap = wrap;
    /** @type {number[]} */
    this.items = [];
    this.selected = -1;
    /** Of the item that was last selected, from which stepping goes on. */
    this.place = -1;
    this.first = 0;
    this.drawnFirst = -1;
    /** @type {HTMLElement[]} */
    this.drawn = [];
    this.rows = html("div", { class: "rows" });
    this.pager = html("div", { class: "pager" });
    element.append(this.rows, this.pager);
  }

  /**
   * A list that replaces another opens at its top.
   * @param {number[]} items
   * @param {number} selected
   */
  show(items, selected) {
    const isReplaced = items !== this.items && this.drawnFirst >= 0;
    const place = items.indexOf(selected);
    const follows = !isReplaced && selected !== this.selected && place >= 0;
    if (isReplaced) [this.first, this.rows.scrollTop] = [0, 0];
    if (isReplaced || place >= 0) this.place = place;
    if (follows) this.first = place - (place % itemsPerPage);
    [this.items, this.selected] = [items, selected];
    if (isReplaced || this.first !== this.drawnFirst) this.draw();
    this.markSelected();
    const row = this.rows.querySelector("[aria-current=true]");
    if (!follows || !row) return;
    const [inner, outer] = [row.getBoundingClientRect(), this.rows.getBoundingClientRect()];
    if (inner.top < outer.top + inner.height || inner.bottom > outer.bottom) {
      this.rows.scrollTop += inner.top - outer.top - outer.height / 2;
    }
  }

  /** @param {number} direction */
  step(direction) {
    const place = Math.max(0, this.place + direction);
    if (place < this.items.length) this.choose(this.items[place]);
  }

  markSelected() {
    this.drawn.forEach((row, i) =>
      row.setAttribute("aria-current", String(this.items[this.first + i] === this.selected))
    );
  }

  draw() {
    const page = this.items.slice(this.first, this.first + itemsPerPage);
    this.drawn = page.map((item) => clickable(this.makeRow(item), () => this.choose(item)));
    this.drawnFirst = this.first;
    this.rows.replaceChildren(...this.wrap(this.drawn));
    this.markSelected();
    const [back, on] = [["‹", "Previous page"], ["›", "Next page"]].map(([sign, name], i) => {
      const first = this.first + (2 * i - 1) * itemsPerPage;
      const button = clickable(html("button", { "aria-label": name }, sign), () => {
        [this.first, this.rows.scrollTop] = [first, 0];
        this.draw();
      });
      button.disabled = first < 0 || first >= this.items.length;
      return button;
    });
    const total = this.items.length.toLocaleString("en");
    this.pager.replaceChildren(
      back,
      `${this.first + 1} to ${this.first + page.length} of ${total}`,
      on,
    );
    this.pager.hidden = this.items.length <= itemsPerPage;
  }
}
