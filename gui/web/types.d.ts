// What commands/interactive/forms.cpp puts into the page.

interface OptionHelp {
  name: string;
  placeholder: string;
  /** Empty for one that is not offered. */
  help: string;
  kind: string;
  choices: string[];
  isRepeatable: boolean;
  isPositional: boolean;
  isRequired: boolean;
  defaults: string[];
}

interface OptionGroup {
  title: string;
  isOfPlan: boolean;
  options: OptionHelp[];
}

interface CommandHelp {
  name: string;
  summary: string;
  groups: OptionGroup[];
}

interface Tables {
  commands: CommandHelp[];
  pipeline: OptionHelp[];
  steps: { kind: string; options: OptionHelp[] }[];
  measures: { name: string; hasOneTime: boolean }[];
  /** Of an option that is of use only for some measures, or beside one of some options. */
  uses: Record<string, { measures?: string[]; options?: string[] }>;
}

// What the server says.

interface Setting {
  name: string;
  value: string;
}

/** Settings that name and read files, and the folder where their paths start. */
interface Inputs {
  folder: string;
  settings: Setting[];
}

interface Invocation extends Inputs {
  command: string;
}

interface Variant {
  value: string[];
  files: string[];
}

interface StudyDescription {
  summary: {
    erpsets: number;
    epoch: Variant[];
    bins: Variant[];
    channels: Variant[];
    trials?: {
      bin: string;
      fewest: number;
      median: number;
      most: number;
      file_with_fewest: string;
    }[];
  };
  first: { times: Interval; rate: number; bins: string[]; channels: string[] };
  /** How many people the live view has. */
  held: number;
  hasEpochs: boolean;
  skipped: string[];
}

interface RecordingDescription {
  file: string;
  rate_hz: number;
  duration_s: number;
  channels: { label: string }[];
  events: { type: string; count: number }[];
}

/** It has either a study or recordings. */
interface OpenData extends Inputs {
  warnings: string[];
  study?: StudyDescription;
  recordings?: RecordingDescription[];
}

interface RunEntry extends Invocation {
  number: number;
  outputs: string[];
  /** The line that changes to its folder, and its own. */
  shell: [string, string];
  python: [string, string];
  runFile: string;
}

interface RunResult {
  notes: string[];
  warnings: string[];
  skipped: string[];
  statuses: Record<string, number>;
  text: string;
  methods: string;
  /** Its first rows. */
  table:
    | { rowCount: number; columns: { name: string; cells: (string | number | null)[] }[] }
    | null;
  /** As SVG. */
  figure: string;
  hasPage: boolean;
}

interface Greeting {
  server: string;
  version: string;
  folders: string[];
  opensFirst: boolean;
  data: OpenData | null;
  history: RunEntry[];
}

/** Why the page started a task. */
interface Purpose {
  title: string;
  /** Which hears how it ended. */
  view: string;
  opensData?: boolean;
  /** The user did not ask for it. */
  isAttempt?: boolean;
  /** To load once the data are open. */
  next?: Invocation;
}

interface TaskStatus {
  number?: number;
  purpose?: Purpose;
  isRunning: boolean;
  progress?: [number, number];
  /** A file about which it is waiting for an answer. */
  mayReplace?: string;
  isCancelled?: boolean;
  error?: string;
  result?: RunEntry & OpenData;
}

interface Listing {
  folder: string;
  folders: string[];
  files: string[];
}

interface LiveScores {
  /** The blocks of a viewer page. */
  people: Record<string, string>;
  average: Record<string, string> | null;
  /** The place of the one whose waveforms there are. */
  channel: number;
  warnings: string[];
}

interface PreviewStage {
  rate: number;
  seconds: number;
  channels: string[];
  events: [string, number][];
  bins: [string, number][];
  choices: string[];
  warnings: string[];
}

/** It has what came before any error. */
interface Preview {
  people?: string[];
  before?: PreviewStage;
  after?: PreviewStage;
  /** The summary and details of the quality page. */
  quality?: [string, string];
  error?: string;
}

// The page's own types.

/** What is typed into a form, by option. One that repeats has a line for each value. */
type Values = Record<string, string>;

/** What a form may offer to choose from. */
interface Names {
  bins: string[];
  channels: string[];
  events: string[];
}

interface Surroundings {
  /** Where paths start. */
  folder(): string;
  names(option: string): Names;
}

interface EditedStep {
  kind: string;
  values: Values;
  /** Of its descriptor file, once that is typed here. */
  text?: string;
}

interface EditedPipeline {
  inputs: Inputs | null;
  /** In full; empty until it has been opened or saved. */
  path: string;
  values: Values;
  steps: EditedStep[];
  /** -1 for the keys above the steps. */
  step: number;
  person: number;
  /** Its contents as they were when it was last opened or saved. */
  saved: string;
}

interface LiveFocus {
  show: string;
  /** As the files number them. */
  channel: number;
  bin: number;
  person: number;
  isNegativeUp: boolean;
}

interface StudySettings {
  /** By command, and "live" for the live view. */
  forms: Record<string, Values>;
  /** These two are by command: the number of the run that is shown, and how it was last saved. */
  runs: Record<string, number>;
  saved: Record<string, { output: string; format?: string }>;
  focus: LiveFocus;
}

/** All that outlasts a reload. */
interface Memory extends StudySettings {
  server: string;
  view: string;
  browsed: string;
  lastTask: number;
  /** How to read the files. */
  reading: Values;
  /** By view. */
  commands: Record<string, string>;
  ofOtherFolders: Record<string, StudySettings>;
  pipeline: EditedPipeline;
}

interface View {
  /** It has come to the front, or the data have changed while it is there. */
  show(): void;
  /** The settings are now those of another folder. */
  renew?(): void;
  /** Opens the command's form with this view's settings. */
  passOn?(command: string): void;
  /** A task that it started has ended. */
  hear?(status: TaskStatus): void;
  /** Whether it takes the run into its form. */
  load?(run: Invocation): boolean;
}

interface FileType {
  title: string;
  ending: string;
  format?: string;
}
