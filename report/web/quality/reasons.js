// How many epochs each test rejected, and at which channels.
import { headedTable, html } from "../dom.js";
import { counted } from "../text.js";
import { heat, percentText, sumOf } from "./person.js";

/** @param {TestSummary[]} tests  one test, of some people */
function channelChips(tests) {
  const mostShown = 16;
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const [label, count] of tests.flatMap((test) => test.channels)) {
    counts.set(label, (counts.get(label) || 0) + count);
  }
  const failing = [...counts].filter((entry) => entry[1] > 0).sort((a, b) => b[1] - a[1]);
  if (failing.length === 0) return [html("span", { class: "faint" }, "none")];
  const chips = failing.slice(0, mostShown).map(([label, count]) =>
    html("span", { class: "chip", style: heat(0.7 * count / failing[0][1]) }, `${label}: ${count}`)
  );
  const rest = [
    failing.length > mostShown ? `fewer at ${counted(failing.length - mostShown, "other")}` : "",
    counts.size > failing.length ? `none at the other ${counts.size - failing.length}` : "",
  ];
  return [...chips, html("span", { class: "faint" }, ` ${rest.filter(Boolean).join("; ")}`)];
}

/** @param {PersonSummary[]} people */
export function testLabels(people) {
  return [...new Set(people.flatMap((person) => person.tests.map((test) => test.label)))];
}

/** @param {PersonSummary[]} people */
export function reasonsSection(people) {
  const epochs = sumOf(people.map((person) => person.epochs));
  /** @type {(reason: string, count: number, channels?: Node[]) => HTMLElement} */
  const row = (reason, count, channels = []) =>
    html(
      "tr",
      {},
      html("td", {}, reason),
      html("td", { class: "number" }, `${count} (${percentText(count / epochs)})`),
      html("td", { class: "channels" }, ...channels),
    );
  const rows = testLabels(people).map((label) => {
    const tests = people.flatMap((person) => person.tests.filter((test) => test.label === label));
    return row(label, sumOf(tests.map((test) => test.failed)), channelChips(tests));
  });
  const marked = sumOf(people.map((person) => person.marked || 0));
  const invalid = sumOf(people.map((person) => person.invalid || 0));
  if (marked > 0) rows.push(row("marked in the file already", marked));
  if (invalid > 0) rows.push(row("a boundary, or disabled", invalid));
  const heading = html("h3", {}, "Why epochs were rejected");
  if (rows.length === 0) {
    return [heading, html("p", {}, "None was, as no detect step tested them.")];
  }
  const titles = ["Test", `Of ${counted(epochs, "epoch")}`, "Channels at which they failed"];
  const header = html("tr", {}, ...titles.map((title) => html("th", {}, title)));
  return [
    heading,
    headedTable(header, rows, { id: "reasons" }),
    html("p", { class: "faint" }, "An epoch may fail several tests, and at several channels."),
  ];
}
