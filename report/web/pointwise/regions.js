// The shapes of regions of points. Paths are in cells: samples across, and channels down.

/**
 * The stretches of places over which a value holds, other than 0. Each `end` is exclusive.
 * @param {number} count
 * @param {(place: number) => number} valueAt
 */
export function runsOf(count, valueAt) {
  const runs = [];
  for (let start = 0, end = 0; start < count; start = end) {
    const value = valueAt(start);
    do end++; while (end < count && valueAt(end) === value);
    if (value) runs.push({ start, end });
  }
  return runs;
}

/**
 * The edges at which one region meets another, or none.
 * @param {Regions} regions
 * @param {PointwiseContents} contents
 */
export function outlinePath(regions, { channels, samples }) {
  /** @type {Regions} */
  const at = (channel, sample) =>
    channel >= 0 && channel < channels.length && sample >= 0 && sample < samples
      ? regions(channel, sample)
      : 0;
  let path = "";
  for (let y = 0; y <= channels.length; y++) {
    const edges = runsOf(samples, (x) => Number(at(y - 1, x) !== at(y, x)));
    for (const { start, end } of edges) path += `M${start} ${y}H${end}`;
  }
  for (let x = 0; x <= samples; x++) {
    const edges = runsOf(channels.length, (y) => Number(at(y, x - 1) !== at(y, x)));
    for (const { start, end } of edges) path += `M${x} ${start}V${end}`;
  }
  return path;
}

/**
 * The area that is in no region.
 * @param {Regions} regions
 * @param {PointwiseContents} contents
 */
export function outsidePath(regions, { channels, samples }) {
  return channels.flatMap((_, y) =>
    runsOf(samples, (x) => Number(!regions(y, x)))
      .map(({ start, end }) => `M${start} ${y}H${end}v1H${start}z`)
  ).join("");
}
