// The clusters, largest first, with the long tail of small ones folded away.
import { byId, clickable, html } from "../dom.js";
import { counted, intervalText } from "../text.js";
import { pText } from "./wording.js";

const leastClustersShown = 5;

export class ClusterTable {
  /**
   * @param {import("./results.js").Results} results
   * @param {(cluster: Cluster) => void} choose
   */
  constructor(results, choose) {
    const { clusters, correction } = results.contents;
    this.results = results;
    this.choose = choose;
    /** @type {Map<Cluster, HTMLElement>} */
    this.rows = new Map();
    this.body = html("tbody");

    const significant = clusters.filter(({ p }) => results.isSignificant(p)).length;
    const title = `${counted(clusters.length, "cluster")}, ${significant || "none"} significant`;
    const section = byId("clusters");
    section.hidden = correction !== "cluster";
    section.append(html("h2", {}, clusters.length > 0 ? title : "No clusters formed"));
    if (clusters.length === 0) return;
    const table = html("table", {}, html("thead", {}, this.header()), this.body);
    section.append(
      html("p", { class: "faint" }, "Click one to highlight it, and again to see the whole map."),
      html("div", { class: "rows" }, table),
    );

    const shown = Math.max(leastClustersShown, significant);
    this.add(clusters.slice(0, shown));
    if (clusters.length <= shown) return;
    const more = `Show ${counted(clusters.length - shown, "smaller cluster")}`;
    const button = section.appendChild(html("button", { id: "more-clusters" }, more));
    clickable(button, () => {
      this.add(clusters.slice(shown));
      button.remove();
    });
  }

  header() {
    return html(
      "tr",
      {},
      ...["Cluster", "p", "Mass", "Points"].map((title) => html("th", { class: "number" }, title)),
      ...["Spans about", "Channels", "Peak"].map((title) => html("th", {}, title)),
    );
  }

  /** @param {Cluster[]} clusters */
  add(clusters) {
    for (const cluster of clusters) {
      const row = clickable(this.row(cluster), () => this.choose(cluster));
      this.rows.set(cluster, this.body.appendChild(row));
    }
  }

  /** @param {Cluster} cluster */
  row({ number, p, mass, points, firstTime, lastTime, channels, peakChannel, peakSample }) {
    const { results } = this;
    const { channels: all, timeUnit } = results.contents;
    const labels = channels.map((channel) => all[channel].label).join(", ");
    const peakTime = results.timeOf(peakSample);
    const peak = `${all[peakChannel].label}, ${intervalText([peakTime, peakTime], timeUnit)}`;
    const massText = mass.toFixed(1).replace("-", "−");
    // The button lets the keyboard reach the row.
    const numbers = [html("button", {}, `${number}`), pText(p), massText, `${points}`];
    return html(
      "tr",
      { class: results.isSignificant(p) ? "significant" : "" },
      ...numbers.map((content) => html("td", { class: "number" }, content)),
      html("td", {}, intervalText([firstTime, lastTime], timeUnit)),
      html("td", { title: labels }, channels.length > 2 ? counted(channels.length, "channel") : labels),
      html("td", { title: peak }, peak),
    );
  }

  /** @param {Cluster | null} selected */
  mark(selected) {
    for (const [cluster, row] of this.rows) {
      row.setAttribute("aria-current", String(cluster === selected));
    }
  }
}
