// What a test or SME is about, and how much it matters.

/** @typedef {import("./study.js").Study} Study */

const alpha = 0.05;

/**
 * 2 if it is significant, 1 if it is so only before correction, and else 0.
 * @param {Finding} finding
 */
export function significanceOf({ p, correctedP }) {
  return [p, correctedP].filter((one) => one !== null && one <= alpha).length;
}

/**
 * Their places, with the strongest test first. SMEs stay in their order.
 * @param {Finding[]} findings
 */
export function strongestFirst(findings) {
  const keys = findings.map(({ correctedP, p, strength }) =>
    p === null ? [2, 2, 0] : [correctedP || 0, p, -(strength || 0)]
  );
  return [...findings.keys()].sort((a, b) =>
    keys[a].map((key, i) => key - keys[b][i]).find(Boolean) || a - b
  );
}

/**
 * A finding's score in each of its bins, for its own source or else the first.
 * @param {Study} study
 * @param {Finding} finding
 * @param {number} channel One of channelsOfFinding().
 */
export function scoresOfFinding(study, { measure, bins, source: own }, channel) {
  const source = Math.max(0, own);
  const sheet = study.part(measure).sheets[source];
  return bins.map((number) => {
    const bin = sheet.bins.find((one) => study.contents.bins[one].number === number) || 0;
    return study.nearest({ measure, source, bin, channel });
  });
}

/**
 * @param {Study} study
 * @param {Finding} finding
 */
export function channelsOfFinding(study, { measure, channel, source }) {
  const { channels } = study.part(measure).sheets[Math.max(0, source)];
  return channel === null ? channels : [channels[channel]];
}

/**
 * The score that stands for it.
 * @param {Study} study
 * @param {Finding} finding
 */
export function firstScoreOf(study, finding) {
  return scoresOfFinding(study, finding, channelsOfFinding(study, finding)[0])[0];
}
