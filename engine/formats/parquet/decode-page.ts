// Decodes one page of a flat Parquet column straight into a column of ours.
import { isUtf8 } from "node:buffer";
import { gunzipSync } from "node:zlib";
import * as C from "../../columns/column.js";
import { Workspace } from "../../kernels/workspace.js";
import type { DataType } from "../../types/data-type.js";
import { Encoding } from "./codes.js";
import { expectUsual, expectWhole, type PageHeader } from "./page-header.js";

export interface FlatColumn {
  type: DataType;
  /** The bytes of a stored value; 0 for byte arrays. */
  size: number;
  optional: boolean;
  codec: string;
}

function gunzip(stored: Uint8Array, size: number): Uint8Array | undefined {
  try {
    return gunzipSync(stored, { maxOutputLength: size });
  } catch {
    return undefined;
  }
}

/** Puts the plain bytes into the workspace, and gives their address. */
function unpack(workspace: Workspace, stored: Uint8Array, size: number, codec: string): number {
  if (codec === "SNAPPY" && size > 0) {
    const [from, to] = [workspace.put(stored), workspace.allocate(size)];
    expectWhole(workspace.kernels.unpackSnappy(from, stored.length, to, size));
    return to;
  }
  const plain = codec === "GZIP" && size > 0 ? gunzip(stored, size) : stored;
  expectWhole(plain && (plain.length === size || size === 0));
  return workspace.put(plain);
}

/** A page in a workspace, with its levels read. */
interface Page {
  workspace: Workspace;
  /** Its values lie in [start, end). */
  start: number;
  end: number;
  rows: number;
  /** The number of rows with a value. */
  present: number;
  /** 0 when that is all of them. */
  validityAt: number;
}

function openPage(workspace: Workspace, header: PageHeader, stored: Uint8Array, column: FlatColumn): Page {
  const { rows, levelBytes = 0 } = header;
  const size = header.plainBytes - levelBytes;
  let start = unpack(workspace, stored.subarray(levelBytes), size, header.isCompressed ? column.codec : "");
  const end = start + size;
  if (!column.optional || header.isDictionary) return { workspace, start, end, rows, present: rows, validityAt: 0 };

  let levels: [start: number, end: number];
  if (header.levelBytes === undefined) {
    const length = new DataView(workspace.bytes.buffer).getUint32(start, true);
    expectUsual(header.hasRunLevels);
    expectWhole(4 + length <= size);
    levels = [start + 4, (start += 4 + length)];
  } else {
    const at = workspace.put(stored.subarray(0, levelBytes));
    levels = [at, at + levelBytes];
  }
  const [scratch, validityAt] = [workspace.allocate(rows * 4), workspace.allocate((rows + 7) >> 3)];
  const present = workspace.kernels.unpackValidity(...levels, rows, scratch, validityAt);
  expectWhole(present >= 0);
  return { workspace, start, end, rows, present, validityAt: present < rows ? validityAt : 0 };
}

const validityOf = ({ workspace, validityAt, rows }: Page): Uint8Array | null =>
  validityAt === 0 ? null : workspace.copyBytes(validityAt, (rows + 7) >> 3);

/** The values at `at`, with a place for each null row too. */
function spread({ workspace, validityAt, rows }: Page, at: number, size: number): ArrayBufferLike {
  const to = validityAt === 0 ? at : workspace.allocate(rows * size);
  if (validityAt !== 0) workspace.kernels.spreadValues(at, validityAt, rows, size, to);
  return workspace.copyBytes(to, rows * size).buffer;
}

function readCodes({ workspace, start, end, present }: Page, entries: number): number {
  const codes = workspace.allocate(present * 4);
  expectWhole(workspace.kernels.unpackRuns(start + 1, end, workspace.bytes[start], present, entries, codes));
  return codes;
}

function plainByteArrays(page: Page, isText: boolean): C.BytesColumn {
  const { workspace, start, end, rows, validityAt } = page;
  const [offsetsAt, bytesAt] = [workspace.allocate(rows * 4 + 4), workspace.allocate(end - start)];
  expectWhole(workspace.kernels.splitByteArrays(start, end, validityAt, rows, isText, offsetsAt, bytesAt));
  const offsets = workspace.copyWords(offsetsAt, rows + 1);
  const bytes = workspace.copyBytes(bytesAt, offsets[rows]);
  if (isText && !isUtf8(bytes)) throw new Error("a string is not UTF-8");
  return C.bytesColumn(offsets, bytes, null, validityOf(page));
}

function numbers(page: Page, at: number, { type, size }: FlatColumn): C.Column {
  const [buffer, validity] = [spread(page, at, size), validityOf(page)];
  if (type.kind === "double") return C.fixedColumn(new Float64Array(buffer), validity);
  if (type.kind === "float") return C.fixedColumn(new Float32Array(buffer), validity);
  const words = new Int32Array(buffer);
  if (size === 8) return C.wideColumn(words, 2, validity);
  const values = type.kind === "byte" ? new Int8Array(words) : type.kind === "short" ? new Int16Array(words) : words;
  return C.fixedColumn(values, validity);
}

/** Byte arrays stay a column, which the rows of every page share; numbers stay as they were stored. */
export type Dictionary = C.BytesColumn | Uint8Array;

export function decodeDictionary(header: PageHeader, stored: Uint8Array, column: FlatColumn): Dictionary {
  expectUsual(header.encoding === Encoding.Plain || header.encoding === Encoding.PlainDictionary);
  return Workspace.with((workspace) => {
    const page = openPage(workspace, header, stored, column);
    if (column.size === 0) return plainByteArrays(page, column.type.kind === "string");
    expectWhole(page.rows * column.size <= page.end - page.start);
    return workspace.copyBytes(page.start, page.rows * column.size);
  });
}

function lookUp(page: Page, column: FlatColumn, dictionary: Dictionary): C.Column {
  const { workspace, present } = page;
  if (!(dictionary instanceof Uint8Array)) {
    const codes = new Int32Array(spread(page, readCodes(page, dictionary.length), 4));
    return C.bytesColumn(dictionary.offsets, dictionary.bytes, codes, validityOf(page));
  }
  const codes = readCodes(page, dictionary.length / column.size);
  const [entries, values] = [workspace.put(dictionary), workspace.allocate(present * column.size)];
  workspace.kernels.lookUpValues(codes, present, entries, column.size, values);
  return numbers(page, values, column);
}

export function decodePage(
  header: PageHeader,
  stored: Uint8Array,
  column: FlatColumn,
  dictionary: Dictionary | undefined,
): C.Column {
  return Workspace.with((workspace) => {
    const page = openPage(workspace, header, stored, column);
    const { start, end, present } = page;
    const { size, type } = column;
    // Writers differ in what they put into a page without values.
    const encoding = present === 0 ? Encoding.Plain : header.encoding;
    if (encoding === Encoding.Dictionary || encoding === Encoding.PlainDictionary) {
      expectWhole(dictionary);
      return lookUp(page, column, dictionary);
    }
    if (encoding === Encoding.Deltas && size > 0) {
      const values = workspace.allocate(present * size);
      expectWhole(workspace.kernels.unpackDeltas(start, end, present, size, values));
      return numbers(page, values, column);
    }
    expectUsual(encoding === Encoding.Plain);
    expectWhole(present * size <= end - start);
    return size === 0 ? plainByteArrays(page, type.kind === "string") : numbers(page, start, column);
  });
}
