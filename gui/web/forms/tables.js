// The engine's tables of options, and the way between its settings and a form's values.
import { blockText } from "../../../report/web/blocks.js";
import { unquoted } from "../paths.js";

/** @type {Tables} */
export const tables = JSON.parse(blockText("forms"));

/** @param {string} command */
export function helpOf(command) {
  const help = tables.commands.find((one) => one.name === command);
  if (!help) throw new Error(`there is no command ${command}`);
  return help;
}

/** @param {string} command */
export function optionsOf(command) {
  return helpOf(command).groups.flatMap((group) => group.options).filter((one) => one.help);
}

/**
 * @param {OptionGroup[]} groups
 * @param {(option: OptionHelp, group: OptionGroup) => boolean} isWanted
 */
export function groupsWith(groups, isWanted) {
  return groups.map((group) => ({
    ...group,
    options: group.options.filter((option) => option.help && isWanted(option, group)),
  }));
}

/** Those that are given once, when data are opened. The seed is also that of a test's draws. */
export const dataGroups = groupsWith(
  helpOf("measure").groups.filter(({ title }) => title === "Input" || title === "Choosing epochs"),
  ({ name }) => name !== "seed",
);

/** @param {string} command */
export function takesData(command) {
  return optionsOf(command).some(({ name, isPositional }) => name === "files" && isPositional);
}

/**
 * @param {string} command
 * @param {string} name  of an option
 */
export function isOfData(command, name) {
  return takesData(command) && !(command === "process" && name === "pipeline") &&
    dataGroups.some((group) => group.options.some((option) => option.name === name));
}

/**
 * Those of the data's settings that the command takes.
 * @param {string} command
 * @param {Setting[]} settings
 */
export function inputsFor(command, settings) {
  const names = optionsOf(command).map((option) => option.name);
  return settings.filter(({ name }) => names.includes(name) && isOfData(command, name));
}

/**
 * Without those that only say where results go.
 * @param {string} command
 * @param {Setting[]} settings
 */
export function withoutOutputs(command, settings) {
  const outputs = optionsOf(command).filter(({ kind }) => kind === "output").map(({ name }) =>
    name
  );
  return settings.filter(({ name }) => ![...outputs, "format", "append"].includes(name));
}

/** @param {OptionHelp} option */
export function isPath({ kind }) {
  return /input|output|table/.test(kind);
}

/**
 * The option names a file of equations, or has their lines.
 * @param {OptionHelp} option
 */
export function holdsEquations({ name, kind }) {
  return kind === "input" && name.endsWith("-equations");
}

/**
 * Nothing for a field that is empty, or for a list or a tick that is as it started. What is typed
 * always counts, since a default may depend on the measure.
 * @param {OptionHelp} option
 * @param {string} typed
 * @returns {Setting[]}
 */
export function settingsFrom(option, typed = "") {
  const { name, isRepeatable, defaults } = option;
  const text = isPath(option) ? unquoted(typed.trim()) : typed.trim();
  const isTyped = option.choices.length === 0 && option.kind !== "flag" && name !== "baseline";
  if (!text || (!isTyped && text === (defaults[0] || "false"))) return [];
  // It is the line's end that tells equations from a file's name.
  if (holdsEquations(option) && /[=(\n]/.test(text)) return [{ name, value: `${text}\n` }];
  const values = isRepeatable ? text.split("\n").map((line) => line.trim()) : [text];
  return values.filter(Boolean).map((value) => ({ name, value }));
}

/** @param {Setting[]} settings */
export function valuesFrom(settings) {
  /** @type {Values} */
  const values = {};
  for (const { name, value } of settings) {
    values[name] = name in values ? `${values[name]}\n${value}` : value;
  }
  return values;
}
