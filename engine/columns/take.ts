// Picks rows out of columns. Picked strings share the bytes of their source until compact() is called.
import { copyBytes } from "../values/text.js";
import * as C from "./column.js";
import { isRecycled } from "./recycled.js";
import { allValid, isValid, setNull, settle } from "./validity.js";

export function rowRange(start: number, end: number): Int32Array {
  const rows = new Int32Array(end - start);
  for (let i = 0; i < rows.length; i++) rows[i] = start + i;
  return rows;
}

/** A counting sort: the rows in order of their group, and where each of the `count` groups starts among them. */
export function groupRows(groups: Int32Array, count: number): { rows: Int32Array; starts: Int32Array } {
  const next = new Int32Array(count + 2);
  for (let row = 0; row < groups.length; row++) next[groups[row] + 2]++;
  for (let group = 2; group <= count; group++) next[group] += next[group - 1];
  const rows = new Int32Array(groups.length);
  for (let row = 0; row < groups.length; row++) rows[next[groups[row] + 1]++] = row;
  return { rows, starts: next.subarray(0, count + 1) };
}

function takeValidity(validity: Uint8Array | null, rows: Int32Array): Uint8Array | null {
  if (validity === null) return null;
  const taken = allValid(rows.length);
  for (let i = 0; i < rows.length; i++) if (!isValid(validity, rows[i])) setNull(taken, i);
  return settle(taken, rows.length);
}

function gather<A extends C.NumberArray>(values: A, rows: Int32Array): A {
  const taken = new (values.constructor as new (length: number) => A)(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
  return taken;
}

/** The commonest kind of array has a loop of its own, because one that has met every kind is slower for all. */
function gatherInts(values: Int32Array, rows: Int32Array): Int32Array {
  const taken = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
  return taken;
}

function gatherWords({ words, width }: C.WideColumn, rows: Int32Array): Int32Array {
  const taken = new Int32Array(rows.length * width);
  for (let word = 0; word < width; word += 2) {
    for (let i = 0, to = word; i < rows.length; i++, to += width) {
      const from = rows[i] * width + word;
      taken[to] = words[from];
      taken[to + 1] = words[from + 1];
    }
  }
  return taken;
}

/** The offsets that the given entries have when laid end to end. */
function packedOffsets(offsets: Int32Array, entries: Int32Array, validity: Uint8Array | null): Int32Array {
  const packed = new Int32Array(entries.length + 1);
  for (let i = 0; i < entries.length; i++) {
    packed[i + 1] = packed[i] + (isValid(validity, i) ? offsets[entries[i] + 1] - offsets[entries[i]] : 0);
  }
  return packed;
}

/** `rows` becomes part of the result, so the caller must not change it afterwards. */
export function take(column: C.Column, rows: Int32Array): C.Column {
  const validity = takeValidity(column.validity, rows);
  switch (column.layout) {
    case "fixed": {
      const { values, boolean } = column;
      return C.fixedColumn(
        values instanceof Int32Array ? gatherInts(values, rows) : gather(values, rows),
        validity,
        boolean,
      );
    }
    case "wide":
      return C.wideColumn(gatherWords(column, rows), column.width, validity);
    case "bytes":
      return C.bytesColumn(
        column.offsets,
        column.bytes,
        column.codes ? gatherInts(column.codes, rows) : rows,
        validity,
      );
    case "struct":
      return C.structColumn(
        rows.length,
        column.members.map((member) => take(member, rows)),
        validity,
      );
    case "list": {
      const offsets = packedOffsets(column.offsets, rows, validity);
      const items = new Int32Array(offsets[rows.length]);
      for (let i = 0; i < rows.length; i++) {
        for (let to = offsets[i], from = column.offsets[rows[i]]; to < offsets[i + 1];) items[to++] = from++;
      }
      return C.listColumn(offsets, take(column.items, items), validity);
    }
  }
}

export function takeRows(batch: C.Batch, rows: Int32Array): C.Batch {
  return { length: rows.length, columns: batch.columns.map((column) => take(column, rows)) };
}

/** Not slice(), which gives a view when the bytes came as a Buffer. */
const copyOf = <A extends C.NumberArray>(values: A, start: number, end: number): A =>
  (values instanceof Uint8Array ? new Uint8Array(values.subarray(start, end)) : values.slice(start, end)) as A;

function sliceAtOnce(column: C.Column, start: number, end: number): C.Column | undefined {
  if (column.validity !== null) return undefined;
  switch (column.layout) {
    case "fixed":
      return C.fixedColumn(copyOf(column.values, start, end), null, column.boolean);
    case "wide":
      return C.wideColumn(column.words.slice(start * column.width, end * column.width), column.width, null);
    case "bytes":
      return column.codes
        ? C.bytesColumn(column.offsets, column.bytes, column.codes.subarray(start, end), null)
        : undefined;
    default:
      return undefined;
  }
}

export function sliceRows(batch: C.Batch, start: number, end: number): C.Batch {
  if (start === 0 && end >= batch.length) return batch;
  end = Math.min(end, batch.length);
  let rows: Int32Array | undefined;
  const columns = batch.columns.map(
    (column) => sliceAtOnce(column, start, end) ?? take(column, (rows ??= rowRange(start, end))),
  );
  return { length: end - start, columns };
}

/** The same strings without a dictionary. */
export function flatten(column: C.BytesColumn): C.BytesColumn {
  const { codes, offsets: source } = column;
  if (codes === null) return column;
  const offsets = packedOffsets(source, codes, column.validity);
  const bytes = new Uint8Array(offsets[codes.length]);
  for (let i = 0; i < codes.length;) {
    // Rows that a filter left next to each other move in one copy.
    const first = i++;
    const shift = source[codes[first]] - offsets[first];
    while (i < codes.length && source[codes[i]] - offsets[i] === shift) i++;
    copyBytes(column.bytes, offsets[first] + shift, offsets[i] + shift, bytes, offsets[first]);
  }
  return C.bytesColumn(offsets, bytes, null, column.validity);
}

/** Whether rows share entries enough for work done once per entry to pay. */
export function hasSmallDictionary(column: C.BytesColumn): boolean {
  return column.codes !== null && column.offsets.length * 2 <= column.length;
}

function tight<A extends C.NumberArray>(array: A): A {
  return isRecycled(array) || array.byteLength * 1.1 < array.buffer.byteLength ? (array.slice() as A) : array;
}

function compactColumn(column: C.Column): C.Column {
  const validity = column.validity && tight(column.validity);
  switch (column.layout) {
    case "fixed":
      return C.fixedColumn(tight(column.values), validity, column.boolean);
    case "wide":
      return C.wideColumn(tight(column.words), column.width, validity);
    case "bytes": {
      const { offsets, bytes, codes } = hasSmallDictionary(column) ? column : flatten(column);
      return C.bytesColumn(tight(offsets), tight(bytes), codes && tight(codes), validity);
    }
    case "list":
      return C.listColumn(tight(column.offsets), compactColumn(column.items), validity);
    case "struct":
      return C.structColumn(column.length, column.members.map(compactColumn), validity);
  }
}

/** A batch that stays valid, and holds on to no memory beyond its own rows: for keeping or sending. */
export function compact(batch: C.Batch): C.Batch {
  return { length: batch.length, columns: batch.columns.map(compactColumn) };
}
