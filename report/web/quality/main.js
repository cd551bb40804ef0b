// Puts the quality page together.
import { blockText, linesOf } from "../blocks.js";
import { byId, isBrowserShortcut } from "../dom.js";
import { fillCopyable } from "../record_view.js";
import { startOrExplain } from "../starting.js";
import { connectTabs } from "../tabs.js";
import { personDetails, studyDetails } from "./details.js";
import { everyone, PeopleTable } from "./people_table.js";
import { Person } from "./person.js";

/**
 * @param {Person[]} people
 * @param {QualityContents} contents
 */
function summarise(people, { skipped }) {
  const excluded = people.filter((person) => person.summary.exclusion).length;
  byId("summary").textContent = [
    `process · ${people.length.toLocaleString("en")} ${people.length === 1 ? "person" : "people"}`,
    `${excluded} excluded`,
    ...(skipped.length > 0 ? [`${skipped.length} more could not be processed`] : []),
  ].join(" · ");
  const earlier = people.filter((person) => person.summary.epochs === 0).length;
  const detailed = people.filter((person) => person.detailText).length;
  const notices = [
    detailed < people.length
      ? "To stay small, this page has everyone's counts, but the scores and epochs of only the " +
        `${detailed} who lost most.`
      : "",
    earlier > 0
      ? `${earlier} of ${people.length} were done in an earlier run, so the tests' figures leave ` +
        "them out."
      : "",
  ];
  byId("thinned").textContent = notices.join(" ").trim();
  byId("thinned").hidden = !byId("thinned").textContent;
}

function start() {
  /** @type {QualityContents} */
  const contents = JSON.parse(blockText("contents"));
  const details = linesOf("details-data");
  const people = linesOf("people-data").map((line, i) => new Person(line, details[i]));
  let selected = people.length > 1 ? everyone : 0;
  const table = new PeopleTable(people, (item) => {
    selected = item;
    render();
    byId("details").scrollTop = 0;
  });

  function render() {
    const width = Math.max(300, byId("details").clientWidth - 60);
    table.show(selected);
    byId("details").replaceChildren(
      ...(selected === everyone
        ? studyDetails(people, contents, width)
        : personDetails(people[selected], width)),
    );
  }

  summarise(people, contents);
  fillCopyable("methods", contents.methods);
  byId("order").addEventListener("change", ({ target }) => {
    if (target instanceof HTMLSelectElement) table.sort(target.value);
    table.show(selected);
  });
  addEventListener("keydown", (event) => {
    const direction = { j: 1, k: -1 }[event.key.toLowerCase()];
    if (direction && !isBrowserShortcut(event)) table.list.step(direction);
  });
  addEventListener("resize", () => byId("quality").hidden || render());
  connectTabs(["quality", "record"]);
  render();
}

startOrExplain(start);
