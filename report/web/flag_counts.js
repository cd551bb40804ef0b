// Whose the flags are.
import { html } from "./dom.js";
import { counted } from "./text.js";

/** @typedef {import("./study.js").Study} Study */

export class FlagCounts {
  /** @param {Study} study */
  constructor(study) {
    this.study = study;
    /**
     * Each one's flagged scores, the most urgent first.
     * @type {number[][]}
     */
    this.ofSource = study.contents.sources.map(() => []);
    for (const id of study.flagged) this.ofSource[study.score(id).source].push(id);
    /** Those that have any, with the most first. */
    this.sources = [...this.ofSource.keys()].filter((source) => this.ofSource[source].length > 0)
      .sort((a, b) => this.ofSource[b].length - this.ofSource[a].length);
  }

  sentence() {
    const { flagged, contents } = this.study;
    if (flagged.length === 0) return "No score is flagged.";
    const [most] = this.sources;
    const name = `“${contents.sources[most].name}”`;
    const all = counted(flagged.length, "flag");
    if (this.sources.length === 1) {
      return flagged.length > 1 ? `${name} has all ${all}.` : `${name} has the only flag.`;
    }
    const share = this.ofSource[most].length.toLocaleString("en");
    const others = counted(this.sources.length - 1, "other");
    return `${name} has ${share} of the ${all}; the rest are in ${others}.`;
  }

  /** @param {number} source */
  entry(source) {
    const { study } = this;
    const ids = this.ofSource[source];
    /** @type {Map<string, number>} */
    const reasons = new Map();
    for (const id of ids) {
      const reason = study.flagOf(study.score(id));
      reasons.set(reason, 1 + (reasons.get(reason) || 0));
    }
    const details = [...reasons].sort((a, b) => b[1] - a[1])
      .map(([reason, count]) => `${count} × ${reason}`).join("; ");
    const share = ids.length / this.ofSource[this.sources[0]].length;
    return html(
      "button",
      { class: "entry", title: details },
      html(
        "span",
        {},
        html("b", {}, ids.length.toLocaleString("en")),
        study.nameOf("source", source),
      ),
      html("span", { class: "tally", style: `width: ${100 * share}%` }),
      html("span", { class: "faint" }, details),
    );
  }
}
