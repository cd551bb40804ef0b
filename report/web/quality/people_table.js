// People × bins, with the trials that each keeps.
import { byId, headedTable, html } from "../dom.js";
import { PagedList } from "../paged_list.js";
import { counted } from "../text.js";
import { heat, medianOf, percentText, sumOf } from "./person.js";

/** @typedef {import("./person.js").Person} Person */

/** The row above the people. */
export const everyone = -2;

/**
 * The highest comes first.
 * @type {Record<string, (person: Person) => number>}
 */
const badness = {
  rejected: (person) => person.trials > 0 ? person.share : 1,
  kept: (person) => -Math.min(...person.summary.bins.map((bin) => bin.kept)),
  asme: (person) => Number.isNaN(person.asme) ? Number.MAX_VALUE : person.asme,
  name: () => 0,
};

/**
 * Bins go by their labels, as people without ERPLAB's bins may have different ones.
 * @param {Person} person
 */
function binsByTitle({ summary }) {
  return new Map(summary.bins.map((bin, i) => {
    const isUnique = summary.bins.filter((other) => other.label === bin.label).length === 1;
    return [bin.label && isUnique ? bin.label : `Bin ${i + 1} ${bin.label}`, bin];
  }));
}

export class PeopleTable {
  /**
   * @param {Person[]} people
   * @param {(item: number) => void} choose
   */
  constructor(people, choose) {
    this.people = people;
    this.bins = people.map(binsByTitle);
    this.titles = [...new Set(this.bins.flatMap((own) => [...own.keys()]))];
    this.hasIca = people.some((person) => person.summary.removed !== undefined);
    /** @type {number[]} */
    this.items = [];
    this.list = new PagedList(byId("people"), (item) => this.row(item), choose, (rows) => [
      headedTable(this.header(), rows),
    ]);
    this.sort("rejected");
  }

  /** @param {string} order */
  sort(order) {
    const keys = this.people.map(badness[order]);
    this.items = [everyone, ...[...keys.keys()].sort((a, b) => keys[b] - keys[a] || a - b)];
  }

  /** @param {number} selected */
  show(selected) {
    this.list.show(this.items, selected);
  }

  header() {
    /** @type {(title: string, below: string) => HTMLElement} */
    const cell = (title, below) =>
      html("th", { class: "number", title }, title, html("small", {}, below));
    return html(
      "tr",
      {},
      html("th", {}, "Person"),
      cell("Rejected", "of all trials"),
      cell("aSME", "median, µV"),
      ...(this.hasIca ? [cell("ICA", "removed")] : []),
      ...this.titles.map((title) => {
        const places = this.bins.map((own) => [...own.keys()].indexOf(title) + 1).filter(Boolean);
        return cell(title, new Set(places).size === 1 ? `bin ${places[0]}, kept` : "trials kept");
      }),
    );
  }

  /** @param {number} item */
  row(item) {
    const isPerson = item !== everyone;
    const places = isPerson ? [item] : [...this.people.keys()];
    const people = places.map((place) => this.people[place]);
    /** @type {(text: string, share?: number) => HTMLElement} */
    const cell = (text, share = 0) => html("td", { class: "number", style: heat(2 * share) }, text);
    /** @param {number[]} values */
    const mean = (values) => String(Number((sumOf(values) / values.length).toFixed(1)));
    const counts = this.titles.map((title) => {
      const bins = places.flatMap((place) => this.bins[place].get(title) || []);
      const [kept, all] = [bins.map((b) => b.kept), bins.map((b) => b.kept + b.rejected)];
      if (bins.length === 0) return cell("–");
      return cell(`${mean(kept)} of ${mean(all)}`, 1 - sumOf(kept) / sumOf(all));
    });
    const share = sumOf(people.map((one) => one.rejected)) / sumOf(people.map((one) => one.trials));
    const asme = medianOf(people.map((one) => one.asme));
    const removed = people.flatMap(({ summary }) =>
      summary.removed === undefined ? [] : [summary.removed]
    );
    const { name, exclusion, warnings } = people[0].summary;
    return html(
      "tr",
      { class: isPerson ? "person" : "everyone" },
      html(
        "td",
        { title: isPerson ? name : "" },
        isPerson ? name : "Everyone",
        isPerson ? "" : html("small", {}, "on average"),
        isPerson && exclusion ? html("span", { class: "badge" }, "excluded") : "",
        isPerson && warnings.length > 0
          ? html("small", { class: "flag" }, counted(warnings.length, "warning"))
          : "",
      ),
      cell(percentText(share), share),
      cell(Number.isNaN(asme) ? "–" : asme.toFixed(2)),
      ...(this.hasIca ? [cell(removed.length > 0 ? mean(removed) : "–")] : []),
      ...counts,
    );
  }
}
