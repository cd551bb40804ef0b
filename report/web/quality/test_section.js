// One test's scores with its threshold, and what another threshold would reject.
import { html, svg } from "../dom.js";
import { colours, evenSample, Frame, textAt } from "../frame.js";
import { axisTitle, capitalised, counted, shortText } from "../text.js";
import { medianOf, percentText, sumOf } from "./person.js";

/** @typedef {import("./person.js").TestScores} TestScores */

const barCount = 60;

/**
 * @param {number} value
 * @param {string} unit
 */
export function limitText(value, unit) {
  return Number.isFinite(value) ? `${shortText(value, 4)} ${unit}`.trim() : "not a number";
}

/**
 * A few wild epochs must not squeeze the others into one bar.
 * @param {TestScores[]} people
 */
export function reachOf(people) {
  if (!people[0].unit) return 1;
  const scores = people.flatMap((one) => evenSample([...one.values], 200)).filter(Number.isFinite);
  const high = scores.sort((a, b) => a - b)[Math.floor(0.99 * (scores.length - 1))] || 0;
  const limit = Math.max(...people.map((one) => one.limit));
  return Math.max(1.25 * limit, Math.min(1.1 * high, 4 * Math.max(limit, medianOf(scores)))) || 1;
}

/**
 * @param {TestScores[]} people
 * @param {number} reach
 * @param {number | null} tried  in the place of each person's own threshold
 * @param {number} room  in pixels, and none while the page is hidden
 */
export function scoreHistogram(people, reach, tried, room) {
  const width = Math.max(240, room);
  const [all, failed] = [0, 1].map(() => new Array(barCount).fill(0));
  for (const { values, limit } of people) {
    for (const score of values) {
      const bar = Math.min(barCount - 1, Math.floor((score / reach) * barCount));
      all[bar]++;
      if (score > (tried === null ? limit : tried)) failed[bar]++;
    }
  }
  const { score, unit } = people[0];
  const title = `${capitalised(score)} of each epoch, at its worst channel`;
  const across = axisTitle(title, unit);
  const root = svg("svg", {
    width,
    height: 194,
    "font-size": 12,
    role: "img",
    "aria-label": title,
  });
  const frame = new Frame(
    root,
    { left: 60, top: 20, width: width - 76, height: 130 },
    { range: [0, reach], title: across },
    { range: [0, 1.12 * Math.max(...all)], title: "Epochs", isCount: true },
  );
  all.forEach((count, bar) => {
    const [x, barWidth] = [frame.x((bar * reach) / barCount), frame.box.width / barCount - 1];
    for (const [part, fill] of [[count, colours.crowd], [failed[bar], colours.mark]]) {
      const height = Math.max(2, frame.y(0) - frame.y(part));
      const box = { x, width: barWidth, y: frame.y(0) - height, height };
      if (part > 0) frame.data.append(svg("rect", { ...box, fill }));
    }
  });
  const limits = [...new Set(people.map((one) => one.limit))].sort((a, b) => a - b);
  for (const limit of limits) frame.upright(limit, { stroke: colours.ink, class: "limit" });
  const used = limits.length > 1
    ? `thresholds used: ${shortText(limits[0], 4)} to ${limitText(limits[limits.length - 1], unit)}`
    : `threshold used: ${limitText(limits[0], unit)}`;
  const middle = Math.min(Math.max(frame.x(medianOf(limits)), 200), width - 110);
  root.append(
    textAt(middle, 14, used),
    textAt(60, 14, "■ failed", { "text-anchor": "start", fill: colours.mark }),
  );
  if (tried !== null) {
    frame.upright(tried, { stroke: colours.main, "stroke-width": 2, "stroke-dasharray": "5 3" });
  }
  if (people.some((one) => one.values.some((value) => value > reach))) {
    frame.caption(width, frame.y(all[barCount - 1]) - 5, "or more", { fill: colours.faint });
  }
  return root;
}

/**
 * @param {TestScores[]} people
 * @param {number | null} tried
 * @param {number | null} mostRejected
 */
function outcomeText(people, tried, mostRejected) {
  const tallies = people.map(({ values, limit, isLost, trials }) => {
    const tally = { failed: 0, lost: 0, trials: 0 };
    values.forEach((score, epoch) => {
      const fails = score > (tried === null ? limit : tried);
      tally.failed += Number(fails);
      tally.lost += fails || isLost[epoch] ? trials[epoch] : 0;
      tally.trials += trials[epoch];
    });
    return tally;
  });
  const failed = counted(sumOf(tallies.map((one) => one.failed)), "epoch");
  const share = sumOf(tallies.map((one) => one.lost)) / sumOf(tallies.map((one) => one.trials));
  const lost = `${percentText(share)} of the trials`;
  const text = tried === null
    ? `As it was run, ${failed} failed this test, and ${lost} were rejected in all.`
    : `At ${limitText(tried, people[0].unit)}, ${failed} would fail this test, and ${lost} ` +
      "would be rejected in all.";
  if (mostRejected === null || people.length === 1) return text;
  const over = tallies.filter((one) => one.lost / one.trials > mostRejected).length;
  return `${text} That puts ${over} of ${people.length} people above ${
    shortText(100 * mostRejected)
  }%.`;
}

/**
 * @param {TestScores[]} people  who have this test
 * @param {number | null} mostRejected
 * @param {number} width
 */
export function testSection(people, mostRejected, width) {
  const { label, name, rule, unit } = people[0];
  const reach = reachOf(people);
  const [plot, outcome] = [html("figure"), html("p", { class: "outcome" })];
  const usual = { min: 0, value: shortText(medianOf(people.map((one) => one.limit)), 4) };
  const step = 10 ** Math.floor(Math.log10(reach / 100));
  const slider = html("input", { type: "range", max: reach, step, ...usual });
  const box = html("input", { type: "number", step: "any", ...usual });
  /** @param {number | null} tried */
  const draw = (tried) => {
    plot.replaceChildren(scoreHistogram(people, reach, tried, width));
    outcome.textContent = outcomeText(people, tried, mostRejected);
  };
  for (const [input, other] of [[slider, box], [box, slider]]) {
    input.setAttribute("aria-label", `Another threshold for ${label}`);
    input.addEventListener("input", () => {
      other.value = input.value;
      draw(Number.isNaN(input.valueAsNumber) ? null : input.valueAsNumber);
    });
  }
  draw(null);
  const differs = people.some((one) => one.rule !== rule);
  return html(
    "div",
    { class: "test" },
    html("h3", {}, `Test: ${label}`),
    html("p", { class: "faint" }, differs ? `${rule} That is for ${name}; others differ.` : rule),
    plot,
    html("div", { class: "trial" }, "Try another threshold", slider, box, unit),
    outcome,
  );
}
