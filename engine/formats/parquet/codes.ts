// The numbers that Parquet's footers and page headers use, from the format's parquet.thrift.

export const Physical = { Boolean: 0, Int32: 1, Int64: 2, Float: 4, Double: 5, ByteArray: 6, FixedBytes: 7 } as const;
export const Repetition = { Required: 0, Optional: 1, Repeated: 2 } as const;
export const Encoding = { Plain: 0, PlainDictionary: 2, Runs: 3, Deltas: 5, Dictionary: 8 } as const;
export const PageType = { Data: 0, Dictionary: 2, DataV2: 3 } as const;
export const Codec = { UNCOMPRESSED: 0, SNAPPY: 1 } as const;

/** At both ends of a file. */
export const MAGIC = "PAR1";
