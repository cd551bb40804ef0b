// Waveforms in one frame: alone or overlaid.
import { drawValue } from "./figures.js";
import { colours, evenSample } from "./frame.js";
import { Picture } from "./picture.js";
import { counted, scoreText } from "./text.js";
import { drawCrowd, drawInFull, shade, subtitleOf, tracesOf, waveformAxes } from "./traces.js";

/** @typedef {import("./viewer.js").Viewer} Viewer */

// With more, stepping would lag, and they could not be told apart.
const mostOverlaid = 400;

/**
 * The scores that have waveforms, thinned if need be, but never without the one that is selected.
 * @param {Viewer} viewer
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
 * @param {Viewer} viewer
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
  /** @type {(trace: Trace) => boolean} */
  const isSummary = (trace) =>
    dimension === "source" && study.contents.sources[trace.score.source].isSummary;
  /** @type {(trace: Trace) => Attributes} */
  const strokeOf = (trace) => {
    if (hasColours) {
      return {
        stroke: colours.series[traces.indexOf(trace)],
        "stroke-width": trace === own ? 3 : 1.3,
      };
    }
    if (trace === own) return { stroke: colours.main, "stroke-width": 2 };
    if (isSummary(trace)) {
      return { stroke: colours.ink, "stroke-width": 1.3, "stroke-dasharray": "5 3" };
    }
    return {
      stroke: study.isFlagged(trace.score.id) ? colours.mark : colours.crowd,
      opacity: 0.6,
    };
  };
  if (dimension) {
    const named = traces.filter((trace) => hasColours || trace === own || isSummary(trace));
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
        return example ? [{ text, stroke: strokeOf(example) }] : [];
      }),
    ]);
  }
  const { across, up } = waveformAxes(viewer, traces);
  const frame = picture.frame(across, up);
  shade(frame, study.placement(score), true);
  drawCrowd(viewer, frame, traces.filter((trace) => trace !== own), strokeOf);
  const colour = own && hasColours ? String(strokeOf(own).stroke) : undefined;
  drawInFull(viewer, frame, score, own, colour, colour);
  if (own) drawValue(frame, own.figure, score, colour || colours.mark);
}

/**
 * Sets of waveforms, each in its own colour, with the summary of each set drawn strongest.
 * @param {Viewer} viewer
 * @param {HTMLElement} figure
 * @param {{name: string, scores: Score[]}[]} sets
 */
export function plotSets(viewer, figure, sets) {
  const { study, score } = viewer;
  const { traces, note } = overlaid(viewer, sets.flatMap((set) => set.scores));
  const setOfId = new Map(sets.flatMap((set, i) => set.scores.map(({ id }) => [id, i])));
  /** @type {(i: number) => string} */
  const colourOf = (i) => colours.series[i % colours.series.length];
  const picture = new Picture(
    figure,
    study.nameOf("measure", score.measure),
    study.nameOf("channel", score.channel) + note,
  );
  picture.legend(sets.map(({ name, scores }, i) => ({
    text: `${name} (${scoreText(scores[0].value, scores[0].unit)})`,
    stroke: { stroke: colourOf(i), "stroke-width": 2 },
  })));
  const { across, up } = waveformAxes(viewer, traces);
  const frame = picture.frame(across, up);
  shade(frame, study.placement(score), true);
  /** @type {(trace: Trace) => number} */
  const setOf = (trace) => setOfId.get(trace.score.id) || 0;
  const leaders = traces.filter((trace) => sets[setOf(trace)].scores[0] === trace.score);
  drawCrowd(
    viewer,
    frame,
    traces.filter((trace) => !leaders.includes(trace)),
    (trace) => ({ stroke: colourOf(setOf(trace)), "stroke-width": 0.7, opacity: 0.35 }),
  );
  for (const trace of leaders) {
    drawInFull(viewer, frame, trace.score, trace, colourOf(setOf(trace)), colourOf(setOf(trace)));
  }
}
