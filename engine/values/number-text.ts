// Numbers to text and back, in Java's spelling.
import { type Exact, exact } from "./exact.js";
import type { Text } from "./text.js";

/** As `Double.toString`: `5.0`, `1.0E-4`, `1.2345678E7`. */
export function formatDouble(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const size = Math.abs(value);
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(value) ? `${value}.0` : String(value);
  const [mantissa, exponent] = value.toExponential().split("e");
  return `${mantissa.includes(".") ? mantissa : `${mantissa}.0`}E${Number(exponent)}`;
}

/** The double with the fewest digits that rounds to this float. */
export function shortestFloat(value: number): number {
  if (value === 0 || !Number.isFinite(value)) return value;
  for (let digits = 2; ; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value || digits === 9) return candidate;
  }
}

/** Removes the spaces and control characters that Spark ignores around a number or date. */
export function trimmed(text: Text): string {
  const { bytes } = text;
  let { start, end } = text;
  while (start < end && bytes[start] <= 32) start++;
  while (end > start && bytes[end - 1] <= 32) end--;
  return text.toString().slice(start - text.start, end - text.end || undefined);
}

export function parseDouble(text: string): number | null {
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?[df]?$/i.test(text)) return Number.parseFloat(text);
  if (/^[+-]?inf(inity)?$/i.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  const hex = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)[df]?$/i.exec(text);
  if (!hex) return /^nan$/i.test(text) ? NaN : null;
  const [, sign, whole, fraction = "", exponent] = hex;
  return Number(`${sign}1`) * Number(`0x${whole}${fraction}`) * 2 ** (Number(exponent) - 4 * fraction.length);
}

/** With `allowFraction`, digits after a point are dropped, as Spark does with ANSI mode off. */
export function parseInteger(text: string, allowFraction = false): Exact | null {
  const match = /^([+-]?)(?=\.?\d)0*(\d{0,40})(\.\d*)?$/.exec(text);
  if (!match || (match[3] !== undefined && !allowFraction)) return null;
  const digits = match[1] + (match[2] || "0");
  return digits.length < 16 ? Number(digits) + 0 : exact(BigInt(digits));
}
