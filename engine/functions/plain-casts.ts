// Casts of the commonest spellings, straight from the bytes. Each gives undefined for any other, which the full rule reads.
import { validDays } from "../values/calendar.js";
import type { Text } from "../values/text.js";

const [DASH, SPACE, LETTER_T, ZERO] = Buffer.from("- T0");

/** NaN unless all are digits. */
function digits(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    value = value * 10 + digit;
  }
  return value;
}

/** One to nine digits. */
export function plainWhole({ bytes, start, end }: Text): number | undefined {
  const value = end > start && end - start <= 9 ? digits(bytes, start, end) : NaN;
  return Number.isNaN(value) ? undefined : value;
}

/** `2024-01-31`, alone or before a time. */
export function plainDay({ bytes, start, end }: Text): number | undefined {
  const after = start + 10;
  const endsThere = end === after || (end > after && (bytes[after] === SPACE || bytes[after] === LETTER_T));
  if (!endsThere || bytes[start + 4] !== DASH || bytes[start + 7] !== DASH) return undefined;
  const year = digits(bytes, start, start + 4);
  const month = digits(bytes, start + 5, start + 7);
  const day = digits(bytes, start + 8, after);
  return Number.isNaN(year + month + day) ? undefined : (validDays(year, month, day) ?? undefined);
}
