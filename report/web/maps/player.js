// The slider that the maps of voltages follow, and the button that plays it.
import { byId, clickable } from "../dom.js";
import { intervalText } from "../text.js";

/** @typedef {import("../viewer.js").Viewer} Viewer */

const frameMs = 100;

export class Player {
  /**
   * @param {Viewer} viewer
   * @param {() => void} redraw  what depends on the time
   */
  constructor(viewer, redraw) {
    this.viewer = viewer;
    this.redraw = redraw;
    /** @type {number[]} */
    this.times = [];
    this.frame = 0;
    this.timer = 0;
    this.slider = /** @type {HTMLInputElement} */ (byId("time-slider"));
    this.slider.addEventListener("input", () => this.goTo(this.times[this.slider.valueAsNumber]));
    clickable(byId("play"), () => (this.timer ? this.goTo(this.times[this.frame]) : this.play()));
  }

  /**
   * @param {number[]} times  of the frames
   * @param {number} usual  the time to show until the user chooses one
   */
  update(times, usual) {
    const chosen = parseFloat(this.viewer.settings.time);
    const distances = times.map((time) =>
      Math.abs(time - (Number.isFinite(chosen) ? chosen : usual))
    );
    this.times = times;
    this.frame = distances.indexOf(Math.min(...distances));
    this.slider.max = String(times.length - 1);
    this.slider.valueAsNumber = this.frame;
    byId("time").textContent = this.text();
  }

  text() {
    const time = this.times[this.frame];
    return intervalText([time, time], this.viewer.study.contents.timeUnit);
  }

  /** @param {number} time */
  goTo(time) {
    this.stop();
    this.viewer.change({ time: time.toFixed(1) });
  }

  play() {
    byId("play").textContent = "Pause";
    this.timer = setInterval(() => {
      if (byId("overview").hidden) return this.stop();
      // The address is left alone, as browsers limit how often it may change.
      this.viewer.settings.time = this.times[(this.frame + 1) % this.times.length].toFixed(1);
      this.update(this.times, 0);
      this.redraw();
    }, frameMs);
  }

  stop() {
    clearInterval(this.timer);
    this.timer = 0;
    byId("play").textContent = "Play";
  }
}
