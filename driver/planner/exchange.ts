// Shuffles: ends one stage with a partitioner, and starts the next from its files.
import { concatBatches } from "../../engine/columns/concat.js";
import { BLOCK_BITS } from "../../engine/columns/integer-index.js";
import { compact, takeRows } from "../../engine/columns/take.js";
import { callScalar } from "../../engine/functions/registry.js";
import { sortedRows } from "../../engine/operators/row-order.js";
import type { Partitioner, Segment, ShuffleOutput, SortKey, Split } from "../../engine/plan/physical.js";
import { literal, type Typed } from "../../engine/plan/typed.js";
import { INT } from "../../engine/types/data-type.js";
import type { Stage, StageInputs } from "../scheduler/stage.js";
import { evenRuns, packed, type Planned, type PlanningContext, stageOf } from "./planned.js";
import { sharingTasks } from "./share-tasks.js";

const MIN_BUCKETS = 64;
const MAX_BUCKETS = 1024;
const BYTES_A_BUCKET = 64 << 20;
/** Fewer rows than this are not worth a task of their own. */
const MIN_TASK_ROWS = 20_000;
const MAX_TASK_ROWS = 400_000;

const bucketsFor = (bytes: number): number =>
  Math.min(MAX_BUCKETS, Math.max(MIN_BUCKETS, Math.ceil(bytes / BYTES_A_BUCKET)));

export const rowsIn = (segments: Segment[]): number => segments.reduce((sum, { rows }) => sum + rows, 0);

function taskRows(total: number, { executors }: PlanningContext): number {
  return Math.min(MAX_TASK_ROWS, Math.max(MIN_TASK_ROWS, Math.ceil(total / executors / 2)));
}

/** Each bucket's segments, in the order of the tasks that wrote them. */
function byBucket(outputs: ShuffleOutput[]): Segment[][] {
  return outputs[0].buckets.map((_, bucket) => outputs.flatMap((output) => output.buckets[bucket]));
}

function merged(pieces: Segment[][], context: PlanningContext): Segment[][] {
  return packed(pieces, rowsIn, taskRows(rowsIn(pieces.flat()), context)).map((run) => run.flat());
}

function exchange(
  child: Planned,
  partitioner: (inputs: StageInputs) => Partitioner,
  partitionsOf: (outputs: ShuffleOutput[]) => Segment[][],
  single: boolean,
  context: PlanningContext,
): Planned & { parents: [Stage] } {
  const stage = stageOf(
    sharingTasks(child, context),
    "shuffle",
    (inputs) => {
      const sink = { kind: "shuffle", partitioner: partitioner(inputs) } as const;
      return () => sink;
    },
    context,
  );
  return {
    operator: { kind: "shuffleRead", output: child.operator.output, stageId: stage.id },
    parents: [stage],
    splits: (inputs) =>
      partitionsOf(inputs.outputsOf(stage)).map((segments, index): Split => ({ kind: "segments", index, segments })),
    single,
    bytes: child.bytes,
  };
}

/** Everything in one partition of files, which any number of tasks can read. */
export function writtenOnce(child: Planned, context: PlanningContext): Planned {
  return exchange(child, () => ({ kind: "single" }), byBucket, true, context);
}

/** Everything in one partition, in order. */
export function gather(child: Planned, context: PlanningContext): Planned {
  return child.single ? child : writtenOnce(child, context);
}

export function roundRobin(child: Planned, buckets: number, context: PlanningContext): Planned {
  return exchange(child, () => ({ kind: "roundRobin", buckets }), byBucket, buckets === 1, context);
}

export function direct(child: Planned, key: Typed, buckets: number, context: PlanningContext): Planned {
  return exchange(child, () => ({ kind: "direct", key, buckets }), byBucket, buckets === 1, context);
}

