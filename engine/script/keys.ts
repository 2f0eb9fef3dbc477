// Keys of pairs, compared by value: their equality, their hash and their order.
import { inspect } from "node:util";
import { fail } from "../errors.js";
import { compareNumbers } from "../values/value.js";

export type Pair = [key: unknown, value: unknown];

export const describe = (value: unknown): string => inspect(value, { depth: 1, breakLength: Infinity }).slice(0, 100);

export function asPair(value: unknown): Pair {
  return Array.isArray(value) && value.length === 2
    ? (value as Pair)
    : fail(`An operation on pairs met ${describe(value)}. Map each value to [key, value] first.`);
}

/** The same text for equal values, and for no others. The order of members does not count. */
function canonical(key: unknown): string {
  if (typeof key === "string") return `"${key.length}:${key}`;
  if (typeof key === "bigint") return `${key}n`;
  if (typeof key === "function" || typeof key === "symbol")
    return fail(`A ${typeof key} cannot be a key. Use strings, numbers, or arrays and objects of them.`);
  if (typeof key !== "object" || key === null) return String(key);
  if (Array.isArray(key)) {
    let text = "[";
    for (const item of key) text += `${canonical(item)},`;
    return `${text}]`;
  }
  if (key instanceof Date) return `D${key.getTime()}`;
  if (key instanceof RegExp || key instanceof URL) return `R${canonical(String(key))}`;
  if (ArrayBuffer.isView(key)) return `B${Buffer.from(key.buffer, key.byteOffset, key.byteLength).toString("hex")}`;
  if (key instanceof Promise) return fail("A key is a promise. Use mapPartitions() for asynchronous work.");
  const [tag, entries] = key instanceof Set ? ["S", key] : key instanceof Map ? ["M", key] : ["O", Object.entries(key)];
  return `${tag}{${Array.from(entries, canonical).sort().join()}}`;
}

/** Numbers the distinct keys in the order in which they come. */
export class KeyIndex {
  readonly keys: unknown[] = [];
  private readonly primitives = new Map<unknown, number>();
  private readonly composites = new Map<unknown, number>();

  /** A new key gets the number `keys.length`. */
  numberOf(key: unknown): number {
    const isComposite = typeof key === "object" || typeof key === "function";
    const numbers = isComposite ? this.composites : this.primitives;
    const identity = isComposite ? canonical(key) : key;
    let number = numbers.get(identity);
    if (number === undefined) numbers.set(identity, (number = this.keys.push(key) - 1));
    return number;
  }
}

/** Ints and strings hash as they do in Java, so they land in the partitions that Spark gives them. */
export function hashOf(key: unknown): number {
  let hash = 0;
  if (typeof key === "number" && (key | 0) === key) hash = key | 0;
  else if (key !== null && key !== undefined) {
    const text = typeof key === "string" ? key : canonical(key);
    for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  }
  return hash;
}

export const bucketOf = (key: unknown, buckets: number): number => ((hashOf(key) % buckets) + buckets) % buckets;

const isNumeric = (value: unknown): value is number | bigint => typeof value === "number" || typeof value === "bigint";

/** Nulls first, NaN last, strings by UTF-16 code unit, and arrays item by item. */
function compareKeys(a: unknown, b: unknown): number {
  if (typeof a === "string" && typeof b === "string") return a < b ? -1 : a > b ? 1 : 0;
  if (isNumeric(a) && isNumeric(b)) return compareNumbers(a, b);
  const [aIsNull, bIsNull] = [a === null || a === undefined, b === null || b === undefined];
  if (aIsNull || bIsNull) return Number(bIsNull) - Number(aIsNull);
  if ((typeof a === "boolean" && typeof b === "boolean") || (a instanceof Date && b instanceof Date))
    return compareNumbers(Number(a), Number(b));
  if (!Array.isArray(a) || !Array.isArray(b))
    return fail(`${describe(a)} and ${describe(b)} have no order. Sort by numbers, strings, dates or arrays of them.`);
  for (let i = 0; i < a.length && i < b.length; i++) {
    const order = compareKeys(a[i], b[i]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

export function keyOrder(descending: boolean): (a: unknown, b: unknown) => number {
  return descending ? (a, b) => compareKeys(b, a) : compareKeys;
}
