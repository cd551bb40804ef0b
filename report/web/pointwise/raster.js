// The map of the statistic over channels and time, with what is significant outlined.
import { byId, svg } from "../dom.js";
import { colours, Frame, textAt } from "../frame.js";
import { Picture } from "../picture.js";
import { characterWidth, fitted } from "../text.js";
import { ColourScale, imageOf } from "./colour_scale.js";
import { hideReadout, showReadout } from "./readout.js";
import { outlinePath, outsidePath } from "./regions.js";
import { clusterText, correctionName, significanceText } from "./wording.js";

const labelSize = 11;
const outlineStroke = { stroke: "black", "stroke-width": 1.4, "stroke-linecap": "square" };
const highlightStroke = { stroke: "black", "stroke-dasharray": "2 2" };

/**
 * @param {SVGElement} parent
 * @param {ColourScale} scale
 * @param {string} statistic
 * @param {Box} box
 */
function drawColourBar(parent, scale, statistic, box) {
  const group = parent.appendChild(svg("g", { class: "colour-bar" }));
  const frame = new Frame(group, box, { range: scale.range }, { range: [0, 1], isBare: true });
  frame.data.append(imageOf(scale.paintBar(), box));
  group.append(textAt(box.left - 10, box.top + 9, statistic, { "font-style": "italic" }));
}

export class Raster {
  /**
   * @param {import("./results.js").Results} results
   * @param {(channel: number) => void} choose
   */
  constructor(results, choose) {
    const { contents, statistics } = results;
    this.results = results;
    this.scale = new ColourScale(contents.statistic, statistics);
    this.cells = this.scale.paint(statistics, contents.samples);
    this.rowHeight = Math.max(3, Math.min(40, Math.floor(480 / contents.channels.length)));
    /** @type {Box} */
    this.box = { left: 0, top: 0, width: 0, height: 0 };

    this.outline = outlinePath(results.significantRegions(), contents);
    this.rowMark = svg("path", { class: "row-mark", fill: colours.main });
    this.target = svg("rect", { class: "points", fill: "none", "pointer-events": "all" });
    this.target.addEventListener("click", (event) => choose(this.cellUnder(event).channel));
    this.target.addEventListener("pointerleave", hideReadout);
    this.target.addEventListener("pointermove", (event) => {
      showReadout(results, this.cellUnder(event), event);
    });
  }

  /** @param {MouseEvent} event */
  cellUnder({ clientX, clientY }) {
    const { channels, samples } = this.results.contents;
    const { left, top, width, height } = this.target.getBoundingClientRect();
    /** @type {(share: number, count: number) => number} */
    const placeOf = (share, count) => Math.max(0, Math.min(count - 1, Math.floor(share * count)));
    return {
      channel: placeOf((clientY - top) / height, channels.length),
      sample: placeOf((clientX - left) / width, samples),
    };
  }

  /** @param {Cluster | null} cluster  to highlight */
  draw(cluster) {
    const { results, rowHeight, scale } = this;
    const { contents } = results;
    const { channels, samples, statistic, subject } = contents;
    const picture = new Picture(byId("raster"), `${statistic} at each point`, subject);
    picture.legend([
      { text: `${significanceText(contents)} (${correctionName(contents)})`, stroke: outlineStroke },
      ...(cluster ? [{ text: clusterText(results, cluster), stroke: highlightStroke }] : []),
    ]);
    const longest = Math.max(...channels.map(({ label }) => label.length));
    const labelWidth = Math.min(picture.width / 4, (longest + 1) * labelSize * characterWidth);
    const left = Math.round(Math.max(48, labelWidth + 28));
    const [width, height] = [picture.width - left - 20, channels.length * rowHeight];
    const box = { left, top: picture.top, width, height };
    const barBox = { left, top: box.top + height + 50, width: Math.min(width, 300), height: 10 };
    this.box = box;
    picture.setHeight(barBox.top + 36);

    const map = picture.root.appendChild(svg("g", { class: "map" }));
    const across = { range: results.spanOf(), title: results.timeTitle };
    const frame = new Frame(map, box, across, { range: [0, 1], isBare: true });
    frame.data.append(imageOf(this.cells, box));
    const transform = `translate(${left} ${box.top}) scale(${width / samples} ${rowHeight})`;
    const overlay = svg("g", { transform, fill: "none" }, ...this.outlines(cluster));
    for (const [name, value] of Object.entries({ x: left, y: box.top, width, height })) {
      this.target.setAttribute(name, String(value));
    }
    frame.front.append(...this.channelLabels(labelWidth), overlay, this.rowMark, this.target);
    drawColourBar(picture.root, scale, statistic, barBox);
  }

  /**
   * In units of cells.
   * @param {Cluster | null} cluster  for which the rest is veiled
   */
  outlines(cluster) {
    const { contents } = this.results;
    /** @type {(name: string, d: string, stroke: Attributes) => SVGElement} */
    const line = (name, d, stroke) =>
      svg("path", { class: name, d, ...stroke, "vector-effect": "non-scaling-stroke" });
    const stroke = this.rowHeight < 6 ? { ...outlineStroke, "stroke-width": 0.8 } : outlineStroke;
    const outline = line("outline", this.outline, stroke);
    if (!cluster) return [outline];
    const region = this.results.regionOf(cluster);
    return [
      outline,
      svg("path", { d: outsidePath(region, contents), fill: "white", opacity: 0.7 }),
      line("highlight", outlinePath(region, contents), highlightStroke),
    ];
  }

  /**
   * As many as there is room for.
   * @param {number} width
   */
  channelLabels(width) {
    const stride = Math.ceil((labelSize + 1) / this.rowHeight);
    const look = { class: "channel-label", dy: 4, "text-anchor": "end", "font-size": labelSize };
    return this.results.contents.channels.map(({ label }, channel) =>
      textAt(this.box.left - 11, this.middleOf(channel), fitted(label, width, labelSize), look)
    ).filter((_, channel) => channel % stride === 0);
  }

  /** @param {number} channel */
  middleOf(channel) {
    return this.box.top + (channel + 0.5) * this.rowHeight;
  }

  /**
   * Points at a row from both sides, since a frame round it would read as an outline.
   * @param {number} channel
   */
  markChannel(channel) {
    const [{ left, width }, y] = [this.box, this.middleOf(channel)];
    const arrows = `M${left - 1} ${y}l-8 -5v10zM${left + width + 1} ${y}l8 -5v10z`;
    this.rowMark.setAttribute("d", arrows);
  }
}
