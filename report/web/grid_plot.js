// Waveforms side by side.
import { clickable, svg } from "./dom.js";
import { colours, Frame, textAt } from "./frame.js";
import { Picture } from "./picture.js";
import { fitted, scoreText } from "./text.js";
import { drawInFull, shade, subtitleOf, tracesOf, waveformAxes } from "./traces.js";

/** @typedef {import("./viewer.js").Viewer} Viewer */

const mostInGrid = 120;

/**
 * Small multiples on one scale.
 * @param {Viewer} viewer
 * @param {HTMLElement} figure
 * @param {Dimension} dimension
 */
export function plotGrid(viewer, figure, dimension) {
  const { study, score } = viewer;
  const all = study.along(score, dimension);
  const first = Math.floor(all.findIndex(({ id }) => id === score.id) / mostInGrid) * mostInGrid;
  const scores = all.slice(first, first + mostInGrid);
  const note = scores.length < all.length
    ? ` · ${first + 1} to ${first + scores.length} of ${all.length}`
    : "";
  const traces = tracesOf(viewer, scores);
  const { across, up } = waveformAxes(viewer, traces);
  const picture = new Picture(
    figure,
    study.nameOf("measure", score.measure),
    subtitleOf(viewer, dimension) + note,
  );

  const [left, bottom] = [58, 42];
  const room = { width: picture.width - left - 22, height: picture.height - picture.top - bottom };
  const squarish = Math.round(Math.sqrt((scores.length * room.width) / room.height / 1.5));
  const columns = Math.max(1, Math.min(scores.length, squarish, Math.floor(room.width / 165)));
  const rows = Math.ceil(scores.length / columns);
  const cell = {
    width: room.width / columns,
    height: Math.max(104, Math.floor(room.height / rows)),
  };
  picture.setHeight(picture.top + rows * cell.height + bottom);
  const middle = picture.top + Math.min(room.height, rows * cell.height) / 2;
  picture.root.append(
    textAt(left + room.width / 2, picture.height - 10, across.title),
    textAt(0, 0, up.title, { transform: `translate(18 ${middle}) rotate(-90)` }),
  );

  scores.forEach((one, i) => {
    const [x, y] = [
      left + (i % columns) * cell.width,
      picture.top + Math.floor(i / columns) * cell.height,
    ];
    const isSelected = one.id === score.id;
    const group = picture.root.appendChild(
      clickable(svg("g", { class: "cell" }), () => viewer.select(one)),
    );
    group.append(
      svg("rect", {
        x: x - 3,
        y,
        width: cell.width - 4,
        height: cell.height,
        rx: 4,
        fill: isSelected ? "#e2eff8" : "white",
      }),
    );
    const box = { left: x + 2, top: y + 19, width: cell.width - 14, height: cell.height - 25 };
    const frame = new Frame(group, box, {
      range: across.range,
      isBare: i + columns < scores.length,
    }, { ...up, title: "", isBare: i % columns > 0 });
    shade(frame, study.placement(one), false);
    drawInFull(viewer, frame, one, traces.find((trace) => trace.score === one));
    const isFlagged = study.isFlagged(one.id);
    const value = (isFlagged ? "▲ " : "") + scoreText(one.value, one.unit);
    const name = study.nameOf(dimension, one[dimension]);
    group.append(
      svg("title", {}, `${name} ${study.flagOf(one)}`),
      svg(
        "text",
        { x: box.left, y: y + 14, "font-weight": "bold" },
        fitted(name, box.width - 6.2 * value.length),
      ),
      textAt(box.left + box.width, y + 14, value, {
        "text-anchor": "end",
        "font-size": 11,
        fill: isFlagged ? colours.mark : colours.faint,
      }),
    );
    const isHidden = y < figure.scrollTop ||
      y + cell.height > figure.scrollTop + figure.clientHeight;
    if (isSelected && isHidden) figure.scrollTop = y - figure.clientHeight / 3;
  });
}
