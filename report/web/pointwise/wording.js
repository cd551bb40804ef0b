// How the page speaks of significance. Only some corrections license a claim about one point.
import { shortText } from "../text.js";

const fdrMeaning = "Some of them may be false: the correction limits their expected share.";

/** @type {Record<Correction, {name: string, meaning: string}>} */
const correctionWords = {
  tmax: { name: "tmax", meaning: "The correction is for all the points tested." },
  cluster: {
    name: "cluster mass",
    meaning: "That p is the whole cluster's: the outline does not show where or when an effect " +
      "begins or ends.",
  },
  tfce: {
    name: "TFCE",
    meaning: "A point's score draws on those around it, so the outline does not show where or " +
      "when an effect begins or ends.",
  },
  fdr: { name: "FDR, Benjamini-Hochberg", meaning: fdrMeaning },
  "fdr-by": { name: "FDR, Benjamini-Yekutieli", meaning: fdrMeaning },
};

/** @param {number} p */
export function pText(p) {
  return p > 0 && p < 1e-4 ? p.toExponential(1).replace("-", "−") : shortText(p, 3);
}

/** @param {PointwiseContents} contents */
export function significanceText({ correction, alpha }) {
  return `${correction === "cluster" ? "Cluster" : "Corrected"} p ≤ ${shortText(alpha)}`;
}

/** @param {PointwiseContents} contents */
export function correctionName({ correction, statistic }) {
  return correction === "tmax" && statistic === "F" ? "Fmax" : correctionWords[correction].name;
}

/** @param {import("./results.js").Results} results */
export function outlineMeaning(results) {
  const { correction, alpha } = results.contents;
  const noun = correction === "cluster" ? "cluster" : "point";
  const test = `a corrected p of at most ${shortText(alpha)}`;
  return results.correctedPs.some((p) => results.isSignificant(p))
    ? `A solid outline surrounds ${noun}s with ${test}. ${correctionWords[correction].meaning}`
    : `Nothing is outlined, as no ${noun} has ${test}.`;
}

/**
 * @param {import("./results.js").Results} results
 * @param {Cluster} cluster
 */
export function clusterText(results, { number, p }) {
  const verdict = results.isSignificant(p) ? "significant" : "not significant";
  return `Cluster ${number} (p = ${pText(p)}, ${verdict})`;
}
