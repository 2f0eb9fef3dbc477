// Drops most of the rows that cannot be among the first of a sort, by its first key alone and before any is copied.
//
// A row's rank is a double that never falls as its key sorts later. Unequal keys may have equal ranks, so a row is
// dropped only once enough rows have a lower one.
import { type Builder, builderFor, withRoom } from "../columns/builder.js";
import type { Batch, Batches, BytesColumn, Column, FixedColumn, WideColumn } from "../columns/column.js";
import { valueAt } from "../columns/read.js";
import { takeRows } from "../columns/take.js";
import { isValid } from "../columns/validity.js";
import type { SortKey } from "../plan/physical.js";
import type { Field } from "../types/data-type.js";
import { loadExact } from "../values/exact.js";

/** As many as a double holds exactly. */
const RANKED_BYTES = 6;
/** Up to this many rows are copied value by value, which costs less than a batch of their own. */
const FEW_ROWS = 32;
const MAX_GATHERED_BYTES = 256 << 10;

function textRank({ offsets, bytes, codes }: BytesColumn, row: number): number {
  const entry = codes === null ? row : codes[row];
  const start = offsets[entry];
  const size = offsets[entry + 1] - start;
  let rank = 0;
  for (let at = 0; at < RANKED_BYTES; at++) rank = rank * 256 + (at < size ? bytes[start + at] : 0);
  return rank;
}

class RankScreen {
  /** The lowest ranks so far, `limit` at most, as a heap with the highest of them first. */
  private lowest = new Float64Array(0);
  private size = 0;
  /** The rows of this batch that were within the bound when it came, and their ranks. */
  private rows = new Int32Array(0);
  private ranks = new Float64Array(0);
  private found = 0;
  private readonly sign: number;
  private readonly nullRank: number;

  constructor(
    { descending, nullsFirst }: SortKey,
    private readonly limit: number,
  ) {
    this.sign = descending ? -1 : 1;
    this.nullRank = nullsFirst ? -Infinity : Infinity;
  }

  /** The rows of the next batch that may be among the first `limit`, valid until the next call. Undefined means all. */
  pass(column: Column): Int32Array | undefined {
    const ranks = (this.ranks = withRoom(this.ranks, column.length));
    const rows = (this.rows = withRoom(this.rows, column.length));
    this.found = 0;
    if (column.layout === "fixed") this.findFixed(column);
    else if (column.layout === "wide") this.findWide(column);
    else if (column.layout === "bytes") this.findBytes(column);
    else return undefined;
    const { found } = this;
    // Rows that come worst first, as when the newest are wanted from a log, would each enter the heap.
    if (found > 0 && ranks[0] > ranks[found - 1]) for (let i = found - 1; i >= 0; i--) this.offer(ranks[i]);
    else for (let i = 0; i < found; i++) this.offer(ranks[i]);
    let kept = 0;
    for (let i = 0, { bound } = this; i < found; i++) if (ranks[i] <= bound) rows[kept++] = rows[i];
    return kept === column.length ? undefined : rows.subarray(0, kept);
  }

  private get bound(): number {
    return this.size < this.limit ? Infinity : this.lowest[0];
  }

  private findFixed({ length, validity, values }: FixedColumn): void {
    for (let row = 0, { bound, sign, nullRank } = this; row < length; row++) {
      const value = values[row];
      const rank = isValid(validity, row) ? sign * (value === value ? value : Infinity) : nullRank;
      if (rank <= bound) this.note(row, rank);
    }
  }

  private findWide({ length, validity, words, width }: WideColumn): void {
    for (let row = 0, { bound, sign, nullRank } = this; row < length; row++) {
      const value =
        width === 2
          ? words[2 * row + 1] * 2 ** 32 + (words[2 * row] >>> 0)
          : Number(loadExact(words, row * width, width));
      const rank = isValid(validity, row) ? sign * value : nullRank;
      if (rank <= bound) this.note(row, rank);
    }
  }

  private findBytes(column: BytesColumn): void {
    for (let row = 0, { bound, sign, nullRank } = this; row < column.length; row++) {
      const rank = isValid(column.validity, row) ? sign * textRank(column, row) : nullRank;
      if (rank <= bound) this.note(row, rank);
    }
  }

  private note(row: number, rank: number): void {
    this.rows[this.found] = row;
    this.ranks[this.found++] = rank;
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

/** Gives, in their order, at least the rows that are among the first `limit` of a sort that starts with `key`. */
export async function* screened(input: Batches, fields: Field[], key: SortKey, limit: number): AsyncGenerator<Batch> {
  const screen = new RankScreen(key, limit);
  let builders: Builder[] | undefined;
  function* gathered(): Generator<Batch> {
    if (builders) yield { length: builders[0].length, columns: builders.map((builder) => builder.finish()) };
    builders = undefined;
  }
  for await (const batch of input) {
    const rows = screen.pass(batch.columns[key.column]);
    if (!rows || rows.length > FEW_ROWS) {
      yield* gathered();
      yield rows ? takeRows(batch, rows.slice()) : batch;
    } else if (rows.length > 0) {
      builders ??= fields.map(({ type }) => builderFor(type));
      let bytes = 0;
      for (let i = 0; i < builders.length; i++) {
        for (let k = 0; k < rows.length; k++) builders[i].push(valueAt(batch.columns[i], rows[k]));
        bytes += builders[i].memory;
      }
      if (bytes > MAX_GATHERED_BYTES) yield* gathered();
    }
  }
  yield* gathered();
}
