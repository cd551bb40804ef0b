// What a step does to one person.
import { html } from "../../../report/web/dom.js";
import { examplesOf } from "../../../report/web/quality/examples.js";
import { percentText, Person } from "../../../report/web/quality/person.js";
import { reachOf, scoreHistogram } from "../../../report/web/quality/test_section.js";
import { counted, shortText } from "../../../report/web/text.js";
import { firstFew } from "../data/summary.js";
import { ask, messageOf } from "../server.js";
import { copyable, figureImage, linesBox, tableOf } from "../widgets.js";

const responseKeys = ["highpass", "lowpass", "notch", "order", "design"];
/** For a filter's response while no recording is open. */
const usualRate = 250;

/**
 * Nothing if the settings make no filter; the step's own error then says why.
 * @param {Setting[]} settings
 * @param {PreviewStage | undefined} stage
 * @returns {Promise<Node[]>}
 */
export async function responseParts(settings, stage) {
  const rate = { name: "rate", value: String(stage ? stage.rate : usualRate) };
  const own = settings.filter(({ name }) => responseKeys.includes(name));
  const drawn = await ask("filter", { settings: [rate, ...own] }).catch(messageOf);
  if (typeof drawn === "string") return [];
  return [
    figureImage(drawn.figure, drawn.caption),
    copyable("This filter", html("p", {}, drawn.caption)),
  ];
}

/** @param {Person} person */
function trialParts({ summary: { bins, exclusion } }) {
  const rows = bins.map((
    { label, kept, rejected },
    i,
  ) => [`${i + 1}: ${label}`, kept, rejected, percentText(rejected / (kept + rejected))]);
  return [
    html("h3", {}, "Trials in each bin"),
    tableOf(["Bin", "Accepted", "Rejected", "Share rejected"], rows),
    linesBox(exclusion ? [`This person would be excluded, as ${exclusion}`] : [], "warning"),
  ];
}

/**
 * Of the last test.
 * @param {Person} person
 * @param {number} width
 */
function rejectionParts(person, width) {
  const { tests, epochs } = person.summary;
  const test = tests.length > 0 && person.scoresOf(tests[tests.length - 1].label);
  if (!test || !person.epochDetails) return trialParts(person);
  const failed = [...test.values.keys()].filter((epoch) => test.values[epoch] > test.limit);
  const which = failed.length > 0 ? `: ${firstFew(failed.map((epoch) => `${epoch + 1}`), 25)}` : "";
  return [
    html("h3", {}, `This test rejects ${failed.length} of ${counted(epochs, "epoch")}`),
    html("p", { class: "faint" }, `${test.rule} ${which && `It fails the epochs${which}.`}`),
    scoreHistogram([test], reachOf([test]), null, width),
    ...trialParts(person),
    html("h3", {}, "Epochs on both sides of the threshold"),
    ...examplesOf(test, person.epochDetails.span),
  ];
}

/**
 * @param {PreviewStage} stage
 * @param {string} title
 */
function stageParts({ rate, seconds, channels, events }, title) {
  const size = `${counted(channels.length, "channel")}, ${shortText(seconds, 4)} s at ${
    shortText(rate)
  } Hz`;
  return [
    html("h3", {}, `${title}: ${size}`),
    html("p", {}, firstFew(channels.map((label, i) => `${i + 1}\u00a0${label}`), 150)),
    tableOf(["Event", "Count"], events.slice(0, 300)),
  ];
}

/**
 * @param {Preview} preview
 * @param {string} kind  of the step, or empty for the whole pipeline
 * @param {number} width
 */
export function previewParts({ before, after, quality }, kind, width) {
  if (!after) return before ? stageParts(before, "Before this step") : [];
  const person = quality && new Person(...quality);
  const old = kind && before ? [...before.warnings, ...before.choices] : [];
  /** @type {(lines: string[]) => string[]} */
  const own = (lines) => lines.filter((line) => !old.includes(line));
  /** @type {Node[]} */
  const parts = [linesBox(own(after.warnings), "warning", 3), linesBox(own(after.choices), "note")];
  if (person) {
    parts.push(...kind === "detect" ? rejectionParts(person, width) : trialParts(person));
  } else if (after.bins.length > 0) {
    const rows = after.bins.map(([label, count], i) => [`${i + 1}: ${label}`, count]);
    parts.push(html("h3", {}, "Events in each bin"), tableOf(["Bin", "Events"], rows));
  }
  return [...parts, ...stageParts(after, kind ? "After this step" : "At the end")];
}
