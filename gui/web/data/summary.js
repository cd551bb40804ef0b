// What the files share, and who differs.
import { html } from "../../../report/web/dom.js";
import { counted, shortText } from "../../../report/web/text.js";
import { nameOf } from "../paths.js";
import { linesBox, tableOf } from "../widgets.js";

/** @param {OpenData} data */
export function describeInputs({ folder, settings, study, recordings = [] }) {
  const epoched = settings.some(({ name }) => name === "pipeline")
    ? "processed recording"
    : "epoched file";
  const count = study
    ? counted(study.summary.erpsets, study.hasEpochs ? epoched : "ERPset")
    : counted(recordings.length, "recording");
  return `${count} in ${nameOf(folder)}`;
}

/**
 * @param {string[]} items
 * @param {number} most
 */
export function firstFew(items, most) {
  const rest = items.length > most ? ` and ${items.length - most} more` : "";
  return items.slice(0, most).join(", ") + rest;
}

/**
 * @param {string[]} own
 * @param {string[]} usual
 */
function howItDiffers(own, usual) {
  if (own.length === 1 && usual.length === 1) return own[0];
  /** @type {(some: string[], others: string[]) => string[]} */
  const onlyIn = (some, others) =>
    some.filter((one) => !others.some((other) => other.toLowerCase() === one.toLowerCase()));
  const [lacking, more] = [onlyIn(usual, own), onlyIn(own, usual)];
  const parts = [
    ...lacking.length > 0 ? [`without ${firstFew(lacking, 12)}`] : [],
    ...more.length > 0 ? [`with ${firstFew(more, 12)}`] : [],
  ];
  return parts.join("; ") || (own.length === usual.length ? "in another order" : "a label repeats");
}

/**
 * @param {string} title
 * @param {Variant[]} variants  the most common first
 */
function aspectRows(title, [usual, ...others]) {
  const who = others.length === 0 ? "The same in all" : `In ${counted(usual.files.length, "file")}`;
  const differences = others.slice(0, 30).map(({ value, files }) =>
    html(
      "p",
      { class: "differs" },
      html("strong", {}, firstFew(files.map(nameOf), 6)),
      `: ${howItDiffers(value, usual.value)}`,
    )
  );
  const count = usual.value.length > 1 ? ` (${usual.value.length})` : "";
  return [
    html("dt", {}, title + count, html("span", { class: "faint" }, who)),
    html("dd", {}, firstFew(usual.value, 150) || "none", ...differences),
  ];
}

/**
 * @param {RecordingDescription[]} recordings
 * @param {(recording: RecordingDescription) => string[]} valueOf
 */
function variantsAmong(recordings, valueOf) {
  /** @type {Map<string, Variant>} */
  const variants = new Map();
  for (const recording of recordings) {
    const value = valueOf(recording);
    const variant = variants.get(value.join("\n")) || { value, files: [] };
    variant.files.push(recording.file);
    variants.set(value.join("\n"), variant);
  }
  return [...variants.values()].sort((a, b) => b.files.length - a.files.length);
}

/** @param {StudyDescription} study */
function studyParts({ summary }) {
  const trials = (summary.trials || [])
    .map((one) => [one.bin, one.fewest, one.median, one.most, nameOf(one.file_with_fewest)]);
  return [
    html(
      "dl",
      {},
      ...aspectRows("Epoch", summary.epoch),
      ...aspectRows("Bins", summary.bins),
      ...aspectRows("Channels", summary.channels),
    ),
    ...trials.length === 0 ? [] : [
      html("h3", {}, "Accepted trials"),
      tableOf(["Bin", "Fewest", "Median", "Most", "Who has the fewest"], trials),
    ],
  ];
}

/** @param {RecordingDescription[]} recordings */
function recordingParts(recordings) {
  /** @type {(title: string, valueOf: (one: RecordingDescription) => string[]) => Node[]} */
  const rows = (title, valueOf) => aspectRows(title, variantsAmong(recordings, valueOf));
  return [
    html(
      "dl",
      {},
      ...rows("Sampling rate", (one) => [`${shortText(one.rate_hz)} Hz`]),
      ...rows("Channels", (one) => one.channels.map(({ label }) => label)),
      ...rows("Event types", (one) => one.events.map(({ type }) => type)),
    ),
    tableOf(
      ["Recording", "Seconds", "Events"],
      recordings.slice(0, 500).map(({ file, duration_s: seconds, events }) => [
        nameOf(file),
        Math.round(seconds),
        events.reduce((sum, { count }) => sum + count, 0),
      ]),
    ),
  ];
}

/**
 * Whether the user should see the summary before going on.
 * @param {OpenData} data
 */
export function needsALook({ study, warnings }) {
  if (!study) return true;
  const { epoch, bins, channels } = study.summary;
  return [epoch, bins, channels].some((variants) => variants.length > 1) ||
    warnings.length + study.skipped.length > 0;
}

/** @param {OpenData} data */
export function summaryParts({ study, recordings = [], warnings }) {
  const skipped = study ? study.skipped.map((reason) => `Skipped ${reason}`) : [];
  return [
    linesBox([...skipped, ...warnings], "warning", 4),
    ...study ? studyParts(study) : recordingParts(recordings),
  ];
}
