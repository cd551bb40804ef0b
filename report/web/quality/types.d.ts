// The JSON that ../../page/quality_entry.cpp and quality_page.cpp write. Arrays are in base64.

interface QualityContents {
  methods: string;
  skipped: string[];
  maxRejected: number | null;
}

interface BinCounts {
  label: string;
  kept: number;
  rejected: number;
  /** The median over channels and windows. */
  asme: number | null;
}

interface TestSummary {
  label: string;
  rule: string;
  score: string;
  unit: string;
  /** An epoch failed exactly if its score is above it. */
  limit: number;
  failed: number;
  channels: [string, number][];
}

interface PersonSummary {
  name: string;
  path: string;
  exclusion: string;
  warnings: string[];
  bins: BinCounts[];
  tests: TestSummary[];
  /** 0 for a person who was done in an earlier run. */
  epochs: number;
  /** By something else than the tests. */
  marked?: number;
  invalid?: number;
  /** How many components. */
  removed?: number;
  interpolated: string[];
  deletions: { label: string; isOnCopy: boolean; spans: number; seconds: number; of: number }[];
}

interface EpochExample {
  epoch: number;
  channel: string;
  stretch: Interval;
  /** float32 */
  samples: string;
}

interface IcaComponent {
  isRemoved: boolean;
  eog: string;
  correlation: number;
  /** int8, for each channel. */
  map: string;
  /** int8: the lowest and highest value of each piece. */
  envelope: string;
}

interface IcaDetails {
  channels: string[];
  places: (Point | null)[];
  seconds: number;
  components: IcaComponent[];
}

interface EpochDetails {
  span: Interval;
  /** uint8, for each epoch: 0 unless it is rejected whatever the tests say. */
  standings: string;
  /** uint16, for each epoch: how many bins it is in. */
  trials: string;
  /** The scores are float32, for each epoch. */
  tests: { period: Interval; scores: string; examples: EpochExample[] }[];
  decompositions: IcaDetails[];
}

type PersonDetails = {
  channels: string[];
  /** float32, as [bin][window][channel]. */
  asme?: { windows: Interval[]; values: string };
} & (EpochDetails | { span?: undefined });
