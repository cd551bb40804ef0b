// The scores as a histogram, a scatter plot and a sortable table.
import { byId, clickable, headedTable, html } from "./dom.js";
import { firstScoreOf } from "./findings.js";
import { PagedList } from "./paged_list.js";
import { plotHistogram, plotScatter } from "./score_plots.js";
import { scoreText, shortText } from "./text.js";
import { plotWaveform } from "./overlay_plots.js";

/** @typedef {import("./study.js").Study} Study */
/** @typedef {import("./viewer.js").Viewer} Viewer */

/**
 * @param {Study} study
 * @returns {Column}
 */
function smeColumn(study) {
  const smes = new Float64Array(study.count).fill(NaN);
  for (const finding of study.contents.findings) {
    if (finding.sme !== null) smes[firstScoreOf(study, finding).id] = finding.sme;
  }
  return {
    name: "sme",
    title: "SME",
    kind: "number",
    text: ({ id, unit }) => (Number.isNaN(smes[id]) ? "" : scoreText(smes[id], unit)),
    key: (id) => smes[id],
  };
}

/**
 * @param {Study} study
 * @returns {Column[]}
 */
function tableColumns(study) {
  /** @type {(name: string, title: string, dimension: Dimension) => Column} */
  const naming = (name, title, dimension) => ({
    name,
    title,
    kind: "",
    text: (score) => study.nameOf(dimension, score[dimension]),
    key: (id) => study.score(id)[dimension],
  });
  return [
    naming("file", "File", "source"),
    naming("bin", "Bin", "bin"),
    naming("channel", "Channel", "channel"),
    naming("measure", "Measure", "measure"),
    {
      name: "value",
      title: "Value",
      kind: "number",
      text: (score) => scoreText(score.value, score.unit),
      key: (id) => study.values[id],
    },
    ...(study.contents.analysis === "sme" ? [smeColumn(study)] : []),
    {
      name: "trials",
      title: "Trials",
      kind: "number",
      text: ({ trials }) => (trials === null ? "" : String(trials)),
      key: (id) => study.score(id).trials || 0,
    },
    {
      name: "z",
      title: "Robust z",
      kind: "number",
      text: ({ z, value }) => (Number.isNaN(value) ? "" : shortText(z)),
      key: (id) => study.hundredthsOfZ[id],
    },
    {
      name: "flag",
      title: "Flag",
      kind: "flag",
      text: (score) => study.flagOf(score),
      key: (id) => (study.isFlagged(id) ? -study.urgency(id) : 0),
    },
  ];
}

/**
 * Missing values go last either way.
 * @param {number[]} ids
 * @param {(id: number) => number} keyOf
 * @param {number} sign
 */
function sortedBy(ids, keyOf, sign) {
  const keys = Float64Array.from(ids, (id) => sign * keyOf(id)).map((
    key,
  ) => (Number.isNaN(key) ? Number.MAX_VALUE : key));
  return [...ids.keys()].sort((a, b) => keys[a] - keys[b]).map((place) => ids[place]);
}

export class ScoresView {
  /** @param {Viewer} viewer */
  constructor(viewer) {
    const { study } = viewer;
    this.viewer = viewer;
    this.columns = tableColumns(study);
    /** The table's rows, and what they were made for, since sorting can take long. */
    this.sorted = { purpose: "", ids: /** @type {number[]} */ ([]) };
    byId("versus").append(
      ...[["file", "file"], ["channel", "channel"], ["trials", "trial count"]].map((
        [value, name],
      ) => html("option", { value }, name)),
      ...study.contents.measures.map((_, m) =>
        html("option", { value: m + 1 }, study.nameOf("measure", m))
      ),
    );
    /** @type {(id: number) => HTMLElement} */
    const makeRow = (id) => {
      const score = study.score(id);
      return html(
        "tr",
        {},
        ...this.columns.map(({ kind, text }) => html("td", { class: kind }, text(score))),
      );
    };
    this.list = new PagedList(
      byId("table"),
      makeRow,
      (id) => viewer.select(study.score(id)),
      (rows) => [headedTable(this.header(), rows)],
    );
  }

  header() {
    const { sort } = this.viewer.settings;
    return html(
      "tr",
      {},
      ...this.columns.map(({ name, title, kind }) => {
        const [order, arrow] =
          { [name]: ["ascending", " ↑"], [`-${name}`]: ["descending", " ↓"] }[sort] || ["none", ""];
        const resort = () => this.viewer.change({ sort: sort === name ? `-${name}` : name });
        return html(
          "th",
          { class: kind === "number" ? kind : "", "aria-sort": order },
          clickable(html("button", {}, title + arrow), resort),
        );
      }),
    );
  }

  /**
   * @param {number[]} plotted
   * @param {string} scope
   */
  rows(plotted, scope) {
    const { study, score, settings: { rows, sort } } = this.viewer;
    const purpose = [rows, sort, ...(rows === "plotted" ? [scope, score.measure] : [])].join();
    if (purpose !== this.sorted.purpose) {
      const all = () => (rows === "flagged" ? study.flagged : study.idsWhere(0, study.count, () =>
        true));
      const column = this.columns.find(({ name }) => name === sort.replace("-", "")) ||
        this.columns[0];
      this.sorted = {
        purpose,
        ids: sortedBy(
          rows === "plotted" ? plotted : all(),
          column.key,
          sort.startsWith("-") ? -1 : 1,
        ),
      };
    }
    return this.sorted.ids;
  }

  render() {
    const { viewer } = this;
    const { study, score } = viewer;
    const isWhole = viewer.settings.scope === "all";
    const chosen = isWhole
      ? study.idsWhere(
        study.measureStarts[score.measure],
        study.measureStarts[score.measure + 1],
        () => true,
      )
      : study.along(score, "source").map(({ id }) => id);
    const plotted = study.withoutSummaries(chosen);
    const scope = isWhole ? "All bins and channels" : study.describe(score, ["bin", "channel"]);
    plotHistogram(viewer, byId("histogram"), plotted, scope);
    plotScatter(viewer, byId("scatter"), plotted, scope);
    plotWaveform(viewer, byId("preview"), null);
    this.list.show(this.rows(plotted, scope), score.id);
  }
}
