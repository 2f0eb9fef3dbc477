// Adds the columns of window functions. Rows come out sorted by partition key and then by the window's order.
import { compileKeyNumbers } from "../codegen/key-loop.js";
import type { Batch, Batches } from "../columns/column.js";
import { wholeBatch } from "../columns/concat.js";
import { KeyTable } from "../columns/key-table.js";
import { sliced } from "../columns/regroup.js";
import { groupRows, rowRange, takeRows } from "../columns/take.js";
import type { SortKey, WindowOperator } from "../plan/physical.js";
import { reference } from "../plan/typed.js";
import { keyColumns, type RowOrder, rowOrder } from "./row-order.js";
import { prepareCall } from "./window-calls.js";
import { runsOf, SortedRows } from "./window-frames.js";

function orderOf(batch: Batch, keys: SortKey[]): RowOrder {
  const columns = keyColumns(batch, keys);
  return rowOrder(columns, columns, keys);
}

/** The sorted rows of each partition. Hashing finds the partitions, so their keys are compared once each. */
function* partitionsOf(all: Batch, { child, partitionBy, order }: WindowOperator): Generator<Int32Array> {
  const table = new KeyTable();
  const keys = partitionBy.map((place) => reference(child.output[place]));
  const { rows, starts } = groupRows(compileKeyNumbers(child.output, keys, "intern")(all, table), table.size);
  const byKey = orderOf(
    all,
    partitionBy.map((column) => ({ column, descending: false, nullsFirst: true })),
  );
  const within = orderOf(all, order);
  for (const key of rowRange(0, table.size).sort((a, b) => byKey(rows[starts[a]], rows[starts[b]]))) {
    const own = rows.subarray(starts[key], starts[key + 1]);
    yield order.length > 0 && own.length > 1 ? own.sort(within) : own;
  }
}

export async function* window(operator: WindowOperator, input: Batches, batchRows: number): AsyncGenerator<Batch> {
  const { output: columns } = operator.child;
  const calls = operator.calls.map((call) => prepareCall(call, columns));
  const all = await wholeBatch(input, columns);
  const [sorted, begins] = [new Int32Array(all.length), new Uint8Array(all.length)];
  let [start, end] = [0, 0];
  for (const partition of partitionsOf(all, operator)) {
    sorted.set(partition, end);
    begins[end] = 1;
    end += partition.length;
    // Small partitions are computed together, about a batch at a time.
    if (end - start < batchRows && end < all.length) continue;
    const batch = takeRows(all, sorted.subarray(start, end));
    const partitions = runsOf(batch.length, (row) => begins[start + row] === 1);
    const rows = new SortedRows(batch, partitions, columns, operator.order);
    const results = calls.map((compute) => compute(rows));
    yield* sliced({ length: batch.length, columns: [...batch.columns, ...results] }, batchRows);
    start = end;
  }
}
