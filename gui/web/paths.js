// Paths as text, with / between their parts.

/** @param {string} path */
export function isAbsolute(path) {
  return /^([A-Za-z]:)?\//.test(path);
}

/**
 * @param {string} folder
 * @param {string} path
 */
export function joined(folder, path) {
  if (path === ".") return folder;
  return isAbsolute(path) ? path : `${folder.replace(/\/$/, "")}/${path.replace(/^\.\//, "")}`;
}

/** @param {string} path */
export function parentOf(path) {
  return path.replace(/\/[^/]*\/?$/, "") || "/";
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
 * Short if it is in the folder, and never so that it could be taken for an option.
 * @param {string} path
 * @param {string} folder
 */
export function seenFrom(folder, path) {
  if (!isWithin(path, folder)) return path;
  return path.slice(joined(folder, "").length).replace(/^-/, "./-") || ".";
}
