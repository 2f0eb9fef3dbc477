// The end of a script, where values become batches again.
import { columnOf } from "../columns/builder.js";
import type { Batch } from "../columns/column.js";
import { fail } from "../errors.js";
import { field, INT, STRING } from "../types/data-type.js";
import { CHUNK_COLUMNS, chunkBatch } from "./chunks.js";
import { unpackValues } from "./closures/unpack.js";
import { asPair, bucketOf, describe, keyOrder } from "./keys.js";
import { rowWriter } from "./row-edge.js";
import type { Scatter, ScriptSink } from "./script.js";
import { CHUNK_VALUES, type Runner, type UserFunction } from "./steps/runner.js";

export const SHUFFLE_COLUMNS = [...CHUNK_COLUMNS, field("bucket", INT, false)];
export const LINE_COLUMNS = [field("value", STRING)];

/** A shuffle packs what it holds once that is this many values for each bucket, within a limit for them all. */
const VALUES_A_BUCKET = 2048;
const MAX_HELD_VALUES = 16 * CHUNK_VALUES;

function bucketing(scatter: Scatter, buckets: number, f: UserFunction, partition: number): (value: unknown) => number {
  if (scatter.kind === "roundRobin") {
    let next = partition;
    return () => next++ % buckets;
  }
  if (scatter.kind === "range") {
    const bounds = unpackValues(scatter.bounds);
    const order = keyOrder(scatter.descending);
    return (pair) => {
      const [key] = asPair(pair);
      let low = 0;
      for (let high = bounds.length; low < high;) {
        const middle = (low + high) >> 1;
        if (order(key, bounds[middle]) > 0) low = middle + 1;
        else high = middle;
      }
      return low;
    };
  }
  if (!scatter.code) return (pair) => bucketOf(asPair(pair)[0], buckets);
  return (pair) => {
    const chosen = f(asPair(pair)[0]) as number;
    if (!Number.isSafeInteger(chosen))
      fail(`The function given to partitionBy() returned ${describe(chosen)}. Return a whole number.`);
    return ((chosen % buckets) + buckets) % buckets;
  };
}

function shuffling(buckets: number, choose: (value: unknown) => number): Runner {
  const held = Array.from({ length: buckets }, (): unknown[] => []);
  let count = 0;
  const flush = (): Batch[][] => {
    const filled = [...held.keys()].filter((bucket) => held[bucket].length > 0);
    const { length, columns } = chunkBatch(filled.map((bucket) => held[bucket].splice(0)));
    count = 0;
    return length === 0 ? [] : [[{ length, columns: [...columns, columnOf(INT, filled)] }]];
  };
  return {
    push(values) {
      for (const value of values) held[choose(value)].push(value);
      count += values.length;
      return count >= Math.min(MAX_HELD_VALUES, buckets * VALUES_A_BUCKET) ? flush() : undefined;
    },
    end: flush,
  };
}

/** Strings are written as they are, and arrays and objects as JSON. */
function lineOf(value: unknown): string {
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Date) return value.toISOString();
  return JSON.stringify(value, (_, item: unknown) =>
    typeof item === "bigint" ? String(item) : item instanceof Map || item instanceof Set ? [...item] : item,
  );
}

/** A runner whose output values are batches. */
export function sinkRunner(sink: ScriptSink, [f]: UserFunction[], partition: number): Runner {
  switch (sink.kind) {
    case "chunks":
      return { push: (values) => [[chunkBatch(sink.single ? values.map((value) => [value]) : [values])]] };
    case "shuffle":
      return shuffling(sink.buckets, bucketing(sink.scatter, sink.buckets, f, partition));
    case "rows": {
      const write = rowWriter(sink.fields);
      return { push: (values) => [[write(values)]] };
    }
    case "lines": {
      const write = rowWriter(LINE_COLUMNS);
      return { push: (values) => [[write(values.map(lineOf))]] };
    }
  }
}
