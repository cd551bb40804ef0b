// Drawing waveforms with their scores into a frame.
import { curveOf } from "./curve.js";
import { clickable, svg } from "./dom.js";
import { drawFigure, drawFill, drawTick, figureOf } from "./figures.js";
import { colours, rangeOf, textAt } from "./frame.js";
import { axisTitle, scoreText } from "./text.js";

/** @typedef {import("./frame.js").Frame} Frame */

/**
 * @param {Outlook} viewer
 * @param {Score[]} scores
 * @returns {Trace[]}
 */
export function tracesOf({ study }, scores) {
  return scores.flatMap((score) => {
    const curve = curveOf(study, score, scores.length > 30 ? 400 : Infinity);
    if (!curve) return [];
    const measure = study.contents.measures[score.measure];
    return [{
      score,
      curve,
      figure: figureOf(measure, study.placement(score).window, curve, score.value),
    }];
  });
}

/**
 * What the user typed, where that makes a range.
 * @param {Interval} automatic
 * @param {string[]} typed
 * @returns {Interval}
 */
function chosenRange(automatic, typed) {
  const [low, high] = automatic.map((
    limit,
    i,
  ) => (Number.isFinite(parseFloat(typed[i])) ? parseFloat(typed[i]) : limit));
  return high - low > 1e-9 * Math.abs(high) && Number.isFinite(high - low)
    ? [low, high]
    : automatic;
}

/**
 * @param {Outlook} viewer
 * @param {{score: Score, curve: Curve}[]} traces
 */
export function waveformAxes({ study, settings, score }, traces) {
  const { axes, timeUnit, channels } = study.contents;
  const ends = [score, ...traces.map((trace) => trace.score)].flatMap((
    { axis },
  ) => [axes[axis][0], ...axes[axis].slice(-1)]);
  const times = chosenRange(rangeOf(ends, 0), [settings.from, settings.to]);
  let [low, high] = [0, 0];
  for (const { curve } of traces) {
    for (let i = 0; i < curve.values.length; i++) {
      if (curve.times[i] < times[0] || curve.times[i] > times[1]) continue;
      if (curve.values[i] < low) low = curve.values[i];
      if (curve.values[i] > high) high = curve.values[i];
    }
  }
  const isReversed = settings.up === "negative";
  return {
    across: { range: times, title: axisTitle(timeUnit === "ms" ? "Time" : "Frequency", timeUnit) },
    up: {
      range: chosenRange(rangeOf([low, high], 0.12), [settings.low, settings.high]),
      title: axisTitle("Amplitude", channels[score.channel].unit) +
        (isReversed ? ", negative up" : ""),
      isReversed,
    },
  };
}

/**
 * @param {Frame} frame
 * @param {Placement} placement
 * @param {boolean} isLabelled
 */
export function shade(frame, { window, isMean, baseline }, isLabelled) {
  /** @type {(interval: Interval, name: string, fill: string, lift: number) => void} */
  const draw = (interval, name, fill, lift) => {
    frame.band(interval, fill);
    const [start, end] = [
      Math.max(interval[0], frame.across.range[0]),
      Math.min(interval[1], frame.across.range[1]),
    ];
    if (!isLabelled || frame.x(end) - frame.x(start) < 44) return;
    const y = frame.box.top + frame.box.height - lift;
    frame.rules.append(textAt(frame.x((start + end) / 2), y, name, { "font-size": 11 }));
  };
  if (baseline) {
    draw(
      baseline,
      "baseline",
      colours.baseline,
      baseline[1] > window[0] && baseline[0] < window[1] ? 20 : 6,
    );
  }
  if (!Number.isNaN(window[0])) draw(window, isMean ? "mean window" : "window", colours.window, 6);
  frame.line(frame.across.range.map((time) => [time, 0]), {
    stroke: colours.faint,
    "stroke-width": 0.8,
  });
  frame.upright(0, { stroke: colours.faint, "stroke-width": 0.8 });
}

/**
 * @param {Frame} frame
 * @param {Curve} curve
 * @param {Attributes} stroke
 */
export function drawCurve(frame, { times, values }, stroke) {
  return frame.data.appendChild(
    svg("path", { class: "waveform", d: frame.pathThrough(times, values), ...stroke }),
  );
}

/**
 * @param {Frame} frame
 * @param {Curve} curve
 */
function shadeGaps(frame, { times, values }) {
  for (let i = 0; i < values.length; i++) {
    if (!Number.isNaN(values[i])) continue;
    const first = i;
    while (Number.isNaN(values[i + 1])) i++;
    frame.band(
      [times[Math.max(0, first - 1)], times[Math.min(i + 1, times.length - 1)]],
      "#f3d9e7",
    );
  }
}

/**
 * @param {Outlook} viewer
 * @param {Score} score
 * @param {Trace | undefined} trace
 */
function noticeFor({ study }, score, trace) {
  if (study.contents.statuses[score.status].name === "empty-bin") return "Empty bin";
  if (!trace) return "Waveform not kept in this page";
  if (!trace.curve.isCorrected) return "Baseline has missing data";
  return trace.curve.values.some(Number.isNaN) ? "Missing samples are in pink" : "";
}

/**
 * @param {Outlook} viewer
 * @param {Frame} frame
 * @param {Score} score
 * @param {Trace | undefined} trace
 */
export function drawInFull(viewer, frame, score, trace, mark = colours.mark) {
  const notice = noticeFor(viewer, score, trace);
  if (notice) frame.notice(notice);
  if (!trace) return;
  if (notice === "Empty bin") {
    drawCurve(frame, trace.curve, { stroke: colours.crowd, "stroke-dasharray": "2 3" });
    return;
  }
  shadeGaps(frame, trace.curve);
  drawFill(
    frame,
    trace.figure,
    trace.curve,
    viewer.study.contents.measures[score.measure],
    mark,
  );
  drawCurve(frame, trace.curve, {
    ...viewer.study.strokeOf(score),
    "stroke-width": frame.box.width < 250 ? 1.3 : 2,
  });
  drawFigure(frame, trace.figure, mark);
}

/**
 * @param {Outlook} viewer
 * @param {Frame} frame
 * @param {Trace[]} traces
 * @param {(trace: Trace) => Attributes} strokeOf
 */
export function drawCrowd(viewer, frame, traces, strokeOf) {
  for (const trace of traces) {
    const path = drawCurve(frame, trace.curve, strokeOf(trace));
    path.append(
      svg(
        "title",
        {},
        `${viewer.study.describe(trace.score)}: ${scoreText(trace.score.value, trace.score.unit)}`,
      ),
    );
    clickable(path, () => viewer.select(trace.score));
  }
  for (const trace of traces) {
    drawTick(frame, trace.figure, trace.curve, String(strokeOf(trace).stroke));
  }
}

/**
 * @param {Outlook} viewer
 * @param {Dimension | null} dimension
 */
export function subtitleOf({ study, score }, dimension) {
  /** @type {Dimension[]} */
  const dimensions = ["source", "bin", "channel"];
  const all = { source: "All files", bin: "All bins", channel: "All channels", measure: "" };
  return dimensions.map((one) => (one === dimension ? all[one] : study.nameOf(one, score[one])))
    .join(" · ");
}
