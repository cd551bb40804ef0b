// The pipeline editor: the steps, the form of one, and its preview.
import { byId, clickable, html } from "../../../report/web/dom.js";
import { Dialog } from "../dialogs.js";
import { Form } from "../forms/form.js";
import { inputsFor, tables } from "../forms/tables.js";
import { inPageWords, labelOf } from "../forms/wording.js";
import { memory } from "../memory.js";
import { nameOf, parentOf, seenFrom } from "../paths.js";
import { ask, messageOf } from "../server.js";
import { button, linesBox, menuCard, offer } from "../widgets.js";
import { keysOf, stepKinds, stepOffer, topOffer } from "./catalog.js";
import { DescriptorEditor } from "./descriptors.js";
import {
  draftAt,
  hasChanges,
  openPipeline,
  pipelinePath,
  savePipeline,
  startAnew,
} from "./draft.js";
import { previewParts, responseParts } from "./preview.js";

/** So that a number is whole before the recording is filtered with it. */
const typingPauseMs = 150;

function chooseStepKind() {
  const cards = stepKinds.map((kind) => {
    const { title, about } = stepOffer(kind);
    return menuCard(title, about, () => dialog.element.close(kind));
  });
  /** @type {Dialog} */
  const dialog = new Dialog("Add a step", [html("div", { class: "menu" }, ...cards)], []);
  dialog.element.classList.add("wide");
  return dialog.answer();
}

/** @param {Values} values */
function inBrief(values) {
  return Object.entries(values).filter(([, value]) => value && value !== "false")
    .map(([name, value]) =>
      value === "true" ? labelOf(name) : `${name} ${value.replace(/\n/g, ", ")}`
    )
    .join("; ");
}

export class PipelineView {
  /** @param {import("../app.js").App} app */
  constructor(app) {
    this.app = app;
    /** @type {Form | null} */
    this.form = null;
    /** @type {DescriptorEditor | null} */
    this.descriptors = null;
    /** @type {Preview} */
    this.preview = {};
    /** The step that the last error is about. */
    this.faulty = -1;
    this.requests = 0;
    this.timer = 0;
    this.people = /** @type {HTMLSelectElement} */ (byId("preview-person"));
    this.people.addEventListener("change", () => {
      memory.pipeline.person = this.people.selectedIndex;
      this.changed();
    });
    /** @type {Record<string, () => unknown>} */
    const actions = {
      "new-pipeline": startAnew,
      "open-pipeline": () => openPipeline(parentOf(this.path())),
      "save-pipeline": () => savePipeline(this.path()),
      "add-step": () => this.add(),
      "step-up": () => this.move(-1),
      "step-down": () => this.move(1),
      "remove-step": () => memory.pipeline.steps.splice(memory.pipeline.step, 1),
    };
    for (const [id, act] of Object.entries(actions)) {
      clickable(byId(id), async () => {
        await act();
        this.show();
      });
    }
    clickable(byId("process"), () => this.process());
  }

  path() {
    return pipelinePath(this.app.folder());
  }

  /** It goes after the chosen step, or else last. */
  async add() {
    const kind = await chooseStepKind();
    if (!kind) return;
    const { pipeline } = memory;
    pipeline.step = pipeline.step < 0 ? pipeline.steps.length : pipeline.step + 1;
    pipeline.steps.splice(pipeline.step, 0, { kind, values: { ...stepOffer(kind).values } });
  }

  /** @param {number} direction */
  move(direction) {
    const { pipeline } = memory;
    pipeline.steps.splice(pipeline.step + direction, 0, ...pipeline.steps.splice(pipeline.step, 1));
    pipeline.step += direction;
  }

  async process() {
    const isSaved = !hasChanges() || await savePipeline(this.path());
    this.show();
    const { inputs } = memory.pipeline;
    if (!isSaved || !inputs) return;
    const { output = "erpsets/" } = memory.forms.process || {};
    const settings = [
      ...inputsFor("process", inputs.settings),
      { name: "pipeline", value: seenFrom(inputs.folder, this.path()) },
      { name: "output", value: output },
    ];
    this.app.load({ command: "process", folder: inputs.folder, settings });
  }

