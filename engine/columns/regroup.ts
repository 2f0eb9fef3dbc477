// Changes the size of batches without changing the order of rows.
import { type Batch, batchBytes, type Batches } from "./column.js";
import { concatBatches } from "./concat.js";
import { compact, sliceRows } from "./take.js";

/** Joins batches until each has `rows` rows or `bytes` bytes. */
export async function* gathered(batches: Batches, rows: number, bytes: number): AsyncGenerator<Batch> {
  let pending: Batch[] = [];
  let [pendingRows, pendingBytes] = [0, 0];
  for await (const passing of batches) {
    const batch = compact(passing);
    pending.push(batch);
    pendingRows += batch.length;
    pendingBytes += batchBytes(batch);
    if (pendingRows < rows && pendingBytes < bytes) continue;
    yield concatBatches(pending);
    [pending, pendingRows, pendingBytes] = [[], 0, 0];
  }
  if (pendingRows > 0) yield concatBatches(pending);
}

export function* sliced(batch: Batch, rows: number): Generator<Batch> {
  for (let start = 0; start < batch.length; start += rows) yield sliceRows(batch, start, start + rows);
}