/** Rows with equal keys in one partition. Unless a count is given or set, small buckets share a task. */
export function byHash(
  child: Planned,
  keys: Typed[],
  context: PlanningContext,
  count = context.settings.shufflePartitions,
): Planned {
  const buckets = count ?? bucketsFor(child.bytes);
  const partitionsOf = count ? byBucket : (outputs: ShuffleOutput[]): Segment[][] => merged(byBucket(outputs), context);
  return exchange(child, () => ({ kind: "hash", keys, buckets }), partitionsOf, buckets === 1, context);
}

/** Brings rows with equal keys together. */
export function together(child: Planned, keys: Typed[], context: PlanningContext): Planned {
  return child.single ? child : keys.length === 0 ? gather(child, context) : byHash(child, keys, context);
}

/**
 * As together(), for rows that each task has already made distinct, so that no key is heavy. Neighbouring ids then stay
 * in one bucket, where they need no hashing. A count of partitions that is set asks for keys to be spread.
 */
export function distinctTogether(child: Planned, keys: Typed[], context: PlanningContext): Planned {
  const { shufflePartitions, mode } = context.settings;
  const isId = keys.length === 1 && ["int", "long"].includes(keys[0].type.kind) && shufflePartitions === undefined;
  return together(child, isId ? [callScalar("shiftright", [keys[0], literal(BLOCK_BITS, INT)], mode)] : keys, context);
}

export interface PairedShuffle {
  sides: Planned[];
  /** For each partition, the segments of each side. */
  partitions(inputs: StageInputs): Segment[][][];
}

/** Hashes each of `children` by its own keys, so that equal keys meet: a bucket is merged alike on all sides. */
export function byHashAlike(children: Planned[], keys: Typed[][], context: PlanningContext): PairedShuffle {
  const fixed = context.settings.shufflePartitions;
  const count = fixed ?? bucketsFor(children.reduce((sum, child) => sum + child.bytes, 0));
  const sides = children.map((child, side) => byHash(child, keys[side], context, count));
  return {
    sides,
    partitions(inputs) {
      const written = sides.map(({ parents: [stage] }) => byBucket(inputs.outputsOf(stage)));
      const buckets = written[0].map((_, bucket) => written.map((side) => side[bucket]));
      if (fixed) return buckets;
      const runs = packed(buckets, (bucket) => rowsIn(bucket.flat()), taskRows(rowsIn(written.flat(2)), context));
      return runs.map((run) => sides.map((_, side) => run.flatMap((bucket) => bucket[side])));
    },
  };
}

function rangePartitioner(outputs: ShuffleOutput[], keys: SortKey[], context: PlanningContext): Partitioner {
  const samples = outputs.flatMap((output) => output.sample ?? []);
  const rows = rowsIn(byBucket(outputs)[0]);
  const count = context.settings.shufflePartitions ?? Math.ceil(rows / taskRows(rows, context));
  if (samples.length === 0 || count <= 1) return { kind: "single" };
  const sample = concatBatches(samples);
  const sorted = sortedRows(sample.columns, sample.length, keys);
  const cuts = evenRuns(sorted.length, count)
    .slice(1)
    .map(([start]) => sorted[start]);
  return { kind: "range", keys, bounds: compact(takeRows(sample, Int32Array.from(cuts))) };
}

/**
 * Partitions that each lie wholly before the next in the order of `keys`. The rows are first
 * written down with a sample of their keys, so that the child runs once and the bounds fit the data.
 */
export function byRange(child: Planned, keys: SortKey[], context: PlanningContext): Planned {
  const perTask = (outputs: ShuffleOutput[]): Segment[][] =>
    merged(
      outputs.map((output) => output.buckets[0]),
      context,
    );
  const sampled = exchange(
    child,
    () => ({ kind: "single", sample: keys.map((key) => key.column) }),
    perTask,
    false,
    context,
  );
  return exchange(
    sampled,
    (inputs) => rangePartitioner(inputs.outputsOf(sampled.parents[0]), keys, context),
    byBucket,
    false,
    context,
  );
}
