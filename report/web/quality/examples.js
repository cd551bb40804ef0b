// Epochs on both sides of a test's threshold, with the stretch that earned each its score.
import { decoded } from "../blocks.js";
import { html, svg } from "../dom.js";
import { colours, Frame, rangeOf } from "../frame.js";
import { limitText } from "./test_section.js";

/**
 * @param {import("./person.js").TestScores} test
 * @param {EpochExample} example
 * @param {Interval} span
 * @param {number} leastHeight  in µV
 */
function exampleCard({ values, limit, unit, period, isLost }, example, span, leastHeight) {
  const samples = new Float32Array(decoded(example.samples));
  const [low, high] = rangeOf(samples);
  const spare = Math.max(0, leastHeight - (high - low)) / 2;
  const times = [...samples.keys()].map((i) =>
    span[0] + (i * (span[1] - span[0])) / (samples.length - 1)
  );
  const fails = values[example.epoch] > limit;
  const root = svg("svg", { viewBox: "0 0 240 122", "font-size": 10, role: "img" });
  const frame = new Frame(
    root,
    { left: 38, top: 4, width: 192, height: 96 },
    { range: span },
    { range: [low - spare, high + spare] },
  );
  if (period[0] > span[0]) frame.band([span[0], period[0]], colours.baseline);
  if (period[1] < span[1]) frame.band([period[1], span[1]], colours.baseline);
  frame.band(example.stretch, fails ? "#f8d9c0" : "#d5e9f6");
  frame.data.append(svg("path", { d: frame.pathThrough(times, samples), stroke: colours.ink }));
  const verdict = fails ? "Failed" : isLost[example.epoch] ? "Passed this test" : "Kept";
  const caption = html(
    "figcaption",
    {},
    html("strong", {}, `${verdict}: ${limitText(values[example.epoch], unit)}`),
    html("div", {}, `Epoch ${example.epoch + 1} at ${example.channel}`),
  );
  return html("figure", { class: fails ? "bad" : "" }, caption, root);
}

/**
 * @param {import("./person.js").TestScores} test
 * @param {Interval} span
 */
export function examplesOf(test, span) {
  // On a scale of its own, a quiet epoch would look as wild as any.
  const [low, high] = rangeOf(
    test.examples.flatMap((one) =>
      test.values[one.epoch] > test.limit ? [] : [...new Float32Array(decoded(one.samples))]
    ),
  );
  const height = Math.max(high - low, test.unit === "µV" ? 1.5 * test.limit : 0);
  const cards = test.examples.map((one) => exampleCard(test, one, span, height));
  const hasUntested = test.period[0] > span[0] || test.period[1] < span[1];
  return [
    html(
      "p",
      { class: "faint" },
      "These are the worst epoch, a typical failure and those nearest the threshold, in µV over ms. The " +
        `coloured stretch earned the score.${hasUntested ? " Grey is not tested." : ""}`,
    ),
    html("div", { class: "cards" }, ...cards),
  ];
}
