// The numbers of the point under the pointer.
import { byId, html } from "../dom.js";
import { scoreText, shortText } from "../text.js";
import { clusterText, pText } from "./wording.js";

/** @typedef {import("./results.js").Results} Results */

/**
 * @param {Results} results
 * @param {number} point
 */
function correctedLines(results, point) {
  const { correction, clusters } = results.contents;
  if (correction !== "cluster") return [`Corrected p = ${pText(results.correctedPs[point])}`];
  const cluster = clusters.find(({ number }) => number === results.clusterNumbers[point]);
  return cluster
    ? [clusterText(results, cluster), "That is the cluster's p, not this point's."]
    : ["In no cluster"];
}

/**
 * @param {Results} results
 * @param {{channel: number, sample: number}} cell
 * @param {MouseEvent} pointer
 */
export function showReadout(results, { channel, sample }, { clientX, clientY }) {
  const { channels, statistic, timeUnit } = results.contents;
  const { label, unit } = channels[channel];
  const point = results.pointAt(channel, sample);
  const estimate = results.estimates[point];
  const lines = [
    ...(Number.isNaN(estimate) ? [] : [`Estimate = ${scoreText(estimate, unit)}`]),
    `${statistic} = ${scoreText(results.statistics[point], "")}`,
    `Uncorrected p = ${pText(results.uncorrectedPs[point])}`,
    ...correctedLines(results, point),
  ];
  const readout = byId("readout");
  readout.replaceChildren(
    html("strong", {}, `${label} at ${shortText(results.timeOf(sample), 6)} ${timeUnit}`),
    ...lines.map((line) => html("p", {}, line)),
  );
  readout.hidden = false;
  const x = besidePointer(clientX, readout.offsetWidth, innerWidth);
  const y = besidePointer(clientY, readout.offsetHeight, innerHeight);
  readout.style.transform = `translate(${x}px, ${y}px)`;
}

export function hideReadout() {
  byId("readout").hidden = true;
}

/**
 * After the pointer if there is room, or else before it.
 * @param {number} pointer
 * @param {number} size
 * @param {number} room
 */
function besidePointer(pointer, size, room) {
  const gap = 14;
  return pointer + gap + size < room ? pointer + gap : Math.max(0, pointer - gap - size);
}
