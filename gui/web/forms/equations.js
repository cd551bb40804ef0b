// Writes ERPLAB's equations for the usual purposes. The user can then edit them.

/**
 * The bins or channels that there are after the lines, as far as their targets tell.
 * @param {string[]} labels
 * @param {string} lines
 * @param {"bin" | "channel"} kind
 */
export function labelsAfter(labels, lines, kind) {
  const word = kind === "bin" ? "b(?:in)?" : "ch(?:an)?";
  const pattern = new RegExp(`^\\s*(n(?:ew)?)?${word}(\\d{1,4})\\s*=(?:.*?\\slabel\\s+(.*))?`, "i");
  let after = [...labels];
  for (const line of lines.split("\n")) {
    const [, isNew, number, label] = pattern.exec(line) || [];
    if (isNew && Number(number) === 1) after = [];
    const place = Number(number) - 1;
    if (place >= 0 && place <= after.length) after[place] = (label || after[place] || "").trim();
  }
  return after;
}

/**
 * The numbers of the left and right channels of each pair, by the 10-20 system's labels.
 * @param {string[]} labels
 */
export function hemispheresOf(labels) {
  const lower = labels.map((label) => label.toLowerCase());
  /** @type {[number[], number[]]} */
  const sides = [[], []];
  // Other caps number their channels C1, C2 and so on too, but have no midline of these names.
  if (!lower.some((label) => /^(f|fc|c|cp|p|po|o)z$/.test(label))) return sides;
  lower.forEach((label, i) => {
    const [, row, digits] = /^(fp|af|f|ft|fc|t|c|tp|cp|p|po|o|i)(\d?[13579])$/.exec(label) || [];
    const partner = row ? lower.indexOf(`${row}${Number(digits) + 1}`) : -1;
    if (partner >= 0) sides.forEach((side, which) => side.push([i, partner][which] + 1));
  });
  return sides;
}

/**
 * @param {string[]} reference  channels, by number; none for the average of those that change
 * @param {string[]} unchanged
 * @param {number} count  of all channels
 */
export function rereferenceLines(reference, unchanged, count) {
  const all = Array.from({ length: count }, (_, i) => String(i + 1));
  const used = reference.length > 0 ? reference : all.filter((one) => !unchanged.includes(one));
  /** @type {(one: string, step: number) => boolean} */
  const hasNeighbour = (one, step) => used.includes(String(Number(one) + step));
  const list = used.filter((one) => !hasNeighbour(one, -1) || !hasNeighbour(one, 1))
    .map((one) => `${hasNeighbour(one, -1) ? ":" : ","}${one}`).join("").slice(1);
  const mean = used.length === 1 ? `ch${used[0]}` : `avgchan(${list})`;
  return [`chreref(${[mean, ...unchanged].join(", ")})`];
}

/**
 * @param {string} prefix  "b" or "ch"
 * @param {string[]} labels
 * @param {string[]} pair  by number
 */
export function differenceLines(prefix, labels, pair) {
  const name = pair.map((one) => labels[Number(one) - 1] || one).join(
    prefix === "b" ? " minus " : "_",
  );
  return [
    `${prefix}${labels.length + 1} = ${prefix}${pair[0]} - ${prefix}${pair[1]} label ${name}`,
  ];
}

/**
 * @param {string} prefix
 * @param {string[]} labels
 * @param {string[]} members
 */
export function meanLines(prefix, labels, members) {
  const mean = `${prefix === "b" ? "wavgbin" : "avgchan"}(${members.join(",")})`;
  return [`${prefix}${labels.length + 1} = ${mean} label Mean_${members.join("_")}`];
}

/**
 * @param {string[]} bins  with the target on the left, and on the right
 * @param {string[]} hemispheres  the left channels, and their partners
 */
export function contralateralLines([left, right], hemispheres) {
  const contra = `(b${left}@RH + b${right}@LH)/2`;
  const ipsi = `(b${left}@LH + b${right}@RH)/2`;
  return [
    `LH = [${hemispheres[0]}]`,
    `RH = [${hemispheres[1]}]`,
    // The channels are named after the last line's operands, so that one has only two.
    `nb1 = ${contra} - ${ipsi} label Contra minus Ipsi`,
    `nb2 = ${contra} label Contra`,
    `nb3 = ${ipsi} label Ipsi`,
  ];
}
