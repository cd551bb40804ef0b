// The waveforms, the histogram and the flags, drawn with the viewer's own plots.
import { byId, clickable, html } from "../../../report/web/dom.js";
import { plotWaveform } from "../../../report/web/overlay_plots.js";
import { plotHistogram } from "../../../report/web/score_plots.js";
import { Study } from "../../../report/web/study.js";
import { counted, scoreText } from "../../../report/web/text.js";
import { memory } from "../memory.js";
import { button, offer } from "../widgets.js";

const mostFlagsListed = 40;

/** @type {Record<string, string>} */
const advice = {
  collapsed:
    "Drag the window or the baseline by its middle or its ends. Choose the window on this " +
    "average, or from earlier studies. A window that is put where the conditions differ most " +
    "takes in their noise too, and finds an effect where there is none.",
  bins:
    "These waves show the effect, so do not move the window by them. If you put it where they " +
    "differ most, noise counts as effect, and the p values come out too small.",
  people: "Check that the window holds each person's component, and that the mark is where you " +
    "would put it. Click a line to choose that person.",
};

/** @param {string} id */
function listById(id) {
  return /** @type {HTMLSelectElement} */ (byId(id));
}

/**
 * Everyone's scores there, in all bins.
 * @param {Study} study
 * @param {Score} score
 */
function idsAtChannel(study, score) {
  return study.along(score, "bin").flatMap((one) => study.along(one, "source")).map(({ id }) => id);
}

export class Stage {
  /** @param {() => void} onFocus  the user wants to see other waveforms */
  constructor(onFocus) {
    this.onFocus = onFocus;
    for (const choice of byId("shows").querySelectorAll("button")) {
      clickable(choice, () => this.focusOn({ show: choice.value }));
    }
    for (const key of ["channel", "bin", "person"]) {
      const list = listById(`live-${key}`);
      list.addEventListener("change", () => this.focusOn({ [key]: Number(list.value) }));
    }
    const box = /** @type {HTMLInputElement} */ (byId("negative-up"));
    this.negativeUp = box;
    box.addEventListener("change", () => this.focusOn({ isNegativeUp: box.checked }));
  }

  /** So that nothing of another study stays in view. */
  clear() {
    for (const id of ["live-waveforms", "live-histogram", "flags-title", "flags"]) {
      byId(id).replaceChildren();
    }
  }

  /** @param {Partial<LiveFocus>} changes */
  focusOn(changes) {
    Object.assign(memory.focus, changes);
    this.onFocus();
  }

  /**
   * @param {Study} study
   * @param {Score} score
   */
  showPerson({ contents }, { source, bin, channel }) {
    this.focusOn({
      show: "people",
      person: source,
      bin: contents.bins[bin].number,
      channel: contents.channels[channel].number,
    });
  }

  /**
   * @param {Study} study
   * @param {LiveFocus} focus
   * @param {{source: number, channel: number}} place
   * @param {(score: Score) => void} select
   * @returns {Outlook}
   */
  outlookOn(study, focus, place, select) {
    const bin = study.contents.bins.findIndex(({ number }) => number === focus.bin);
    const axes = { from: "", to: "", low: "", high: "", versus: "" };
    const scope = focus.show === "collapsed" ? "all" : "cell";
    return {
      study,
      score: study.nearest({ measure: 0, bin, ...place }),
      settings: { ...axes, scope, up: focus.isNegativeUp ? "negative" : "positive" },
      select,
    };
  }

