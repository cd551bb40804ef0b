// One person's counts, and their details if the page has room for them.
import { decoded } from "../blocks.js";

/** @param {number[]} values */
export function sumOf(values) {
  return values.reduce((sum, value) => sum + value, 0);
}

/** @param {number[]} values */
export function medianOf(values) {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** @param {number} share */
export function percentText(share) {
  return Number.isNaN(share) ? "–" : `${(100 * share).toFixed(1)}%`;
}

/**
 * From white at 0 to orange at 1.
 * @param {number} share
 */
export function heat(share) {
  return `background: rgba(213, 94, 0, ${(0.55 * Math.min(share || 0, 1)).toFixed(3)})`;
}

export class Person {
  /**
   * @param {string} summary  as JSON
   * @param {string} details  likewise, or empty
   */
  constructor(summary, details) {
    /** @type {PersonSummary} */
    this.summary = JSON.parse(summary);
    this.detailText = details;
    /** @type {PersonDetails | null} */
    this.parsed = null;
    const { bins } = this.summary;
    this.rejected = sumOf(bins.map((bin) => bin.rejected));
    this.trials = this.rejected + sumOf(bins.map((bin) => bin.kept));
    this.share = this.rejected / this.trials;
    this.asme = medianOf(bins.map((bin) => bin.asme === null ? NaN : bin.asme));
  }

  get details() {
    if (!this.parsed && this.detailText) this.parsed = JSON.parse(this.detailText);
    return this.parsed;
  }

  get epochDetails() {
    return this.details && this.details.span ? this.details : null;
  }

  /**
   * What it takes to try another threshold for one test, while the others stay as they were.
   * @param {string} label
   */
  scoresOf(label) {
    const { tests } = this.summary;
    const index = tests.findIndex((test) => test.label === label);
    const details = this.epochDetails;
    if (index < 0 || !details) return null;
    const all = details.tests.map((test) => new Float32Array(decoded(test.scores)));
    const isLost = new Uint8Array(decoded(details.standings)).map((standing, epoch) =>
      Number(standing > 0 || tests.some((test, i) => i !== index && all[i][epoch] > test.limit))
    );
    const trials = new Uint16Array(decoded(details.trials));
    const { name } = this.summary;
    return { ...tests[index], ...details.tests[index], name, values: all[index], isLost, trials };
  }
}

/** @typedef {NonNullable<ReturnType<Person["scoresOf"]>>} TestScores */
