// Asks what an equation is to do, and shows its lines meanwhile.
import { html } from "../../../report/web/dom.js";
import { Dialog } from "../dialogs.js";
import { offer } from "../widgets.js";
import {
  contralateralLines,
  differenceLines,
  hemispheresOf,
  meanLines,
  rereferenceLines,
} from "./equations.js";
import { numbered, tickList, twoOf } from "./lists.js";

/**
 * `lines` gives a string if something is still to be chosen.
 * @typedef {{title: string, parts: Node[], lines: () => string[] | string}} Recipe
 */

/**
 * @param {string} prefix
 * @param {string} noun
 * @param {string[]} labels
 * @returns {Recipe[]}
 */
function sharedRecipes(prefix, noun, labels) {
  const pair = twoOf(labels, ["Take", "minus"], [2, 1]);
  const members = tickList(numbered(labels));
  return [{
    title: `The difference of two ${noun}s`,
    parts: pair.parts,
    lines: () =>
      pair.areSame() ? `Choose two ${noun}s.` : differenceLines(prefix, labels, pair.values()),
  }, {
    title: `The mean of several ${noun}s${prefix === "b" ? ", weighted by their trials" : ""}`,
    parts: [members.element],
    lines: () =>
      members.values().length < 2
        ? `Tick two or more ${noun}s.`
        : meanLines(prefix, labels, members.values()),
  }];
}

/**
 * @param {string[]} channels
 * @returns {Recipe}
 */
function rereferenceRecipe(channels) {
  const [reference, unchanged] = [0, 1].map(() => tickList(numbered(channels)));
  return {
    title: "A new reference",
    parts: [
      html("p", {}, "The new reference is the mean of these. Tick none for the average reference."),
      reference.element,
      html("p", {}, "These stay as they are, as bipolar eye channels should."),
      unchanged.element,
    ],
    lines: () => rereferenceLines(reference.values(), unchanged.values(), channels.length),
  };
}

/**
 * @param {Names} names
 * @returns {Recipe}
 */
function contralateralRecipe({ bins, channels }) {
  const pair = twoOf(bins, ["Target on the left", "Target on the right"], [1, 2]);
  const sides = hemispheresOf(channels).map((side) => html("input", { value: side.join(" ") }));
  const note =
    "Give the channels by number, with each pair in the same place. They are filled in " +
    "where the labels tell. The result has only these pairs, and the three new bins.";
  return {
    title: "Contralateral and ipsilateral waves",
    parts: [
      ...pair.parts,
      html("label", { class: "line" }, "Left channels", sides[0]),
      html("label", { class: "line" }, "Right channels", sides[1]),
      html("p", { class: "faint" }, note),
    ],
    lines: () => {
      if (pair.areSame()) return "Choose two different bins.";
      if (sides.some((side) => !side.value.trim())) return "Give the channels of both sides.";
      return contralateralLines(pair.values(), sides.map((side) => side.value.trim()));
    },
  };
}

/**
 * The new lines, or none.
 * @param {"bin" | "channel"} kind
 * @param {Names} names
 */
export async function writeEquations(kind, names) {
  const recipes = kind === "bin"
    ? [...sharedRecipes("b", kind, names.bins), contralateralRecipe(names)]
    : [rereferenceRecipe(names.channels), ...sharedRecipes("ch", kind, names.channels)];
  const purpose = offer(html("select"), recipes.map((recipe, i) => [i, recipe.title]), 0);
  const [parts, written] = [html("div", { class: "recipe" }), html("pre")];
  const lines = () =>
    names.channels.length > 0 ? recipes[purpose.selectedIndex].lines() : "Open your data first.";
  const update = () => written.textContent = [lines()].flat().join("\n");
  const showRecipe = () => parts.replaceChildren(...recipes[purpose.selectedIndex].parts);
  const contents = [html("label", { class: "line" }, "Purpose", purpose), parts, written];
  const dialog = new Dialog(`Write ${kind} equations`, contents, ["Add"]);
  purpose.addEventListener("change", showRecipe);
  dialog.element.addEventListener("input", update);
  showRecipe();
  update();
  const objection = () => Array.isArray(lines()) ? "" : String(lines());
  return await dialog.answer(objection) ? [lines()].flat() : [];
}
