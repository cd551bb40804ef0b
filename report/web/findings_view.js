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
 */
function scoresOfFinding(study, { measure, bins, channel, source: own }) {
  const source = Math.max(0, own);
  const sheet = study.part(measure).sheets[source];
  return bins.map((number) => {
    const bin = sheet.bins.find((one) => study.contents.bins[one].number === number) || 0;
    return study.nearest({ measure, source, bin, channel: sheet.channels[channel] });
  });
}

/**
 * For each group and bin: the score of the whole average, then those of the leave-one-out ones.
 * @param {Study} study
 * @param {Finding} finding
 */
function setsOfFinding(study, finding) {
  const { sources } = study.contents;
  const firsts = scoresOfFinding(study, finding);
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
    /** @type {Map<number, number>} */
    this.placeOfScore = new Map();
    findings.forEach((finding, place) => {
      for (const { id } of scoresOfFinding(study, finding)) this.placeOfScore.set(id, place);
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
    this.list = new PagedList(
      byId("finding-list"),
      makeEntry,
      (place) => viewer.select(scoresOfFinding(study, findings[place])[0]),
    );
  }

  render() {
    const { viewer } = this;
    const { study, score } = viewer;
    const { findings, analysis } = study.contents;
    const key = findings[0].source >= 0 ? score : study.nearest({ ...score, source: 0 });
    const place = this.placeOfScore.has(key.id) ? Number(this.placeOfScore.get(key.id)) : -1;
    this.list.show(this.places, place);
    if (place < 0) {
      byId("sentence").textContent =
        "A page holds the first 25,000 results; this one is in the table.";
      for (const id of ["finding-waveforms", "distribution"]) byId(id).replaceChildren();
      return;
    }
    const finding = findings[place];
    const sets = setsOfFinding(study, finding);
    byId("sentence").textContent = finding.sentence;
    plotSets(viewer, byId("finding-waveforms"), sets);
    if (analysis === "jackknife") plotLeftOut(viewer, byId("distribution"), sets);
    else plotDraws(viewer, byId("distribution"), finding);
  }
}
