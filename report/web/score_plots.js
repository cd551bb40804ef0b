// Plots of scores and of resampled statistics.
import { colours, evenSample, rangeOf } from "./frame.js";
import { clickable, svg } from "./dom.js";
import { Picture } from "./picture.js";
import { axisTitle, capitalised, chanceText, counted, scoreText } from "./text.js";

/** @typedef {import("./frame.js").Frame} Frame */

const mostDots = 3000;

/**
 * @param {Outlook} viewer
 * @param {Score} score
 */
function scoreAxisTitle({ study }, score) {
  const { label, title } = study.contents.measures[score.measure];
  return axisTitle(label || capitalised(title), score.unit);
}

/**
 * @param {Frame} frame
 * @param {Interval} interval
 * @param {number} count
 * @param {string} fill
 */
function drawBar(frame, [start, end], count, fill) {
  const height = Math.max(2, frame.y(0) - frame.y(count));
  const width = Math.max(1, frame.x(end) - frame.x(start) - 1);
  return frame.data.appendChild(
    svg("rect", {
      class: "bar",
      x: frame.x(start) + 0.5,
      y: frame.y(0) - height,
      width,
      height,
      fill,
    }),
  );
}

/**
 * @param {Outlook} viewer
 * @param {Frame} frame
 * @param {Score} score
 * @param {Point} point
 */
function drawScoreDot(viewer, frame, score, point) {
  const { study } = viewer;
  const [x, y] = [frame.x(point[0]), frame.y(point[1])];
  const dot = study.isFlagged(score.id)
    ? frame.data.appendChild(
      svg("path", {
        class: "dot flagged",
        d: `M${x} ${y - 6}l5.5 10h-11z`,
        fill: colours.mark,
      }),
    )
    : frame.dot(point, { class: "dot", r: 3.5, fill: study.colourOf(score.bin), opacity: 0.75 });
  dot.append(
    svg(
      "title",
      {},
      `${study.describe(score)}: ${scoreText(score.value, score.unit)} ${study.flagOf(score)}`,
    ),
  );
  clickable(dot, () => viewer.select(score));
  if (score.id === viewer.score.id) {
    frame.dot(point, { r: 9, stroke: colours.ink, "stroke-width": 1.5 });
  }
}

/**
 * A bar leads to its most unusual score.
 * @param {Outlook} viewer
 * @param {HTMLElement} figure
 * @param {number[]} ids
 * @param {string} scope
 */
export function plotHistogram(viewer, figure, ids, scope) {
  const { study, score } = viewer;
  const known = ids.filter((id) => Number.isFinite(study.values[id]));
  const [low, high] = rangeOf(known.map((id) => study.values[id]), 0.001);
  const bars = Math.min(40, Math.ceil(2 * Math.sqrt(known.length + 4)));
  const width = (high - low) / bars;
  /** @type {number[][]} */
  const members = Array.from({ length: bars }, () => []);
  for (const id of known) {
    members[Math.min(bars - 1, Math.floor((study.values[id] - low) / width))].push(id);
  }

  const lacking = known.length < ids.length ? `, and ${ids.length - known.length} without` : "";
  const frame = new Picture(figure, counted(known.length, "score") + lacking, scope).frame(
    { range: rangeOf([low, high], 0.04), title: scoreAxisTitle(viewer, score) },
    {
      range: [0, 1.1 * Math.max(1, ...members.map((bar) => bar.length))],
      title: "Count",
      isCount: true,
    },
  );
  const fill = viewer.settings.scope === "all" ? colours.crowd : study.colourOf(score.bin);
  members.forEach((bar, i) => {
    if (bar.length === 0) return;
    /** @type {Interval} */
    const interval = [low + i * width, low + (i + 1) * width];
    const worst = bar.reduce((a, b) => (study.urgency(b) > study.urgency(a) ? b : a));
    const flagged = bar.filter((id) => study.isFlagged(id)).length;
    const drawn = [drawBar(frame, interval, bar.length, fill)];
    if (flagged > 0) drawn.push(drawBar(frame, interval, flagged, colours.mark));
    for (const part of drawn) {
      clickable(part, () => viewer.select(study.score(worst))).append(
        svg("title", {}, `${counted(bar.length, "score")}, ${flagged} flagged`),
      );
    }
  });
  if (Number.isFinite(score.value)) {
    frame.upright(score.value, {
      stroke: colours.ink,
      "stroke-dasharray": "4 3",
      "pointer-events": "none",
    });
  }
}

/**
 * @param {Outlook} viewer
 * @param {HTMLElement} figure
 * @param {number[]} ids
 * @param {string} scope
 */
