// A titled SVG picture that can be saved.
// Looks are set in attributes rather than CSS, so that the saved file keeps them.
import { clickable, download, html, svg, svgImage } from "./dom.js";
import { colours, Frame } from "./frame.js";
import { characterWidth, fitted } from "./text.js";

/** About 300 pixels to the inch. */
const pngZoom = 3;

export class Picture {
  /**
   * Replaces what the figure showed.
   * @param {HTMLElement} figure
   * @param {string} title
   * @param {string} subtitle
   */
  constructor(figure, title, subtitle) {
    this.width = Math.max(240, figure.clientWidth);
    this.height = 0;
    /** Where the next thing goes. */
    this.top = 54;
    this.root = svg(
      "svg",
      {
        role: "img",
        "font-family": "Helvetica, Arial, sans-serif",
        "font-size": 12,
        fill: colours.ink,
      },
      svg("rect", { width: "100%", height: "100%", fill: "white" }),
      svg(
        "text",
        { x: 16, y: 23, "font-size": 14, "font-weight": "bold" },
        fitted(title, this.width - 140, 14),
      ),
      svg("text", { x: 16, y: 41, fill: colours.faint }, fitted(subtitle, this.width - 24)),
    );
    this.root.setAttribute("aria-label", `${title}. ${subtitle}`);
    this.setHeight(Math.max(200, figure.clientHeight));
    const name = `${title} ${subtitle}`.replace(/[^A-Za-z0-9]+/g, "-").replace(/^-|-$/g, "").slice(
      0,
      100,
    );
    const buttons = [
      clickable(
        html("button", { title: "Save as SVG" }, "SVG"),
        () => this.saveSvg(name || "plot"),
      ),
      clickable(
        html("button", { title: "Save as PNG" }, "PNG"),
        () => this.savePng(name || "plot"),
      ),
    ];
    figure.replaceChildren(this.root, html("span", { class: "saving" }, "Save", ...buttons));
  }

  text() {
    return new XMLSerializer().serializeToString(this.root);
  }

  /** @param {string} name */
  saveSvg(name) {
    download(`${name}.svg`, "image/svg+xml", this.text());
  }

  /** @param {string} name */
  async savePng(name) {
    const image = svgImage(this.text());
    await image.decode();
    const [width, height] = [this.width, this.height].map((side) => Math.round(pngZoom * side));
    const canvas = html("canvas", { width, height });
    const context = canvas.getContext("2d");
    if (context) context.drawImage(image, 0, 0, width, height);
    canvas.toBlob((png) => png && download(`${name}.png`, "image/png", png));
  }

  /** @param {number} height */
  setHeight(height) {
    this.height = height;
    this.root.setAttribute("width", String(this.width));
    this.root.setAttribute("height", String(height));
    this.root.setAttribute("viewBox", `0 0 ${this.width} ${height}`);
  }

  /** @param {{text: string, stroke: Attributes}[]} entries */
  legend(entries) {
    let x = 16;
    for (const entry of entries) {
      const text = fitted(entry.text, this.width - 60);
      const width = 44 + text.length * 12 * characterWidth;
      if (x > 16 && x + width > this.width + 10) [x, this.top] = [16, this.top + 17];
      this.root.append(
        svg("path", { ...entry.stroke, d: `M${x} ${this.top + 4}h20` }),
        svg("text", { x: x + 25, y: this.top + 8 }, text),
      );
      x += width;
    }
    if (entries.length > 0) this.top += 22;
  }

  /**
   * One frame that fills the rest of the picture.
   * @param {Axis} across
   * @param {Axis} up
   */
  frame(across, up) {
    const height = Math.max(60, this.height - this.top - 46);
    return new Frame(
      this.root,
      { left: 64, top: this.top, width: this.width - 84, height },
      across,
      up,
    );
  }
}
