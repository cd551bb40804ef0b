// Painting the scalp maps that ../../page/page_maps.hpp describes.
import { decoded } from "../blocks.js";
import { clickable, svg } from "../dom.js";
import { clippingTo, colours, textAt } from "../frame.js";
import { characterWidth, fitted, scoreText, shortText } from "../text.js";

/** @typedef {import("../picture.js").Picture} Picture */
/** @typedef {import("../viewer.js").Viewer} Viewer */

/**
 * For each shade but the first, the outlines of what lies above its level.
 * @param {string} line
 */
function regionsIn(line) {
  const numbers = new Int16Array(decoded(line));
  let next = 0;
  /** @type {<T>(take: () => T) => T[]} */
  const takeList = (take) => Array.from({ length: numbers[next++] }, take);
  /** @type {() => Point} */
  const takePoint = () => [numbers[next++] / 4096, numbers[next++] / 4096];
  const regions = [];
  while (next < numbers.length) regions.push(takeList(() => takeList(takePoint)));
  return regions;
}

/**
 * @param {MapScale} scale
 * @param {number} value
 */
function shadeOf({ shades }, value) {
  return shades.filter(({ level }, i) => i === 0 || level < value).slice(-1)[0].colour;
}

class HeadPainter {
  /**
   * @param {Viewer} viewer
   * @param {Head} head
   * @param {Point} middle  in pixels
   * @param {number} side
   */
  constructor(viewer, head, middle, side) {
    this.viewer = viewer;
    this.head = head;
    this.middle = middle;
    this.zoom = side / 2 / (head.reach + head.spacing / 4);
  }

  /** @param {Point} point */
  pixelsOf([x, y]) {
    return [this.middle[0] + this.zoom * x, this.middle[1] - this.zoom * y];
  }

  /** @param {Point[][]} lines */
  pathOf(lines, end = "Z") {
    /** @type {(point: Point) => string} */
    const text = (point) => this.pixelsOf(point).map((pixel) => pixel.toFixed(1)).join(" ");
    return lines.map((line) => `M${line.map(text).join("L")}${end}`).join("");
  }

  /**
   * @param {SVGElement} parent
   * @param {string} line
   * @param {MapScale} scale
   */
  paintSurface(parent, line, { shades }) {
    const paths = [[this.head.edge], ...regionsIn(line)].map((lines) => this.pathOf(lines));
    const clip = clippingTo(parent, svg("path", { d: paths[0] }));
    const surface = parent.appendChild(svg("g", { ...clip, "fill-rule": "evenodd" }));
    const drawn = shades.map((shade, i) => ({ ...shade, d: paths[i] })).filter(({ d }) => d);
    for (const { d, colour } of drawn) {
      surface.append(svg("path", { class: "shade", d, fill: colour }));
    }
    for (const { d, level } of drawn.filter(({ isContour }) => isContour)) {
      const stroke = { stroke: colours.ink, "stroke-width": 0.5, opacity: 0.7 };
      const dashes = level < 0 ? "3 2" : "none";
      surface.append(
        svg("path", { class: "contour", d, fill: "none", ...stroke, "stroke-dasharray": dashes }),
      );
    }
  }

  /**
   * @param {SVGElement} parent
   * @param {ShownMap} map
   * @param {string} unit
   * @param {(place: number) => void} choose
   */
  paint(parent, { scale, line, values, marks }, unit, choose) {
    const { study, score } = this.viewer;
    const { contents, mapLines } = study.overview;
    const group = parent.appendChild(svg("g", { class: "map" }));
    if (line !== null) this.paintSurface(group, mapLines[line], contents.scales[scale]);
    const d = this.pathOf(contents.outline, "");
    group.append(svg("path", { class: "outline", d, fill: "none", stroke: colours.ink }));

    const room = this.head.spacing * this.zoom;
    this.head.channels.forEach((channel, place) => {
      const [cx, cy] = this.pixelsOf(this.head.places[place]);
      const value = values[place];
      const spot = group.appendChild(
        clickable(svg("g", { class: "electrode" }), () => choose(place)),
      );
      /** @type {(r: number, look: Attributes) => void} */
      const circle = (r, look) => spot.append(svg("circle", { cx, cy, r, ...look }));
      spot.append(
        svg("title", {}, `${study.nameOf("channel", channel)}: ${scoreText(value, unit)}`),
      );
      circle(room / 2, { opacity: 0 });
      if (Number.isNaN(value)) {
        spot.append(textAt(cx, cy + 4, "×"));
      } else if (line === null) {
        circle(0.34 * room, { fill: shadeOf(contents.scales[scale], value), stroke: colours.ink });
      } else {
        circle(Math.min(1.6, room / 8), {});
      }
      const mark = marks ? marks[place] : 0;
      const r = Math.min(4.5, room / 4);
      if (mark === 2) circle(r, { class: "significant", fill: "white", stroke: colours.ink });
      if (mark === 1) circle(r, { class: "uncorrected", fill: "none", stroke: colours.ink });
      if (channel === score.channel) {
        const reach = line === null ? 0.34 * room + 3 : Math.min(7, room / 2);
        const square = { x: cx - reach, y: cy - reach, width: 2 * reach, height: 2 * reach };
        spot.append(
          svg("rect", { ...square, fill: "none", stroke: colours.ink, "stroke-width": 1.5 }),
        );
      }
    });
  }
}

