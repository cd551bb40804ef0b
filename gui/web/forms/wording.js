// Options and messages in the page's words. An option that is not listed goes by its name.
import { capitalised } from "../../../report/web/text.js";
import { tables } from "./tables.js";

/** @type {Record<string, string>} */
const optionLabels = {
  anova: "ANOVA",
  asd: "Store the aSD",
  band: "Error band",
  by: "By how much",
  choice: "Choices",
  cluster: "Clusters of channels",
  colors: "Colours",
  copy: "Only on the copy for ICA",
  criterion: "Epochs to use",
  design: "Filter design",
  eog: "EOG channels",
  equation: "More equations",
  float32: "Single precision",
  gfp: "Global field power",
  highpass: "High-pass",
  interp: "Interpolation factor",
  json: "JSON",
  "keep-going": "Skip unusable files",
  lowpass: "Low-pass",
  "min-channels": "Fewest channels",
  "min-trials": "Fewest trials",
  "max-rejected": "Most rejected",
  neighborhood: "Local peak over",
  null: "Null distribution",
  order: "Filter order",
  output: "Save as",
  rate: "Sampling rate",
  recursive: "Include subfolders",
  "remove-dc": "Remove DC",
  sem: "Store the SEM",
  sme: "SME",
  soa: "SOA",
  "tfce-step": "TFCE step",
  to: "New reference",
  view: "Save the viewer as",
  windows: "Each person's window",
};

/** @type {Record<string, string>} */
const unitsOfPlaceholders = { MS: "ms", HZ: "Hz", UV: "µV", PT: "pt" };

/**
 * As ERPLAB's Measurement Tool has them.
 * @type {Record<string, string>}
 */
const measureTitles = {
  amplitude: "Instantaneous amplitude",
  mean: "Mean amplitude",
  area: "Area between two latencies",
  "lobe-area": "Area between zero crossings",
  rms: "Root mean square",
  "peak-to-peak": "Peak-to-peak amplitude",
};

/** @param {string} name */
function plainName(name) {
  return capitalised(name.replace(/-/g, " "));
}

/** @param {string} name */
export function labelOf(name) {
  return optionLabels[name] || plainName(name);
}

/** @param {OptionHelp} option */
export function unitOf({ name, placeholder }) {
  if (["window", "counter-window", "around", "time-range"].includes(name)) return "ms";
  return name === "neighborhood" ? "points" : unitsOfPlaceholders[placeholder];
}

/** @param {string} name */
export function measureTitle(name) {
  return measureTitles[name] || plainName(name);
}

const knownOptions = new Set(
  [...tables.commands.flatMap(({ groups }) => groups), ...tables.steps]
    .flatMap(({ options }) => options.map(({ name }) => name)),
);

/**
 * Remedies that are for those who type commands and files.
 * @type {[RegExp, string][]}
 */
const remedies = [
  [/^\.: |(^| )\.\/(?=[^ -])/g, "$1"],
  [/of which `erpmeter process --example` prints one/, "which you can build under Pipeline"],
  [/name other files by a pattern such as \S+/, "tick the files,"],
  [/\bpass (?=--)/g, "tick "],
  [/`erpmeter (multiverse|reliability)` wrote/, "you saved of a $1 under Statistics"],
  [/^the step \S+ needs the key (\S+);.*/, "--$1 is needed; fill it in"],
  [/an event-list step with clean_codes = true/, "an Event list step with “Clean codes”"],
  [/give it events = \[\.\.\.\]/, "pick its “Events”"],
  [
    /list them under \[choices\], give each a --choice of its own/,
    "pick one, give each a line under --choice",
  ],
  [/^give either a file or equations.*/, "type the equations or click Write, or else name a file"],
  [/add components = .*/, "give --components, or --eog for those that go with an eye channel"],
  [/^copy = true (.*)leave that line out/, "--copy $1untick it"],
  [/^baseline "\?".*/, "the baseline needs its two times; fill them in"],
  [/write 300:600, or 312.5 for one/, "type numbers, with a point for decimals"],
];

/**
 * The engine names options as the command line does. Text in quotes is the user's.
 * @param {string} message
 */
export function inPageWords(message) {
  const plain = remedies.reduce((text, [typed, clicked]) => text.replace(typed, clicked), message);
  const text = plain.replace(
    /"[^"]*"|`[^`]*`|(^|[ (])(?:--([a-z0-9-]+)|-o\b)/g,
    (all, before, name) => {
      const isOption = before !== undefined && knownOptions.has(name || "output");
      return isOption ? `${before}“${labelOf(name || "output")}”` : all;
    },
  );
  // A file's name keeps its letter case.
  return /^[a-z]+[ ,]/.test(text) && !text.startsWith("erpmeter") ? capitalised(text) : text;
}

/**
 * None where it would only list what the control shows.
 * @param {OptionHelp} option
 */
export function helpFor({ name, help }) {
  if (name === "measure" || name === "baseline" || help.startsWith("Measurement window")) return "";
  // Quotes around an example are for a shell.
  const plain = help.replace("repeatable", "one on each line").replace(/ '([^']*)'/g, " $1");
  // Some start with one of their choices, whose letter case stays.
  return inPageWords(` ${plain}`).trim();
}
