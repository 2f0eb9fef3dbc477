// An instance of the WebAssembly kernels with its own memory, handed out like a stack.
//
// Each reader or scorer borrows a whole workspace, so nobody's pointers move under them. Growing
// the memory detaches earlier views: read `bytes`, `words` and `doubles` again after allocate().
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { FeatureKernels } from "./feature-kernels.js";
import type { LinearKernels } from "./linear-kernels.js";
import type { PieceKernels } from "./piece-kernels.js";
import type { ParquetKernels } from "./parquet-kernels.js";
import type { SentimentKernels } from "./sentiment-kernels.js";
import type { VaderKernels } from "./vader-kernels.js";

type Flag = boolean;

/** The functions of `assembly/`, which documents them. Pointers are byte offsets. */
export interface Kernels
  extends FeatureKernels, LinearKernels, PieceKernels, ParquetKernels, SentimentKernels, VaderKernels {
  memory: WebAssembly.Memory;
  heapBase(): number;
  indexCsv(
    p: number,
    end: number,
    limit: number,
    atEnd: Flag,
    delimiter: number,
    quote: number,
    escape: number,
    width: number,
    cells: number,
    records: number,
    maxRecords: number,
    result: number,
  ): number;
  indexJson(
    p: number,
    end: number,
    limit: number,
    atEnd: Flag,
    lines: Flag,
    tape: number,
    records: number,
    maxRecords: number,
    result: number,
  ): number;
  forgetKeys(): void;
  findNovelRecords(records: number, count: number, rows: number): number;
  locateMembers(records: number, count: number, places: number, entries: number, rows: number): number;
  indexLines(
    p: number,
    end: number,
    limit: number,
    atEnd: Flag,
    records: number,
    maxRecords: number,
    result: number,
  ): number;
  copyCell(start: number, flaggedEnd: number, to: number, quote: number, escape: number): number;
  extractStrings(
    cells: number,
    stride: number,
    count: number,
    quote: number,
    escape: number,
    offsets: number,
    bytes: number,
    validity: number,
  ): void;
  extractDictionary(
    cells: number,
    stride: number,
    count: number,
    quote: number,
    escape: number,
    offsets: number,
    bytes: number,
    validity: number,
    codes: number,
    maxEntries: number,
  ): number;
  classifyCells(cells: number, stride: number, count: number): number;
  extractScalars(
    cells: number,
    stride: number,
    count: number,
    target: number,
    inUtc: Flag,
    values: number,
    validity: number,
    rejects: number,
  ): number;
}

const PAGE = 1 << 16;
/** Kernels load and store whole vectors, so they reach this far past the end of a buffer. */
const SLACK = 128;
/** WebAssembly memory never shrinks, so a workspace that grew past this is left to the collector. */
const MAX_REUSED_BYTES = 128 << 20;

let compiled: WebAssembly.Module | undefined;
const idle: Workspace[] = [];

export class Workspace {
  readonly kernels: Kernels;
  bytes = new Uint8Array(0);
  words = new Int32Array(0);
  doubles = new Float64Array(0);
  /** Where the next allocation starts. Set it back to an earlier value to free everything since. */
  top = 0;

  private constructor() {
    compiled ??= new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve("#dist/kernels.wasm")));
    this.kernels = new WebAssembly.Instance(compiled).exports as unknown as Kernels;
  }

  static borrow(): Workspace {
    const workspace = idle.pop() ?? new Workspace();
    workspace.top = workspace.kernels.heapBase();
    return workspace;
  }

  /** Borrows a workspace for the length of a synchronous call. */
  static with<T>(use: (workspace: Workspace) => T): T {
    const workspace = Workspace.borrow();
    try {
      return use(workspace);
    } finally {
      workspace.release();
    }
  }

  release(): void {
    if (this.bytes.length <= MAX_REUSED_BYTES) idle.push(this);
  }

  /** Uninitialised memory, aligned to a cache line. */
  allocate(size: number): number {
    const start = Math.ceil(this.top / 64) * 64;
    this.top = start + size + SLACK;
    if (this.top > this.bytes.length) {
      const { memory } = this.kernels;
      if (this.top > memory.buffer.byteLength) memory.grow(Math.ceil((this.top - memory.buffer.byteLength) / PAGE));
      this.bytes = new Uint8Array(memory.buffer);
      this.words = new Int32Array(memory.buffer);
      this.doubles = new Float64Array(memory.buffer);
    }
    return start;
  }

  allocateFilled(size: number, byte: number): number {
    const start = this.allocate(size);
    this.bytes.fill(byte, start, start + size);
    return start;
  }

  /** Copies an array in, and gives its address. */
  put(data: ArrayBufferView): number {
    const start = this.allocate(data.byteLength);
    this.bytes.set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), start);
    return start;
  }

  copyBytes(at: number, count: number): Uint8Array {
    return this.bytes.slice(at, at + count);
  }

  copyWords(at: number, count: number): Int32Array {
    return this.words.slice(at >> 2, (at >> 2) + count);
  }

  copyDoubles(at: number, count: number): Float64Array {
    return this.doubles.slice(at >> 3, (at >> 3) + count);
  }
}
