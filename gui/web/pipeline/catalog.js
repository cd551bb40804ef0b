// What each step is for, and which of its keys come first.
import { tables } from "../forms/tables.js";

/** @typedef {{title: string, about: string, usual: string, values?: Values}} StepOffer */

/**
 * In the order that a pipeline usually has them.
 * @type {Record<string, StepOffer>}
 */
const stepOffers = {
  "shift-events": {
    title: "Shift events",
    about: "Moves events in time, as for the delay of a screen.",
    usual: "events by rounding",
  },
  "insert-events": {
    title: "Insert events",
    about: "Adds events near others, or where a channel passes a threshold.",
    usual: "codes events by channels relation threshold",
  },
  resample: { title: "Resample", about: "Changes the sampling rate.", usual: "rate" },
  rereference: {
    title: "Re-reference",
    about: "Subtracts the average, or the mean of some channels.",
    usual: "to ignore",
    values: { to: "average" },
  },
  "channel-equations": {
    title: "Channel equations",
    about: "Makes or changes channels, as ERPLAB's EEG channel operations do.",
    usual: "equations",
  },
  filter: {
    title: "Filter",
    about: "High-pass, low-pass or notch, as ERPLAB's filters for EEG data.",
    usual: "highpass lowpass order notch remove-dc",
    values: { highpass: "0.1" },
  },
  locations: {
    title: "Channel locations",
    about: "Gives the channels their places, from a file or by their labels.",
    usual: "file nose",
  },
  interpolate: {
    title: "Interpolate channels",
    about: "Replaces bad channels by their neighbours.",
    usual: "channels ignore",
  },
  "delete-breaks": {
    title: "Delete breaks",
    about: "Deletes long stretches without events.",
    usual: "threshold before after",
  },
  "reject-continuous": {
    title: "Reject stretches",
    about: "Deletes stretches of the recording that have large artifacts.",
    usual: "test threshold width stride channels",
  },
  ica: {
    title: "ICA",
    about: "Finds independent components. It may take minutes.",
    usual: "channels rank",
  },
  "remove-components": {
    title: "Remove components",
    about: "Corrects blinks and other artifacts, by the weights of an ICA.",
    usual: "eog threshold components ticked",
  },
  "event-list": {
    title: "Event list",
    about: "Gives events numeric codes, as ERPLAB's Create EventList does.",
    usual: "clean-codes equations",
    values: { "clean-codes": "true" },
  },
  bins: {
    title: "Assign bins",
    about: "Sorts events into bins by descriptors, as ERPLAB's BINLISTER does.",
    usual: "file",
    values: { file: "bins.txt" },
  },
  epoch: {
    title: "Extract epochs",
    about: "Cuts an epoch around each event that is in a bin. Without a step that assigns bins, " +
      "pick the events.",
    usual: "window baseline events",
    values: { window: "-200:800" },
  },
  detect: {
    title: "Detect artifacts",
    about: "Marks the epochs that fail a test, which are then left out of the averages. An empty " +
      "field takes ERPLAB's default, which the preview gives.",
    usual: "test threshold channels width stride window",
    values: { test: "peak-to-peak" },
  },
  "reset-artifacts": {
    title: "Clear artifact marks",
    about: "Undoes earlier artifact detection.",
    usual: "marks flags user-flags",
  },
  "sync-artifacts": {
    title: "Synchronise marks",
    about: "Makes EEGLAB's marks and ERPLAB's flags agree.",
    usual: "direction",
  },
  save: {
    title: "Save",
    about:
      "Keeps the data, the event list, reaction times or a summary of artifacts. The ERPsets " +
      "are saved without this step.",
    usual: "what file",
    values: { file: "epochs/{name}.set" },
  },
};

/** @type {StepOffer} */
export const topOffer = {
  title: "The whole pipeline",
  about: "Which people and channels are read, and who is left out. The preview shows the end of " +
    "all steps.",
  usual: "max-rejected min-trials people channels",
};

export const stepKinds = [
  ...new Set([...Object.keys(stepOffers), ...tables.steps.map(({ kind }) => kind)]),
];

/** @param {string} kind */
export function stepOffer(kind) {
  return stepOffers[kind] || { title: kind, about: "", usual: "" };
}

/** @type {OptionHelp} */
const nameKey = {
  name: "name",
  placeholder: "TEXT",
  help: "For the reports, and for the columns of a table of people",
  kind: "text",
  choices: [],
  isRepeatable: false,
  isPositional: false,
  isRequired: false,
  defaults: [],
};

/** @param {string} kind */
export function keysOf(kind) {
  return [
    ...tables.steps.filter((step) => step.kind === kind).flatMap(({ options }) => options),
    nameKey,
  ];
}
