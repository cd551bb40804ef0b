// Independent components: where each is on the scalp, and what it does over time.
import { decoded } from "../blocks.js";
import { html, svg } from "../dom.js";
import { colours, textAt } from "../frame.js";
import { counted, shortText } from "../text.js";

/** @param {number} weight  from -1 to 1 */
function weightColour(weight) {
  const full = weight > 0 ? [178, 24, 43] : [33, 102, 172];
  return `rgb(${full.map((part) => Math.round(255 + (part - 255) * Math.abs(weight)))})`;
}

/**
 * A dot for each channel that has a place, seen from above with the nose up.
 * @param {IcaDetails} ica
 * @param {Int8Array} weights
 */
function headOf({ places, channels }, weights) {
  const located = places.flatMap((place) => place ? [place] : []);
  const scale = 40 / Math.max(1, ...located.map((place) => Math.hypot(...place)));
  const r = Math.min(7, 30 / Math.sqrt(located.length));
  const strongest = Math.max(1, ...weights.map((weight, i) => places[i] ? Math.abs(weight) : 0));
  const outline = { fill: "none", stroke: colours.crowd };
  return svg(
    "g",
    { transform: "translate(50 50)" },
    svg("circle", { r: scale, ...outline }),
    svg("path", { d: `M-6 ${-scale}l6 -9l6 9`, ...outline }),
    ...places.flatMap((place, i) => {
      if (!place) return [];
      const dot = { cx: scale * place[0], cy: -scale * place[1], r, stroke: colours.rule };
      const name = svg("title", {}, channels[i]);
      return [svg("circle", { ...dot, fill: weightColour(weights[i] / strongest) }, name)];
    }),
  );
}

/**
 * @param {IcaDetails} ica
 * @param {number} index
 */
function componentCard(ica, index) {
  const { isRemoved, eog, correlation, map, envelope } = ica.components[index];
  const weights = new Int8Array(decoded(map));
  const values = new Int8Array(decoded(envelope));
  const hasHead = ica.places.some(Boolean);
  const left = hasHead ? 106 : 4;
  const points = [...values].map((value, i) =>
    `${(left + ((336 - left) * i) / values.length).toFixed(1)},${(44 - 0.3 * value).toFixed(1)}`
  );
  const strongest = [...weights.keys()].sort((a, b) => Math.abs(weights[b]) - Math.abs(weights[a]));
  const where = strongest.slice(0, 3).map((i) => ica.channels[i]).join(", ");
  return html(
    "figure",
    { class: isRemoved ? "bad" : "" },
    html(
      "figcaption",
      {},
      html("strong", {}, `Component ${index + 1}${isRemoved ? ", removed" : ""}`),
      eog ? ` · r = ${correlation.toFixed(2).replace("-", "−")} with ${eog}` : "",
    ),
    svg(
      "svg",
      { viewBox: "0 0 340 100", "font-size": 11, role: "img" },
      hasHead ? headOf(ica, weights) : "",
      svg("polyline", {
        points: points.join(" "),
        fill: "none",
        stroke: colours.ink,
        "stroke-width": 0.6,
      }),
      textAt(left, 97, `strongest at ${where}`, { "text-anchor": "start", fill: colours.faint }),
    ),
  );
}

/** @param {IcaDetails} ica */
export function componentsSection(ica) {
  /** @param {boolean} isRemoved */
  const cardsOf = (isRemoved) =>
    [...ica.components.keys()]
      .filter((i) => ica.components[i].isRemoved === isRemoved)
      .map((i) => componentCard(ica, i));
  const [removed, kept] = [cardsOf(true), cardsOf(false)];
  return html(
    "div",
    { class: "components" },
    html("h3", {}, `ICA: ${removed.length} of ${counted(ica.components.length, "component")} removed`),
    html(
      "p",
      { class: "faint" },
      "Each has its weights on the head, where red and blue are opposite signs, and its course " +
        `over ${shortText(ica.seconds, 3)} s from the middle of the data. A blink is strongest ` +
        "at the eyes and forehead, and comes as single spikes.",
    ),
    html("div", { class: "cards wide" }, ...removed),
    html(
      "details",
      removed.length > 0 ? {} : { open: "" },
      html("summary", {}, `The ${kept.length} that were kept`),
      html("div", { class: "cards wide" }, ...kept),
    ),
  );
}
