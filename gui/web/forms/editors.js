// The controls for each kind of option.
import { html } from "../../../report/web/dom.js";
import { chooseInput, chooseOutput } from "../choosers.js";
import { tellFailure } from "../dialogs.js";
import { joined, seenFrom } from "../paths.js";
import { ask, messageOf } from "../server.js";
import { arrowOf, button, offer } from "../widgets.js";
import { writeEquations } from "./equation_dialog.js";
import { itemsFor, pickContrast, pickItems } from "./lists.js";
import { holdsEquations } from "./tables.js";
import { labelOf, measureTitle } from "./wording.js";

/**
 * The first of its parts is the one that the label leads to.
 * @typedef {{parts: HTMLElement[], get: () => string, set: (text: string) => void}} Editor
 */

/**
 * @param {OptionHelp} option
 * @returns {Editor}
 */
function flagEditor({ defaults }) {
  const box = html("input", { type: "checkbox" });
  return {
    parts: [box],
    get: () => String(box.checked),
    set: (text) => box.checked = (text || defaults[0]) === "true",
  };
}

/**
 * @param {OptionHelp} option
 * @returns {Editor}
 */
function choiceEditor({ name, choices, defaults, isRequired }) {
  /** @type {(word: string) => [string, string]} */
  const entry = (word) => [word, name === "measure" ? measureTitle(word) : word];
  const unset = isRequired ? "Choose…" : "(the default)";
  const list = html("select");
  return {
    parts: [list],
    get: () => list.value,
    set: (text) => {
      // A file may spell one otherwise.
      const words = text && !choices.includes(text) ? [...choices, text] : choices;
      const entries = words.map(entry);
      offer(
        list,
        defaults.length > 0 ? entries : [["", unset], ...entries],
        text || defaults[0] || "",
      );
    },
  };
}

/**
 * The arrow keys move an end by 10, or with Shift by 1.
 * @param {string} label
 * @returns {Editor}
 */
function endsEditor(label) {
  const ends = ["from", "to"].map((side) =>
    html("input", { class: "end", inputmode: "decimal", "aria-label": `${label} ${side}` })
  );
  for (const end of ends) {
    end.addEventListener("keydown", (event) => {
      const direction = arrowOf(event);
      if (direction === 0 || !end.value || Number.isNaN(Number(end.value))) return;
      event.preventDefault();
      const moved = Number(end.value) + direction * (event.shiftKey ? 1 : 10);
      end.value = String(Number(moved.toPrecision(12)));
      end.dispatchEvent(new Event("input", { bubbles: true }));
    });
  }
  return {
    parts: [ends[0], html("span", { class: "end" }, "to"), ends[1]],
    get: () => ends.map((end) => end.value.trim()).join(":").replace(/:$/, ""),
    set: (text) => {
      const [first, ...rest] = text.split(":");
      [ends[0].value, ends[1].value] = [first, rest.join(":")];
    },
  };
}

/** @returns {Editor} */
function baselineEditor() {
  /** @type {[string, string][]} */
  const words = [
    ["pre", "Before the event"],
    ["post", "After the event"],
    ["all", "The whole epoch"],
    ["none", "None"],
  ];
  const list = offer(html("select"), [...words, ["", "From… to… (ms)"]], "pre");
  const ends = endsEditor("Baseline");
  const showEnds = () => ends.parts.forEach((part) => part.hidden = list.value !== "");
  list.addEventListener("input", () => {
    if (!ends.get()) ends.set("-100:0");
    showEnds();
  });
  return {
    parts: [list, ...ends.parts],
    // Empty boxes are a fault, and must not mean the default.
    get: () => list.value || ends.get() || "?",
    set: (text) => {
      list.value = !text || words.some(([word]) => word === text) ? text || "pre" : "";
      if (!list.value) ends.set(text);
      showEnds();
    },
  };
}

/**
 * That of a command, or of a pipeline's step.
 * @param {OptionHelp} option
 */
function takesEquations(option) {
  return holdsEquations(option) || (option.name === "equations" && option.isRepeatable);
}

/**
 * @param {OptionHelp} option
 * @returns {Editor}
 */
function textEditor(option) {
  const { kind, isRepeatable, defaults } = option;
  const isLong = takesEquations(option);
  const hasOneDefault = option.name !== "duration" && option.name !== "width";
  const attributes = { spellcheck: "false", placeholder: hasOneDefault ? defaults.join(", ") : "" };
  const box = isLong || (isRepeatable && kind !== "input")
    ? html("textarea", { ...attributes, rows: isLong ? 4 : 2 })
    : html("input", { ...attributes, class: kind === "count" || kind === "number" ? "short" : "" });
  return { parts: [box], get: () => box.value, set: (text) => box.value = text };
}

/**
 * What the buttons beside a box do: each gives its new text, or nothing.
 * @param {OptionHelp} option
 * @param {Surroundings} around
 * @returns {Record<string, (text: string) => Promise<string | null>>}
 */
function aidsFor(option, around) {
  const { name, kind, isRepeatable, placeholder } = option;
  const title = labelOf(name);
  const names = () => around.names(name);
  /** @type {(path: string) => string | null} */
  const shortened = (path) => path ? seenFrom(around.folder(), path) : null;
  if (takesEquations(option)) {
    return {
      "Write…": async (text) => {
        const lines = await writeEquations(name === "bin-equations" ? "bin" : "channel", names());
        return [text.trim(), ...lines].filter(Boolean).join("\n");
      },
      "Load…": async () => {
        const path = await chooseInput(title, around.folder());
        return !path ? null : ask("read-text", { folder: around.folder(), path })
          .catch((error) => tellFailure(title, messageOf(error)).then(() => null));
      },
    };
  }
  if (kind === "input" || kind === "table") {
    return { "Browse…": async () => shortened(await chooseInput(title, around.folder())) };
  }
  if (kind === "output") {
    return {
      "Browse…": async (text) => {
        const start = joined(around.folder(), text || "results");
        const chosen = await chooseOutput(title, start);
        return chosen && `${shortened(chosen.path)}${placeholder === "FOLDER" ? "/" : ""}`;
      },
    };
  }
  if (name === "contrast") return { "Pick…": () => pickContrast(names().bins) };
  if (!itemsFor(option, { bins: [], channels: [], events: [] })) return {};
  return {
    "Pick…": async (text) => {
      const ticked = await pickItems(title, itemsFor(option, names()) || [], text.split(/[,\n]/));
      return ticked && ticked.join(isRepeatable ? "\n" : ",");
    },
  };
}

/**
 * Any change shows as an "input" event of one of its parts.
 * @param {OptionHelp} option
 * @param {Surroundings} around
 * @returns {Editor}
 */
export function editorOf(option, around) {
  if (option.kind === "flag") return flagEditor(option);
  if (option.choices.length > 0) return choiceEditor(option);
  if (option.name === "baseline") return baselineEditor();
  if (option.placeholder === "A:B") return endsEditor(labelOf(option.name));
  const editor = textEditor(option);
  for (const [text, aid] of Object.entries(aidsFor(option, around))) {
    const use = async () => {
      const chosen = await aid(editor.get());
      if (chosen === null) return;
      editor.set(chosen);
      editor.parts[0].dispatchEvent(new Event("input", { bubbles: true }));
    };
    editor.parts.push(button(text, use, { "aria-label": `${text} ${labelOf(option.name)}` }));
  }
  return editor;
}
