// Drops most of the rows that cannot be among the first of a sort, by its first key alone and before any is copied.
//
// A row's rank is a double that never falls as its key sorts later. Unequal keys may have equal ranks, so a row is
// dropped only once enough rows have a lower one.
import { withRoom } from "../columns/builder.js";
import type { Batch, BytesColumn, Column, WideColumn } from "../columns/column.js";
import { takeRows } from "../columns/take.js";
import { isValid } from "../columns/validity.js";
import type { SortKey } from "../plan/physical.js";
import { loadExact } from "../values/exact.js";

/** As many as a double holds exactly. */
const RANKED_BYTES = 6;

function rankWide({ length, words, width }: WideColumn, sign: number, ranks: Float64Array): void {
  if (width > 2) for (let row = 0; row < length; row++) ranks[row] = sign * Number(loadExact(words, row * width, width));
  else for (let row = 0; row < length; row++) ranks[row] = sign * (words[2 * row + 1] * 2 ** 32 + (words[2 * row] >>> 0));
}

function rankBytes({ length, offsets, bytes, codes }: BytesColumn, sign: number, ranks: Float64Array): void {
  for (let row = 0; row < length; row++) {
    const entry = codes === null ? row : codes[row];
    const start = offsets[entry];
    const size = offsets[entry + 1] - start;
    let rank = 0;
    for (let at = 0; at < RANKED_BYTES; at++) rank = rank * 256 + (at < size ? bytes[start + at] : 0);
    ranks[row] = sign * rank;
  }
}

/** Says whether values of this layout have ranks. */
function rank(column: Column, { descending, nullsFirst }: SortKey, ranks: Float64Array): boolean {
  const { length, validity } = column;
  const sign = descending ? -1 : 1;
  if (column.layout === "wide") rankWide(column, sign, ranks);
  else if (column.layout === "bytes") rankBytes(column, sign, ranks);
  else if (column.layout === "fixed") {
    ranks.set(column.values);
    for (let row = 0; row < length; row++) ranks[row] = sign * (ranks[row] === ranks[row] ? ranks[row] : Infinity);
  } else return false;
  if (validity)
    for (let row = 0; row < length; row++) if (!isValid(validity, row)) ranks[row] = nullsFirst ? -Infinity : Infinity;
  return true;
}

export class RankScreen {
  /** The lowest ranks so far, `limit` at most, as a heap with the highest of them first. */
  private lowest = new Float64Array(0);
  private size = 0;
  private ranks = new Float64Array(0);
  private rows = new Int32Array(0);

  constructor(
    private readonly key: SortKey,
    private readonly limit: number,
  ) {}

  /** The rows of the next batch that may be among the first `limit`, in their order, if it has any. */
  pass(batch: Batch): Batch | undefined {
    const { length } = batch;
    const ranks = (this.ranks = withRoom(this.ranks, length));
    const rows = (this.rows = withRoom(this.rows, length));
    if (!rank(batch.columns[this.key.column], this.key, ranks)) return batch;
    let found = 0;
    for (let row = 0, { bound } = this; row < length; row++) if (ranks[row] <= bound) rows[found++] = row;
    // Rows that come worst first, as when the newest are wanted from a log, would each enter the heap.
    if (ranks[0] <= ranks[length - 1]) for (let i = 0; i < found; i++) this.offer(ranks[rows[i]]);
    else for (let i = found - 1; i >= 0; i--) this.offer(ranks[rows[i]]);
    let kept = 0;
    for (let i = 0, { bound } = this; i < found; i++) if (ranks[rows[i]] <= bound) rows[kept++] = rows[i];
    return kept === 0 ? undefined : kept === length ? batch : takeRows(batch, rows.slice(0, kept));
  }

  private get bound(): number {
    return this.size < this.limit ? Infinity : this.lowest[0];
  }

  private offer(rank: number): void {
    let at = 0;
    if (this.size < this.limit) {
      const heap = (this.lowest = withRoom(this.lowest, this.size + 1));
      for (at = this.size++; at > 0 && heap[(at - 1) >> 1] < rank; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
    } else {
      const { lowest: heap, size } = this;
      if (rank >= heap[0]) return;
      for (let child = 1; child < size; at = child, child = 2 * at + 1) {
        if (child + 1 < size && heap[child + 1] > heap[child]) child++;
        if (heap[child] <= rank) break;
        heap[at] = heap[child];
      }
    }
    this.lowest[at] = rank;
  }
}
