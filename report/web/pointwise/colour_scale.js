// Colours for a statistic. None is so dark as to hide a black outline.
import { html, svg } from "../dom.js";

/** Blue and red, and a scale that darkens steadily, serve colour-blind readers too. */
const palettes = {
  t: [[40, 112, 184], [140, 190, 224], [248, 248, 248], [244, 166, 132], [204, 48, 44]],
  F: [[252, 251, 245], [254, 222, 146], [246, 150, 56], [200, 68, 20]],
};

/** So that a map of weak statistics looks weak. */
const leastReach = { t: 3, F: 5 };

export class ColourScale {
  /**
   * @param {"t" | "F"} statistic
   * @param {Float64Array} values
   */
  constructor(statistic, values) {
    const sizes = values.filter(Number.isFinite).map(Math.abs);
    const reach = sizes.reduce((a, b) => Math.max(a, b), leastReach[statistic]);
    this.palette = palettes[statistic];
    /** @type {Interval} */
    this.range = [statistic === "t" ? -reach : 0, reach];
  }

  /**
   * Red, green and blue.
   * @param {number} value
   */
  colourOf(value) {
    const { palette, range: [low, high] } = this;
    const share = Math.max(0, Math.min(1, ((value || 0) - low) / (high - low)));
    const place = share * (palette.length - 1);
    const below = Math.min(Math.floor(place), palette.length - 2);
    return palette[below].map((part, i) => part + (palette[below + 1][i] - part) * (place - below));
  }

  /**
   * A pixel for each value.
   * @param {Float64Array} values  row by row
   * @param {number} columns
   */
  paint(values, columns) {
    const pixels = new ImageData(columns, values.length / columns);
    values.forEach((value, i) => pixels.data.set([...this.colourOf(value), 255], 4 * i));
    const context = blankCanvas(pixels.width, pixels.height);
    context.putImageData(pixels, 0, 0);
    return context.canvas;
  }

  paintBar() {
    const [low, high] = this.range;
    const steps = Float64Array.from({ length: 101 }, (_, i) => low + ((high - low) * i) / 100);
    return this.paint(steps, steps.length);
  }
}

/**
 * An SVG image is saved with its axes. It has the screen's resolution, lest the browser blur it.
 * @param {HTMLCanvasElement} cells
 * @param {Box} box
 */
export function imageOf(cells, { left, top, width, height }) {
  const context = blankCanvas(width * devicePixelRatio, height * devicePixelRatio);
  context.imageSmoothingEnabled = false;
  context.drawImage(cells, 0, 0, context.canvas.width, context.canvas.height);
  const href = context.canvas.toDataURL();
  return svg("image", { x: left, y: top, width, height, preserveAspectRatio: "none", href });
}

/**
 * @param {number} width
 * @param {number} height
 */
function blankCanvas(width, height) {
  const canvas = html("canvas", { width: Math.ceil(width), height: Math.ceil(height) });
  const context = canvas.getContext("2d");
  if (!context) throw new Error("this browser cannot draw on a canvas");
  return context;
}
