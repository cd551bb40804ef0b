// Moving the window and the baseline with the pointer.
import { svg } from "../../../report/web/dom.js";
import { colours } from "../../../report/web/frame.js";

/** @typedef {import("../../../report/web/frame.js").Frame} Frame */
/** @typedef {{name: string, interval: Interval, side: number, from: number}} Grip */

const gripPixels = 7;
/** Less than this is a click, which may choose a waveform. */
const leastDragPixels = 3;
/** A grip's side, if not 0 or 1 for an end. */
const [wholeBand, newBand] = [-1, -2];

export class Dragging {
  /**
   * @param {HTMLElement} figure  which outlasts the pictures in it
   * @param {(name: string, interval: Interval) => void} onDrag
   */
  constructor(figure, onDrag) {
    this.figure = figure;
    this.onDrag = onDrag;
    /** @type {Frame | null} */
    this.frame = null;
    /** @type {[string, Interval][]} */
    this.bands = [];
    /** @type {Grip | null} */
    this.grip = null;
    figure.addEventListener("pointerdown", (event) => {
      this.grip = event.button === 0 ? this.gripAt(event) : null;
    });
    figure.addEventListener("pointermove", (event) => this.move(event));
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => this.grip = null);
  }

  /**
   * Draws their handles.
   * @param {Frame} frame
   * @param {[string, Interval][]} bands  the first is on top, and may be drawn anew
   */
  attach(frame, bands) {
    this.frame = frame;
    this.bands = bands;
    const { top, height } = frame.box;
    for (const [name, interval] of bands) {
      const fill = name === "window" ? "#c99a06" : colours.crowd;
      for (const x of interval.map((time) => frame.x(time))) {
        const box = { x: x - 3, y: top + height - 44, width: 6, height: 26, rx: 3 };
        frame.front.append(svg("rect", { ...box, fill, class: `handle ${name}` }));
      }
    }
  }

  /** @param {PointerEvent} event */
  pixelOf(event) {
    return event.clientX - this.figure.getBoundingClientRect().left;
  }

  /**
   * @param {PointerEvent} event
   * @returns {Grip | null}
   */
  gripAt(event) {
    const { frame, bands } = this;
    if (!frame || bands.length === 0) return null;
    const { left, top, width, height } = frame.box;
    const [from, y] = [
      this.pixelOf(event),
      event.clientY - this.figure.getBoundingClientRect().top,
    ];
    if (y < top || y > top + height || Math.abs(from - left - width / 2) > width / 2 + gripPixels) {
      return null;
    }
    for (const [name, interval] of bands) {
      const [start, end] = interval.map((time) => frame.x(time) - from);
      const side = Math.abs(start) < Math.abs(end) ? 0 : 1;
      if (Math.abs(side ? end : start) <= gripPixels) return { name, interval, side, from };
      if (start < 0 && end > 0) return { name, interval, side: wholeBand, from };
    }
    const [name, interval] = bands[0];
    return name === "window" ? { name, interval, side: newBand, from } : null;
  }

  /** @param {PointerEvent} event */
  move(event) {
    const { frame, grip, figure } = this;
    if (!frame) return;
    if (!grip) {
      const near = this.gripAt(event);
      figure.style.cursor = near ? ["crosshair", "grab"][near.side - newBand] || "ew-resize" : "";
      return;
    }
    const isHeld = figure.hasPointerCapture(event.pointerId);
    if (!isHeld && Math.abs(this.pixelOf(event) - grip.from) < leastDragPixels) return;
    figure.setPointerCapture(event.pointerId);
    const [low, high] = frame.across.range;
    /** @type {(pixel: number) => number} */
    const timeAt = (pixel) => low + ((high - low) * (pixel - frame.box.left)) / frame.box.width;
    /** @type {(time: number) => number} */
    const inEpoch = (time) =>
      Math.max(Math.ceil(low), Math.min(Math.floor(high), Math.round(time)));
    const [now, then] = [this.pixelOf(event), grip.from].map(timeAt);
    const [start, end] = grip.interval;
    const shift = Math.max(low - start, Math.min(high - end, now - then));
    const ends = grip.side === wholeBand
      ? [start + shift, end + shift]
      : [now, grip.side === newBand ? then : grip.interval[1 - grip.side]];
    const [a, b] = ends.map(inEpoch);
    this.onDrag(grip.name, start === end ? [a, a] : [Math.min(a, b), Math.max(a, b)]);
  }
}
