// One value inside the engine, and how values order.
import { compareText, Text } from "./text.js";

/**
 * Longs, timestamps and unscaled decimals are Exact; dates are days; strings and binaries are Text.
 * An array holds its items, a struct its members in order, and a map its `[key, value]` entries.
 */
export type Value = null | boolean | number | bigint | Text | Value[];

/** Spark's order: NaN equals itself and is above every other number. */
export function compareNumbers(a: number | bigint, b: number | bigint): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return Number(a !== a) - Number(b !== b);
}

/** Orders two values of one type, nulls first. */
export function compareValues(a: Value, b: Value): number {
  if (a === null || b === null) return Number(b === null) - Number(a === null);
  if (a instanceof Text) return compareText(a, b as Text);
  if (typeof a === "boolean") return Number(a) - Number(b);
  if (!Array.isArray(a)) return compareNumbers(a, b as number | bigint);
  const others = b as Value[];
  for (let i = 0; i < a.length && i < others.length; i++) {
    const order = compareValues(a[i], others[i]);
    if (order !== 0) return order;
  }
  return a.length - others.length;
}

/** What a Set or Map holds for a value: equal for values of one type that compare as equal. */
export function keyOf(value: Value): unknown {
  if (value instanceof Text)
    return Buffer.from(value.bytes.buffer, value.bytes.byteOffset + value.start, value.length).toString("latin1");
  return Array.isArray(value)
    ? JSON.stringify(value.map((item) => (item === null ? null : String(keyOf(item)))))
    : value;
}

/** A value that stays valid after its row has passed. */
export function retain(value: Value): Value {
  if (value instanceof Text) return value.copy();
  return Array.isArray(value) ? value.map(retain) : value;
}
