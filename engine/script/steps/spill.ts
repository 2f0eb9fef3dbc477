// A scratch file for a step whose partition may not fit in memory. When to spill depends only on the bytes that
// the script has read, and never on the state of the heap, so a retry gives its values in the same order.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { getHeapStatistics } from "node:v8";
import { BatchFileWriter, readSegment } from "../../operators/batch-file.js";
import type { TaskContext } from "../../operators/task-context.js";
import type { Segment } from "../../plan/physical.js";
import { chunkBatch, chunksIn } from "../chunks.js";
import { inChunks } from "./runner.js";

/** Values take up to some ten times their packed size, and the steps that follow need room too. */
const HEAP_SHARE = 1 / 32;
const MAX_HELD_BYTES = 64 << 20;

let files = 0;

export class Spill {
  private readonly budget: number;
  private heldBytes = 0;
  private readonly file: BatchFileWriter;

  constructor({ scratch, attempt }: TaskContext, budget: number | undefined) {
    this.budget = budget ?? Math.min(MAX_HELD_BYTES, getHeapStatistics().heap_size_limit * HEAP_SHARE);
    this.file = new BatchFileWriter(join(scratch, `values-${attempt}-${files++}`));
  }

  get isDue(): boolean {
    return this.heldBytes > this.budget;
  }

  get isUsed(): boolean {
    return this.file.length > 0;
  }

  noteInput(bytes: number): void {
    this.heldBytes += bytes;
  }

  write(values: unknown[]): Segment[] {
    this.heldBytes = 0;
    return Array.from(inChunks(values), (chunk) => this.file.append(chunkBatch([chunk])));
  }

  *read(segments: Segment[]): Generator<unknown[]> {
    for (const segment of segments) yield* chunksIn(readSegment(segment));
  }

  remove(): void {
    this.file.close();
    if (this.isUsed) rmSync(this.file.path, { force: true });
  }
}
