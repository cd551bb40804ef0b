// The tests or SMEs, each with its waveforms and its resampled scores.
import { byId, html } from "./dom.js";
import { PagedList } from "./paged_list.js";
import { plotDraws, plotLeftOut } from "./score_plots.js";
import { plotSets } from "./overlay_plots.js";

/** @typedef {import("./study.js").Study} Study */
/** @typedef {import("./viewer.js").Viewer} Viewer */

/**
 * A finding's score in each of its bins, for its own source or else the first.
 * @param {Study} study
 * @param {Finding} finding
 * @param {number} channel One of channelsOfFinding().
 */
function scoresOfFinding(study, { measure, bins, source: own }, channel) {
  const source = Math.max(0, own);
  const sheet = study.part(measure).sheets[source];
  return bins.map((number) => {
    const bin = sheet.bins.find((one) => study.contents.bins[one].number === number) || 0;
    return study.nearest({ measure, source, bin, channel });
  });
}

/**
 * @param {Study} study
 * @param {Finding} finding
 */
function channelsOfFinding(study, { measure, channel, source }) {
  const { channels } = study.part(measure).sheets[Math.max(0, source)];
  return channel === null ? channels : [channels[channel]];
}

/**
 * For each group and bin: the score of the whole average, then those of the leave-one-out ones.
 * @param {Study} study
 * @param {Finding} finding
 * @param {number} channel
 */
function setsOfFinding(study, finding, channel) {
  const { sources } = study.contents;
  const firsts = scoresOfFinding(study, finding, channel);
  if (finding.source >= 0) {
    return firsts.map((score) => ({
      name: study.describe(score, ["source", "bin"]),
      scores: [score],
    }));
  }
  return sources.filter((source) => source.isSummary).flatMap(({ group }) =>
    firsts.map((first) => ({
      name: (group && `${group} · `) + study.nameOf("bin", first.bin),
      scores: study.along(first, "source").filter((score) => sources[score.source].group === group),
    }))
  );
}

export class FindingsView {
  /** @param {Viewer} viewer */
  constructor(viewer) {
    const { study } = viewer;
    const { findings, analysis } = study.contents;
    this.viewer = viewer;
    this.title = analysis === "sme" ? "SMEs" : "Tests";
    this.places = [...findings.keys()];
    // The effects of an ANOVA share their scores, so a score alone does not say which to show.
    this.chosen = -1;
    /** @type {Map<number, number[]>} */
    this.placesOfScore = new Map();
    findings.forEach((finding, place) => {
      for (const channel of channelsOfFinding(study, finding)) {
        for (const { id } of scoresOfFinding(study, finding, channel)) {
          this.placesOfScore.set(id, [...this.placesOfScore.get(id) || [], place]);
        }
      }
    });
    byId("findings-title").textContent = `${this.title} (${findings.length.toLocaleString("en")})`;
    /** @type {(place: number) => HTMLElement} */
    const makeEntry = (place) => {
      const { sentence } = findings[place];
      const colon = sentence.lastIndexOf(": ");
      return html(
        "button",
        { class: "entry", title: sentence },
        html("span", { class: "wrapped" }, sentence.slice(0, colon)),
        html(
          "span",
          { class: "wrapped faint" },
          sentence.slice(colon + 2).replace(/ \([^(]*permutations.*/, ""),
        ),
      );
    };
    this.list = new PagedList(byId("finding-list"), makeEntry, (place) => {
      const finding = findings[place];
      this.chosen = place;
      viewer.select(scoresOfFinding(study, finding, channelsOfFinding(study, finding)[0])[0]);
    });
  }

  render() {
    const { viewer } = this;
    const { study, score } = viewer;
    const { findings, analysis } = study.contents;
    const key = findings[0].source >= 0 ? score : study.nearest({ ...score, source: 0 });
    const candidates = this.placesOfScore.get(key.id) || [-1];
    const place = candidates.includes(this.chosen) ? this.chosen : candidates[0];
    this.list.show(this.places, place);
    if (place < 0) {
      byId("sentence").textContent =
        "A page holds the first 25,000 results; this one is in the table.";
      for (const id of ["finding-waveforms", "distribution"]) byId(id).replaceChildren();
      return;
    }
    const finding = findings[place];
    const sets = setsOfFinding(study, finding, key.channel);
    byId("sentence").textContent = finding.sentence;
    plotSets(viewer, byId("finding-waveforms"), sets);
    if (analysis === "jackknife") plotLeftOut(viewer, byId("distribution"), sets);
    else plotDraws(viewer, byId("distribution"), finding);
  }
}
