// The pipeline that is being edited, on its way to the engine and to and from its file.
import { chooseInput, chooseOutput, saveText } from "../choosers.js";
import { askFirst, tellFailure } from "../dialogs.js";
import { settingsFrom, tables, valuesFrom } from "../forms/tables.js";
import { emptyPipeline, memory } from "../memory.js";
import { joined, parentOf, seenFrom } from "../paths.js";
import { ask, messageOf } from "../server.js";
import { keysOf } from "./catalog.js";

/**
 * @param {OptionHelp[]} keys
 * @param {Values} values
 */
function keySettings(keys, values) {
  return keys.filter(({ name }) => name !== "name").flatMap((key) =>
    settingsFrom(key, values[key.name])
  );
}

/** @param {string} fallback  a folder */
export function pipelinePath(fallback) {
  const { path, inputs } = memory.pipeline;
  return path || joined(inputs ? inputs.folder : fallback, "study.pipeline.toml");
}

/** @param {string} path */
export function draftAt(path) {
  const { values, steps } = memory.pipeline;
  const typed = steps.filter(({ text, values: { file } }) => text !== undefined && file);
  return {
    path,
    settings: keySettings(tables.pipeline, values),
    steps: steps.map((step) => ({
      kind: step.kind,
      name: (step.values.name || "").trim(),
      settings: keySettings(keysOf(step.kind), step.values),
    })),
    texts: Object.fromEntries(typed.map((step) => [step.values.file.trim(), step.text || ""])),
  };
}

export function hasChanges() {
  const { steps, saved } = memory.pipeline;
  return steps.length > 0 && JSON.stringify(draftAt("")) !== saved;
}

async function mayDiscard() {
  const text = "The pipeline that you are editing has changes that are not saved.";
  return !hasChanges() || Boolean(await askFirst("Discard the changes?", text, ["Discard"]));
}

export async function startAnew() {
  if (await mayDiscard()) memory.pipeline = { ...emptyPipeline(), inputs: memory.pipeline.inputs };
}

/** @param {string} folder */
export async function openPipeline(folder) {
  const path = await mayDiscard() && await chooseInput("Open a pipeline", folder);
  if (!path) return;
  try {
    /** @type {ReturnType<typeof draftAt>} */
    const draft = await ask("read-pipeline", { folder, path });
    const steps = draft.steps
      .map(({ kind, name, settings }) => ({ kind, values: { ...valuesFrom(settings), name } }));
    const values = valuesFrom(draft.settings);
    Object.assign(memory.pipeline, { path, values, steps, step: -1 });
    memory.pipeline.saved = JSON.stringify(draftAt(""));
  } catch (error) {
    await tellFailure("It cannot be opened", messageOf(error));
  }
}

/**
 * The files that it reads must still be found from another folder. Typed ones go with it.
 * @param {string} from
 * @param {string} to
 */
function followFiles(from, to) {
  const { values, steps } = memory.pipeline;
  const forms = steps.filter(({ text }) => text === undefined)
    .map((step) => ({ keys: keysOf(step.kind), values: step.values }));
  for (const form of [{ keys: tables.pipeline, values }, ...forms]) {
    for (const { name } of form.keys.filter((key) => key.kind === "input")) {
      if (form.values[name]) form.values[name] = seenFrom(to, joined(from, form.values[name]));
    }
  }
}

/**
 * With the descriptor files that were typed. Whether all are saved.
 * @param {string} start  its path so far
 */
export async function savePipeline(start) {
  const type = { title: "Pipeline (.toml)", ending: ".toml" };
  const chosen = await chooseOutput("Save the pipeline", start, [type]);
  if (!chosen) return false;
  const folder = parentOf(chosen.path);
  if (folder !== parentOf(start)) followFiles(parentOf(start), folder);
  memory.pipeline.path = chosen.path;
  memory.pipeline.saved = "";
  const draft = draftAt(chosen.path);
  const text = await ask("pipeline-text", { draft })
    .catch((error) => tellFailure("It cannot be saved", messageOf(error)));
  // The folder need not exist yet.
  const base = parentOf(start);
  if (!text || !await saveText(base, chosen.path, text, "Any comments in it will be lost.")) {
    return false;
  }
  for (const [file, typed] of Object.entries(draft.texts)) {
    if (!await saveText(base, joined(folder, file), typed)) return false;
  }
  memory.pipeline.saved = JSON.stringify(draftAt(""));
  return true;
}
