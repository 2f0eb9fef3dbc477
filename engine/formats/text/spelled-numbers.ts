// Numbers as people and spreadsheets write them: with a decimal comma, with grouped thousands, or missing.

export type DecimalMark = "." | ",";

/** What stands for no value in a column of numbers, dates or booleans. "NaN" itself is a number, as in Spark. */
export const MISSING =
  /^(n\/?a|n\.a\.|<na>|nan|nat|null|\(null\)|none|nil|\\n|[-–—]|--|#(n\/a|div\/0!|value!|ref!|num!|name\?|null!)|)$/i;

export const isMissing = (text: string): boolean => text !== "NaN" && MISSING.test(text);

/** A plain space groups thousands only before a fraction, since phone numbers have such groups too. */
const GROUPED: Record<DecimalMark, RegExp> = {
  ".": /^(-?)(0|[1-9]\d*|[1-9]\d{0,2}(?:([,'’\xa0\u202f]| (?=.*\.))\d{3})(?:\3\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d+))?(e[+-]?\d{1,3})?$/i,
  ",": /^(-?)(0|[1-9]\d*|[1-9]\d{0,2}(?:([.'’\xa0\u202f]| (?=.*,))\d{3})(?:\3\d{3})*)(?:,(\d+))?(e[+-]?\d{1,3})?$/i,
};

/** The number in the plain spelling, or undefined. */
export function plainNumber(text: string, mark: DecimalMark): string | undefined {
  const infinite = /^([+-]?)inf(inity)?$/i.exec(text);
  if (infinite) return infinite[1] === "-" ? "-Infinity" : "Infinity";
  const match = GROUPED[mark].exec(text.replace("\u2212", "-"));
  if (!match) return undefined;
  const [, sign, whole, , fraction, exponent = ""] = match;
  return `${sign}${whole.replace(/\D/g, "")}${fraction === undefined ? "" : `.${fraction}`}${exponent}`;
}
