// Reads the header of a Parquet page, and tells pages that we cannot decode from pages that nobody can.
import { deserializeTCompactProtocol } from "hyparquet/src/thrift.js";
import { Encoding, PageType } from "./codes.js";

export interface PageHeader {
  /** Its own length. */
  length: number;
  isDictionary: boolean;
  storedBytes: number;
  plainBytes: number;
  rows: number;
  encoding: number;
  /** In a page of version 2, the levels come first and are never compressed. */
  levelBytes: number | undefined;
  isCompressed: boolean;
  hasRunLevels: boolean;
}

/** Bounds on what a header can make us allocate. */
const MAX_PAGE_BYTES = 1 << 28;
const MAX_PAGE_ROWS = 1 << 24;

/** A page in a form that only parquet-wasm reads. */
export class UnusualPage extends Error {}

export function expectUsual(holds: unknown): asserts holds {
  if (!holds) throw new UnusualPage();
}

/** parquet-wasm does not survive a damaged page, so it is not shown one that we know to be. */
export function expectWhole(holds: unknown): asserts holds {
  if (!holds) throw new Error("a page is damaged");
}

function upTo(value: unknown, most: number): number {
  expectUsual(typeof value === "number" && value >= 0 && value <= most);
  return value;
}

type Struct = Record<`field_${number}`, unknown>;

/** Undefined if `bytes` do not start with a whole header. */
export function readHeader(bytes: Uint8Array): PageHeader | undefined {
  const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
  let header: Struct;
  try {
    header = deserializeTCompactProtocol(reader);
  } catch {
    return undefined;
  }
  if ([header.field_1, header.field_2, header.field_3].some((field) => typeof field !== "number")) return undefined;
  const [isDictionary, isV2] = [header.field_1 === PageType.Dictionary, header.field_1 === PageType.DataV2];
  const inner = (isDictionary ? header.field_7 : isV2 ? header.field_8 : header.field_5) as Struct | undefined;
  expectUsual(inner && (isV2 ? inner.field_6 === 0 : isDictionary || header.field_1 === PageType.Data));
  const [plainBytes, storedBytes] = [upTo(header.field_2, MAX_PAGE_BYTES), upTo(header.field_3, MAX_PAGE_BYTES)];
  return {
    length: reader.offset,
    isDictionary,
    storedBytes,
    plainBytes,
    rows: upTo(inner.field_1, MAX_PAGE_ROWS),
    encoding: upTo(isV2 ? inner.field_4 : inner.field_2, Infinity),
    levelBytes: isV2 ? upTo(inner.field_5, Math.min(plainBytes, storedBytes)) : undefined,
    isCompressed: !isV2 || inner.field_7 !== false,
    hasRunLevels: isV2 || inner.field_3 === Encoding.Runs,
  };
}
