// The JSON that ../../page/overview_blocks.cpp writes. Points are in the maps' projection, in which
// the head is the unit circle.

interface Head {
  /** Those that have a place. */
  channels: number[];
  places: Point[];
  /** Of the surface. */
  edge: Point[];
  reach: number;
  spacing: number;
}

interface Shade {
  level: number;
  colour: string;
  isContour: boolean;
}

interface MapScale {
  range: Interval;
  ticks: number[];
  shades: Shade[];
}

/** Maps of one wave. A map without a line has dots instead of a surface. */
interface Film {
  scale: number;
  lines: (number | null)[];
}

/** A film of one map, with its value at each channel of the head. */
interface Still extends Film {
  values: (number | null)[];
}

interface TestMap extends Still {
  head: number;
  /** Empty if the values are in the scores' unit. */
  statistic: string;
  /** At each channel of the head. */
  findings: number[];
}

interface GrandWave {
  /** Null for a contrast. */
  bin: number | null;
  /** Null for one group minus another. */
  group: string | null;
  name: string;
  isDifference: boolean;
  sources: number;
  line: number;
}

/** The grand averages of one part, less one baseline. */
interface Scene {
  axis: number;
  channels: number[];
  waves: GrandWave[];
  lacksBins: boolean;
  lacksSources: boolean;
  head: number | null;
  /** The samples that have maps. */
  frames: number[];
  /** For each wave, if there is a head. */
  films: Film[];
}

interface OverviewContents {
  isByLabels: boolean;
  outline: Point[][];
  heads: Head[];
  scales: MapScale[];
  scenes: Scene[];
  /** By measure; null if the page has no overview. */
  scores: ({ scene: number; maps: Still[] } | null)[];
  tests: TestMap[];
}

// The page's own types.

/** One map to be drawn. */
interface ShownMap {
  name: string;
  scale: number;
  line: number | null;
  values: number[];
  /** At each channel: 2 if it is significant, 1 if only before correction, and else 0. */
  marks?: number[];
}
