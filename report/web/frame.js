// A plotting area with axes.
import { blockText } from "./blocks.js";
import { svg } from "./dom.js";
import { characterWidth, fitted, shortText } from "./text.js";

/** @type {Look} */
const look = JSON.parse(blockText("look"));

/** Colour-blind readers can tell them apart. Those of a series are the ones that figures have. */
export const colours = {
  ink: "#1c2530",
  faint: "#5a6675",
  rule: "#e4e8ed",
  crowd: "#8f9cab",
  main: "#0072b2",
  light: "#56b4e9",
  mark: "#d55e00",
  window: "#fdf5db",
  baseline: "#e9edf2",
  series: look.series,
};

/**
 * Round numbers in a range, about `spacing` apart in a length of `pixels`.
 * @param {Interval} range
 * @param {number} pixels
 * @param {number} spacing
 */
function ticksIn([low, high], pixels, spacing, leastStep = 0) {
  const rough = Math.max(leastStep, (high - low) / Math.max(2, pixels / spacing));
  const [step] = look.roundSteps.find(([, widest]) => widest >= rough) || [rough];
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

/**
 * The range of the finite values, widened by a share of itself. It is never empty.
 * @param {Iterable<number>} values
 * @returns {Interval}
 */
export function rangeOf(values, margin = 0.06) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (low > high) return [-1, 1];
  const size = Math.max(Math.abs(low), Math.abs(high));
  const pad = high - low > 1e-9 * size ? margin * (high - low) : 0.05 * size || 1;
  return [low - pad, high + pad];
}

/**
 * At most `count` of the items, evenly spread.
 * @template T
 * @param {T[]} items
 * @param {number} count
 */
export function evenSample(items, count) {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, i) => items[Math.floor((i * items.length) / count)]);
}

/**
 * @param {number} x
 * @param {number} y
 * @param {string} text
 * @param {Attributes} attributes
 */
export function textAt(x, y, text, attributes = {}) {
  return svg(
    "text",
    { x: x.toFixed(2), y: y.toFixed(2), "text-anchor": "middle", ...attributes },
    text,
  );
}

let clipCount = 0;

/**
 * The attribute that keeps a group inside an outline.
 * @param {SVGElement} parent
 * @param {SVGElement} outline
 */
export function clippingTo(parent, outline) {
  const id = `clip${clipCount++}`;
  parent.append(svg("clipPath", { id }, outline));
  return { "clip-path": `url(#${id})` };
}

export class Frame {
  /**
   * @param {SVGElement} parent
   * @param {Box} box
   * @param {Axis} across
   * @param {Axis} up
   */
  constructor(parent, box, across, up) {
    this.box = box;
    this.across = across;
    this.up = up;
    const { left: x, top: y, width, height } = box;
    const clip = clippingTo(parent, svg("rect", { x, y, width, height }));
    /** Layers, from back to front. The last is not clipped. */
    this.back = svg("g", clip);
    this.rules = svg("g", { fill: colours.faint });
    this.data = svg("g", { ...clip, fill: "none", "stroke-linejoin": "round" });
    this.front = svg("g");
    parent.append(this.back, this.rules, this.data, this.front);
    this.drawAxes();
  }

  /** @param {number} value */
  x(value) {
    const [low, high] = this.across.range;
    return this.box.left + (this.box.width * (value - low)) / (high - low);
  }

  /** @param {number} value */
  y(value) {
    const [low, high] = this.up.range;
    return this.box.top +
      (this.box.height * (this.up.isReversed ? value - low : high - value)) / (high - low);
  }

