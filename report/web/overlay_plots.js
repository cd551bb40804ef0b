// Waveforms in one frame: alone or overlaid.
import { drawValue } from "./figures.js";
import { colours, evenSample } from "./frame.js";
import { Picture } from "./picture.js";
import { counted, scoreText } from "./text.js";
import {
  drawCrowd,
  drawCurve,
  drawInFull,
  shade,
  subtitleOf,
  tracesOf,
  waveformAxes,
} from "./traces.js";

// With more, stepping would lag, and they could not be told apart.
const mostOverlaid = 400;
const mostInLegend = 16;

/**
 * The scores that have waveforms, thinned if need be, but never without the one that is selected.
 * @param {Outlook} viewer
 * @param {Score[]} scores
 */
function overlaid(viewer, scores) {
  const { study } = viewer;
  const kept = scores.filter((score) => study.waveformLines[score.line]);
  const sample = new Set(evenSample(kept, mostOverlaid));
  const shown = kept.filter((score) =>
    sample.has(score) || score.id === viewer.score.id ||
    study.contents.sources[score.source].isSummary
  );
  const note = shown.length < scores.length
    ? ` · ${shown.length} of ${counted(scores.length, "waveform")}`
    : "";
  return { traces: tracesOf(viewer, shown), note };
}

/**
 * The selected waveform, over the others along `dimension` if there is one.
 * @param {Outlook} viewer
 * @param {HTMLElement} figure
 * @param {Dimension | null} dimension
 */
export function plotWaveform(viewer, figure, dimension) {
  const { study, score } = viewer;
  const { traces, note } = overlaid(viewer, dimension ? study.along(score, dimension) : [score]);
  const picture = new Picture(
    figure,
    study.nameOf("measure", score.measure),
    subtitleOf(viewer, dimension) + (dimension ? note : ""),
  );
  const own = traces.find((trace) => trace.score.id === score.id);
  const hasColours = traces.length > 1 && traces.length <= colours.series.length;
  const rest = traces.filter((trace) => trace !== own);
  const spareColours = [...colours.series, colours.crowd]
    .filter((colour) => colour !== study.colourOf(score.bin));
  /** @type {(trace: Trace) => boolean} */
  const isSummary = (trace) =>
    dimension === "source" && study.contents.sources[trace.score.source].isSummary;
  /** @type {(trace: Trace) => Attributes} */
  const strokeOf = (trace) => {
    if (trace === own) return { ...study.strokeOf(score), "stroke-width": 2 };
    if (dimension === "bin") return { ...study.strokeOf(trace.score), "stroke-width": 1.3 };
    if (hasColours) return { stroke: spareColours[rest.indexOf(trace)], "stroke-width": 1.1 };
    if (isSummary(trace)) {
      return { stroke: colours.ink, "stroke-width": 1.3, "stroke-dasharray": "5 3" };
    }
    return {
      stroke: study.isFlagged(trace.score.id) ? colours.mark : colours.crowd,
      opacity: 0.6,
    };
  };
  if (dimension) {
    const named = traces.filter((trace) =>
      hasColours || dimension === "bin" && traces.length <= mostInLegend || trace === own ||
      isSummary(trace)
    );
    const others = traces.filter((trace) => !named.includes(trace));
    const isFlagged = others.map((trace) => study.isFlagged(trace.score.id));
    picture.legend([
      ...named.map((trace) => ({
        text: `${study.nameOf(dimension, trace.score[dimension])} (${
          scoreText(trace.score.value, trace.score.unit)
        })`,
        stroke: strokeOf(trace),
      })),
      ...["others", "flagged"].flatMap((text, i) => {
        const example = others[isFlagged.indexOf(i === 1)];
        return example && dimension !== "bin" ? [{ text, stroke: strokeOf(example) }] : [];
      }),
    ]);
  }
  const { across, up } = waveformAxes(viewer, traces);
  const frame = picture.frame(across, up);
  shade(frame, study.placement(score), true);
  drawCrowd(viewer, frame, rest, strokeOf);
  const mark = hasColours ? study.colourOf(score.bin) : colours.mark;
  drawInFull(viewer, frame, score, own, mark);
  if (own) drawValue(frame, own.figure, score, mark);
  return frame;
}

/**
 * Sets of waveforms, with the summary of each set drawn strongest.
 * @param {Outlook} viewer
 * @param {HTMLElement} figure
 * @param {{name: string, scores: Score[]}[]} sets
 * @param {{name: string, curve: Curve} | null} difference
 */
export function plotSets(viewer, figure, sets, difference) {
  const { study, score } = viewer;
  const { traces, note } = overlaid(viewer, sets.flatMap((set) => set.scores));
  const picture = new Picture(
    figure,
    study.nameOf("measure", score.measure),
    study.nameOf("channel", score.channel) + note,
  );
  const stroke = { stroke: colours.ink, "stroke-width": 2 };
  const differences = difference ? [{ ...difference, score, text: difference.name, stroke }] : [];
  picture.legend([
    ...sets.map(({ name, scores: [first] }) => ({
      text: `${name} (${scoreText(first.value, first.unit)})`,
      stroke: { ...stroke, ...study.strokeOf(first) },
    })),
    ...differences,
  ]);
  const { across, up } = waveformAxes(viewer, [...traces, ...differences]);
  const frame = picture.frame(across, up);
  shade(frame, study.placement(score), true);
  const leaders = traces.filter((trace) => sets.some((set) => set.scores[0] === trace.score));
  drawCrowd(
    viewer,
    frame,
    traces.filter((trace) => !leaders.includes(trace)),
    (trace) => ({ stroke: study.colourOf(trace.score.bin), "stroke-width": 0.7, opacity: 0.25 }),
  );
  for (const trace of leaders) {
    drawInFull(viewer, frame, trace.score, trace, study.colourOf(trace.score.bin));
  }
  if (difference) drawCurve(frame, difference.curve, { ...stroke, class: "difference" });
}
