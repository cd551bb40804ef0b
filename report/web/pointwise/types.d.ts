// The JSON of a point-wise test. Numbers that refer to a list are places in it, from 0.

type Correction = "tmax" | "cluster" | "tfce" | "fdr" | "fdr-by";

interface Cluster {
  /** From 1. */
  number: number;
  mass: number;
  points: number;
  firstTime: number;
  lastTime: number;
  channels: number[];
  peakChannel: number;
  /** Among the tested samples. */
  peakSample: number;
  p: number;
}

interface PointwiseContents {
  version: string;
  inputs: string;
  /** What was compared. */
  subject: string;
  sentences: string[];
  /** What the test does and does not license. */
  caveat: string;
  methods: string;
  command: string;
  correction: Correction;
  statistic: "t" | "F";
  alpha: number;
  timeUnit: string;
  /** The whole epoch, of which `samples` were tested, from `first` on. */
  times: number[];
  first: number;
  samples: number;
  channels: { label: string; unit: string }[];
  /** Grand averages, and at most one wave that was tested against zero. */
  waves: { label: string; isTested: boolean }[];
  /** The largest comes first. */
  clusters: Cluster[];
}

// The page's own types.

/** Gives the points of each region a number of its own, and other points 0. */
type Regions = (channel: number, sample: number) => number;
