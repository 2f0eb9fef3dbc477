// The fast path for values on the move: those that MessagePack brings back exactly as they were.
import { Packr } from "msgpackr";

/** Anything deeper may be a cycle. */
const MAX_DEPTH = 32;

const packr = new Packr({ moreTypes: true, useRecords: true });

const isWellFormed = (text: string): boolean => (text as string & { isWellFormed(): boolean }).isWellFormed();

export function isPlain(value: unknown, depth = 0): boolean {
  if (typeof value === "string") return isWellFormed(value);
  if (typeof value === "number") return !Object.is(value, -0);
  if (typeof value === "bigint") return BigInt.asIntN(64, value) === value;
  if (typeof value !== "object") return typeof value === "boolean" || value === undefined;
  if (value === null) return true;
  if (depth++ === MAX_DEPTH) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Array.prototype) {
    const items = value as unknown[];
    for (let i = 0; i < items.length; i++) if (!isPlain(items[i], depth)) return false;
    return true;
  }
  if (prototype === Object.prototype) {
    for (const key in value) {
      if (key === "__proto__" || key === "constructor") return false;
      if (!isPlain((value as Record<string, unknown>)[key], depth)) return false;
    }
    return true;
  }
  if (prototype === Map.prototype || prototype === Set.prototype) {
    for (const entry of value as Iterable<unknown>) if (!isPlain(entry, depth)) return false;
    return true;
  }
  if (prototype === Date.prototype) return (value as Date).getTime() >= 0;
  return prototype === Float64Array.prototype || prototype === Int32Array.prototype;
}

export const packPlain = (value: unknown): Uint8Array => packr.pack(value);

/** Works on a copy, as typed arrays in the result may share memory with what they were read from. */
export const unpackPlain = (bytes: Uint8Array): unknown => packr.unpack(Buffer.from(bytes));
