// What the user has typed and chosen. The browser keeps it for as long as this server runs.

/** @returns {EditedPipeline} */
export function emptyPipeline() {
  return { inputs: null, path: "", values: {}, steps: [], step: -1, person: 0, saved: "" };
}

/** @returns {StudySettings} */
function freshSettings() {
  const focus = { show: "collapsed", channel: 0, bin: 0, person: 0, isNegativeUp: false };
  return { forms: {}, runs: {}, saved: {}, focus };
}

/** @type {Memory} */
export const memory = {
  server: "",
  view: "data",
  browsed: "",
  lastTask: 0,
  reading: {},
  commands: {},
  ...freshSettings(),
  ofOtherFolders: {},
  pipeline: emptyPipeline(),
};

/**
 * Each folder has its own, so that one study's equations or filters never reach another's data.
 * @param {string} from
 * @param {string} to
 */
export function changeSettings(from, to) {
  const { forms, runs, saved, focus } = memory;
  memory.ofOtherFolders[from] = { forms, runs, saved, focus };
  Object.assign(memory, memory.ofOtherFolders[to] || freshSettings());
}

/**
 * A browser may be set to store nothing.
 * @param {(storage: Storage) => void} use
 */
function withStorage(use) {
  try {
    use(localStorage);
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
  }
}

/**
 * Takes up what was kept, and from then on keeps it whenever the page is left or hidden.
 * @param {string} server
 */
export function recall(server) {
  withStorage((storage) => {
    const kept = JSON.parse(storage.getItem("erpmeter") || "{}");
    if (kept.server === server) Object.assign(memory, kept);
  });
  memory.server = server;
  const keep = () => withStorage((storage) => storage.setItem("erpmeter", JSON.stringify(memory)));
  addEventListener("pagehide", keep);
  document.addEventListener("visibilitychange", keep);
}
