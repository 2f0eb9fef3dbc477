// The functions of assembly/parquet-decode.ts, parquet-encode.ts and snappy.ts, which document them.

/** What a kernel gives for a boolean. */
type Success = 0 | 1;

export interface ParquetKernels {
  unpackSnappy(p: number, length: number, out: number, size: number): Success;
  packSnappy(p: number, length: number, to: number): number;

  unpackRuns(p: number, end: number, width: number, count: number, bound: number, to: number): Success;
  unpackValidity(p: number, end: number, rows: number, scratch: number, validity: number): number;
  unpackDeltas(p: number, end: number, count: number, size: number, to: number): Success;
  lookUpValues(codes: number, count: number, dictionary: number, size: number, to: number): void;
  spreadValues(p: number, validity: number, rows: number, size: number, to: number): void;
  splitByteArrays(
    p: number,
    end: number,
    validity: number,
    rows: number,
    isText: boolean,
    offsets: number,
    bytes: number,
  ): Success;

  packBits(p: number, count: number, size: number, width: number, to: number): number;
  packRuns(p: number, count: number, size: number, width: number, to: number): number;
  packDeltas(p: number, count: number, size: number, to: number): number;
  joinByteArrays(p: number, lengths: number, count: number, to: number): number;
  codeValues(
    p: number,
    count: number,
    size: number,
    slots: number,
    starts: number,
    dictionary: number,
    entries: number,
    maxEntries: number,
    maxBytes: number,
    codes: number,
  ): number;
  findBounds(p: number, count: number, size: number, isFloating: boolean, to: number): Success;
}
