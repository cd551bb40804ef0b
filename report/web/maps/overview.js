// The engine's grand averages and maps.
import { decoded, linesOf } from "../blocks.js";
import { byId } from "../dom.js";

export class Overview {
  /** @param {number[][]} axes */
  constructor(axes) {
    /** @type {OverviewContents} */
    this.contents = JSON.parse(byId("overview-contents").textContent || "");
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
      firstTime: NaN,
      secondTime: NaN,
    };
  }

  /**
   * The channel of the scalp at which any wave is largest in a window.
   * @param {Scene} scene
   * @param {Interval} window
   */
  strongestChannel(scene, [start, end]) {
    const channels = scene.head === null
      ? scene.channels
      : this.contents.heads[scene.head].channels;
    const times = this.axes[scene.axis];
    /** @type {(channel: number) => number} */
    const sizeAt = (channel) =>
      Math.max(
        0,
        ...scene.waves.map((wave) =>
          this.samplesOf(scene, wave, channel).reduce(
            (most, value, i) =>
              times[i] >= start && times[i] <= end && Math.abs(value) > most
                ? Math.abs(value)
                : most,
            0,
          )
        ),
      );
    const sizes = channels.map(sizeAt);
    return channels[sizes.indexOf(Math.max(...sizes))];
  }
}
