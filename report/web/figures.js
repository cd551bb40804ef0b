// Drawing each kind of measure as what it is. The numbers are the engine's; the page only reads
// heights off the line to place them.
import { colours, rangeOf } from "./frame.js";
import { heightAt, stretchOf } from "./curve.js";
import { scoreText } from "./text.js";

/** @typedef {import("./frame.js").Frame} Frame */

/**
 * @param {Measure} measure
 * @param {Interval} window
 * @param {Curve} curve
 * @param {number} value
 * @returns {Figure}
 */
export function figureOf(measure, window, curve, value) {
  /** @type {(time: number) => Point} */
  const at = (time) => [time, heightAt(curve, time)];
  /** @type {(times: Interval, height: number) => [Point, Point]} */
  const level = ([start, end], height) => [[start, height], [end, height]];
  const { firstTime, secondTime, floor } = curve;
  const peak = at(firstTime);
  const floorLine = level(rangeOf([...window, firstTime, secondTime], 0), floor);
  switch (measure.kind) {
    case "amplitude":
      return { point: [window[0], value], guides: [[[window[0], 0], [window[0], value]]] };
    case "mean":
      return { line: level(window, value) };
    case "peak-amplitude":
      return { point: [firstTime, value], guides: [[[firstTime, 0], [firstTime, value]]] };
    case "peak-latency":
      return { point: at(value), time: value };
    case "fractional-peak-latency":
      return {
        point: at(value),
        time: value,
        landmarks: [peak],
        guides: [level(window, measure.fraction * peak[1])],
      };
    case "area":
      return { fill: window };
    case "lobe-area":
      return { fill: [firstTime, secondTime] };
    case "fractional-area-latency":
      return { fill: window, time: value };
    case "fractional-area-amplitude":
      return { fill: [window[0], firstTime], guides: [[[firstTime, 0], at(firstTime)]] };
    case "rms":
      return { line: level(window, value), guides: [level(window, -value)] };
    case "peak-to-peak":
    case "ordered-peak-to-peak": {
      const second = at(secondTime);
      return {
        line: [[secondTime, peak[1]], second],
        landmarks: [peak, second],
        guides: [level([firstTime, secondTime], peak[1])],
      };
    }
    case "centroid-latency":
      return { time: value };
    case "fractional-peak-amplitude":
      return {
        point: [secondTime, value],
        landmarks: [peak],
        guides: [level(window, measure.fraction * peak[1])],
      };
    case "sustained-onset-latency":
    case "baseline-onset-latency":
      return { time: value, fill: [value, secondTime] };
    case "extrapolated-onset-latency":
      return {
        point: [value, 0],
        time: value,
        landmarks: [peak, at(secondTime)],
        guides: [[[value, 0], at(secondTime)]],
      };
    case "mean-around-peak":
      return { line: level([2 * firstTime - secondTime, secondTime], value), landmarks: [peak] };
    case "slope": {
      const middle = (at(window[0])[1] + at(window[1])[1]) / 2;
      const rise = (value * (window[1] - window[0])) / 2000;
      return { line: [[window[0], middle - rise], [window[1], middle + rise]] };
    }
    case "peak-slope":
      return { line: [at(secondTime), peak], landmarks: [peak] };
    case "floor-area":
      return { fill: [firstTime, secondTime], floor, guides: [floorLine] };
    case "floor-area-latency":
      return { fill: [firstTime, secondTime], floor, time: value, guides: [floorLine] };
    case "floor-onset-latency":
    case "floor-offset-latency":
      return {
        point: [value, floor],
        time: value,
        landmarks: [peak, at(secondTime)],
        guides: [floorLine],
      };
    case "floor-width":
      return {
        line: level(Number.isNaN(value) ? [NaN, NaN] : [firstTime, secondTime], floor),
        guides: [floorLine],
      };
    case "threshold-onset-latency":
      return {
        point: [value, floor],
        time: value,
        fill: [value, secondTime],
        floor,
        guides: [floorLine],
      };
    default:
      throw new Error(`there is no figure for ${measure.kind}`);
  }
}

