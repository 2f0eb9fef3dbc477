// Finds each row's partition, peers and frame, among rows that are sorted within whole partitions.
import type { Batch } from "../columns/column.js";
import { valuesOf } from "../columns/read.js";
import type { Frame } from "../plan/expression.js";
import type { SortKey } from "../plan/physical.js";
import type { Attribute } from "../plan/typed.js";
import { type DataType, isFloating } from "../types/data-type.js";
import { addExact, exact, type Exact } from "../values/exact.js";
import { compareNumbers } from "../values/value.js";
import { keyColumns, rowOrder } from "./row-order.js";

/** For each row, the rows from `start` up to `end`. Neither ever falls from one row to the next. */
export interface Spans {
  start: Int32Array;
  end: Int32Array;
}

/** Runs of neighbours. `begins` says whether a row, other than the first, starts a new one. */
export function runsOf(length: number, begins: (row: number) => boolean): Spans {
  const [start, end] = [new Int32Array(length), new Int32Array(length)];
  for (let row = 1; row < length; row++) start[row] = begins(row) ? row : start[row - 1];
  for (let row = length - 1, next = length; row >= 0; row--) {
    end[row] = next;
    if (start[row] === row) next = row;
  }
  return { start, end };
}

/** An offset in the unit in which values of `type` are stored, cut to that type as Spark cuts it. */
function exactOffset(offset: number, type: DataType): Exact {
  if (type.kind !== "decimal") return exact(BigInt(Math.trunc(offset)));
  const [digits, exponent] = Math.abs(offset).toExponential().split("e");
  const [whole, fraction = ""] = digits.split(".");
  const shift = Number(exponent) - fraction.length + type.scale;
  const [value, unit] = [BigInt(whole + fraction), 10n ** BigInt(Math.abs(shift))];
  return exact((shift >= 0 ? value * unit : (value + unit / 2n) / unit) * BigInt(Math.sign(offset)));
}

function adder(offset: number, type: DataType): (value: Exact) => Exact {
  if (type.kind === "float") return (value) => Math.fround(Number(value) + Math.fround(offset));
  if (isFloating(type)) return (value) => Number(value) + offset;
  const step = exactOffset(offset, type);
  return (value) => addExact(value, step);
}

export class SortedRows {
  private knownPeers: Spans | undefined;

  constructor(
    readonly batch: Batch,
    readonly partitions: Spans,
    private readonly columns: Attribute[],
    private readonly order: SortKey[],
  ) {}

  /** The rows of the partition that tie with each row. */
  get peers(): Spans {
    if (this.knownPeers) return this.knownPeers;
    const keys = keyColumns(this.batch, this.order);
    const [compare, { start }] = [rowOrder(keys, keys, this.order), this.partitions];
    return (this.knownPeers = runsOf(this.batch.length, (row) => start[row] === row || compare(row - 1, row) !== 0));
  }

  /** A frame is empty when its end is not past its start. */
  frames({ unit, lower, upper }: Frame): Spans {
    const bound = (offset: number, edge: keyof Spans): Int32Array => {
      if (!Number.isFinite(offset)) return this.partitions[offset < 0 ? "start" : "end"];
      if (unit === "rows") return this.rowsAway(edge === "end" ? offset + 1 : offset);
      return offset === 0 ? this.peers[edge] : this.valuesAway(offset, edge);
    };
    return { start: bound(lower, "start"), end: bound(upper, "end") };
  }

  private rowsAway(offset: number): Int32Array {
    const { start, end } = this.partitions;
    return start.map((first, row) => Math.min(end[row], Math.max(first, row + offset)));
  }

  /** The first row that reaches (for a start) or passes (for an end) each row's key moved by `offset`. */
  private valuesAway(offset: number, edge: keyof Spans): Int32Array {
    const [{ column, descending, nullsFirst }] = this.order;
    const keys = valuesOf(this.batch.columns[column]) as (Exact | null)[];
    const direction = descending ? -1 : 1;
    const moved = adder(offset * direction, this.columns[column].type);
    const passed = edge === "start" ? 0 : 1;
    const { start, end } = this.partitions;
    let at = 0;
    return start.map((first, row) => {
      const key = keys[row];
      // A null is no distance from other nulls, and out of reach of every value.
      if (key === null) return this.peers[edge][row];
      const target = moved(key);
      for (at = Math.max(at, first); at < end[row]; at++) {
        const other = keys[at];
        if (other === null ? !nullsFirst : compareNumbers(other, target) * direction >= passed) break;
      }
      return at;
    });
  }
}