  /**
   * The frame of the waveforms, and the window and baseline that are drawn in it.
   * @param {LiveScores} scores
   * @param {LiveFocus} focus  for which they were asked
   */
  draw({ people, average, channel }, focus) {
    const study = new Study((id) => people[id]);
    const source = Math.min(focus.person, study.contents.sources.length - 1);
    const outlook = this.outlookOn(
      study,
      focus,
      { source, channel },
      this.showPerson.bind(this, study),
    );
    this.drawControls(outlook, focus);
    this.drawHistogram(outlook, focus);
    this.drawFlags(outlook, focus);
    const figure = byId("live-waveforms");
    if (focus.show === "people" || !average) {
      const frame = plotWaveform(outlook, figure, "source");
      return { frame, placement: study.placement(outlook.score) };
    }
    const means = new Study((id) => average[id]);
    /** @type {(score: Score) => void} */
    const chooseBin = ({ bin }) => this.focusOn({ bin: means.contents.bins[bin].number });
    const grand = this.outlookOn(means, focus, { source: 0, channel: 0 }, chooseBin);
    const frame = plotWaveform(grand, figure, focus.show === "bins" ? "bin" : null);
    return { frame, placement: means.placement(grand.score) };
  }

  /**
   * @param {Outlook} outlook
   * @param {LiveFocus} focus
   */
  drawControls({ study, score }, { show, isNegativeUp }) {
    this.negativeUp.checked = isNegativeUp;
    for (const choice of byId("shows").querySelectorAll("button")) {
      choice.setAttribute("aria-pressed", String(choice.value === show));
    }
    const { bins, channels } = study.contents;
    /** @type {(key: string, dimension: Dimension, valueOf: (place: number) => number) => void} */
    const fill = (key, dimension, valueOf) => {
      /** @type {[number, string][]} */
      const choices = study.choices(score, dimension)
        .map((place) => [valueOf(place), study.nameOf(dimension, place)]);
      offer(listById(`live-${key}`), choices, valueOf(score[dimension]));
    };
    fill("channel", "channel", (place) => channels[place].number);
    fill("bin", "bin", (place) => bins[place].number);
    fill("person", "source", (place) => place);
    byId("live").dataset.show = show;
    byId("advice").textContent = advice[show];
  }

  /**
   * While the average is shown, the bins are pooled, so that the effect stays unseen.
   * @param {Outlook} outlook
   * @param {LiveFocus} focus
   */
  drawHistogram(outlook, { show }) {
    const { study, score } = outlook;
    const isPooled = show === "collapsed";
    const ids = isPooled
      ? idsAtChannel(study, score)
      : study.along(score, "source").map(({ id }) => id);
    const where = study.describe(score, isPooled ? ["channel"] : ["bin", "channel"]);
    const unchosen = { ...outlook, score: { ...score, value: NaN } };
    plotHistogram(
      show === "people" ? outlook : unchosen,
      byId("live-histogram"),
      ids,
      `Everyone · ${isPooled ? "All bins · " : ""}${where} · orange is flagged`,
    );
  }

  /**
   * @param {Outlook} outlook
   * @param {LiveFocus} focus
   */
  drawFlags({ study, score, select }, { show }) {
    const { count } = study;
    const here = new Set(idsAtChannel(study, score));
    const [near, far] = [true, false].map((isHere) =>
      study.flagged.filter((id) => here.has(id) === isHere)
    );
    const flagged = [...near, ...far];
    byId("flags-title").textContent =
      `${flagged.length.toLocaleString("en")} of ${counted(count, "score")} flagged, ` +
      `${near.length} at ${study.nameOf("channel", score.channel)}`;
    const list = byId("flags");
    const focused = list.querySelector("button:focus");
    const entries = flagged.slice(0, mostFlagsListed).map((id) => {
      const one = study.score(id);
      const isShown = show === "people" && id === score.id;
      const entry = button("", () => select(one), {
        class: "entry",
        value: id,
        "aria-current": String(isShown),
      });
      entry.title = study.contents.statuses[one.status].meaning;
      entry.append(
        html("span", {}, study.describe(one)),
        html("span", { class: "flag" }, `${study.flagOf(one)}: ${scoreText(one.value, one.unit)}`),
      );
      return entry;
    });
    const note = flagged.length > mostFlagsListed
      ? "These are the first. Once the table is saved, the History has a viewer with all."
      : "A flag is a reason to look. It changes no score.";
    list.replaceChildren(...entries, html("p", { class: "faint" }, note));
    const same = focused && entries.find(({ value }) => value === focused.getAttribute("value"));
    if (same) same.focus();
  }
}