/** @param {Point} point */
function isPlaced(point) {
  return point.every(Number.isFinite);
}

/**
 * @param {Frame} frame
 * @param {Curve} curve
 * @param {Interval} interval
 * @param {number} base
 * @param {string} area
 * @param {string} colour
 */
function fillArea(frame, curve, interval, base, area, colour) {
  if (!isPlaced(interval)) return;
  /** @type {(sign: number, fill: string) => void} */
  const fillSide = (sign, fill) => {
    const outline = stretchOf(curve, interval, base).map((
      [time, height],
    ) => /** @type {Point} */ ([time, sign * (height - base) > 0 ? height : base]));
    frame.line([[interval[0], base], ...outline, [interval[1], base]], {
      class: "fill",
      fill,
      opacity: 0.3,
    });
  };
  if (area !== "negative") fillSide(1, colour);
  // What counts against a signed area is grey.
  if (area !== "positive") fillSide(-1, area === "integral" ? colours.crowd : colour);
}

/**
 * The part of a figure that lies under the waveform.
 * @param {Frame} frame
 * @param {Figure} figure
 * @param {Curve} curve
 * @param {Measure} measure
 * @param {string} colour
 */
export function drawFill(frame, { fill, time, floor }, curve, measure, colour) {
  if (!fill) return;
  const area = floor === undefined ? measure.area : measure.polarity;
  fillArea(frame, curve, fill, floor || 0, area, colour);
  if (time !== undefined) fillArea(frame, curve, [fill[0], time], floor || 0, area, colour);
}

/**
 * The least that shows a score, for one waveform among many.
 * @param {Frame} frame
 * @param {Figure} figure
 * @param {Curve} curve
 * @param {string} colour
 */
export function drawTick(frame, { point, time, line }, curve, colour) {
  const place = point ||
    (time === undefined ? null : /** @type {Point} */ ([time, heightAt(curve, time)]));
  if (place && isPlaced(place)) {
    frame.dot(place, { r: 3.5, fill: colour, stroke: "white", "pointer-events": "none" });
  } else if (line) {
    frame.line(line, { stroke: colour, "stroke-width": 1.2, "pointer-events": "none" });
  }
}

/**
 * @param {Frame} frame
 * @param {Figure} figure
 * @param {string} colour
 */
export function drawFigure(frame, { point, time, line, landmarks = [], guides = [] }, colour) {
  for (const guide of guides) frame.line(guide, { stroke: colour, "stroke-dasharray": "4 3" });
  for (const landmark of landmarks.filter(isPlaced)) {
    frame.dot(landmark, { r: 4, fill: "white", stroke: colour, "stroke-width": 1.5 });
  }
  if (line) frame.line(line, { class: "marker", stroke: colour, "stroke-width": 2.5 });
  if (time !== undefined && Number.isFinite(time)) {
    frame.upright(time, { class: "marker", stroke: colour, "stroke-width": 1.5 });
  }
  if (point && isPlaced(point)) {
    frame.dot(point, { class: "marker", r: 5, fill: colour, stroke: "white", "stroke-width": 1.5 });
  }
}

/**
 * Writes the value along the top of the frame, where it does not cover the waveform.
 * @param {Frame} frame
 * @param {Figure} figure
 * @param {Score} score
 * @param {string} colour
 */
export function drawValue(frame, { point, time, line, fill }, score, colour) {
  if (Number.isNaN(score.value)) return;
  const text = scoreText(score.value, score.unit);
  const style = { fill: colour, "font-size": 13, "font-weight": "bold" };
  const [start, end] = fill || (line ? line.map((corner) => corner[0]) : [NaN, NaN]);
  const beside = time === undefined ? NaN : frame.x(time) + 3.6 * text.length + 10;
  const above = frame.x(point ? point[0] : (start + end) / 2);
  frame.caption(Number.isNaN(beside) ? above : beside, frame.box.top + 16, text, style);
}
