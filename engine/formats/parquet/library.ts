// Loads parquet-wasm on first use: it takes a while, and only executors that touch Parquet need it.
import { createRequire } from "node:module";
import type * as ParquetWasm from "parquet-wasm";
import type { Options } from "../../plan/logical.js";
import { choiceOption } from "../options.js";
import type { ParquetBytes } from "./parquet-bytes.js";

export function parquetLibrary(): typeof ParquetWasm {
  return createRequire(import.meta.url)("parquet-wasm/node") as typeof ParquetWasm;
}

export const openWithLibrary = (bytes: ParquetBytes): Promise<ParquetWasm.ParquetFile> =>
  parquetLibrary().ParquetFile.fromFile(bytes.asBlob());

const CODECS = {
  snappy: "SNAPPY",
  none: "UNCOMPRESSED",
  uncompressed: "UNCOMPRESSED",
  gzip: "GZIP",
  zstd: "ZSTD",
  lz4_raw: "LZ4_RAW",
} as const;

/** The library's name for the codec that the option `compression` asks for. */
export function codecOption(options: Options): (typeof CODECS)[keyof typeof CODECS] {
  return CODECS[choiceOption(options, "compression", Object.keys(CODECS) as (keyof typeof CODECS)[])];
}
