// Keeps the first row of each key, in the order of the input.
//
// Once its table of keys is full, the rows that the table does not know go to disk in buckets, numbered.
// Each bucket is then done in the same way, and their numbers put the survivors back in order.
import { compileFirstSeen, compileKeyNumbers } from "../codegen/key-loop.js";
import type { Batch, Batches } from "../columns/column.js";
import { KeyTable } from "../columns/key-table.js";
import { rowRange, takeRows } from "../columns/take.js";
import { withoutNegativeZero } from "../columns/zeros.js";
import type { Reservation } from "../memory/reservation.js";
import { Run } from "../memory/spill-file.js";
import type { DeduplicateOperator, Split } from "../plan/physical.js";
import { ascending, firstColumns, mergeRuns, POSITION, withPositions } from "./merge-runs.js";
import { expectedKeys, isPartialFull, MergeTrial } from "./partial-tables.js";
import { FAN_OUT, SpillBuckets } from "./spill-buckets.js";
import type { TaskContext } from "./task-context.js";

export async function* deduplicate(
  { output: columns, keys, partial }: DeduplicateOperator,
  input: Batches,
  split: Split,
  reservation: Reservation,
  context: TaskContext,
): AsyncGenerator<Batch> {
  const firstSeen = compileFirstSeen(columns, keys, split.index);
  const expected = expectedKeys(partial, split, reservation);

  /** Below the top, rows have their position as one more column. */
  async function* firstRows(rows: Batches, depth: number): AsyncGenerator<Batch> {
    let seen = new KeyTable(depth === 0 ? expected : 0);
    let overflow: { buckets: SpillBuckets; find: (batch: Batch, table: KeyTable) => Int32Array } | undefined;
    let position = 0;
    const trial = new MergeTrial();
    for await (const batch of rows) {
      if (overflow) {
        const numbers = overflow.find(batch, seen);
        const unknown = takeRows(
          batch,
          rowRange(0, batch.length).filter((row) => numbers[row] < 0),
        );
        overflow.buckets.add(depth === 0 ? withPositions(unknown, position) : unknown);
        position += unknown.length;
        await context.breathe();
        continue;
      }
      seen.merges = trial.pays;
      const kept = firstSeen(batch, seen);
      if (partial) trial.note(batch.length, kept.length);
      if (kept.length > 0) yield kept.length === batch.length ? batch : takeRows(batch, kept);
      const fits = reservation.hold(seen.memory, depth);
      if (partial && (!fits || isPartialFull(seen.size, seen.memory))) seen = new KeyTable(expected);
      else if (!fits) {
        const buckets = new SpillBuckets({ columns: [...columns, POSITION], keys, count: FAN_OUT, depth }, reservation);
        overflow = { buckets, find: compileKeyNumbers(columns, keys, "find") };
      }
      await context.breathe();
    }
    if (!overflow) return;
    seen = new KeyTable();
    const [file, runs] = [reservation.newFile(), [] as Run[]];
    for (let bucket = 0; bucket < FAN_OUT; bucket++) {
      if (overflow.buckets.isEmpty(bucket)) continue;
      const run = new Run(file);
      for await (const batch of firstRows(overflow.buckets.read(bucket), depth + 1)) run.append(batch);
      runs.push(run);
    }
    overflow.buckets.close();
    yield* mergeRuns(runs, [ascending(columns.length)], reservation, context);
    file.close();
  }

  const isKey = columns.map(({ id }) => keys.some((key) => key.kind === "reference" && key.id === id));
  for await (const batch of firstRows(input, 0)) {
    const kept = firstColumns(batch, columns.length);
    yield { ...kept, columns: kept.columns.map((column, i) => (isKey[i] ? withoutNegativeZero(column) : column)) };
  }
}
