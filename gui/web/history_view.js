// Every run, in the three forms that repeat it.
import { byId, clickable, html } from "../../report/web/dom.js";
import { saveTextAs } from "./choosers.js";
import { commandTitle } from "./commands/catalog.js";
import { ResultPane } from "./commands/result.js";
import { tellFailure } from "./dialogs.js";
import { valuesFrom } from "./forms/tables.js";
import { memory } from "./memory.js";
import { isOfWindows, joined, nameOf } from "./paths.js";
import { button, copyable, linesBox } from "./widgets.js";

/**
 * It changes folder only where it has to.
 * @param {RunEntry[]} runs
 * @param {"shell" | "python"} language
 */
function scriptOf(runs, language) {
  const lines = runs.flatMap((run, i) =>
    i > 0 && runs[i - 1].folder === run.folder ? run[language].slice(1) : run[language]
  );
  return [...language === "python" ? ["import os", "import erpmeter", ""] : [], ...lines].join(
    "\n",
  );
}

/**
 * The script stops at its first failure. PowerShell 5 reads UTF-8 only after a byte order mark.
 * @param {string} lines
 * @param {"shell" | "python"} language
 * @param {boolean} isForWindows
 */
function scriptFile(lines, language, isForWindows) {
  if (language === "python") return { ending: ".py", text: `${lines}\n` };
  if (!isForWindows) return { ending: ".sh", text: `set -e\n${lines}\n` };
  const checked = lines.replace(/\n(?=cd |erpmeter )|$/g, "\nif (-not $?) { exit 1 }\n");
  return { ending: ".ps1", text: `\uFEFF${checked}` };
}

/**
 * A script leaves such a run out, as the command line can only draw into a file.
 * @param {RunEntry} run
 */
function isUnsavedFigure({ command, outputs }) {
  return command.startsWith("plot ") && outputs.length === 0;
}

/** @param {RunEntry} run */
function gistOf({ folder, settings }) {
  const { measure, window, contrast, channels } = valuesFrom(settings);
  return [nameOf(folder), measure, window, contrast, channels].filter(Boolean).join(" · ");
}

/** @param {RunEntry} run */
function waysToRepeat(run) {
  const path = joined(run.folder, `${run.command.replace(" ", "-")}.run.toml`);
  const type = { title: "Run file (.toml)", ending: ".toml" };
  const save = button("Save…", () => saveTextAs("Save the run file", path, type, run.runFile));
  return html(
    "div",
    { class: "sheet" },
    linesBox(
      isUnsavedFigure(run)
        ? ["These need a file for the figure. Save it, and they will have one."]
        : [],
      "note",
    ),
    copyable("Command line", html("pre", { id: "run-shell" }, scriptOf([run], "shell"))),
    copyable("Python", html("pre", { id: "run-python" }, scriptOf([run], "python"))),
    run.runFile
      ? copyable("Run file, for erpmeter run", html("pre", { id: "run-file" }, run.runFile), save)
      : html("p", {}, "A run file cannot hold the names of this run's files."),
  );
}

export class HistoryView {
  /** @param {import("./app.js").App} app */
  constructor(app) {
    this.app = app;
    this.pane = new ResultPane(app, "history");
    clickable(byId("save-shell"), () => this.saveAll("shell"));
    clickable(byId("save-python"), () => this.saveAll("python"));
  }

  /** @param {"shell" | "python"} language */
  saveAll(language) {
    const folder = this.app.folder();
    const lines = scriptOf(this.app.history.filter((run) => !isUnsavedFigure(run)), language);
    const { ending, text } = scriptFile(lines, language, isOfWindows(folder));
    saveTextAs(
      "Save all runs as a script",
      joined(folder, `analysis${ending}`),
      { title: `Script (${ending})`, ending },
      text,
    );
  }

  show() {
    const { history } = this.app;
    for (const id of ["save-shell", "save-python"]) {
      byId(id).toggleAttribute("disabled", history.length === 0);
    }
    byId("runs").replaceChildren(...history.map((run) => this.entryOf(run)).reverse());
    if (history.length > 0) return this.choose(history[history.length - 1]);
    const text = "Each run, and each table or figure that you save, will be listed here as a " +
      "command line, as Python and as a run file.";
    byId("run").replaceChildren(html("div", { class: "sheet" }, html("p", {}, text)));
  }

  /** @param {TaskStatus} status */
  hear({ error }) {
    if (error) tellFailure("It was not saved", error);
    else if (memory.view === "history") this.show();
  }

  /** @param {RunEntry} run */
  entryOf(run) {
    const entry = button("", () => this.choose(run), { class: "entry", value: run.number });
    entry.append(
      html("span", {}, `${run.number}. ${commandTitle(run.command)}`),
      html("span", { class: "faint" }, gistOf(run)),
      html(
        "span",
        { class: "faint" },
        run.outputs.length > 0 ? `Saved ${run.outputs[0]}` : "Not saved",
      ),
    );
    return entry;
  }

  /** @param {RunEntry} run */
  choose(run) {
    for (const entry of byId("runs").querySelectorAll("button")) {
      entry.setAttribute("aria-current", String(Number(entry.value) === run.number));
    }
    byId("run").replaceChildren(this.pane.element);
    const load = button("Load into its form", () => this.app.load(run));
    this.pane.show(run, [["Commands", () => waysToRepeat(run)]], [load]);
  }
}
