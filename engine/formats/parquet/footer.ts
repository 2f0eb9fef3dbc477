// The footer of a Parquet file, with what parquet-wasm does not expose: where column chunks lie, and their bounds.
import type { FileMetaData } from "hyparquet";
import { parquetMetadata } from "hyparquet/src/metadata.js";
import { exact, floorDivide } from "../../values/exact.js";
import { Text } from "../../values/text.js";
import type { Value } from "../../values/value.js";
import type { ParquetBytes } from "./parquet-bytes.js";

/** Bounds come as the engine's values. */
const PARSERS = {
  stringFromBytes: (bytes: Uint8Array): Text => Text.over(bytes),
  dateFromDays: (days: number): number => days,
  timestampFromMilliseconds: (millis: bigint): Value => exact(millis * 1000n),
  timestampFromMicroseconds: exact,
  timestampFromNanoseconds: (nanos: bigint): Value => floorDivide(exact(nanos), 1000),
};

/** The footer's length, and PAR1. */
const END_BYTES = 8;

/** The parts of a large file come one after another, and each would parse the same bytes. */
let last: { stored: Buffer; footer: FileMetaData | undefined } | undefined;

function parse(stored: Buffer): FileMetaData | undefined {
  try {
    return parquetMetadata(stored, { parsers: PARSERS, geoparquet: false });
  } catch {
    return undefined;
  }
}

/** Undefined if hyparquet cannot take it apart. Then nothing is skipped, and parquet-wasm reads all. */
export async function footerOf(bytes: ParquetBytes): Promise<FileMetaData | undefined> {
  const length = (await bytes.range(bytes.size - END_BYTES, bytes.size)).readUInt32LE();
  const stored = await bytes.range(Math.max(0, bytes.size - END_BYTES - length), bytes.size);
  if (!last?.stored.equals(stored)) last = { stored, footer: parse(stored) };
  return last.footer;
}
