// Sorts a partition, or keeps just its first rows.
import type { Batch, Batches } from "../columns/column.js";
import { concatBatches } from "../columns/concat.js";
import { compact, takeRows } from "../columns/take.js";
import type { SortKey } from "../plan/physical.js";
import { keyColumns, rowOrder, sortedRows } from "./row-order.js";

const MIN_ROWS_TO_TRIM = 2048;

/** The rows of `batch` that sort before the last row of `best`. */
function contenders(batch: Batch, best: Batch, keys: SortKey[]): Batch {
  const order = rowOrder(keyColumns(batch, keys), keyColumns(best, keys), keys);
  const rows = new Int32Array(batch.length);
  let count = 0;
  for (let row = 0; row < batch.length; row++) if (order(row, best.length - 1) < 0) rows[count++] = row;
  return takeRows(batch, rows.subarray(0, count));
}

export async function* sort(input: Batches, keys: SortKey[], limit: number, batchRows: number): AsyncGenerator<Batch> {
  let held: Batch[] = [];
  let heldRows = 0;
  let best: Batch | undefined;
  const order = (): [Batch, Int32Array] => {
    const all = concatBatches(held);
    return [all, sortedRows(keyColumns(all, keys), all.length, keys).subarray(0, limit)];
  };
  if (limit === 0) return;
  for await (const batch of input) {
    const kept = best ? contenders(batch, best, keys) : batch;
    if (kept.length > 0) held.push(compact(kept));
    heldRows += kept.length;
    if (heldRows < Math.max(2 * limit, MIN_ROWS_TO_TRIM)) continue;
    best = compact(takeRows(...order()));
    [held, heldRows] = [[best], best.length];
  }
  if (heldRows === 0) return;
  const [all, rows] = order();
  held = [];
  for (let start = 0; start < rows.length; start += batchRows)
    yield takeRows(all, rows.subarray(start, start + batchRows));
}
