// Writes the rows of a task to one scratch file, in segments that each belong to one bucket.
// Within a bucket, rows keep their order.
import { join } from "node:path";
import { compileBuckets } from "../codegen/key-loop.js";
import { compileMap } from "../codegen/map-loop.js";
import { type Batch, batchBytes, type Batches, expectLayout, flatBytes } from "../columns/column.js";
import { concatBatches } from "../columns/concat.js";
import { compact, groupRows, takeRows } from "../columns/take.js";
import type { Partitioner, Segment, ShuffleOutput } from "../plan/physical.js";
import type { Attribute } from "../plan/typed.js";
import { BatchFileWriter } from "./batch-file.js";
import { gathered } from "../columns/regroup.js";
import { keyColumns, rowOrder } from "./row-order.js";
import type { TaskContext } from "./task-context.js";

const BUFFER_ROWS = 1 << 18;
const BUFFER_BYTES = 16 << 20;
/** The buffer is held as it came, joined, and cut into buckets. */
const BUFFER_COPIES = 3;
/** To write or read a batch at all costs about what this many bytes do, so smaller buckets share one. */
const SHARED_BYTES = 32 << 10;
const SAMPLE_EVERY = 1021;

function bucketCount(partitioner: Partitioner): number {
  return partitioner.kind === "single"
    ? 1
    : partitioner.kind === "range"
      ? partitioner.bounds.length + 1
      : partitioner.buckets;
}

/** Gives the bucket of each row. `first` counts the task's earlier rows. */
function bucketing(
  partitioner: Partitioner,
  columns: Attribute[],
  partition: number,
): (batch: Batch, first: number) => Int32Array {
  switch (partitioner.kind) {
    case "single":
      return (batch) => new Int32Array(batch.length);
    case "hash":
      return compileBuckets(columns, partitioner.keys, partitioner.buckets, partition);
    case "direct": {
      const map = compileMap(columns, [], [partitioner.key], partition);
      return (batch) => expectLayout(map(batch).columns[0], "fixed").values as Int32Array;
    }
    case "roundRobin":
      return (batch, first) =>
        new Int32Array(batch.length).map((_, row) => (partition + first + row) % partitioner.buckets);
    case "range":
      return (batch) => {
        const { keys, bounds } = partitioner;
        const order = rowOrder(keyColumns(batch, keys), bounds.columns, keys);
        return new Int32Array(batch.length).map((_, row) => {
          let low = 0;
          for (let high = bounds.length; low < high;) {
            const middle = (low + high) >> 1;
            if (order(row, middle) > 0) low = middle + 1;
            else high = middle;
          }
          return low;
        });
      };
  }
}

function sampleOf(batch: Batch, columns: number[], first: number): Batch {
  const rows: number[] = [];
  for (let row = (SAMPLE_EVERY - (first % SAMPLE_EVERY)) % SAMPLE_EVERY; row < batch.length; row += SAMPLE_EVERY)
    rows.push(row);
  return compact(
    takeRows({ length: batch.length, columns: columns.map((i) => batch.columns[i]) }, Int32Array.from(rows)),
  );
}

function appendByBucket(batch: Batch, bucketOf: Int32Array, file: BatchFileWriter, buckets: Segment[][]): void {
  const { rows, starts } = groupRows(bucketOf, buckets.length);
  const sharedRows = (SHARED_BYTES * batch.length) / flatBytes(batch);
  for (let from = 0, to = 1; from < buckets.length; from = to++) {
    while (to < buckets.length && starts[to + 1] - starts[from] <= sharedRows) to++;
    if (starts[to] === starts[from]) continue;
    const { path, offset, length, rows: all } = file.append(takeRows(batch, rows.subarray(starts[from], starts[to])));
    for (let bucket = from; bucket < to; bucket++) {
      const own = starts[bucket + 1] - starts[bucket];
      const firstRow = own < all ? starts[bucket] - starts[from] : undefined;
      if (own > 0) buckets[bucket].push({ path, offset, length, rows: own, firstRow });
    }
  }
}

export async function writeShuffle(
  input: Batches,
  columns: Attribute[],
  partitioner: Partitioner,
  partition: number,
  context: TaskContext,
): Promise<ShuffleOutput> {
  const file = new BatchFileWriter(join(context.scratch, `${partition}-${context.attempt}`));
  const buckets = Array.from({ length: bucketCount(partitioner) }, (): Segment[] => []);
  const bucketsOf = bucketing(partitioner, columns, partition);
  const samples: Batch[] = [];
  const reservation = context.memory.reserve();
  const bufferBytes = Math.min(BUFFER_BYTES, reservation.share / BUFFER_COPIES);
  let first = 0;
  try {
    for await (const batch of gathered(
      input,
      buckets.length > 1 ? BUFFER_ROWS : context.settings.batchRows,
      bufferBytes,
    )) {
      reservation.hold(batchBytes(batch) * BUFFER_COPIES);
      if (partitioner.kind === "single" && partitioner.sample) samples.push(sampleOf(batch, partitioner.sample, first));
      if (buckets.length === 1) buckets[0].push(file.append(batch));
      else appendByBucket(batch, bucketsOf(batch, first), file, buckets);
      first += batch.length;
    }
  } catch (error) {
    file.remove();
    throw error;
  } finally {
    file.close();
  }
  context.report.metrics.shuffleBytesWritten += file.length;
  return { path: file.path, buckets, sample: samples.length > 0 ? concatBatches(samples) : undefined };
}
