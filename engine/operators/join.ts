// Joins of every type. One side is held in memory and the other streams past it, keeping its order.
import { nullColumn } from "../columns/builder.js";
import { type Batch, type Batches, type Column, fixedColumn } from "../columns/column.js";
import { wholeBatch, withNullRow } from "../columns/concat.js";
import { takeRows } from "../columns/take.js";
import { allValid, setNull, settle } from "../columns/validity.js";
import { fail } from "../errors.js";
import type { JoinOperator, Side } from "../plan/physical.js";
import { indexRows, type JoinIndex, type JoinSides, pairedColumns, type Pairs, Prober } from "./join-index.js";
import type { TaskContext } from "./task-context.js";

/** What is known of a streamed row. It starts as 0: no match. */
const [MATCHED, UNKNOWN] = [1, 2];

interface Held {
  /** When unmatched streamed rows stay, the held columns have one more row than `length`, of nulls. */
  sides: JoinSides;
  /** For the operator's `matching`, and then for each of its `unknown`. */
  indexes: JoinIndex[];
}

const other = (side: Side): Side => (side === "left" ? "right" : "left");

/** Whether rows of `side` that match nothing come out, with nulls for the other side. */
const keepsUnmatched = ({ type }: JoinOperator, side: Side): boolean =>
  type === "full" || type === side || (type === "single" && side === "left");

async function hold(operator: JoinOperator, build: Side, input: Batches): Promise<Held> {
  const [left, right] = operator.children.map((child) => child.output);
  const [heldColumns, probeColumns] = build === "left" ? [left, right] : [right, left];
  const held = await wholeBatch(input, heldColumns);
  const sides = { build, held, heldColumns, probeColumns };
  const indexes = [operator.matching, ...operator.unknown].map((matching) => indexRows(matching, sides));
  if (keepsUnmatched(operator, other(build))) {
    held.columns = held.columns.map((column, i) => withNullRow(column, heldColumns[i].type));
  }
  return { sides, indexes };
}

/** The rows from `start` up to `end` whose flag is `wanted`. */
function rowsWith(flags: Uint8Array, wanted: number, start = 0, end = flags.length): Int32Array {
  const rows = new Int32Array(end - start);
  let count = 0;
  for (let row = start; row < end; row++) if (flags[row] === wanted) rows[count++] = row;
  return rows.subarray(0, count);
}

/** `pairs` and, each in its place, the `unmatched` rows paired with `nullRow`. */
function padded(pairs: Pairs, unmatched: Int32Array, nullRow: number): Pairs {
  if (unmatched.length === 0) return pairs;
  const probe = new Int32Array(pairs.probe.length + unmatched.length);
  const held = new Int32Array(probe.length);
  for (let to = 0, p = 0, u = 0; to < probe.length; to++) {
    const alone = u < unmatched.length && (p === pairs.probe.length || unmatched[u] < pairs.probe[p]);
    probe[to] = alone ? unmatched[u++] : pairs.probe[p];
    held[to] = alone ? nullRow : pairs.held[p++];
  }
  return { probe, held, done: pairs.done };
}

function noteMatches(rows: Int32Array, flags: Uint8Array, onlyOnce: boolean): void {
  for (let k = 0; k < rows.length; k++) {
    if (onlyOnce && flags[rows[k]] === MATCHED) {
      fail("A subquery that is used as a value gave more than one row. Aggregate its rows, or narrow its condition.");
    }
    flags[rows[k]] = MATCHED;
  }
}

/** The joins that give columns of both sides. */
async function* pairRows(
  operator: JoinOperator,
  sides: JoinSides,
  prober: Prober,
  input: Batches,
  context: TaskContext,
): AsyncGenerator<Batch> {
  const { length: heldRows } = sides.held;
  const result = pairedColumns(operator.output, sides);
  const heldMatched = keepsUnmatched(operator, sides.build) ? new Uint8Array(heldRows) : undefined;
  for await (const batch of input) {
    const matched = keepsUnmatched(operator, other(sides.build)) ? new Uint8Array(batch.length) : undefined;
    let done = 0;
    for (let pairs of prober.matches(batch)) {
      if (heldMatched) noteMatches(pairs.held, heldMatched, false);
      if (matched) {
        noteMatches(pairs.probe, matched, operator.type === "single");
        pairs = padded(pairs, rowsWith(matched, 0, done, pairs.done), heldRows);
        done = pairs.done;
      }
      if (pairs.probe.length > 0) yield result(batch, pairs);
      await context.breathe();
    }
  }
  if (!heldMatched) return;
  const nulls = { length: 1, columns: sides.probeColumns.map(({ type }) => nullColumn(type, 1)) };
  const [unmatched, { batchRows }] = [rowsWith(heldMatched, 0), context.settings];
  for (let start = 0; start < unmatched.length; start += batchRows) {
    const held = unmatched.subarray(start, start + batchRows);
    yield result(nulls, { probe: new Int32Array(held.length), held, done: 1 });
  }
}

function markColumn(verdicts: Uint8Array): Column {
  const validity = allValid(verdicts.length);
  for (const row of rowsWith(verdicts, UNKNOWN)) setNull(validity, row);
  return fixedColumn(
    verdicts.map((verdict) => Number(verdict === MATCHED)),
    settle(validity, verdicts.length),
    true,
  );
}

/** The joins that only ask whether a left row has a match. */
async function* judgeRows(
  { type, output, children: [left] }: JoinOperator,
  probers: Prober[],
  input: Batches,
  context: TaskContext,
): AsyncGenerator<Batch> {
  const places = output.map(({ id }) => left.output.findIndex((column) => column.id === id));
  for await (const batch of input) {
    const verdicts = new Uint8Array(batch.length);
    for (const [i, prober] of probers.entries()) {
      const work = prober.judge(batch, verdicts, i === 0 ? MATCHED : UNKNOWN);
      while (!work.next().done) await context.breathe();
    }
    const columns = places.map((place) => (place >= 0 ? batch.columns[place] : markColumn(verdicts)));
    const all = { length: batch.length, columns };
    const rows = type === "mark" ? undefined : rowsWith(verdicts, type === "semi" ? MATCHED : 0);
    if (!rows || rows.length === batch.length) yield all;
    else if (rows.length > 0) yield takeRows(all, rows);
  }
}

export async function* join(
  operator: JoinOperator,
  build: Side,
  open: (side: Side) => Batches,
  partition: number,
  context: TaskContext,
): AsyncGenerator<Batch> {
  const newSlot = (): { held?: Held; dispose(): void } => ({ dispose() {} });
  const slot = operator.broadcast ? context.shared(operator, newSlot) : newSlot();
  const { sides, indexes } = (slot.held ??= await hold(operator, build, open(build)));
  const probers = [operator.matching, ...operator.unknown].map(
    (matching, i) => new Prober(matching, indexes[i], sides, context.settings.batchRows, partition),
  );
  const { type } = operator;
  const input = open(other(build));
  if (type === "semi" || type === "anti" || type === "mark") yield* judgeRows(operator, probers, input, context);
  else yield* pairRows(operator, sides, probers[0], input, context);
}
