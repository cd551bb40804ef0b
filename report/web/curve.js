// Decoding the waveforms that ../page/waveform_store.hpp describes.
import { decoded } from "./blocks.js";
import { placeAmong } from "./study.js";

/** @typedef {import("./study.js").Study} Study */

const missingSample = -32768;

/**
 * Evenly spaced points of the engine's spline.
 * @param {number[]} times
 * @param {Float64Array} samples
 * @param {Float64Array} curvatures
 * @param {number} count
 */
function upsampled(times, samples, curvatures, count) {
  const last = times.length - 1;
  const fine = { times: new Float64Array(count), values: new Float64Array(count) };
  for (let point = 0, i = 0; point < count; point++) {
    const time = times[0] + ((times[last] - times[0]) * point) / (count - 1);
    while (i < last - 1 && time >= times[i + 1]) i++;
    const step = times[i + 1] - times[i];
    const after = (time - times[i]) / step;
    const before = 1 - after;
    const bend = curvatures[i] * before * (before * before - 1) +
      curvatures[i + 1] * after * (after * after - 1);
    fine.times[point] = time;
    fine.values[point] = before * samples[i] + after * samples[i + 1] + step * step * bend;
  }
  return fine;
}

/**
 * Null if the page was too full to keep it.
 * @param {Study} study
 * @param {Score} score
 * @param {number} mostPoints  beyond this, the samples stand in for the spline
 * @returns {Curve | null}
 */
export function curveOf(study, score, mostPoints = Infinity) {
  const line = study.waveformLines[score.line];
  if (!line) return null;
  const bytes = decoded(line);
  const { measures } = study.part(score.measure);
  const head = new Float32Array(bytes, 0, 3 + 4 * measures.length);
  const steps = new Int16Array(bytes, head.byteLength);
  const [middle, sampleStep, curvatureStep] = head;
  const [level, firstTime, secondTime, floor] = head.subarray(
    3 + 4 * measures.indexOf(score.measure),
  );
  const times = study.contents.axes[score.axis];
  const isCorrected = Number.isFinite(level);

  /** @type {(first: number, size: number, origin: number) => Float64Array} */
  const series = (first, size, origin) =>
    new Float64Array(times.length).map((
      _,
      i,
    ) => (steps[first + i] === missingSample ? NaN : origin + size * steps[first + i]));
  const values = series(0, sampleStep, isCorrected ? -level : middle);
  const curve = { times, values, isCorrected, firstTime, secondTime, floor };
  const points = Math.min(study.placement(score).points || 0, mostPoints);
  if (points <= times.length || values.some(Number.isNaN)) return curve;
  return { ...curve, ...upsampled(times, values, series(times.length, curvatureStep, 0), points) };
}

/**
 * The height of the drawn line.
 * @param {Curve} curve
 * @param {number} time
 */
export function heightAt({ times, values }, time) {
  if (Number.isNaN(time)) return NaN;
  const i = placeAmong(times, time);
  if (i === times.length - 1 || time <= times[i]) return values[i];
  return values[i] + ((values[i + 1] - values[i]) * (time - times[i])) / (times[i + 1] - times[i]);
}

/**
 * The drawn line between two times, with a point wherever it crosses a level.
 * @param {Curve} curve
 * @param {Interval} interval
 * @param {number} level
 */
export function stretchOf(curve, [start, end], level) {
  /** @type {Point[]} */
  const points = [[start, heightAt(curve, start)]];
  /** @type {(time: number, height: number) => void} */
  const extend = (time, height) => {
    const [before, from] = points[points.length - 1];
    if ((from - level) * (height - level) < 0) {
      points.push([before + ((time - before) * (from - level)) / (from - height), level]);
    }
    points.push([time, height]);
  };
  curve.values.forEach((height, i) => {
    if (curve.times[i] > start && curve.times[i] < end) extend(curve.times[i], height);
  });
  extend(end, heightAt(curve, end));
  return points.filter((point) => Number.isFinite(point[1]));
}
