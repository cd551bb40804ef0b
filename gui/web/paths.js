// Paths as text, with / between their parts.

/**
 * Whether it starts with a drive or a network share.
 * @param {string} path
 */
export function isOfWindows(path) {
  return /^([A-Za-z]:|[\\/])[\\/]/.test(path);
}

/**
 * Windows' "Copy as path" adds quotes.
 * @param {string} text  with a path on each line
 */
export function unquoted(text) {
  return text.replace(/^"([^"\n]+)"$/gm, "$1");
}

/** @param {string} path */
export function isAbsolute(path) {
  return path.startsWith("/") || isOfWindows(path);
}

/**
 * @param {string} folder
 * @param {string} path
 */
export function joined(folder, path) {
  if (path === ".") return folder;
  const own = isOfWindows(folder) ? path.replace(/\\/g, "/") : path;
  return isAbsolute(own) ? own : `${folder.replace(/\/$/, "")}/${own.replace(/^\.\//, "")}`;
}

/** @param {string} path */
export function parentOf(path) {
  // Without its slash, a drive stands for its current folder.
  return path.replace(/\/[^/]*\/?$/, "").replace(/^([A-Za-z]:)?$/, "$1/");
}

/** @param {string} path */
export function nameOf(path) {
  return path.replace(/\/$/, "").replace(/^.*\//, "") || path;
}

/**
 * @param {string} path
 * @param {string} folder
 */
export function isWithin(path, folder) {
  return path === folder || path.startsWith(joined(folder, ""));
}

/**
 * The path from the folder, if it lies in that. It never starts with a dash, as an option does.
 * @param {string} folder
 * @param {string} path
 */
export function seenFrom(folder, path) {
  if (!isWithin(path, folder)) return path;
  return path.slice(joined(folder, "").length).replace(/^-/, "./-") || ".";
}
