// Puts the page together.
import { connectControls, updateControls } from "./controls.js";
import { byId } from "./dom.js";
import { FindingsView } from "./findings_view.js";
import { OverviewView } from "./overview_view.js";
import { PageStudy } from "./page_study.js";
import { Picker } from "./picker.js";
import { fillMethodsAndCommand, fillPlan } from "./record_view.js";
import { ScoresView } from "./scores_view.js";
import { startOrExplain } from "./starting.js";
import { counted } from "./text.js";
import { pickerFacts, Viewer } from "./viewer.js";
import { WaveformsView } from "./waveforms_view.js";

/** @param {PageStudy} study */
function summarise({ contents, count, flagged, waveformLines }) {
  document.title = `erpmeter ${contents.analysis}`;
  byId("summary").textContent = `${contents.analysis} · ${contents.inputs} · ${
    counted(count, "score")
  } · ${flagged.length.toLocaleString("en")} flagged`;
  const kept = waveformLines.filter(Boolean).length;
  byId("thinned").hidden = kept === waveformLines.length;
  byId("thinned").textContent =
    `To stay small, this page has every score but only ${kept.toLocaleString("en")} of the ` +
    `${
      counted(waveformLines.length, "waveform")
    }: the flagged ones first, then an even sample of files.`;
}

function start() {
  const study = new PageStudy();
  const viewer = new Viewer(study, render);
  const pickers = pickerFacts.map((facts) => new Picker(viewer, facts));
  /** @type {Map<string, OverviewView | WaveformsView | ScoresView | FindingsView>} */
  const views = new Map();
  views.set("waveforms", new WaveformsView(viewer)).set("scores", new ScoresView(viewer));
  if (study.overview.contents.scenes.length > 0) {
    views.set("overview", new OverviewView(viewer));
    byId("overview-tab").hidden = false;
  }
  if (study.contents.findings.length > 0) {
    const findings = new FindingsView(viewer);
    views.set("findings", findings);
    byId("findings-tab").textContent = findings.title;
    byId("findings-tab").hidden = false;
  }

  function shownView() {
    return views.has(viewer.settings.view) || viewer.settings.view === "record"
      ? viewer.settings.view
      : "waveforms";
  }

  function render() {
    updateControls(viewer, shownView());
    for (const picker of pickers) picker.update();
    const view = views.get(shownView());
    if (view) view.render();
  }

  summarise(study);
  fillMethodsAndCommand(study.contents);
  fillPlan(study.contents.plan);
  byId("pickers").append(...pickers.map((picker) => picker.element));
  connectControls(viewer, (direction) => {
    const view = views.get(shownView());
    if (view) view.list.step(direction);
  });
  addEventListener("resize", render);
  addEventListener("hashchange", () => {
    viewer.readFragment();
    render();
  });
  render();
}

startOrExplain(start);
