// Puts the page of a point-wise test together.
import { byId, html, isBrowserShortcut } from "../dom.js";
import { fillMethodsAndCommand } from "../record_view.js";
import { startOrExplain } from "../starting.js";
import { connectTabs } from "../tabs.js";
import { counted } from "../text.js";
import { plotChannel } from "./channel_plot.js";
import { ClusterTable } from "./cluster_table.js";
import { Raster } from "./raster.js";
import { Results } from "./results.js";
import { outlineMeaning } from "./wording.js";

/** @param {string[]} sentences */
function foldedSentences(sentences) {
  const lines = sentences.map((sentence) => html("p", {}, sentence));
  if (lines.length <= 4) return lines;
  const rest = lines.splice(3);
  return [...lines, html("details", {}, html("summary", {}, `${rest.length} more`), ...rest)];
}

/** @param {Results} results */
function fillTexts(results) {
  const { subject, inputs, channels, samples, sentences, caveat } = results.contents;
  document.title = `erpmeter pointwise: ${subject}`;
  byId("summary").textContent = `pointwise · ${inputs} · ${counted(channels.length, "channel")} × ${
    counted(samples, "sample")
  }`;
  byId("subject").textContent = subject;
  byId("sentences").append(...foldedSentences(sentences));
  byId("caveat").textContent = caveat;
  byId("outline-meaning").textContent = outlineMeaning(results);
  fillMethodsAndCommand(results.contents);
}

/** @param {Record<string, () => void>} actions  by key, in lower case */
function connectKeys(actions) {
  addEventListener("keydown", (event) => {
    const action = actions[event.key.toLowerCase()];
    const isTaken = event.target instanceof HTMLSelectElement || byId("results").hidden;
    if (!action || isTaken || isBrowserShortcut(event)) return;
    event.preventDefault();
    action();
  });
}

function start() {
  const results = new Results();
  const { channels } = results.contents;
  const channelField = /** @type {HTMLSelectElement} */ (byId("channel"));
  const negativeUp = /** @type {HTMLInputElement} */ (byId("negative-up"));
  /** @type {Cluster | null} */
  let highlighted = null;
  const raster = new Raster(results, showChannel);
  const table = new ClusterTable(results, (one) => highlight(one === highlighted ? null : one));

  function showChannel(channel = channelField.selectedIndex) {
    if (channel < 0 || channel >= channels.length) return;
    channelField.selectedIndex = channel;
    raster.markChannel(channel);
    plotChannel(results, channel, negativeUp.checked);
  }

  /** @param {Cluster | null} cluster */
  function highlight(cluster) {
    highlighted = cluster;
    if (cluster) channelField.selectedIndex = cluster.peakChannel;
    table.mark(cluster);
    render();
  }

  function render() {
    if (byId("results").hidden) return;
    raster.draw(highlighted);
    showChannel();
  }

  fillTexts(results);
  channelField.append(...channels.map(({ label }) => html("option", {}, label)));
  channelField.selectedIndex = results.strongestChannel();
  for (const field of [channelField, negativeUp]) {
    field.addEventListener("change", () => showChannel());
  }
  connectKeys({
    arrowup: () => showChannel(channelField.selectedIndex - 1),
    arrowdown: () => showChannel(channelField.selectedIndex + 1),
    u: () => negativeUp.click(),
    escape: () => highlight(null),
  });
  connectTabs(["results", "record"]);
  // The window may have been resized while the plots were hidden.
  byId("show-results").addEventListener("click", render);
  addEventListener("resize", render);
  render();
}

startOrExplain(start);
