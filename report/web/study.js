// The engine's results. A score's id is its place among all scores, measure by measure.
import { decoded, linesOf } from "./blocks.js";
import { colours } from "./frame.js";
import { capitalised } from "./text.js";

/**
 * The last place whose start is not beyond `value`.
 * @param {ArrayLike<number>} starts
 * @param {number} value
 */
export function placeAmong(starts, value) {
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * Where each of these sizes starts, and then their total.
 * @param {number[]} sizes
 */
function startsOf(sizes) {
  const starts = [0];
  for (const size of sizes) starts.push(starts[starts.length - 1] + size);
  return starts;
}

const groupDashes = ["none", "7 4", "2 3", "9 3 2 3"];

export class Study {
  /** @param {(id: string) => string} textOf  a block of data */
  constructor(textOf) {
    /** @type {Contents} */
    this.contents = JSON.parse(textOf("contents"));
    const { measures, parts } = this.contents;
    this.groups = [...new Set(this.contents.sources.map((source) => source.group))];
    this.waveformLines = linesOf("waveforms-data", textOf);
    this.partOfMeasure = measures.map((_, m) =>
      parts.findIndex((part) => part.measures.includes(m))
    );
    this.sheetStarts = parts.map((part) =>
      startsOf(part.sheets.map((sheet) => sheet.bins.length * sheet.channels.length))
    );
    const partSizes = this.sheetStarts.map((starts) => starts[starts.length - 1]);
    this.partStarts = startsOf(partSizes);
    this.measureStarts = startsOf(this.partOfMeasure.map((part) => partSizes[part]));
    this.count = this.measureStarts[measures.length];

    this.values = new Float64Array(this.count);
    this.statuses = new Uint8Array(this.count);
    this.hundredthsOfZ = new Int16Array(this.count);
    const lines = linesOf("scores-data", textOf);
    measures.forEach((_, m) => {
      this.values.set(new Float64Array(decoded(lines[3 * m])), this.measureStarts[m]);
      this.statuses.set(new Uint8Array(decoded(lines[3 * m + 1])), this.measureStarts[m]);
      this.hundredthsOfZ.set(new Int16Array(decoded(lines[3 * m + 2])), this.measureStarts[m]);
    });

    /** The scores that need a look, the most urgent first. */
    this.flagged = this.idsWhere(0, this.count, (id) => this.isFlagged(id));
    this.flagged.sort((a, b) => this.urgency(b) - this.urgency(a));
  }

  /**
   * @param {number} first
   * @param {number} end
   * @param {(id: number) => boolean} isWanted
   */
  idsWhere(first, end, isWanted) {
    const ids = [];
    for (let id = first; id < end; id++) if (isWanted(id)) ids.push(id);
    return ids;
  }

  /** @param {number} id */
  isOutlier(id) {
    return Math.abs(this.hundredthsOfZ[id]) > 100 * this.contents.outlierZ;
  }

  /** @param {number} id */
  isFlagged(id) {
    return this.statuses[id] > 0 || this.isOutlier(id);
  }

  /**
   * Any status comes before any outlier.
   * @param {number} id
   */
  urgency(id) {
    return this.statuses[id] * 2 ** 15 + Math.abs(this.hundredthsOfZ[id]);
  }

  /** @param {number} measure */
  part(measure) {
    return this.contents.parts[this.partOfMeasure[measure]];
  }

  /**
   * @param {number} id
   * @returns {Score}
   */
  score(id) {
    const measure = placeAmong(this.measureStarts, id);
    const part = this.partOfMeasure[measure];
    const waveform = id - this.measureStarts[measure];
    const source = placeAmong(this.sheetStarts[part], waveform);
    const sheet = this.part(measure).sheets[source];
    const inSheet = waveform - this.sheetStarts[part][source];
    const row = Math.floor(inSheet / sheet.channels.length);
    const channel = sheet.channels[inSheet % sheet.channels.length];
    return {
      id,
      measure,
      source,
      channel,
      bin: sheet.bins[row],
      line: this.partStarts[part] + waveform,
      axis: sheet.axis,
      trials: sheet.trials[row],
      value: this.values[id],
      unit: this.contents.measures[measure].units[channel],
      status: this.statuses[id],
      z: this.hundredthsOfZ[id] / 100,
    };
  }

  /**
   * The score at a place. A source, bin or channel that is not there gives way to the first.
   * @param {Place} place
   */
  nearest({ measure, source, bin, channel }) {
    const sheet = this.part(measure).sheets[source];
    if (sheet.bins.length === 0) return this.score(this.measureStarts[measure]);
    const row = Math.max(0, sheet.bins.indexOf(bin));
    const column = Math.max(0, sheet.channels.indexOf(channel));
    const first = this.measureStarts[measure] +
      this.sheetStarts[this.partOfMeasure[measure]][source];
    return this.score(first + row * sheet.channels.length + column);
  }

  /**
   * What one can move to from a place, in one dimension.
   * @param {Place} place
   * @param {Dimension} dimension
   */
  choices(place, dimension) {
    if (dimension === "measure") return [...this.contents.measures.keys()];
    const { sheets } = this.part(place.measure);
    if (dimension === "source") return [...sheets.keys()].filter((i) => sheets[i].bins.length > 0);
    const sheet = sheets[place.source];
    return dimension === "bin" ? sheet.bins : sheet.channels;
  }

  /**
   * The scores that differ from a place in this dimension alone.
   * @param {Place} place
   * @param {Dimension} dimension
   */
  along(place, dimension) {
    return this.choices(place, dimension)
      .map((choice) => this.nearest({ ...place, [dimension]: choice }))
      .filter((score) =>
        dimension !== "source" || (score.bin === place.bin && score.channel === place.channel)
      );
  }

  /**
   * @param {Dimension} dimension
   * @param {number} choice
   */
  nameOf(dimension, choice) {
    const { sources, bins, channels, measures } = this.contents;
    if (dimension === "source") return sources[choice].name;
    if (dimension === "channel") {
      const { label, number } = channels[choice];
      return /^\d*$/.test(label) ? `Channel ${label || number}` : label;
    }
    if (dimension === "bin") {
      if (bins[choice].number === 0) return bins[choice].label;
      return `Bin ${bins[choice].number}${bins[choice].label && ": "}${bins[choice].label}`;
    }
    const { label, title } = measures[choice];
    const name = label ? `${label}: ${title}` : capitalised(title);
    const isRepeated = measures.some((other, m) =>
      m !== choice && other.label === label && other.title === title
    );
    return isRepeated ? `${name} (${choice + 1})` : name;
  }

  /**
   * @param {Place} place
   * @param {Dimension[]} dimensions
   */
  describe(place, dimensions = ["source", "bin", "channel"]) {
    return dimensions.map((dimension) => this.nameOf(dimension, place[dimension])).join(" · ");
  }

  /**
   * Why a score is flagged, in a word or two, if it is.
   * @param {Score} score
   */
  flagOf(score) {
    const reasons = score.status > 0
      ? [this.contents.statuses[score.status].name.replace(/-/g, " ")]
      : [];
    if (this.isOutlier(score.id)) reasons.push(score.z > 0 ? "high outlier" : "low outlier");
    return reasons.join(", ");
  }

  /**
   * A bin has one colour in every plot, and a difference wave is black.
   * @param {number | null} bin
   */
  colourOf(bin) {
    const number = bin === null ? 0 : this.contents.bins[bin].number;
    return number === 0 ? colours.ink : colours.series[(number - 1) % colours.series.length];
  }

  /**
   * The bin's colour, in the group's dashes. One group minus another is dotted.
   * @param {{bin: number | null, group: string | null}} wave
   * @returns {Attributes}
   */
  strokeOfWave({ bin, group }) {
    if (group === null) {
      return { stroke: colours.ink, "stroke-dasharray": "1 3", "stroke-linecap": "round" };
    }
    const dashes = groupDashes[this.groups.indexOf(group) % groupDashes.length];
    return { stroke: this.colourOf(bin), "stroke-dasharray": dashes };
  }

  /** @param {Place} place */
  strokeOf({ bin, source }) {
    return this.strokeOfWave({ bin, group: this.contents.sources[source].group });
  }

  /**
   * Without grand averages, unless there is nothing else.
   * @param {number[]} ids
   */
  withoutSummaries(ids) {
    const { sources } = this.contents;
    if (!sources[0].isSummary || sources[sources.length - 1].isSummary) return ids;
    return ids.filter((id) => !sources[this.score(id).source].isSummary);
  }

  /** @param {Score} score */
  hasOwnWindow(score) {
    return this.contents.measures[score.measure].windows.length > 0;
  }

  /**
   * A window that was not found is NaN.
   * @param {Score} score
   * @returns {Placement}
   */
  placement(score) {
    const { placements, windows } = this.contents.measures[score.measure];
    if (!this.hasOwnWindow(score)) return placements[score.axis];
    const [start, end] = windows[score.id - this.measureStarts[score.measure]];
    return {
      ...placements[score.axis],
      window: start === null ? [NaN, NaN] : [start, Number(end)],
    };
  }

  /**
   * For an average of people. Where each has their own window, this is the mean one.
   * @param {Score} score
   * @returns {Placement}
   */
  usualPlacement(score) {
    const { placements, windows } = this.contents.measures[score.measure];
    const found = windows.filter(([start]) => start !== null);
    if (found.length === 0) return placements[score.axis];
    /** @type {(side: number) => number} */
    const mean = (side) => found.reduce((sum, own) => sum + Number(own[side]), 0) / found.length;
    return { ...placements[score.axis], window: [mean(0), mean(1)], isMean: true };
  }
}
