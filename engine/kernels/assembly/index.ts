// The WebAssembly kernels. They own no memory: every pointer comes from the caller, who leaves
// 128 spare bytes after each buffer, because loads and stores move whole vectors.
export * from "./csv";
export * from "./json";
export { findNovelRecords, forgetKeys, locateMembers } from "./json-keys";
export * from "./lines";
export * from "./parquet-decode";
export * from "./parquet-encode";
export * from "./snappy";
export * from "./strings";
export * from "./scalars";
export * from "./features";
export * from "./linear";
export * from "./sentiment";
export * from "./review-loss";
export * from "./blend";
export * from "./vader";
export * from "./pieces";
export { hashTerms } from "./hash";
export { findNonAscii, splitOnSpaces, splitWords } from "./tokens";

export function heapBase(): usize {
  return __heap_base;
}
