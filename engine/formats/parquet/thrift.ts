// Writes Thrift's compact protocol, in which Parquet has its footer and page headers.

/** A number is an i32, and a bigint an i64. */
type Value = number | bigint | string | Uint8Array | Value[] | Struct;

/** Fields by their ids, which JavaScript keeps in ascending order. No two neighbours may be more than 15 apart. */
export interface Struct {
  [id: number]: Value | boolean | undefined;
}

const Type = { Stop: 0, True: 1, False: 2, I32: 5, I64: 6, Binary: 8, List: 9, Struct: 12 } as const;
const LONG_LIST = 15;

function typeOf(value: Value | boolean | undefined): number {
  if (typeof value === "boolean") return value ? Type.True : Type.False;
  if (typeof value === "number") return Type.I32;
  if (typeof value === "bigint") return Type.I64;
  if (typeof value === "string" || value instanceof Uint8Array) return Type.Binary;
  return Array.isArray(value) ? Type.List : Type.Struct;
}

function putVarint(value: number, out: number[]): void {
  for (; value > 127; value = Math.floor(value / 128)) out.push((value % 128) + 128);
  out.push(value);
}

function put(value: Value, out: number[]): void {
  if (typeof value === "number" || typeof value === "bigint") {
    putVarint(value < 0 ? -2 * Number(value) - 1 : 2 * Number(value), out);
  } else if (typeof value === "string") put(Buffer.from(value), out);
  else if (value instanceof Uint8Array) {
    putVarint(value.length, out);
    for (const byte of value) out.push(byte);
  } else if (Array.isArray(value)) {
    out.push((Math.min(value.length, LONG_LIST) << 4) | typeOf(value[0]));
    if (value.length >= LONG_LIST) putVarint(value.length, out);
    for (const item of value) put(item, out);
  } else {
    let previous = 0;
    for (const id of Object.keys(value).map(Number)) {
      const field = value[id];
      if (field === undefined) continue;
      out.push(((id - previous) << 4) | typeOf(field));
      if (typeof field !== "boolean") put(field, out);
      previous = id;
    }
    out.push(Type.Stop);
  }
}

/** An empty list counts as one of structs. */
export function toThrift(struct: Struct): Buffer {
  const out: number[] = [];
  put(struct, out);
  return Buffer.from(out);
}