/**
 * @param {SVGElement} parent
 * @param {MapScale} scale
 * @param {string} unit
 * @param {Box} box
 */
function paintColourBar(parent, { range: [low, high], ticks, shades }, unit, box) {
  const { left, top, width, height } = box;
  /** @type {(value: number) => number} */
  const x = (value) => left + (width * (value - low)) / (high - low);
  const bar = parent.appendChild(svg("g", { class: "colour-bar", "font-size": 11 }));
  for (const { level, colour } of shades) {
    bar.append(
      svg("rect", { x: x(level), y: top, width: x(high) - x(level), height, fill: colour }),
    );
  }
  bar.append(svg("rect", { x: left, y: top, width, height, fill: "none", stroke: colours.faint }));
  for (const tick of ticks.includes(0) ? new Set([low, 0, high]) : [low, high]) {
    bar.append(textAt(x(tick), top + height + 13, shortText(tick), { class: "x-tick" }));
  }
  const name = unit === "unknown" ? "" : unit;
  bar.append(textAt(left + width + 5, top + height, name, { "text-anchor": "start" }));
}

/**
 * Maps side by side in the rest of a picture, with a bar under those that share a scale.
 * @param {Viewer} viewer
 * @param {Picture} picture
 * @param {Head} head
 * @param {ShownMap[]} maps
 * @param {string} unit
 * @param {(place: number) => void} choose  is told which of the head's channels was clicked
 */
export function paintMaps(viewer, picture, head, maps, unit, choose) {
  const cell = (picture.width - 24) / maps.length;
  /** @type {(name: string) => string[]} */
  const linesOfName = (name) =>
    fitted(name, cell - 12 * characterWidth) === name ? [name] : name.split(/(?<=:) (.*)/, 2);
  const names = 3 + 13 * Math.max(...maps.map(({ name }) => linesOfName(name).length));
  const room = picture.height - picture.top - names - 38;
  const side = Math.max(40, Math.min(cell - 6, room));
  const top = picture.top + names + Math.max(0, room - side) / 3;
  /** @type {(place: number) => number} */
  const middleOf = (place) => 12 + (place + 0.5) * cell;
  maps.forEach((map, i) => {
    const lines = linesOfName(map.name);
    lines.forEach((line, row) => {
      const y = top - 5 - 13 * (lines.length - 1 - row);
      const name = textAt(middleOf(i), y, fitted(line, cell - 12 * characterWidth));
      picture.root.appendChild(name).append(svg("title", {}, map.name));
    });
    new HeadPainter(viewer, head, [middleOf(i), top + side / 2], side)
      .paint(picture.root, map, unit, choose);
  });
  const scales = maps.map((map) => map.scale);
  for (const scale of new Set(scales)) {
    const [first, last] = [scales.indexOf(scale), scales.lastIndexOf(scale)];
    const width = Math.min(200, 0.55 * cell * (last - first + 1));
    const box = {
      left: middleOf((first + last) / 2) - width / 2,
      top: top + side + 6,
      width,
      height: 9,
    };
    paintColourBar(picture.root, viewer.study.overview.contents.scales[scale], unit, box);
  }
}

/**
 * @param {string} name
 * @param {Still} still
 * @returns {ShownMap}
 */
export function mapOfStill(name, { scale, lines: [line], values }) {
  return { name, scale, line, values: values.map((value) => (value === null ? NaN : value)) };
}
