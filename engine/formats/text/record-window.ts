// Slides a window over a range of a text file, and indexes the whole records that lie in it.
// The text is read straight into WebAssembly memory, so memory follows the window and not the file.
import { isUtf8 } from "node:buffer";
import { fail } from "../../errors.js";
import { Workspace } from "../../kernels/workspace.js";
import { MAX_RECORD_BYTES } from "../../limits.js";
import type { InputFile } from "../format.js";
import { ENCODING_ADVICE } from "./encodings.js";
import type { ByteInput } from "./file-bytes.js";
import { openText, placeOf, type TextLayout } from "./input.js";

/** Small enough to stay in the processor's cache between the passes over it. */
const WINDOW_BYTES = 1 << 19;

/** Why a kernel stopped indexing. `Stuck` is an open quote in CSV, and bad text in JSON. */
export const Stop = { Full: 0, OutOfText: 1, Stuck: 2, TooDeep: 3 } as const;

/** The arguments that both index kernels take. */
export interface IndexCall {
  from: number;
  end: number;
  limit: number;
  atEnd: boolean;
  records: number;
  maxRecords: number;
  result: number;
}

/** What differs between CSV and JSON. */
export interface Grammar {
  /** Allocates what it needs, runs the kernel and gives the number of records. */
  index(workspace: Workspace, call: IndexCall): number;
  /** The problem when the kernel is stuck; undefined when more text may free it. */
  stuck(atEnd: boolean, stop: number): string | undefined;
  /** The advice for a record that has no end. */
  endless: string;
}

/** Each line is a record. */
export const LINES: Grammar = {
  index: ({ kernels }, { from, end, limit, atEnd, records, maxRecords, result }) =>
    kernels.indexLines(from, end, limit, atEnd, records, maxRecords, result),
  stuck: () => undefined,
  endless: "Check that the file is text with line ends.",
};

/** The records that start in [start, limit). */
export interface TextRange {
  file: InputFile;
  layout: TextLayout;
  start: number;
  limit: number;
}

export class RecordWindow {
  readonly workspace = Workspace.borrow();
  /** The number of records that next() indexed, and their entries of three words: start, end and a detail. */
  count = 0;
  records = 0;
  /** Whether it has met text that is not UTF-8. */
  foreign = false;
  private readonly input: ByteInput;
  private readonly result = this.workspace.allocate(16);
  private capacity: number;
  private readonly base: number;
  private scratch: number;
  /** The position in the file of the byte at `base`. */
  private offset: number;
  private cursor: number;
  private end: number;
  private atEnd = false;
  private needsText = true;

  constructor(
    private readonly range: TextRange,
    private readonly grammar: Grammar,
    private readonly maxRecords: number,
    windowBytes = WINDOW_BYTES,
  ) {
    this.input = openText(range.file, range.layout, range.start);
    this.capacity = windowBytes;
    this.cursor = this.end = this.base = this.workspace.allocate(this.capacity);
    this.scratch = this.workspace.top;
    this.offset = range.start;
  }

  /** The start of the first record that has not been indexed; past the last one, the end of the file. */
  get position(): number {
    return this.positionOf(this.cursor);
  }

  /** The number of bytes that the indexed records span. */
  get span(): number {
    return this.cursor - this.startOf(0);
  }

  positionOf(pointer: number): number {
    return this.offset + pointer - this.base;
  }

  startOf(row: number): number {
    return this.workspace.words[(this.records >> 2) + row * 3];
  }

  endOf(row: number): number {
    return this.workspace.words[(this.records >> 2) + row * 3 + 1];
  }

  detailOf(row: number): number {
    return this.workspace.words[(this.records >> 2) + row * 3 + 2];
  }

  /** Indexes more records, and frees whatever was allocated since the last call. False when none are left. */
  async next(): Promise<boolean> {
    const { workspace, result, maxRecords } = this;
    for (;;) {
      if (this.needsText && this.atEnd) return false;
      if (this.needsText) await this.fill();
      const { cursor: from, end, atEnd } = this;
      const limit = Math.max(from, Math.min(end, this.base + this.range.limit - this.offset));
      workspace.top = this.scratch;
      this.records = workspace.allocate(maxRecords * 12);
      this.count = this.grammar.index(workspace, {
        from,
        end,
        limit,
        atEnd,
        records: this.records,
        maxRecords,
        result,
      });
      this.cursor = workspace.words[result >> 2];
      const stop = workspace.words[(result >> 2) + 1];
      const problem = stop >= Stop.Stuck ? this.grammar.stuck(atEnd, stop) : undefined;
      // The records before the problem come first, since they may show its cause.
      if (problem && this.count === 0) await this.reject(this.cursor, problem);
      this.needsText = stop !== Stop.Full && !problem;
      if (this.count > 0) return this.checkEncoding(from);
      if (stop === Stop.Full) return false;
    }
  }

  close(): void {
    this.input.close();
    this.workspace.release();
  }

  async reject(pointer: number, problem: string): Promise<never> {
    return fail(`${await placeOf(this.range.file, this.range.layout, this.positionOf(pointer))}: ${problem}`);
  }

  private checkEncoding(from: number): true | Promise<never> {
    if (isUtf8(this.workspace.bytes.subarray(from, this.cursor))) return true;
    let row = 0;
    while (isUtf8(this.workspace.bytes.subarray(this.startOf(row), this.endOf(row))) && row + 1 < this.count) row++;
    this.foreign = true;
    return this.reject(this.startOf(row), `this text is not UTF-8. ${ENCODING_ADVICE}`);
  }

  /** Moves the unread rest to the front and reads on. The window doubles when one record fills it. */
  private async fill(): Promise<void> {
    const { workspace, base } = this;
    const rest = this.end - this.cursor;
    if (rest === this.capacity) {
      if (rest >= MAX_RECORD_BYTES)
        await this.reject(this.cursor, `this record is longer than 64 MB. ${this.grammar.endless}`);
      workspace.top = base;
      workspace.allocate((this.capacity *= 2));
      this.scratch = workspace.top;
    }
    workspace.bytes.copyWithin(base, this.cursor, this.end);
    this.offset = this.position;
    const count = await this.input.read(workspace.bytes.subarray(base + rest, base + this.capacity));
    this.cursor = base;
    this.end = base + rest + count;
    this.atEnd = rest + count < this.capacity;
  }
}
