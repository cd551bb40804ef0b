// One channel's waveforms, over the tested window and what is significant in it.
import { byId, svg } from "../dom.js";
import { colours, rangeOf } from "../frame.js";
import { Picture } from "../picture.js";
import { axisTitle } from "../text.js";
import { runsOf } from "./regions.js";
import { significanceText } from "./wording.js";

/** @typedef {import("./results.js").Results} Results */
/** @typedef {import("../frame.js").Frame} Frame */

const errorColour = "#1c253029";
const barStroke = { stroke: "#6a3d9a", "stroke-width": 5 };

/**
 * Black is kept for the tested wave. When the colours run out, they come again in dashes.
 * @param {number} place  among the grand averages
 * @returns {Attributes}
 */
function averageStroke(place) {
  const { series } = colours;
  const dashes = place < series.length ? "none" : "5 3";
  return { stroke: series[place % series.length], "stroke-width": 1.4, "stroke-dasharray": dashes };
}

/**
 * @param {Results} results
 * @param {number} channel
 */
function wavesAt({ waves, contents: { times } }, channel) {
  const averages = waves.filter((wave) => !wave.isTested);
  return [...averages, ...waves.filter((wave) => wave.isTested)].map((wave, place) => {
    const [means, errors] = [wave.means, wave.errors]
      .map((all) => [...all.subarray(channel * times.length, (channel + 1) * times.length)]);
    const [lows, highs] = [-1, 1]
      .map((sign) => wave.isTested ? means.map((mean, i) => mean + sign * errors[i]) : []);
    const stroke = wave.isTested
      ? { stroke: colours.ink, "stroke-width": 2 }
      : averageStroke(place);
    return { label: wave.label, isTested: wave.isTested, means, lows, highs, stroke };
  });
}

/**
 * A lone sample, which would make no line or band, becomes a dot with an error bar.
 * @param {Frame} frame
 * @param {number[]} times
 * @param {ReturnType<typeof wavesAt>[number]} wave
 */
function drawWave(frame, times, { isTested, means, lows, highs, stroke }) {
  for (const { start, end } of runsOf(lows.length, (i) => Number(Number.isFinite(lows[i])))) {
    /** @type {(out: number[], back: number[]) => number[]} */
    const round = (out, back) => [...out.slice(start, end), ...back.slice(start, end).reverse()];
    const d = frame.pathThrough(round(times, times), round(lows, highs));
    const bar = { stroke: errorColour, "stroke-width": end - start === 1 ? 10 : 0 };
    frame.data.append(svg("path", { class: "error", d, fill: errorColour, ...bar }));
  }
  const d = frame.pathThrough(times, means);
  frame.data.append(svg("path", { class: isTested ? "tested" : "average", d, ...stroke }));
  for (const { start, end } of runsOf(means.length, (i) => Number(Number.isFinite(means[i])))) {
    if (end - start === 1) frame.dot([times[start], means[start]], { r: 3, fill: stroke.stroke });
  }
}

/**
 * @param {Frame} frame
 * @param {Interval} span
 */
function drawBar(frame, [start, end]) {
  const y = frame.box.top + frame.box.height - 6;
  const d = `M${frame.x(start)} ${y}H${Math.max(frame.x(end), frame.x(start) + 1.5)}`;
  frame.data.append(svg("path", { class: "significant", d, ...barStroke }));
}

/**
 * @param {Results} results
 * @param {number} channel
 * @param {boolean} isNegativeUp
 */
export function plotChannel(results, channel, isNegativeUp) {
  const { contents } = results;
  const { times, first, samples } = contents;
  const { label, unit } = contents.channels[channel];
  const waves = wavesAt(results, channel);
  const regions = results.significantRegions();
  const stretches = runsOf(samples, (sample) => regions(channel, sample));

  const picture = new Picture(byId("waveform-plot"), label, contents.subject);
  const errorEntry = { text: "±1 SE", stroke: { stroke: errorColour, "stroke-width": 10 } };
  picture.legend([
    ...waves.flatMap((wave) => [
      { text: wave.label, stroke: wave.stroke },
      ...(wave.isTested ? [errorEntry] : []),
    ]),
    { text: "Tested window", stroke: { stroke: colours.window, "stroke-width": 12 } },
    { text: significanceText(contents), stroke: barStroke },
  ]);
  picture.setHeight(picture.top + 270);
  const values = waves.flatMap(({ means, lows, highs }) => [...means, ...lows, ...highs]);
  const frame = picture.frame(
    { range: results.spanOf(-first, times.length - first), title: results.timeTitle },
    {
      range: rangeOf([0, ...values], 0.08),
      title: axisTitle("Amplitude", unit),
      isReversed: isNegativeUp,
    },
  );
  frame.band(results.spanOf(), colours.window);
  frame.line(frame.across.range.map((time) => [time, 0]), { stroke: colours.crowd });
  frame.upright(0, { stroke: colours.crowd });
  for (const wave of waves) drawWave(frame, times, wave);
  for (const { start, end } of stretches) drawBar(frame, results.spanOf(start, end));
}
