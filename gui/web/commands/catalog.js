// Where each command is offered, what ERPLAB calls it, and which options come first.
import { helpOf, tables } from "../forms/tables.js";

/**
 * @typedef {object} Offer
 * @property {string} title
 * @property {string} usual  the names of the options that come first
 * @property {string} [about]  in the place of the command's summary
 * @property {string} [erplab]
 * @property {Values} [values]  that its form starts with
 */

const measuring = "measure window baseline bins channels";
const mean = { measure: "mean" };

/**
 * New ERPsets go into a subfolder, as beside the others they would count as people.
 * @type {Record<string, Record<string, Offer>>}
 */
const offers = {
  statistics: {
    jackknife: {
      title: "Jackknife",
      usual: "contrast channels measure window baseline bins groups output",
      values: mean,
    },
    permute: {
      title: "Permutation test",
      usual: "contrast channels measure window baseline bins groups draws output",
      values: mean,
    },
    pointwise: {
      title: "Point-wise test",
      usual: "window contrast bins channels groups correction draws output",
    },
    multiverse: {
      title: "Multiverse",
      usual: "choice contrast channels measure groups jackknife plan output",
      values: { ...mean, choice: "window-start=250:25:400\nwindow-end=500:25:650" },
    },
    sme: {
      title: "Bootstrapped SME",
      usual: `${measuring} contrast draws output`,
      erplab: "Data quality",
      values: mean,
    },
    reliability: {
      title: "Reliability and power",
      usual: `${measuring} contrast trials effect output`,
      values: mean,
    },
  },
  figures: {
    "plot waveforms": {
      title: "Waveforms",
      usual: "channels bins contrast layout band negative-up output",
      erplab: "Plot ERP waveforms",
    },
    "plot map": {
      title: "Scalp maps",
      usual: "window times bins contrast range output",
      erplab: "Plot ERP scalp maps",
    },
    "plot filter": {
      title: "A filter's response",
      usual: "rate highpass lowpass notch order output",
    },
    "plot multiverse": { title: "Specification curve", usual: "table show value output" },
    "plot reliability": { title: "Reliability by trials", usual: "table output" },
  },
  tools: {
    process: {
      title: "Process recordings",
      usual: "pipeline output report",
      values: { output: "erpsets/" },
    },
    average: {
      title: "Average epochs",
      about:
        "Pool the epochs of all open files into one ERPset. For one of each person, use Convert",
      usual: "output quality",
      values: { output: "averages/average.erp" },
      erplab: "Compute averaged ERPs",
    },
    "grand-average": {
      title: "Grand average",
      usual: "weighted sem output",
      values: { output: "grand/grand_average.erp" },
      erplab: "Average across ERPsets",
    },
    transform: {
      title: "Equations and filters",
      usual: "bin-equations channel-equations highpass lowpass order output",
      values: { output: "transformed/" },
      erplab: "ERP bin and channel operations; Filters for ERP data",
    },
    measure: {
      title: "Measure with a plan, or single trials",
      usual: `plan single-trial ${measuring} output`,
      erplab: "ERP Measurement Tool",
      values: mean,
    },
    convert: {
      title: "Convert",
      usual: "output",
      values: { output: "converted/" },
      erplab: "Export and import ERP",
    },
    pack: { title: "Pack a study", usual: "output float32", values: { output: "pack/study.h5" } },
    info: { title: "Describe the files", usual: "summary" },
    history: { title: "What was done to the files", usual: "", erplab: "ERP.history" },
    run: {
      title: "Repeat a run file",
      about: "Repeat a run that was saved as a run file",
      usual: "run-file",
    },
    simulate: {
      title: "Simulate a study",
      usual: "output files raw",
      values: { output: "simulated/" },
    },
    bench: { title: "Time this computer", usual: "scale" },
  },
};

/** @param {string} command */
export function offerOf(command) {
  const section = Object.values(offers).find((one) => command in one);
  return section ? section[command] : { title: command, usual: "output" };
}

/** @param {string} command */
export function commandTitle(command) {
  return command === "measure" ? "Measure" : offerOf(command).title;
}

/** @param {string} command */
export function aboutCommand(command) {
  const { about = helpOf(command).summary, erplab } = offerOf(command);
  return `${about}.${erplab ? ` In ERPLAB: ${erplab}.` : ""}`;
}

/**
 * The commands of each view. One that is not listed above is among the tools.
 * @type {Record<string, string[]>}
 */
export const sections = {
  statistics: Object.keys(offers.statistics),
  figures: Object.keys(offers.figures),
  tools: [...new Set([...Object.keys(offers.tools), ...tables.commands.map(({ name }) => name)])]
    .filter((name) => !(name in offers.statistics || name in offers.figures)),
};
