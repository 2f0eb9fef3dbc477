// Computes an aggregate over each row's frame.
//
// Whole-partition and growing frames add each row once. So do sliding and shrinking ones, when the
// aggregate may be put together from pieces. A floating-point sum may not, or its last digits would
// differ from Spark's, so each of its frames is added up afresh.
import { type Accumulator, compileAccumulator } from "../codegen/frame-loop.js";
import { builderFor } from "../columns/builder.js";
import type { Column } from "../columns/column.js";
import type { WindowCall } from "../plan/resolved.js";
import type { Attribute } from "../plan/typed.js";
import { isFloating } from "../types/data-type.js";
import type { Value } from "../values/value.js";
import type { SortedRows } from "./window-frames.js";

/** The result for a frame. Neither bound is ever lower than in the call before. */
type FrameResult = (start: number, end: number) => Value;

/** Up to this many rows, adding them again is cheaper than merging. */
const NARROW_ROWS = 16;
const MERGE_EXACTLY = ["count", "count_if", "min", "max", "first", "last", "bool_and", "bool_or"];

function mergesExactly({ name, args }: WindowCall): boolean {
  return MERGE_EXACTLY.includes(name) || ((name === "sum" || name === "avg") && !isFloating(args[0].type));
}

/** Keeps its state for as long as frames start at the same row. */
function growing(rows: Accumulator): FrameResult {
  let [state, from, to] = [rows.empty(), 0, 0];
  return (start, end) => {
    if (start !== from) {
      state = rows.empty();
      from = to = start;
    }
    rows.add(state, to, end);
    to = end;
    return rows.finish(state);
  };
}

/** A frame is its rows before a pivot, whose states were made back to front, and its rows from there, which grow. */
function sliding(rows: Accumulator): FrameResult {
  /** Item `n` is the state of the `n` rows before the pivot. */
  let heads = [rows.empty()];
  let [tail, pivot, to] = [rows.empty(), 0, 0];
  return (start, end) => {
    if (start > pivot) {
      [heads, tail, pivot, to] = [[rows.empty()], rows.empty(), end, end];
      for (let row = end - 1; row >= start; row--) {
        const head = rows.empty();
        rows.add(head, row, row + 1);
        rows.merge(head, heads[heads.length - 1]);
        heads.push(head);
      }
    }
    rows.add(tail, to, end);
    to = end;
    const state = heads[pivot - start].slice();
    rows.merge(state, tail);
    return rows.finish(state);
  };
}

export function overFrames(call: WindowCall, input: Attribute[]): (rows: SortedRows) => Column {
  const accumulatorFor = compileAccumulator(input, { ...call, distinct: false });
  const { unit, lower, upper } = call.frame;
  const slides = lower !== -Infinity && (unit === "range" || upper - lower > NARROW_ROWS) && mergesExactly(call);
  return (rows) => {
    const { length } = rows.batch;
    const resultOf = (slides ? sliding : growing)(accumulatorFor(rows.batch));
    const frames = rows.frames(call.frame);
    const builder = builderFor(call.attribute.type, length);
    let result: Value = null;
    for (let row = 0, from = -1, to = -1; row < length; row++) {
      const start = frames.start[row];
      const end = Math.max(start, frames.end[row]);
      if (start !== from || end !== to) result = resultOf((from = start), (to = end));
      builder.push(result);
    }
    return builder.finish();
  };
}