  drawAxes() {
    const { left, top, width, height } = this.box;
    const bottom = top + height;
    for (
      const tick of ticksIn(this.up.range, height, height < 150 ? 26 : 48, this.up.isCount ? 1 : 0)
    ) {
      const y = this.y(tick);
      this.rules.append(
        svg("path", { d: `M${left} ${y}h${width}`, stroke: colours.ink, opacity: 0.07 }),
      );
      if (this.up.isBare) continue;
      this.rules.append(
        textAt(left - 7, y, shortText(tick), { class: "y-tick", dy: 4, "text-anchor": "end" }),
      );
    }
    for (const tick of ticksIn(this.across.range, width, 76, this.across.isCount ? 1 : 0)) {
      const x = this.x(tick);
      this.rules.append(svg("path", { d: `M${x} ${bottom}v4`, stroke: colours.faint }));
      if (!this.across.isBare) {
        this.rules.append(textAt(x, bottom + 17, shortText(tick), { class: "x-tick" }));
      }
    }
    this.rules.append(
      svg("path", { d: `M${left} ${top}V${bottom}h${width}`, fill: "none", stroke: colours.faint }),
    );
    if (this.across.title) {
      this.front.append(textAt(left + width / 2, bottom + 36, fitted(this.across.title, width)));
    }
    if (this.up.title) {
      const transform = `translate(${left - 46} ${top + height / 2}) rotate(-90)`;
      this.front.append(textAt(0, 0, fitted(this.up.title, height + 70), { transform }));
    }
  }

  /**
   * Lines through points, with gaps at those that are not finite.
   * @param {ArrayLike<number>} xs
   * @param {ArrayLike<number>} ys
   */
  pathThrough(xs, ys) {
    let path = "";
    for (let i = 0; i < xs.length; i++) {
      if (!Number.isFinite(xs[i] + ys[i])) continue;
      const pen = Number.isFinite(xs[i - 1] + ys[i - 1]) ? "L" : "M";
      path += `${pen}${Math.round(10 * this.x(xs[i])) / 10} ${Math.round(10 * this.y(ys[i])) / 10}`;
    }
    return path;
  }

  /**
   * @param {Point[]} points
   * @param {Attributes} attributes
   */
  line(points, attributes) {
    const d = this.pathThrough(points.map((point) => point[0]), points.map((point) => point[1]));
    return this.data.appendChild(svg("path", { d, ...attributes }));
  }

  /**
   * @param {number} x
   * @param {Attributes} attributes
   */
  upright(x, attributes) {
    return this.line([[x, this.up.range[0]], [x, this.up.range[1]]], attributes);
  }

  /**
   * @param {Point} point
   * @param {Attributes} attributes
   */
  dot([x, y], attributes) {
    return this.data.appendChild(
      svg("circle", { cx: this.x(x).toFixed(2), cy: this.y(y).toFixed(2), ...attributes }),
    );
  }

  /**
   * @param {Interval} interval
   * @param {string} fill
   */
  band([start, end], fill) {
    const width = Math.max(3, this.x(end) - this.x(start));
    const x = (this.x(start) + this.x(end) - width) / 2;
    this.back.append(svg("rect", { x, width, y: this.box.top, height: this.box.height, fill }));
  }

  /**
   * Text that stays inside the frame, and legible over lines.
   * @param {number} x  in pixels
   * @param {number} y
   * @param {string} text
   * @param {Attributes} attributes
   */
  caption(x, y, text, attributes = {}) {
    const { left, top, width, height } = this.box;
    const shown = fitted(text, width);
    const half = (shown.length * 13 * characterWidth) / 2 + 3;
    this.front.append(textAt(
      Math.max(left + half, Math.min(left + width - half, x)),
      Math.max(top + 13, Math.min(top + height - 5, y)),
      shown,
      {
        stroke: "white",
        "stroke-width": 3,
        "stroke-opacity": 0.8,
        "paint-order": "stroke",
        "pointer-events": "none",
        ...attributes,
      },
    ));
  }

  /** @param {string} text */
  notice(text) {
    const { left, top, width, height } = this.box;
    this.caption(left + width / 2, top + (height < 200 ? 0 : 36), text, {
      class: "plot-notice",
      fill: colours.faint,
    });
  }
}
