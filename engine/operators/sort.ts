// Sorts a partition, or keeps just its first rows. Equal rows keep their order, in memory and through sorted runs on disk.
import { type Batch, type Batches, flatBytes } from "../columns/column.js";
import { concatBatches } from "../columns/concat.js";
import { cut } from "../columns/regroup.js";
import { compact, sliceRows, takeRows } from "../columns/take.js";
import type { Reservation } from "../memory/reservation.js";
import { Run } from "../memory/spill-file.js";
import type { SortKey } from "../plan/physical.js";
import { mergeRuns } from "./merge-runs.js";
import { keyColumns, rowOrder, sortedRows } from "./row-order.js";
import type { TaskContext } from "./task-context.js";

const MIN_ROWS_TO_TRIM = 2048;
/** The number of a row, and the two copies of it that V8 sorts in. */
const SORTING_BYTES_A_ROW = 24;

/** Takes rows until it is asked for them in order. */
export class Sorter {
  private held: Batch[] = [];
  private heldBytes = 0;
  heldRows = 0;
  private readonly runs: Run[] = [];

  /** `weigh` gives the memory that a batch takes by the time that it is used. */
  constructor(
    private readonly keys: SortKey[],
    private readonly limit: number,
    private readonly reservation: Reservation,
    private readonly context: TaskContext,
    private readonly weigh = (batch: Batch): number => 2 * flatBytes(batch) + SORTING_BYTES_A_ROW * batch.length,
  ) {}

  get hasSpilled(): boolean {
    return this.runs.length > 0;
  }

  add(batch: Batch): void {
    for (const part of cut(batch)) {
      this.held.push(compact(part));
      this.heldRows += part.length;
      if (!this.reservation.hold((this.heldBytes += this.weigh(part)))) this.spill();
    }
  }

  /** The rows that are in memory, as they came. The sorter no longer has them. */
  takeHeld(): Batch[] {
    const { held } = this;
    [this.held, this.heldRows, this.heldBytes] = [[], 0, 0];
    return held;
  }

  /** Drops the held rows that are past the limit, and gives the last that stays. */
  trim(): Batch {
    const [all, rows] = this.orderHeld();
    this.add(takeRows(all, rows));
    return compact(takeRows(all, rows.slice(-1)));
  }

  async *sorted(): AsyncGenerator<Batch> {
    if (!this.hasSpilled) return yield* this.heldInOrder();
    this.spill();
    let wanted = this.limit;
    for await (const batch of mergeRuns(this.runs, this.keys, this.reservation, this.context)) {
      yield sliceRows(batch, 0, wanted);
      if ((wanted -= batch.length) <= 0) break;
    }
    return undefined;
  }

  private orderHeld(): [Batch, Int32Array] {
    const all = concatBatches(this.takeHeld());
    return [all, sortedRows(keyColumns(all, this.keys), all.length, this.keys).subarray(0, this.limit)];
  }

  private *heldInOrder(): Generator<Batch> {
    if (this.heldRows === 0) return;
    const [all, rows] = this.orderHeld();
    const { batchRows } = this.context.settings;
    for (let start = 0; start < rows.length; start += batchRows)
      yield takeRows(all, rows.subarray(start, start + batchRows));
  }

  private spill(): void {
    const run = new Run(this.runs[0]?.file ?? this.reservation.newFile());
    for (const batch of this.heldInOrder()) run.append(batch);
    this.runs.push(run);
  }
}

/** The rows of `batch` that sort before the one row of `worst`. */
function contenders(batch: Batch, worst: Batch, keys: SortKey[]): Batch {
  const order = rowOrder(keyColumns(batch, keys), keyColumns(worst, keys), keys);
  const rows = new Int32Array(batch.length);
  let count = 0;
  for (let row = 0; row < batch.length; row++) if (order(row, 0) < 0) rows[count++] = row;
  return takeRows(batch, rows.subarray(0, count));
}

export async function* sort(
  input: Batches,
  keys: SortKey[],
  limit: number,
  reservation: Reservation,
  context: TaskContext,
): AsyncGenerator<Batch> {
  if (limit === 0) return;
  const sorter = new Sorter(keys, limit, reservation, context);
  let worst: Batch | undefined;
  for await (const batch of input) {
    sorter.add(worst ? contenders(batch, worst, keys) : batch);
    if (sorter.heldRows >= Math.max(2 * limit, MIN_ROWS_TO_TRIM)) worst = sorter.trim();
  }
  yield* sorter.sorted();
}
