// The tests or SMEs, each with its waveforms and its resampled scores.
import { byId, html } from "./dom.js";
import {
  channelsOfFinding,
  firstScoreOf,
  scoresOfFinding,
  significanceOf,
  strongestFirst,
} from "./findings.js";
import { mapOfStill, paintMaps } from "./maps/head.js";
import { PagedList } from "./paged_list.js";
import { Picture } from "./picture.js";
import { plotDraws, plotLeftOut } from "./score_plots.js";
import { plotSets } from "./overlay_plots.js";
import { chanceText } from "./text.js";

/** @typedef {import("./page_study.js").PageStudy} Study */
/** @typedef {import("./viewer.js").Viewer} Viewer */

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

/**
 * The wave that is tested, if that is a difference between bins or between two groups.
 * @param {Study} study
 * @param {Finding} finding
 * @param {Score} score
 */
function differenceOf({ overview }, { source, bins }, score) {
  const scene = overview.sceneOf(score.measure);
  const wave = scene && source < 0 &&
    scene.waves.find(({ bin, group }) =>
      bins.length > 1 ? bin === null && !group : bin === score.bin && group === null
    );
  return scene && wave
    ? { name: wave.name, curve: overview.curveOf(scene, wave, score.channel) }
    : null;
}

/** @param {Finding[]} findings */
function tallyOf(findings) {
  const [significant, uncorrected] = [2, 1].map((level) =>
    findings.filter((finding) => significanceOf(finding) === level).length.toLocaleString("en")
  );
  return `The strongest come first. With p ≤ .05: ● ${significant} after correction, and ○ ${uncorrected} more before it.`;
}

export class FindingsView {
  /** @param {Viewer} viewer */
  constructor(viewer) {
    const { study } = viewer;
    const { findings, analysis } = study.contents;
    this.viewer = viewer;
    this.title = analysis === "sme" ? "SMEs" : "Tests";
    this.places = strongestFirst(findings);
    // The effects of an ANOVA share their scores, so a score alone does not say which to show.
    this.chosen = -1;
    /** @type {Map<number, number[]>} */
    this.placesOfScore = new Map();
    for (const place of this.places) {
      for (const channel of channelsOfFinding(study, findings[place])) {
        for (const { id } of scoresOfFinding(study, findings[place], channel)) {
          this.placesOfScore.set(id, [...this.placesOfScore.get(id) || [], place]);
        }
      }
    }
    byId("findings-tally").textContent = analysis === "sme" ? "" : tallyOf(findings);
    byId("findings-title").textContent = `${this.title} (${findings.length.toLocaleString("en")})`;
    /** @type {(place: number) => HTMLElement} */
    const makeEntry = (place) => {
      const { sentence } = findings[place];
      const level = significanceOf(findings[place]);
      const colon = sentence.lastIndexOf(": ");
      return html(
        "button",
        { class: ["entry", "entry uncorrected", "entry significant"][level], title: sentence },
        html("span", { class: "wrapped" }, sentence.slice(0, colon)),
        html(
          "span",
          { class: "wrapped faint" },
          sentence.slice(colon + 2).replace(/ \([^(]*permutations.*/, ""),
        ),
      );
    };
    this.list = new PagedList(byId("finding-list"), makeEntry, (place) => this.choose(place));
  }

  /** @param {number} place */
  choose(place) {
    const { study } = this.viewer;
    this.chosen = place;
    this.viewer.select(firstScoreOf(study, study.contents.findings[place]));
  }

  /** @param {number} place  of the finding that is shown */
  drawHead(place) {
    const { viewer } = this;
    const { contents: { findings }, overview } = viewer.study;
    const finding = findings[place];
    // A channel that has no place still shows the map of those that have.
    const tests = overview.contents.tests.find(({ findings: [first] }) =>
      findings[first].family === finding.family
    );
    byId("finding-map").hidden = !tests;
    if (!tests) return;
    const picture = new Picture(
      byId("finding-map"),
      tests.statistic ? `${tests.statistic} at each channel` : "Estimate at each channel",
      "White: significant · Ring: uncorrected",
    );
    const marks = tests.findings.map((one) => significanceOf(findings[one]));
    const unit = tests.statistic || firstScoreOf(viewer.study, findings[tests.findings[0]]).unit;
    const head = overview.contents.heads[tests.head];
    paintMaps(
      viewer,
      picture,
      head,
      [{ ...mapOfStill("", tests), marks }],
      unit,
      (channel) => this.choose(tests.findings[channel]),
    );
  }

  render() {
    const { viewer } = this;
    const { study, score } = viewer;
    const { findings, analysis } = study.contents;
    const key = findings[0].source >= 0 ? score : study.nearest({ ...score, source: 0 });
    const candidates = this.placesOfScore.get(key.id) || [-1];
    const isAlike = (/** @type {number} */ one) =>
      one >= 0 && this.chosen >= 0 && findings[one].family === findings[this.chosen].family;
    const place = candidates.includes(this.chosen)
      ? this.chosen
      : [...candidates.filter(isAlike), ...candidates][0];
    this.list.show(this.places, place);
    if (place < 0) {
      byId("sentence").textContent =
        "A page holds the first 25,000 results; this one is in the table.";
      for (const id of ["finding-waveforms", "finding-map", "distribution"]) {
        byId(id).replaceChildren();
      }
      return;
    }
    const finding = findings[place];
    const sets = setsOfFinding(study, finding, key.channel);
    const isAdjusted = analysis === "jackknife" && findings.length > 1 &&
      finding.correctedP !== null;
    byId("sentence").textContent = finding.sentence +
      (isAdjusted ? `; after Holm's correction, ${chanceText(finding.correctedP || 0)}` : "");
    this.drawHead(place);
    plotSets(viewer, byId("finding-waveforms"), sets, differenceOf(study, finding, key));
    if (analysis === "jackknife") plotLeftOut(viewer, byId("distribution"), sets);
    else plotDraws(viewer, byId("distribution"), finding);
  }
}
