// Reads the segments of a task's buckets. Small buckets are ranges of a batch that they share, which is decoded once.
import type { Batch } from "../columns/column.js";
import { sliceRows } from "../columns/take.js";
import type { Segment } from "../plan/physical.js";
import { readSegment } from "./batch-file.js";
import type { TaskContext } from "./task-context.js";

/** Buckets take turns among the files, so the last shared batch of each file is kept, up to this many. */
const MAX_KEPT = 256;

/** Joins the neighbouring ranges of one batch. */
function joined(segments: Segment[]): Segment[] {
  const runs: Segment[] = [];
  for (const segment of segments) {
    const last = runs.at(-1);
    const follows =
      last?.firstRow !== undefined &&
      last.firstRow + last.rows === segment.firstRow &&
      last.offset === segment.offset &&
      last.path === segment.path;
    if (follows) last.rows += segment.rows;
    else runs.push({ ...segment });
  }
  return runs;
}

export function* shuffleRead(segments: Segment[], { report }: TaskContext): Generator<Batch> {
  const kept = new Map<string, { offset: number; batch: Batch }>();
  for (const segment of joined(segments)) {
    const { path, offset, length, rows, firstRow } = segment;
    if (firstRow === undefined) {
      report.metrics.shuffleBytesRead += length;
      yield readSegment(segment);
      continue;
    }
    const last = kept.get(path);
    const batch = last?.offset === offset ? last.batch : readSegment(segment);
    if (last || kept.size < MAX_KEPT) kept.set(path, { offset, batch });
    // The shares of all readers add up to what was written.
    const bytesBefore = (row: number): number => Math.floor((length * row) / batch.length);
    report.metrics.shuffleBytesRead += bytesBefore(firstRow + rows) - bytesBefore(firstRow);
    yield sliceRows(batch, firstRow, firstRow + rows);
  }
}
