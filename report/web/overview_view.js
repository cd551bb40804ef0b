// The study at a glance: its grand averages, its maps, and whose the flags are.
import { byId, svg } from "./dom.js";
import { colours } from "./frame.js";
import { mapOfStill, paintMaps } from "./maps/head.js";
import { Player } from "./maps/player.js";
import { PagedList } from "./paged_list.js";
import { Picture } from "./picture.js";
import { counted, intervalText } from "./text.js";
import { drawCurve, shade, waveformAxes } from "./traces.js";

/** @typedef {import("./viewer.js").Viewer} Viewer */

const mostAveragesShown = 8;
const mostMapsShown = 4;

/**
 * The places of at most so many waves: the last difference, and a run of others that has the bin.
 * @param {GrandWave[]} waves
 * @param {number} bin
 * @param {number} most
 */
function wavesToShow(waves, bin, most) {
  const places = [...waves.keys()];
  if (waves.length <= most) return places;
  const difference = places.filter((i) =>
    waves[i].isDifference && [bin, null].includes(waves[i].bin)
  );
  const plain = places.filter((i) => !waves[i].isDifference);
  const room = most - Math.min(1, difference.length);
  const first = Math.max(
    0,
    Math.min(plain.findIndex((i) => waves[i].bin === bin), plain.length - room),
  );
  return [...plain.slice(first, first + room), ...difference.slice(-1)];
}

export class OverviewView {
  /** @param {Viewer} viewer */
  constructor(viewer) {
    const { study, flags } = viewer;
    this.viewer = viewer;
    this.player = new Player(viewer, () => this.drawTime());
    /** @type {(time: number) => void} */
    this.moveCursor = () => {};
    byId("flag-sentence").textContent = flags.sentence();
    this.list = new PagedList(byId("flag-counts"), (source) => flags.entry(source), (source) => {
      viewer.score = study.score(flags.ofSource[source][0]);
      viewer.change({ view: "waveforms", queue: "file" });
    });
  }

  render() {
    const { study, score, flags } = this.viewer;
    const scene = study.overview.sceneOf(score.measure);
    this.list.show(flags.sources, -1);
    if (!scene) return;
    const times = study.contents.axes[scene.axis];
    const [start, end] = study.usualPlacement(score).window;
    this.player.update(scene.frames.map((sample) => times[sample]), (start + end) / 2);
    byId("player").hidden = scene.films.length === 0;
    this.drawAverages(scene);
    this.drawScores(scene);
    this.drawTime();
  }

  /** @param {Scene} scene */
  drawAverages(scene) {
    const { viewer } = this;
    const { study, score } = viewer;
    const waves = wavesToShow(scene.waves, score.bin, mostAveragesShown).map((i) => scene.waves[i]);
    const notes = [
      study.nameOf("channel", score.channel),
      waves.length < scene.waves.length
        ? `${waves.length} of ${counted(scene.waves.length, "wave")}`
        : "",
      scene.lacksBins ? "the page had no room for all bins" : "",
      scene.lacksSources ? "without the files whose times differ from the first's" : "",
    ];
    const picture = new Picture(
      byId("grand-average"),
      "Grand average",
      notes.filter(Boolean).join(" · "),
    );
    const lines = waves.map((wave) => ({
      score,
      curve: study.overview.curveOf(scene, wave, score.channel),
      text: wave.sources > 0 && !study.contents.sources[0].isSummary
        ? `${wave.name} (n = ${wave.sources.toLocaleString("en")})`
        : wave.name,
      stroke: { ...study.strokeOfWave(wave), "stroke-width": 2 },
    }));
    picture.legend(lines);
    const { across, up } = waveformAxes(viewer, lines);
    const frame = picture.frame(across, up);
    shade(frame, study.usualPlacement(score), true);
    for (const { curve, stroke } of lines) drawCurve(frame, curve, stroke);
    if (lines.length === 0) frame.notice("No bin has any trials");
    if (scene.films.length === 0) return;

    const cursor = frame.upright(0, { class: "cursor", stroke: colours.mark, "stroke-width": 1.5 });
    // It ends above the names of the window and baseline.
    const { left: x, top: y, width, height } = frame.box;
    this.moveCursor = (time) =>
      cursor.setAttribute("d", `M${frame.x(time)} ${y}L${frame.x(time)} ${y + height - 18}`);
    const area = frame.front.appendChild(
      svg("rect", { class: "clickable", x, y, width, height, opacity: 0 }),
    );
    area.addEventListener("click", ({ clientX }) => {
      const [low, high] = across.range;
      this.player.goTo(
        low + ((high - low) * (clientX - area.getBoundingClientRect().left)) / width,
      );
    });
  }

  /**
   * @param {string} id  of the figure
   * @param {[string, string]} titles
   * @param {Scene} scene
   * @param {boolean} areScores  rather than voltages
   * @param {(wave: number, head: Head) => ShownMap} mapOf
   */
  drawMaps(id, [title, subtitle], scene, areScores, mapOf) {
    const { viewer } = this;
    const { study, score } = viewer;
    const head = scene.head === null ? null : study.overview.contents.heads[scene.head];
    const shown = wavesToShow(scene.waves, score.bin, mostMapsShown);
    const note = shown.length < scene.waves.length
      ? ` · ${shown.length} of ${scene.waves.length} maps; choose a bin for others`
      : "";
    const picture = new Picture(
      byId(id),
      title,
      head ? subtitle + note : "No map: none of these channels has a location.",
    );
    if (!head || scene.waves.length === 0) return;
    const maps = shown.map((wave) => mapOf(wave, head));
    const first = study.nearest({ ...score, source: 0, channel: head.channels[0] });
    const unit = areScores ? first.unit : study.contents.channels[first.channel].unit;
    paintMaps(
      viewer,
      picture,
      head,
      maps,
      unit,
      (place) => viewer.choose("channel", head.channels[place]),
    );
  }

  /** @param {Scene} scene */
  drawScores(scene) {
    const { study, score } = this.viewer;
    const { maps } = study.overview.contents.scores[score.measure] || { maps: [] };
    const window = study.hasOwnWindow(score)
      ? "in each person's own window"
      : intervalText(study.usualPlacement(score).window, study.contents.timeUnit);
    const what = study.contents.sources[0].isSummary
      ? "Scores of the grand average"
      : "Mean of the scores";
    this.drawMaps(
      "score-maps",
      [study.nameOf("measure", score.measure), `${what}, ${window}`],
      scene,
      true,
      (wave) => mapOfStill(scene.waves[wave].name, maps[wave]),
    );
  }

  drawTime() {
    const { study: { overview }, score } = this.viewer;
    const scene = overview.sceneOf(score.measure);
    if (!scene) return;
    const { frame, times } = this.player;
    this.moveCursor(times[frame]);
    const source = overview.contents.isByLabels ? "their labels" : "the first file";
    this.drawMaps(
      "time-maps",
      [`Grand average at ${this.player.text()}`, `Channels are placed by ${source}`],
      scene,
      false,
      (wave, head) => ({
        name: scene.waves[wave].name,
        scale: scene.films[wave].scale,
        line: scene.films[wave].lines[frame],
        values: head.channels.map((channel) =>
          overview.samplesOf(scene, scene.waves[wave], channel)[scene.frames[frame]]
        ),
      }),
    );
  }
}
