// The scores that need a look, and the selected one on its waveform.
import { byId, html } from "./dom.js";
import { PagedList } from "./paged_list.js";
import { capitalised, intervalText, scoreText } from "./text.js";
import { plotGrid } from "./grid_plot.js";
import { plotWaveform } from "./overlay_plots.js";

/** @typedef {import("./viewer.js").Viewer} Viewer */

/** @param {Viewer} viewer */
function cardOf({ study, score }) {
  const { statuses, sources, timeUnit } = study.contents;
  const { window, baseline } = study.placement(score);
  const { counterWindow } = study.contents.measures[score.measure];
  const reasons = score.status > 0 || !study.isOutlier(score.id)
    ? [statuses[score.status].meaning]
    : [];
  if (study.isOutlier(score.id)) {
    const side = score.z > 0 ? "above" : "below";
    reasons.push(
      `It is ${
        Math.abs(score.z).toFixed(1)
      } robust SDs ${side} the median of this bin and channel.`,
    );
  }
  const facts = {
    Trials: score.trials === null ? "not recorded" : score.trials.toLocaleString("en"),
    Window: Number.isNaN(window[0]) ? "not found" : intervalText(window, timeUnit),
    ...(counterWindow &&
      { "Floor rises from": `the opposite peak in ${intervalText(counterWindow, timeUnit)}` }),
    Baseline: baseline ? intervalText(baseline, timeUnit) : "none",
    From: sources[score.source].detail,
  };
  return [
    html(
      "div",
      {},
      html("p", { class: "faint" }, study.nameOf("measure", score.measure)),
      html("p", { class: "value", title: score.value }, scoreText(score.value, score.unit)),
    ),
    html(
      "p",
      { class: study.isFlagged(score.id) ? "verdict flagged" : "verdict" },
      html("strong", {}, capitalised(study.flagOf(score)) || "OK"),
      reasons.join(" "),
    ),
    html(
      "dl",
      {},
      ...Object.entries(facts).map(([name, fact]) =>
        html("div", {}, html("dt", {}, name), html("dd", {}, fact))
      ),
    ),
  ];
}

export class WaveformsView {
  /** @param {Viewer} viewer */
  constructor(viewer) {
    const { study } = viewer;
    this.viewer = viewer;
    byId("queue-title").textContent = `Needs a look (${study.flagged.length.toLocaleString("en")})`;
    byId("queue-choice").hidden = viewer.flags.sources.length < 2;
    /** @type {(id: number) => HTMLElement} */
    const makeEntry = (id) => {
      const score = study.score(id);
      const measure = study.contents.measures.length > 1
        ? [study.nameOf("measure", score.measure)]
        : [];
      return html(
        "button",
        { class: "entry", title: [study.describe(score), ...measure].join("\n") },
        html("span", {}, study.describe(score, ["source", "channel", "bin"])),
        ...measure.map((name) => html("span", { class: "faint" }, name)),
        html(
          "span",
          { class: "flag" },
          `${capitalised(study.flagOf(score))} · ${scoreText(score.value, score.unit)}`,
        ),
      );
    };
    const allClear = study.flagged.length > 0
      ? "No score of this file is flagged."
      : "Every status is OK, and no score is an outlier in its bin and channel.";
    this.list = new PagedList(
      byId("queue"),
      makeEntry,
      (id) => viewer.select(study.score(id)),
      (rows) => (rows.length > 0 ? rows : [html("p", { class: "faint" }, allClear)]),
    );
  }

  render() {
    const { viewer } = this;
    const isOfFile = viewer.settings.queue === "file";
    this.list.show(
      isOfFile ? viewer.flags.ofSource[viewer.score.source] : viewer.study.flagged,
      viewer.score.id,
    );
    byId("card").replaceChildren(...cardOf(viewer));
    const [layout, named] = viewer.settings.show.split("-");
    const dimension = named === "source" || named === "bin" || named === "channel" ? named : null;
    if (layout === "grid" && dimension) plotGrid(viewer, byId("waveform-plot"), dimension);
    else plotWaveform(viewer, byId("waveform-plot"), dimension);
  }
}