  show() {
    const { pipeline } = memory;
    pipeline.step = Math.min(pipeline.step, pipeline.steps.length - 1);
    const step = pipeline.steps[pipeline.step];
    const { title, about, usual } = step ? stepOffer(step.kind) : topOffer;
    byId("step-title").textContent = step ? `Step ${pipeline.step + 1}: ${title}` : title;
    byId("step-about").textContent = about;
    byId("step-actions").hidden = !step;
    byId("step-up").toggleAttribute("disabled", pipeline.step === 0);
    byId("step-down").toggleAttribute("disabled", pipeline.step === pipeline.steps.length - 1);
    byId("process").toggleAttribute("disabled", pipeline.steps.length === 0 || !pipeline.inputs);
    byId("save-pipeline").toggleAttribute("disabled", pipeline.steps.length === 0);
    const options = step ? keysOf(step.kind) : tables.pipeline;
    this.form = new Form(
      [{ title: "More options", isOfPlan: false, options }],
      usual.split(" "),
      step ? step.values : pipeline.values,
      { folder: () => parentOf(this.path()), names: () => this.names() },
      (name) => {
        if (this.descriptors && name === "file") this.descriptors.follow(false);
        this.changed();
      },
    );
    byId("step-form").replaceChildren(this.form.element);
    this.descriptors = step && step.kind === "bins"
      ? new DescriptorEditor(step, parentOf(this.path()), () => this.changed())
      : null;
    if (this.descriptors) {
      this.form.element.insertBefore(this.descriptors.element, this.form.element.lastChild);
      this.descriptors.follow(true);
    }
    this.changed();
  }

  /** @returns {Names} */
  names() {
    const { before } = this.preview;
    /** @type {(pairs: [string, number][]) => string[]} */
    const firsts = (pairs) => pairs.map(([name]) => name);
    return before
      ? { bins: firsts(before.bins), channels: before.channels, events: firsts(before.events) }
      : { bins: [], channels: [], events: [] };
  }

  drawSteps() {
    const { pipeline } = memory;
    const list = byId("steps");
    const hadFocus = list.contains(document.activeElement);
    const rows = [{ kind: "", values: pipeline.values }, ...pipeline.steps].map((step, place) => {
      const row = button("", () => {
        pipeline.step = place - 1;
        this.show();
      }, { class: "entry", "aria-current": String(place - 1 === pipeline.step) });
      row.classList.toggle("faulty", place > 0 && place - 1 === this.faulty);
      row.classList.toggle("skipped", step.values.skip === "true");
      row.append(
        html("span", {}, step.kind ? `${place}. ${stepOffer(step.kind).title}` : topOffer.title),
        html("span", { class: "faint" }, inBrief(step.values)),
      );
      return row;
    });
    list.replaceChildren(html("div", { class: "list" }, ...rows));
    if (hadFocus) rows[pipeline.step + 1].focus();
    const name = pipeline.path ? nameOf(pipeline.path) : "A new pipeline";
    byId("pipeline-name").textContent = hasChanges() ? `${name} (not saved)` : name;
  }

  changed() {
    this.drawSteps();
    const request = ++this.requests;
    byId("preview-state").textContent = "Working…";
    byId("preview").setAttribute("aria-busy", "true");
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.refresh(request), typingPauseMs);
  }

  /** @param {number} request  which a later one outdates */
  async refresh(request) {
    const { inputs, steps, step, person } = memory.pipeline;
    const draft = draftAt(this.path());
    const kind = step < 0 ? "" : steps[step].kind;
    /** @type {Preview} */
    const preview = !inputs ? {} : await ask("preview", {
      ...inputs,
      draft,
      person,
      step: step < 0 ? steps.length : step,
    }).catch((error) => ({ error: messageOf(error) }));
    const response = kind === "filter"
      ? await responseParts(draft.steps[step].settings, preview.before)
      : [];
    if (request !== this.requests) return;
    this.preview = preview;
    const elsewhere = this.placeError(preview.error || "");
    if (preview.people) offer(this.people, preview.people.map((name, i) => [i, name]), person);
    this.people.disabled = !inputs;
    const hint = !inputs
      ? "To see what each step does, open your recordings under Data."
      : "Add the steps in their order. A simple pipeline filters, extracts epochs and detects " +
        "artifacts. The epochs that remain are averaged.";
    byId("preview").replaceChildren(
      linesBox(elsewhere ? [elsewhere] : [], "warning"),
      ...!inputs || steps.length === 0 ? [html("p", {}, hint)] : [],
      ...response,
      ...previewParts(preview, kind, Math.min(760, byId("preview").clientWidth - 56)),
    );
    byId("preview-state").textContent = "";
    byId("preview").setAttribute("aria-busy", "false");
    this.drawSteps();
  }

  /**
   * Shows it in the form if it is about the chosen step, and else returns it.
   * @param {string} error
   */
  placeError(error) {
    const [, number, rest = error] = /^(?:.*?: )?step (\d+): (.*)$/.exec(error) || [];
    this.faulty = number ? Number(number) - 1 : -1;
    const { step, steps } = memory.pipeline;
    const isHere = this.faulty === step;
    const { descriptors } = this;
    const isOfText = isHere && descriptors !== null && /\bline \d|descriptor|\bbin \d/.test(rest);
    if (descriptors) descriptors.error.textContent = isOfText ? inPageWords(rest) : "";
    if (this.form) this.form.showError(isHere && !isOfText ? rest : "");
    if (isHere || !error) return "";
    const faulty = steps[this.faulty];
    return faulty
      ? `Step ${number} (${stepOffer(faulty.kind).title}): ${inPageWords(rest)}`
      : error;
  }
}
