// The test's numbers: a value of each kind for every point, and the waveforms behind them.
import { blockText, decoded, linesOf } from "../blocks.js";
import { axisTitle } from "../text.js";

export class Results {
  constructor() {
    /** @type {PointwiseContents} */
    this.contents = JSON.parse(blockText("contents"));
    const { times, timeUnit, waves } = this.contents;
    const columns = linesOf("points-data").map((line) => new Float64Array(decoded(line)));
    this.estimates = columns[0];
    this.statistics = columns[1];
    this.uncorrectedPs = columns[2];
    this.correctedPs = columns[3];
    this.clusterNumbers = columns[4];
    const rows = linesOf("waves-data").map((line) => new Float32Array(decoded(line)));
    this.waves = waves.map((wave, i) => ({ ...wave, means: rows[2 * i], errors: rows[2 * i + 1] }));
    this.timeTitle = axisTitle(timeUnit === "Hz" ? "Frequency" : "Time", timeUnit);
    this.period = (times[times.length - 1] - times[0]) / (times.length - 1) || 1;
  }

  /**
   * A place in the columns.
   * @param {number} channel
   * @param {number} sample  among those tested
   */
  pointAt(channel, sample) {
    return channel * this.contents.samples + sample;
  }

  /** @param {number} sample */
  timeOf(sample) {
    return this.contents.times[this.contents.first + sample];
  }

  /**
   * The time that samples cover, each reaching halfway to the next.
   * @returns {Interval}
   */
  spanOf(start = 0, end = this.contents.samples) {
    return [this.timeOf(start) - this.period / 2, this.timeOf(end - 1) + this.period / 2];
  }

  /** @param {number} p  corrected */
  isSignificant(p) {
    return p <= this.contents.alpha;
  }

  /**
   * Significant points, told apart by cluster and by sign.
   * @returns {Regions}
   */
  significantRegions() {
    return (channel, sample) => {
      const point = this.pointAt(channel, sample);
      if (!this.isSignificant(this.correctedPs[point])) return 0;
      return this.clusterNumbers[point] || (this.statistics[point] < 0 ? -1 : 1);
    };
  }

  /**
   * @param {Cluster} cluster
   * @returns {Regions}
   */
  regionOf({ number }) {
    return (channel, sample) =>
      Number(this.clusterNumbers[this.pointAt(channel, sample)] === number);
  }

  strongestChannel() {
    const sizes = this.statistics.map(Math.abs);
    const strongest = sizes.reduce((best, size, point) => size > sizes[best] ? point : best, 0);
    return Math.floor(strongest / this.contents.samples);
  }
}
