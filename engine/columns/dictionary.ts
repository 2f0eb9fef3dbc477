// Gives strings a dictionary, so that they take less memory, and grouping and joining hash each distinct one once.
import { Workspace } from "../kernels/workspace.js";
import { type Batch, type BytesColumn, bytesColumn, type Column } from "./column.js";

const MIN_ROWS = 256;
const ROWS_AN_ENTRY = 4;
const MAX_ENTRIES = 4096;
/** Longer strings are text, which seldom repeats. */
const MAX_MEAN_BYTES = 64;
const MAX_BYTES = 32 << 20;
export const SLOT_BYTES = 16;
const [MIN_SLOT_BITS, MAX_SLOT_BITS] = [8, 18];

/** `count` strings in a workspace, of `bytes` bytes at most. Their starts and ends count from `base`. */
export interface Pieces {
  base: number;
  starts: number;
  ends: number;
  count: number;
  bytes: number;
}

/** Undefined when they need more than `maxEntries`. Among very many distinct strings, some have several entries. */
export function codedColumn(workspace: Workspace, pieces: Pieces, maxEntries: number): BytesColumn | undefined {
  const { base, starts, ends, count } = pieces;
  const expected = Math.min(maxEntries, count / ROWS_AN_ENTRY);
  const bits = Math.min(MAX_SLOT_BITS, Math.max(MIN_SLOT_BITS, 33 - Math.clz32(expected)));
  const slots = workspace.allocateFilled(SLOT_BYTES << bits, 0);
  const [offsets, bytes, codes] = [4 * maxEntries + 4, pieces.bytes, 4 * count].map((size) => workspace.allocate(size));
  const dictionary = workspace.put(Int32Array.of(slots, bits, offsets, bytes, 0, maxEntries, pieces.bytes));
  const entries = workspace.kernels.codePieces(dictionary, base, starts, ends, count, codes);
  if (entries < 0) return undefined;
  const kept = workspace.copyWords(offsets, entries + 1);
  return bytesColumn(kept, workspace.copyBytes(bytes, kept[entries]), workspace.copyWords(codes, count), null);
}

function withDictionary(column: Column): Column {
  if (column.layout !== "bytes" || column.codes !== null) return column;
  const { length, offsets, bytes, validity } = column;
  if (bytes.length > Math.min(MAX_BYTES, MAX_MEAN_BYTES * length)) return column;
  const coded = Workspace.with((workspace) => {
    const [base, starts] = [workspace.put(bytes), workspace.put(offsets)];
    const pieces = { base, starts, ends: starts + 4, count: length, bytes: bytes.length };
    return codedColumn(workspace, pieces, Math.min(MAX_ENTRIES, Math.floor(length / ROWS_AN_ENTRY)));
  });
  return coded ? bytesColumn(coded.offsets, coded.bytes, coded.codes, validity) : column;
}

/** The same rows, with a dictionary for each column that has few distinct strings. It pays for rows that are read often. */
export function withDictionaries(batch: Batch): Batch {
  return batch.length < MIN_ROWS ? batch : { length: batch.length, columns: batch.columns.map(withDictionary) };
}
