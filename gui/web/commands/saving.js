// Saving a result. The run is repeated with a file, so that the history's command makes that file.
import { chooseOutput } from "../choosers.js";
import { withoutOutputs } from "../forms/tables.js";
import { memory } from "../memory.js";
import { joined, seenFrom } from "../paths.js";

/** @type {FileType[]} */
const tidyTypes = [
  { title: "CSV, for R, JASP or jamovi (.csv)", ending: ".csv" },
  { title: "Excel (.xlsx)", ending: ".xlsx" },
  { title: "SPSS (.sav)", ending: ".sav" },
  { title: "Tab-separated (.tsv)", ending: ".tsv" },
];

/** @type {FileType[]} */
const scoreTypes = [
  { title: "CSV, a row for each score (.csv)", ending: ".csv" },
  { title: "CSV, a row for each person (.csv)", ending: ".csv", format: "wide-csv" },
  { title: "Excel, a row for each score (.xlsx)", ending: ".xlsx" },
  { title: "Excel, a row for each person (.xlsx)", ending: ".xlsx", format: "wide-xlsx" },
  { title: "SPSS, a row for each person (.sav)", ending: ".sav" },
  { title: "SPSS, a row for each score (.sav)", ending: ".sav", format: "long-sav" },
  { title: "ERPLAB's text, one ERPset per line (.txt)", ending: ".txt", format: "wide" },
  { title: "ERPLAB's text, one measurement per line (.txt)", ending: ".txt", format: "long" },
  { title: "Tab-separated, a row for each score (.tsv)", ending: ".tsv" },
  { title: "MATLAB (.mat)", ending: ".mat" },
  { title: "NumPy (.npy)", ending: ".npy" },
];

/** @type {FileType[]} */
const figureTypes = [
  { title: "PDF, for a paper (.pdf)", ending: ".pdf" },
  { title: "SVG, to edit (.svg)", ending: ".svg" },
  { title: "PNG, for slides (.png)", ending: ".png" },
];

/**
 * @param {import("../app.js").App} app
 * @param {Invocation} run
 * @param {string} view  which hears how it went
 */
export async function saveResult(app, { command, folder, settings }, view, isFigure = false) {
  const isOfScores = command === "measure" && !settings.some(({ name }) => name === "single-trial");
  const types = isFigure ? figureTypes : isOfScores ? scoreTypes : tidyTypes;
  const stem = command === "measure" ? "scores" : command.replace("plot ", "");
  const title = isFigure ? "Save the figure" : "Save the table";
  const last = memory.saved[command] || { output: stem + types[0].ending };
  const chosen = await chooseOutput(title, joined(folder, last.output), types, last.format, folder);
  if (!chosen) return;
  const { output, format } = memory.saved[command] = {
    output: seenFrom(folder, chosen.path),
    format: chosen.type.format,
  };
  const kept = [...withoutOutputs(command, settings), { name: "output", value: output }];
  if (format) kept.push({ name: "format", value: format });
  await app.run({ command, folder, settings: kept }, view);
}
