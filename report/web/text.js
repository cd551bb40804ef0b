// Numbers and labels as people read them.

/** @param {string} text */
function withMinusSign(text) {
  return text.replace(/^-(?=[0.]*$)/, "").replace("-", "−");
}

/**
 * A score, with the digits that its unit deserves.
 * @param {number} value
 * @param {string} unit
 */
export function scoreText(value, unit) {
  if (Number.isNaN(value)) return "no score";
  const decimals = unit === "ms" ? 1 : 3;
  const isExtreme = value !== 0 && (Math.abs(value) < 0.01 || Math.abs(value) >= 1e9);
  const number = isExtreme ? value.toPrecision(3) : value.toFixed(decimals);
  return `${withMinusSign(number)} ${unit === "unknown" ? "" : unit}`.trim();
}

/**
 * Without trailing zeros or rounding noise.
 * @param {number} value
 */
export function shortText(value, digits = 10) {
  return withMinusSign(String(Number(value.toPrecision(digits))));
}

/**
 * @param {Interval} interval
 * @param {string} unit
 */
export function intervalText(interval, unit) {
  const [start, end] = interval.map((time) => shortText(Number(time.toFixed(1))));
  return start === end ? `${start} ${unit}` : `${start} to ${end} ${unit}`;
}

/** @param {number} p */
export function chanceText(p) {
  return p < 0.001 ? "p < .001" : `p = ${p.toFixed(3).replace(/^0/, "")}`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * @param {string} name
 * @param {string} unit
 */
export function axisTitle(name, unit) {
  return unit && unit !== "unknown" ? `${name} (${unit})` : name;
}

/** The mean width of a character, in font sizes: SVG cannot wrap or clip text by itself. */
export const characterWidth = 0.54;

/**
 * @param {string} text
 * @param {number} pixels
 */
export function fitted(text, pixels, fontSize = 12) {
  const characters = [...text];
  const room = Math.max(4, Math.floor(pixels / fontSize / characterWidth));
  return characters.length <= room ? text : `${characters.slice(0, room - 1).join("")}…`;
}
