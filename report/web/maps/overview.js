// The engine's grand averages and maps.
import { blockText, decoded, linesOf } from "../blocks.js";

export class Overview {
  /** @param {number[][]} axes */
  constructor(axes) {
    /** @type {OverviewContents} */
    this.contents = JSON.parse(blockText("overview-contents"));
    this.axes = axes;
    this.waveLines = linesOf("overview-data");
    this.mapLines = linesOf("maps-data");
    /** @type {Map<number, Float32Array>} */
    this.decodedWaves = new Map();
  }

  /** @param {number} measure */
  sceneOf(measure) {
    const scores = this.contents.scores[measure];
    return scores && this.contents.scenes[scores.scene];
  }

  /**
   * They are missing at a channel that the first file lacks.
   * @param {Scene} scene
   * @param {GrandWave} wave
   * @param {number} channel
   */
  samplesOf(scene, { line }, channel) {
    const { length } = this.axes[scene.axis];
    const column = scene.channels.indexOf(channel);
    if (column < 0) return new Float32Array(length).fill(NaN);
    const all = this.decodedWaves.get(line) || new Float32Array(decoded(this.waveLines[line]));
    this.decodedWaves.set(line, all);
    return all.subarray(column * length, (column + 1) * length);
  }

  /**
   * @param {Scene} scene
   * @param {GrandWave} wave
   * @param {number} channel
   * @returns {Curve}
   */
  curveOf(scene, wave, channel) {
    const values = Float64Array.from(this.samplesOf(scene, wave, channel));
    return {
      times: this.axes[scene.axis],
      values,
      isCorrected: true,
      floor: NaN,
      firstTime: NaN,
      secondTime: NaN,
    };
  }

  /**
   * The channel of the scalp at which the waves lie furthest apart in a window, or at which the
   * only one is largest.
   * @param {Scene} scene
   * @param {Interval} window
   */
  strongestChannel(scene, [start, end]) {
    const { channels } = scene.head === null ? scene : this.contents.heads[scene.head];
    const times = this.axes[scene.axis];
    const [first, last] = [start, end].map((time) => times.filter((one) => one < time).length);
    const spreads = channels.map((channel) => {
      const sums = scene.waves.map((wave) =>
        this.samplesOf(scene, wave, channel).subarray(first, last + 1).reduce((a, b) => a + b, 0)
      );
      if (sums.length === 1) sums.push(0);
      return Math.max(0, Math.max(...sums) - Math.min(...sums) || 0);
    });
    return channels[spreads.indexOf(Math.max(...spreads))];
  }
}
