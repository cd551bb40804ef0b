// Dialogs that choose a file or folder, and the saving of text.
import { html } from "../../report/web/dom.js";
import { askFirst, Dialog, tellFailure } from "./dialogs.js";
import { FolderBrowser } from "./folder_browser.js";
import { joined, nameOf, parentOf, unquoted } from "./paths.js";
import { ask, messageOf, Refusal } from "./server.js";
import { button, offer } from "./widgets.js";

/**
 * Its whole path, or nothing.
 * @param {string} title
 * @param {string} folder
 */
export async function chooseInput(title, folder) {
  /** @type {FolderBrowser} */
  const browser = new FolderBrowser((name) =>
    button(name, () => dialog.element.close(joined(browser.folder, name)), { class: "file" })
  );
  const dialog = new Dialog(title, [browser.element], []);
  await browser.start(folder);
  return dialog.answer();
}

/**
 * @param {string} title
 * @param {string} path  to start from
 * @param {FileType[]} types  whose ending the name gets, unless it has one of theirs
 * @param {string} format  of the type to start with, among those of the path's ending
 * @param {string} fallback  the folder to start in, if the path's cannot be shown
 */
export async function chooseOutput(title, path, types = [], format = "", fallback = "") {
  const name = html("input", { value: nameOf(path), spellcheck: "false", autofocus: "" });
  const list = offer(html("select"), types.map((type, i) => [i, type.title]), 0);
  const typed = () => unquoted(name.value.trim());
  const chosen = () => types[list.selectedIndex];
  /** @type {(type: FileType) => boolean} */
  const fits = (type) => typed().toLowerCase().endsWith(type.ending);
  const followName = () => {
    if (types.some(fits) && !fits(chosen())) list.selectedIndex = types.findIndex(fits);
  };
  list.selectedIndex = Math.max(
    0,
    types.findIndex((type) => fits(type) && (type.format || "") === format),
  );
  name.setSelectionRange(0, name.value.replace(/\.[A-Za-z]+$/, "").length);
  name.addEventListener("input", followName);
  list.addEventListener("change", () => {
    name.value = typed().replace(/\.[A-Za-z]+$/, "") + chosen().ending;
  });
  const browser = new FolderBrowser((file) =>
    button(file, () => {
      name.value = file;
      followName();
    }, { class: "file" })
  );
  const contents = [browser.element, html("label", { class: "line" }, "Name", name)];
  if (types.length > 0) contents.push(html("label", { class: "line" }, "Type", list));
  contents.push(
    html("p", { class: "help" }, "For a new folder, put it before the name, as in results/name."),
  );
  await browser.start(parentOf(path), fallback);
  // Only a field of a form may take a folder.
  const hasName = () => typed() && (types.length === 0 || !/[\\/]$/.test(typed()));
  const objection = () => hasName() ? "" : "Type a name.";
  if (!await new Dialog(title, contents, [types.length > 0 ? "Save" : "OK"]).answer(objection)) {
    return null;
  }
  const ending = types.length === 0 || fits(chosen()) ? "" : chosen().ending;
  return { path: joined(browser.folder, typed() + ending), type: chosen() };
}

/**
 * Whether it is saved. It asks before replacing another text, and tells of a failure.
 * @param {string} folder
 * @param {string} path
 * @param {string} text
 * @param {string} caveat  for that question
 */
export async function saveText(folder, path, text, caveat = "") {
  try {
    await ask("save-text", { folder, path, text }).catch(async (error) => {
      if (!(error instanceof Refusal) || error.status !== 409) throw error;
      const question = `${joined(folder, path)} exists already. ${caveat}`;
      if (!await askFirst("Replace this file?", question, ["Replace"])) throw error;
      await ask("save-text", { folder, path, text, mayReplace: true });
    });
    return true;
  } catch (error) {
    const isDeclined = error instanceof Refusal && error.status === 409;
    if (!isDeclined) await tellFailure("It was not saved", messageOf(error));
    return false;
  }
}

/**
 * @param {string} title
 * @param {string} path  to start from
 * @param {FileType} type
 * @param {string} text
 */
export async function saveTextAs(title, path, type, text) {
  const chosen = await chooseOutput(title, path, [type]);
  if (chosen) await saveText(parentOf(path), chosen.path, text);
}
