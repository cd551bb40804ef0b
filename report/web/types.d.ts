// The JSON that ../page/contents.cpp writes. Numbers that refer to a list are places in it, from 0.

type Interval = [number, number];

interface Placement {
  window: Interval;
  /** The window is the mean of people's own. */
  isMean?: boolean;
  baseline: Interval | null;
  /** How many points of the spline to draw, if the measure is upsampled. */
  points: number | null;
}

interface Measure {
  label: string;
  title: string;
  kind: string;
  area: string;
  polarity: string;
  counterWindow: Interval | null;
  fraction: number;
  /** By channel. */
  units: Record<number, string>;
  /** By axis. */
  placements: Placement[];
  /** Of each score, but only where people have their own. */
  windows: [number | null, number | null][];
}

interface Source {
  name: string;
  detail: string;
  group: string;
  isSummary: boolean;
}

/** One source's waveforms in one part, as [bin][channel]. There may be none. */
interface Sheet {
  axis: number;
  bins: number[];
  trials: (number | null)[];
  channels: number[];
}

/** Measures of the same waveforms. It has a sheet for each source. */
interface Part {
  measures: number[];
  sheets: Sheet[];
}

interface Bars {
  start: number;
  width: number;
  counts: number[];
}

interface Finding {
  measure: number;
  /** -1 unless it is about one source alone. */
  source: number;
  /** The same for those that differ only in their channel or source. */
  family: string;
  /** As the user numbers them. */
  bins: number[];
  /** A place in the sheet's channels; null if it takes in all of them. */
  channel: number | null;
  sentence: string;
  observed: number | null;
  p: number | null;
  correctedP: number | null;
  /** Of two with the same p, the greater is the stronger. */
  strength: number | null;
  sme: number | null;
  tail: string;
  draws: Bars;
}

interface Contents {
  version: string;
  analysis: string;
  inputs: string;
  methods: string;
  command: string;
  plan: string;
  /** The voltage range to open with, if not 0; negative for negative up. */
  scale: number;
  timeUnit: string;
  outlierZ: number;
  statuses: { name: string; meaning: string }[];
  measures: Measure[];
  axes: number[][];
  sources: Source[];
  bins: { number: number; label: string }[];
  channels: { number: number; label: string; unit: string }[];
  parts: Part[];
  findings: Finding[];
}

/** What ../page/page_file.cpp gives every page. */
interface Look {
  series: string[];
  /** In ascending order: a step, and the widest spacing that it stands in for. */
  roundSteps: [number, number][];
}

// The page's own types.

interface Place {
  source: number;
  bin: number;
  channel: number;
  measure: number;
}

type Dimension = keyof Place;

interface Score extends Place {
  id: number;
  /** Its waveform's line of the page. */
  line: number;
  axis: number;
  trials: number | null;
  value: number;
  unit: string;
  status: number;
  z: number;
}

/** A waveform as one measure saw it. */
interface Curve {
  times: ArrayLike<number>;
  values: Float64Array;
  isCorrected: boolean;
  /** The measure's landmarks, such as its peak. */
  firstTime: number;
  secondTime: number;
  /** NaN unless the measure has a floor or a threshold. */
  floor: number;
}

type Point = [number, number];

/** What is drawn for a score, in the plot's units. */
interface Figure {
  point?: Point;
  time?: number;
  /** From one point to another. */
  line?: [Point, Point];
  fill?: Interval;
  /** The level from which the fill starts, if not zero. */
  floor?: number;
  /** What the score was worked out from. */
  landmarks?: Point[];
  guides?: [Point, Point][];
}

interface Settings {
  view: string;
  show: string;
  up: string;
  from: string;
  to: string;
  low: string;
  high: string;
  scope: string;
  versus: string;
  rows: string;
  sort: string;
  queue: string;
  time: string;
}

/** What plots need of a viewer. */
interface Outlook {
  study: import("./study.js").Study;
  score: Score;
  settings: Pick<Settings, "up" | "from" | "to" | "low" | "high" | "scope" | "versus">;
  select(score: Score): void;
}

interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

interface Axis {
  range: Interval;
  title?: string;
  isReversed?: boolean;
  isCount?: boolean;
  /** Without numbers at its ticks. */
  isBare?: boolean;
}

interface Column {
  name: string;
  title: string;
  /** A class of the style sheet. */
  kind: string;
  text: (score: Score) => string;
  key: (id: number) => number;
}

interface Trace {
  score: Score;
  curve: Curve;
  figure: Figure;
}

type Attributes = Record<string, string | number>;
