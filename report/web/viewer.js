// Where the user is and what they have chosen, which the URL's fragment keeps.
import { firstScoreOf, strongestFirst } from "./findings.js";
import { FlagCounts } from "./flag_counts.js";

/** @typedef {import("./page_study.js").PageStudy} Study */

/**
 * The names in the fragment, and the keys that step back and on.
 * @type {{dimension: Dimension, name: string, keys: string[], hints: string[]}[]}
 */
export const pickerFacts = [
  { dimension: "source", name: "file", keys: ["ArrowLeft", "ArrowRight"], hints: ["←", "→"] },
  { dimension: "bin", name: "bin", keys: ["B", "b"], hints: ["B", "Shift B"] },
  { dimension: "channel", name: "channel", keys: ["ArrowUp", "ArrowDown"], hints: ["↑", "↓"] },
  { dimension: "measure", name: "measure", keys: ["M", "m"], hints: ["M", "Shift M"] },
];

/**
 * @param {Contents} contents
 * @returns {Settings}
 */
function defaultSettings({ analysis, findings, sources, scale }) {
  const hasFewFiles = sources.length < 5;
  return {
    view: findings.length > 0 ? "findings" : "waveforms",
    show: analysis === "jackknife" ? "overlay-source" : "one",
    up: scale < 0 ? "negative" : "positive",
    from: "",
    to: "",
    low: scale ? String(-Math.abs(scale)) : "",
    high: scale ? String(Math.abs(scale)) : "",
    scope: hasFewFiles ? "all" : "cell",
    versus: hasFewFiles ? "channel" : "file",
    rows: "all",
    sort: "flag",
    queue: "all",
    time: "",
  };
}

/**
 * The strongest test, or else the score that most needs a look.
 * @param {Study} study
 */
function firstScore(study) {
  const { findings } = study.contents;
  const isTest = findings.length > 0 && findings[0].source < 0;
  return isTest
    ? firstScoreOf(study, findings[strongestFirst(findings)[0]])
    : study.score(study.flagged[0] || 0);
}

export class Viewer {
  /**
   * @param {Study} study
   * @param {() => void} render
   */
  constructor(study, render) {
    this.study = study;
    this.flags = new FlagCounts(study);
    this.render = render;
    this.defaults = defaultSettings(study.contents);
    this.settings = this.defaults;
    this.score = study.score(0);
    this.readFragment();
  }

  /** A fragment may have been typed or cut short, so what makes no sense is passed over. */
  readFragment() {
    const { study } = this;
    const fragment = new URLSearchParams(location.hash.slice(1));
    this.settings = { ...this.defaults };
    for (const name of Object.keys(this.defaults)) {
      if (fragment.has(name)) Reflect.set(this.settings, name, fragment.get(name));
    }
    let place = firstScore(study);
    const { findings, sources } = study.contents;
    const scene = study.overview.sceneOf(0);
    // Only an address without a place opens on the overview, since bookmarks name no usual view.
    if (scene && String(fragment) === "" && findings.length === 0 && sources.length > 1) {
      this.settings.view = "overview";
      place = study.score(0);
      place.channel = study.overview.strongestChannel(scene, study.usualPlacement(place).window);
    }
    for (const { dimension, name } of pickerFacts) {
      const choice = Number(fragment.get(name)) - 1;
      if (choice in study.contents[/** @type {`${Dimension}s`} */ (`${dimension}s`)]) {
        place[dimension] = choice;
      }
    }
    this.score = study.nearest(place);
  }

  writeFragment() {
    const fragment = new URLSearchParams();
    for (const { dimension, name } of pickerFacts) {
      fragment.set(name, String(this.score[dimension] + 1));
    }
    for (const [name, value] of Object.entries(this.settings)) {
      if (value !== Reflect.get(this.defaults, name)) fragment.set(name, value);
    }
    try {
      history.replaceState(null, "", `#${fragment}`);
    } catch (error) {
      // Browsers refuse this in an embedded page, and while a key is held down.
      if (!(error instanceof DOMException)) throw error;
    }
  }

  /** @param {Partial<Settings>} changes */
  change(changes) {
    this.settings = { ...this.settings, ...changes };
    this.writeFragment();
    this.render();
  }

  /** @param {Score} score */
  select(score) {
    this.score = score;
    this.change({});
  }

  /**
   * @param {Dimension} dimension
   * @param {number} choice
   */
  choose(dimension, choice) {
    this.select(this.study.nearest({ ...this.score, [dimension]: choice }));
  }

  /**
   * @param {Dimension} dimension
   * @param {number} direction
   */
  step(dimension, direction) {
    const choices = this.study.choices(this.score, dimension);
    const place = choices.indexOf(this.score[dimension]) + direction;
    this.choose(dimension, choices[(place + choices.length) % choices.length]);
  }
}
