// Decimal arithmetic. A value is its unscaled Exact; precision and scale live in its type.
import { addExact, divideExact, type Exact, exact, multiplyExact, remainderExact } from "./exact.js";

const POWERS: Exact[] = [];

export function powerOfTen(exponent: number): Exact {
  return (POWERS[exponent] ??= exact(10n ** BigInt(exponent)));
}

const magnitude = (value: Exact): Exact => (value < 0 ? -value : value);

/** Rounds to the nearest integer, and halves away from zero. */
export function divideHalfUp(a: Exact, b: Exact): Exact {
  const quotient = divideExact(a, b);
  if (multiplyExact(magnitude(remainderExact(a, b)), 2) < magnitude(b)) return quotient;
  return addExact(quotient, a < 0 === b < 0 ? 1 : -1);
}

/** Rounds to the nearest integer, and halves to the even one. `b` is positive. */
export function divideHalfEven(a: Exact, b: Exact): Exact {
  const rounded = divideHalfUp(a, b);
  const isHalf = multiplyExact(magnitude(remainderExact(a, b)), 2) === b;
  return isHalf && remainderExact(rounded, 2) !== 0 ? divideExact(a, b) : rounded;
}

export function rescale(value: Exact, from: number, to: number): Exact {
  if (from === to) return value;
  return to > from ? multiplyExact(value, powerOfTen(to - from)) : divideHalfUp(value, powerOfTen(from - to));
}

export function fitsPrecision(value: Exact, precision: number): boolean {
  return magnitude(value) < powerOfTen(precision);
}

export function formatDecimal(value: Exact, scale: number): string {
  const digits = String(magnitude(value)).padStart(scale + 1, "0");
  const text = scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  return value < 0 ? `-${text}` : text;
}

export function decimalToDouble(value: Exact, scale: number): number {
  return typeof value === "number" && scale <= 15 ? value / Number(powerOfTen(scale)) : Number(`${value}e${-scale}`);
}

/** Reads decimal text, rounded to `scale`. Null when it is no number, or far too large for any decimal. */
export function parseDecimal(text: string, scale: number): Exact | null {
  const match = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text);
  if (!match) return null;
  const [, sign, whole, fraction = "", exponent = "0"] = match;
  const digits = (whole + fraction).replace(/^0+/, "");
  const kept = digits.length - fraction.length + Number(exponent) + scale;
  if (digits === "" || kept < 0) return 0;
  if (kept > 1000) return null;
  const rounded = BigInt(digits.slice(0, kept).padEnd(kept, "0")) + (digits[kept] >= "5" ? 1n : 0n);
  return exact(sign === "-" ? -rounded : rounded);
}
