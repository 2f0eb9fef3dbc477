// Scratch files of encoded batches, for shuffles and for cached blocks that do not fit in memory.
import { appendFileSync, closeSync, mkdirSync, openSync, readSync } from "node:fs";
import { dirname } from "node:path";
import type { Batch } from "../columns/column.js";
import { compact } from "../columns/take.js";
import { errorCode, MinisparkError } from "../errors.js";
import type { Segment } from "../plan/physical.js";
import { decode, encode } from "../wire.js";

export class BatchFileWriter {
  length = 0;
  private descriptor: number | undefined;

  /** The file is created with its first batch. */
  constructor(readonly path: string) {}

  append(batch: Batch): Segment {
    if (this.descriptor === undefined) {
      mkdirSync(dirname(this.path), { recursive: true });
      this.descriptor = openSync(this.path, "w");
    }
    const bytes = encode(compact(batch));
    appendFileSync(this.descriptor, bytes);
    const segment = { path: this.path, offset: this.length, length: bytes.length, rows: batch.length };
    this.length += bytes.length;
    return segment;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }
}

export function readSegment({ path, offset, length }: Segment): Batch {
  const lost = (): MinisparkError =>
    new MinisparkError(
      `The scratch file ${path} is missing or cut short. Keep other programs from cleaning that folder.`,
      "lost-input",
      path,
    );
  let descriptor: number;
  try {
    descriptor = openSync(path, "r");
  } catch (error) {
    throw errorCode(error) === "ENOENT" ? lost() : error;
  }
  try {
    const bytes = Buffer.allocUnsafe(length);
    if (readSync(descriptor, bytes, 0, length, offset) < length) throw lost();
    return decode<Batch>(bytes);
  } finally {
    closeSync(descriptor);
  }
}
