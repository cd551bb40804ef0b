// A folder's contents, and the way to the others.
import { html } from "../../report/web/dom.js";
import { isWithin, joined, nameOf } from "./paths.js";
import { ask, messageOf } from "./server.js";
import { arrowOf, button } from "./widgets.js";

/**
 * Those that the server was started on.
 * @type {string[]}
 */
export const topFolders = [];

const mostListed = 3000;
const byNumber = new Intl.Collator("en", { numeric: true }).compare;

export class FolderBrowser {
  /**
   * @param {(name: string) => HTMLElement} fileRow
   * @param {() => void} onMove
   */
  constructor(fileRow, onMove = () => {}) {
    this.fileRow = fileRow;
    this.onMove = onMove;
    this.folder = topFolders[0];
    this.trail = html("div", { class: "trail" });
    this.rows = html("div", { class: "entries" });
    this.element = html("div", { class: "browser" }, this.trail, this.rows);
    this.rows.addEventListener("keydown", (event) => {
      const direction = -arrowOf(event);
      if (direction === 0) return;
      event.preventDefault();
      const stops = this.stops();
      const next = stops[stops.findIndex((stop) => stop === event.target) + direction];
      if (next) next.focus();
    });
  }

  /**
   * Tab reaches only the first, and the arrow keys the others.
   * @returns {HTMLElement[]}
   */
  stops() {
    return [...this.rows.querySelectorAll("button, input")].flatMap((one) =>
      one instanceof HTMLElement ? [one] : []
    );
  }

  /**
   * Whether it could.
   * @param {string} folder
   */
  async go(folder) {
    const hadFocus = this.element.contains(document.activeElement);
    try {
      this.draw(await ask("folder", { folder }));
    } catch (error) {
      this.rows.prepend(html("p", { class: "error" }, messageOf(error)));
      return false;
    }
    const here = this.trail.querySelector("[aria-current]");
    if (hadFocus && here instanceof HTMLElement) here.focus();
    this.onMove();
    return true;
  }

  /**
   * In the first that it can, or else at the top.
   * @param {string[]} folders
   */
  async start(...folders) {
    for (const folder of [...folders.filter(Boolean), topFolders[0]]) {
      if (await this.go(folder)) return;
    }
  }

  /** @param {Listing} listing */
  draw({ folder, folders, files }) {
    this.folder = folder;
    const top = topFolders.find((one) => isWithin(folder, one)) || folder;
    const above = [top];
    for (const part of folder.slice(top.length).split("/").filter(Boolean)) {
      above.push(joined(above[above.length - 1], part));
    }
    /** @type {(path: string, attributes: Attributes) => HTMLElement} */
    const leadingTo = (path, attributes) =>
      button(nameOf(path), () => this.go(path), { title: path, ...attributes });
    this.trail.replaceChildren(
      ...above.map((path) => leadingTo(path, path === folder ? { "aria-current": "true" } : {})),
      ...topFolders.filter((one) => one !== top).map((one) => leadingTo(one, { class: "other" })),
    );
    const rows = [
      ...folders.sort(byNumber).map((name) => leadingTo(joined(folder, name), { class: "folder" })),
      ...files.sort(byNumber).slice(0, mostListed).map(this.fileRow),
    ];
    if (files.length > mostListed) {
      rows.push(html("p", {}, `${files.length - mostListed} more files are not listed.`));
    }
    this.rows.replaceChildren(...rows.length > 0 ? rows : [html("p", {}, "This folder is empty.")]);
    for (const stop of this.stops().slice(1)) stop.tabIndex = -1;
    this.rows.scrollTop = 0;
  }
}
