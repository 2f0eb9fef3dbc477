// One pass of a join of any type: some rows of one side are held, and batches of the other stream past them in order.
import { nullColumn } from "../columns/builder.js";
import { type Batch, type Column, fixedColumn, flatBytes } from "../columns/column.js";
import { concatBatches } from "../columns/concat.js";
import { withDictionaries } from "../columns/dictionary.js";
import { takeRows } from "../columns/take.js";
import { allValid, setNull, settle } from "../columns/validity.js";
import { fail } from "../errors.js";
import type { JoinOperator, Side } from "../plan/physical.js";
import type { Attribute } from "../plan/typed.js";
import { indexRows, type JoinIndex, type JoinSides, pairedColumns, type Pairs, Prober } from "./join-index.js";

/** What is known of a streamed row. It starts as 0: no match. */
const [MATCHED, UNKNOWN] = [1, 2];
/** The slots, key words and row numbers of an index, at their fullest. */
const INDEX_BYTES_A_ROW = 64;

/** A join, with the columns of its sides and of its result. */
export interface JoinShape extends Pick<JoinOperator, "type" | "matching" | "unknown" | "output"> {
  build: Side;
  heldColumns: Attribute[];
  probeColumns: Attribute[];
}

export interface Held {
  /** When unmatched streamed rows stay, the held columns have one more row than `length`, of nulls. */
  sides: JoinSides;
  /** For the join's `matching`, and then for each of its `unknown`. */
  indexes: JoinIndex[];
}

export const other = (side: Side): Side => (side === "left" ? "right" : "left");

/** Whether rows of `side` that match nothing come out, with nulls for the other side. */
export const keepsUnmatched = ({ type }: JoinShape, side: Side): boolean =>
  type === "full" || type === side || (type === "single" && side === "left");

/** Whether it only asks if a left row has a match. */
const judges = ({ type }: JoinShape): boolean => type === "semi" || type === "anti" || type === "mark";

/** Whether a streamed row's fate hangs on all the held rows together. */
export const needsVerdicts = (shape: JoinShape): boolean => judges(shape) || keepsUnmatched(shape, other(shape.build));

/** The memory that a batch takes once it is held: as it came, joined to the others, and as keys. */
export function heldBytes(batch: Batch, { unknown }: JoinShape): number {
  return 3 * flatBytes(batch) + INDEX_BYTES_A_ROW * batch.length * (1 + unknown.length);
}

const nullRows = (columns: Attribute[], length: number): Batch => ({
  length,
  columns: columns.map(({ type }) => nullColumn(type, length)),
});

/** It empties `batches`. */
export function hold(shape: JoinShape, batches: Batch[]): Held {
  const { build, heldColumns, probeColumns } = shape;
  const padding = Number(keepsUnmatched(shape, other(build)));
  if (padding > 0 || batches.length === 0) batches.push(nullRows(heldColumns, padding));
  const { length, columns } = withDictionaries(concatBatches(batches.splice(0)));
  const sides = { build, held: { length: length - padding, columns }, heldColumns, probeColumns };
  return { sides, indexes: [shape.matching, ...shape.unknown].map((matching) => indexRows(matching, sides)) };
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

function markColumn(verdicts: Uint8Array): Column {
  const validity = allValid(verdicts.length);
  for (const row of rowsWith(verdicts, UNKNOWN)) setNull(validity, row);
  return fixedColumn(
    verdicts.map((verdict) => Number(verdict === MATCHED)),
    settle(validity, verdicts.length),
    true,
  );
}

export class JoinPass {
  private readonly probers: Prober[];
  private readonly heldRows: number;
  private readonly heldMatched: Uint8Array | undefined;
  private readonly paired: ReturnType<typeof pairedColumns>;

  constructor(
    private readonly shape: JoinShape,
    { sides, indexes }: Held,
    private readonly batchRows: number,
    partition: number,
  ) {
    this.probers = [shape.matching, ...shape.unknown].map(
      (matching, i) => new Prober(matching, indexes[i], sides, batchRows, partition),
    );
    this.heldRows = sides.held.length;
    this.heldMatched = keepsUnmatched(shape, shape.build) ? new Uint8Array(this.heldRows) : undefined;
    this.paired = pairedColumns(shape.output, sides);
  }

  /**
   * The rows that a batch gives, and undefined for a pause between bounded pieces of work. `verdicts` holds what
   * earlier passes found for each row, and is brought up to date. What has no match comes out only in the last pass.
   */
  rows(batch: Batch, verdicts: Uint8Array, isLast: boolean): Generator<Batch | undefined> {
    return judges(this.shape) ? this.judgeRows(batch, verdicts, isLast) : this.pairRows(batch, verdicts, isLast);
  }

  /** The held rows that no batch matched, if the join keeps them. */
  *unmatchedHeld(): Generator<Batch> {
    if (!this.heldMatched) return;
    const [nulls, unmatched] = [nullRows(this.shape.probeColumns, 1), rowsWith(this.heldMatched, 0)];
    for (let start = 0; start < unmatched.length; start += this.batchRows) {
      const held = unmatched.subarray(start, start + this.batchRows);
      yield this.paired(nulls, { probe: new Int32Array(held.length), held, done: 1 });
    }
  }

  private *pairRows(batch: Batch, verdicts: Uint8Array, isLast: boolean): Generator<Batch | undefined> {
    const pads = needsVerdicts(this.shape);
    let done = 0;
    for (let pairs of this.probers[0].matches(batch)) {
      if (this.heldMatched) noteMatches(pairs.held, this.heldMatched, false);
      if (pads) noteMatches(pairs.probe, verdicts, this.shape.type === "single");
      if (pads && isLast) pairs = padded(pairs, rowsWith(verdicts, 0, done, pairs.done), this.heldRows);
      done = pairs.done;
      yield pairs.probe.length > 0 ? this.paired(batch, pairs) : undefined;
    }
  }

  private *judgeRows(batch: Batch, verdicts: Uint8Array, isLast: boolean): Generator<Batch | undefined> {
    const { type, output, probeColumns } = this.shape;
    // A match in this pass outranks an unknown from an earlier one.
    const unknown = rowsWith(verdicts, UNKNOWN);
    for (const row of unknown) verdicts[row] = 0;
    for (const [i, prober] of this.probers.entries()) {
      yield* prober.judge(batch, verdicts, i === 0 ? MATCHED : UNKNOWN);
      if (i === 0) for (const row of unknown) verdicts[row] ||= UNKNOWN;
    }
    if (!isLast) return;
    const places = output.map(({ id }) => probeColumns.findIndex((column) => column.id === id));
    const columns = places.map((place) => (place >= 0 ? batch.columns[place] : markColumn(verdicts)));
    const all = { length: batch.length, columns };
    const rows = type === "mark" ? undefined : rowsWith(verdicts, type === "semi" ? MATCHED : 0);
    if (!rows || rows.length === batch.length) yield all;
    else if (rows.length > 0) yield takeRows(all, rows);
  }
}
