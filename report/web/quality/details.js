// The right-hand side of the page, for one person or for everyone.
import { clickable, html } from "../dom.js";
import { counted, shortText } from "../text.js";
import { asmeSection } from "./asme_section.js";
import { componentsSection } from "./components.js";
import { examplesOf } from "./examples.js";
import { percentText, sumOf } from "./person.js";
import { reasonsSection, testLabels } from "./reasons.js";
import { testSection } from "./test_section.js";

/** @typedef {import("./person.js").Person} Person */

/**
 * @param {string} title
 * @param {string[]} lines
 */
function listUnder(title, lines) {
  if (lines.length === 0) return [];
  return [html("p", {}, title), html("ul", {}, ...lines.map((line) => html("li", {}, line)))];
}

/** @param {HTMLElement[]} sections  each starts with its heading */
function jumpsTo(sections) {
  const buttons = sections.map((section) => {
    const title = (section.children[0].textContent || "").replace(/^Test: | in the averages/, "");
    return clickable(html("button", {}, title), () => section.scrollIntoView());
  });
  return html("p", { class: "jumps" }, "Go to ", ...buttons);
}

/** @param {Person[]} people */
function lossText(people) {
  const [rejected, trials] = [people.map((one) => one.rejected), people.map((one) => one.trials)]
    .map(sumOf);
  return `${rejected.toLocaleString("en")} of ${counted(trials, "trial")} (${
    percentText(rejected / trials)
  }) were rejected`;
}

/** @param {PersonSummary} summary */
function cleaningOf({ interpolated, deletions }) {
  return [
    ...(interpolated.length > 0 ? [`Interpolated: ${interpolated.join(", ")}.`] : []),
    ...deletions.map(({ label, isOnCopy, spans, seconds, of }) =>
      `The step “${label}” deleted ${
        spans === 0
          ? "nothing"
          : `${shortText(seconds, 3)} of ${shortText(of, 4)} s, in ${counted(spans, "piece")},`
      } from ${isOnCopy ? "the copy for ICA" : "the data"}.`
    ),
  ];
}

/**
 * @param {Person} person
 * @param {number} width
 */
export function personDetails(person, width) {
  const { summary, epochDetails } = person;
  const opening = [
    html("h2", {}, `${summary.name}: ${lossText([person])}`),
    html("p", { class: "faint" }, summary.path),
    summary.exclusion
      ? html("p", { class: "notice" }, `Excluded from group results, as ${summary.exclusion}.`)
      : "",
    ...cleaningOf(summary).map((line) => html("p", {}, line)),
    ...listUnder("Warnings:", summary.warnings),
  ];
  if (summary.epochs === 0) {
    const reason = "This person was done in an earlier run. To see why their epochs were " +
      "rejected, run process without --skip-done.";
    return [...opening, html("p", { class: "notice" }, reason), ...asmeSection(person)];
  }
  opening.push(...reasonsSection([summary]));
  if (!epochDetails) {
    const reason = "The page had no room for this person's scores and epochs. To see them, run " +
      "process on fewer people.";
    return [...opening, html("p", { class: "notice" }, reason)];
  }
  const tests = summary.tests.flatMap((test) => person.scoresOf(test.label) || []).map((test) => {
    const section = testSection([test], null, width);
    section.append(...examplesOf(test, epochDetails.span));
    return section;
  });
  const decompositions = epochDetails.decompositions.map(componentsSection);
  const sections = [...tests, ...decompositions, ...asmeSection(person)];
  opening.splice(2, 0, jumpsTo(sections));
  return [...opening, ...sections];
}

/**
 * @param {Person[]} people
 * @param {QualityContents} contents
 * @param {number} width
 */
export function studyDetails(people, { skipped, maxRejected }, width) {
  const excluded = people.filter((person) => person.summary.exclusion);
  const included = people.filter((person) => !person.summary.exclusion);
  const summaries = people.map((person) => person.summary).filter((one) => one.epochs > 0);
  const tests = testLabels(summaries)
    .map((label) => people.flatMap((person) => person.scoresOf(label) || []))
    .filter((some) => some.length > 0);
  return [
    html("h2", {}, `Everyone: ${lossText(people)}`),
    ...listUnder(
      "Excluded from group results:",
      excluded.map(({ summary }) => `${summary.name}, as ${summary.exclusion}`),
    ),
    excluded.length > 0 && included.length > 0
      ? html("p", {}, `Among the other ${included.length}, ${lossText(included)}.`)
      : "",
    ...listUnder("Could not be processed:", skipped),
    html("p", { class: "faint" }, "Choose a person to see their epochs, components and noise."),
    ...(summaries.length > 0 ? reasonsSection(summaries) : []),
    ...tests.map((some) => testSection(some, maxRejected, width)),
  ];
}
