// Which field an error belongs beside. The engine's messages name the option or its value.

/**
 * The option that a message is about, if any: the first whose value it quotes, or whose name or
 * bare value it has before the remedy, or else one that the remedy asks for.
 * @param {string} message
 * @param {string[]} names  of the fields that are shown
 * @param {Values} values
 * @param {string[]} usual  those of them that are blamed even if they are empty
 */
export function blamedOption(message, names, values, usual) {
  const fault = message.split("; ")[0];
  const given = names.filter((name) => (values[name] || "").trim());
  /** @type {(candidates: string[], placeOf: (name: string) => number) => string} */
  const earliest = (candidates, placeOf) =>
    candidates.filter((name) => placeOf(name) >= 0).sort((a, b) => placeOf(a) - placeOf(b))[0];
  /** @type {(name: string) => number} */
  const placeOfName = (name) => {
    const word = name.replace(/s$/, "").replace(/-/g, "[-_ ]");
    return fault.search(new RegExp(`(^|[ (])(--)?${word}s?($|[ ,:])`));
  };
  /** @type {(name: string) => number} */
  const placeOfValue = (name) => {
    const value = values[name].trim();
    return `: ${fault}`.includes(`: ${value}: `) ? 0 : fault.indexOf(`"${value}"`);
  };
  // Of two with the same value, the one that is named.
  const quoted = given.filter((name) => placeOfValue(name) >= 0);
  const written = given.filter((name) => /equation/.test(name) && /equation|line \d/.test(fault));
  return earliest(quoted, placeOfName) || earliest(quoted, placeOfValue) ||
    earliest(written, placeOfName) || written[0] || earliest(given, placeOfName) ||
    earliest(given, (name) => `${fault} `.indexOf(` ${values[name].trim()} `)) ||
    earliest(usual, placeOfName) ||
    earliest(names, (name) => message.search(name === "output" ? / -o\b/ : `--${name}\\b`));
}