export function plotScatter(viewer, figure, ids, scope) {
  const { study, score, settings } = viewer;
  const other = Number(settings.versus) - 1;
  const partner = other in study.contents.measures
    ? study.nearest({ ...score, measure: other })
    : null;
  /** @type {(one: Score) => number} */
  const xOf = (one) => {
    if (settings.versus === "trials") return one.trials === null ? NaN : one.trials;
    if (settings.versus === "channel") return study.contents.channels[one.channel].number;
    if (!partner) return one.source + 1;
    const match = study.nearest({ ...one, measure: other });
    return match.source === one.source && match.bin === one.bin && match.channel === one.channel
      ? match.value
      : NaN;
  };
  const sample = new Set([
    ...evenSample(ids.filter((id) => !study.isFlagged(id)), mostDots),
    ...evenSample(ids.filter((id) => study.isFlagged(id)), mostDots),
    ...study.withoutSummaries([score.id]),
  ]);
  const dots = [...sample].map((id) => study.score(id))
    .map((one) => ({ one, x: xOf(one) }))
    .filter(({ one, x }) => Number.isFinite(x + one.value));
  const names = { trials: "Trials", channel: "Channel number" };
  const title = partner
    ? scoreAxisTitle(viewer, partner)
    : Reflect.get(names, settings.versus) || "File, in order";
  const note = sample.size < ids.length ? `, a sample of ${dots.length.toLocaleString("en")}` : "";
  const frame = new Picture(figure, `Each score${note}`, `${scope} · ▲ flagged`).frame(
    { range: rangeOf(dots.map(({ x }) => x)), title, isCount: !partner },
    { range: rangeOf(dots.map(({ one }) => one.value), 0.1), title: scoreAxisTitle(viewer, score) },
  );
  for (const { one, x } of dots) drawScoreDot(viewer, frame, one, [x, one.value]);
  if (dots.length === 0) frame.notice("No scores to plot");
}

/**
 * Leave-one-out scores, around the score of each set's whole average.
 * @param {Outlook} viewer
 * @param {HTMLElement} figure
 * @param {{name: string, scores: Score[]}[]} sets
 */
export function plotLeftOut(viewer, figure, sets) {
  const picture = new Picture(
    figure,
    "Leave-one-out scores",
    "A line is the score with everyone in · ▲ flagged",
  );
  const series = sets.map(({ name, scores }) => ({
    scores,
    text: name,
    stroke: { ...viewer.study.strokeOf(scores[0]), "stroke-width": 1.5 },
  }));
  picture.legend(series);
  const files = viewer.study.contents.sources.filter((source) => !source.isSummary).length;
  const summaries = viewer.study.contents.sources.length - files;
  const frame = picture.frame(
    { range: [0, files + 1], title: "File left out, in order", isCount: true },
    {
      range: rangeOf(sets.flatMap((set) => set.scores.map((score) => score.value)), 0.1),
      title: scoreAxisTitle(viewer, viewer.score),
    },
  );
  for (const { scores: [whole, ...others], stroke } of series) {
    frame.line([[0, whole.value], [files + 1, whole.value]], stroke);
    for (const one of evenSample(others, mostDots)) {
      if (Number.isFinite(one.value)) {
        drawScoreDot(viewer, frame, one, [one.source - summaries + 1, one.value]);
      }
    }
  }
}

/**
 * The resampled statistics, with the observed one. For a test, the tail that counts is coloured.
 * @param {Outlook} viewer
 * @param {HTMLElement} figure
 * @param {Finding} finding
 */
export function plotDraws(viewer, figure, { draws, observed, p, tail, bins }) {
  const { start, width, counts } = draws;
  const { unit } = viewer.score;
  const isTest = viewer.study.contents.analysis === "permute";
  const total = counted(counts.reduce((a, b) => a + b, 0), "draw");
  const picture = isTest
    ? new Picture(
      figure,
      "Null distribution",
      `${total}; orange is at least as extreme as the data`,
    )
    : new Picture(figure, "Bootstrapped scores", `${total}; their SD is the SME`);
  const tallest = Math.max(1, ...counts);
  const isDifference = bins.length > 1 ||
    viewer.study.contents.sources.some((source) => source.group);
  const frame = picture.frame(
    {
      range: rangeOf([start, start + width * counts.length, observed === null ? NaN : observed]),
      title: isTest && isDifference
        ? axisTitle("Difference", unit)
        : scoreAxisTitle(viewer, viewer.score),
    },
    { range: [0, 1.1 * tallest], title: "Draws", isCount: true },
  );
  /** @type {Interval[]} */
  const tails = [];
  if (isTest && observed !== null) {
    if (tail !== "less") tails.push([tail === "two" ? Math.abs(observed) : observed, Infinity]);
    if (tail !== "greater") {
      tails.push([-Infinity, tail === "two" ? -Math.abs(observed) : observed]);
    }
  }
  counts.forEach((count, i) => {
    if (count === 0) return;
    const [from, to] = [start + i * width, start + (i + 1) * width];
    drawBar(frame, [from, to], count, colours.light);
    for (const [low, high] of tails) {
      if (low < to && high > from) {
        drawBar(frame, [Math.max(from, low), Math.min(to, high)], count, colours.mark);
      }
    }
  });
  if (observed === null) return frame.notice("The data have no score");
  frame.line([[observed, 0], [observed, tallest]], {
    class: "marker",
    stroke: colours.ink,
    "stroke-width": 1.5,
  });
  const chance = p === null ? "" : `, ${chanceText(p)}`;
  frame.caption(
    frame.x(observed),
    frame.y(tallest) - 7,
    `observed ${scoreText(observed, unit)}${chance}`,
    {
      "font-weight": "bold",
    },
  );
}
