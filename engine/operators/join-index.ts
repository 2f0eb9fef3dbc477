// Finds the pairs of rows that match: one side is held and indexed by key, and batches of the other probe it.
//
// Without keys, every held row has the same empty key, and the same code is a nested loop.
import { compileKeyNumbers } from "../codegen/key-loop.js";
import { compileSelection } from "../codegen/map-loop.js";
import type { Batch } from "../columns/column.js";
import { KeyTable } from "../columns/key-table.js";
import { groupRows, rowRange, take } from "../columns/take.js";
import type { Matching, Side } from "../plan/physical.js";
import { type Attribute, referencesIn } from "../plan/typed.js";

/** The held side, and the columns of both. */
export interface JoinSides {
  build: Side;
  held: Batch;
  heldColumns: Attribute[];
  probeColumns: Attribute[];
}

/** Row `probe[k]` of a batch with row `held[k]`, in the order of the batch. */
export interface Pairs {
  probe: Int32Array;
  held: Int32Array;
  /** The rows of the batch before this one have no more pairs to come. */
  done: number;
  /** Every row of the batch is in one pair, so its columns need no copy. */
  isWhole?: boolean;
}

/** The held rows with key number `k` are `rows` from `starts[k]` up to `starts[k + 1]`. */
export interface JoinIndex {
  table: KeyTable;
  rows: Int32Array;
  starts: Int32Array;
}

const required = ({ keys }: Matching): boolean[] => keys.map((key) => !key.nullSafe);

export function indexRows(matching: Matching, { build, held, heldColumns }: JoinSides): JoinIndex {
  const table = new KeyTable(held.length);
  const keys = matching.keys.map((key) => key[build]);
  const numbers = compileKeyNumbers(heldColumns, keys, "intern", required(matching))(held, table);
  // Rows numbered -1 end up before the first start, where nothing finds them.
  return { table, ...groupRows(numbers, table.size) };
}

/** Several times as fast as `includes(-1)`. */
function hasNegative(numbers: Int32Array): boolean {
  let signs = 0;
  for (let i = 0; i < numbers.length; i++) signs |= numbers[i];
  return signs < 0;
}

/** The first round of a search for any match tests this many pairs a row. Each later one tests more. */
const FIRST_ROUND = 4;

export class Prober {
  private readonly lookUp: (batch: Batch, table: KeyTable) => Int32Array;
  private readonly keep: ((batch: Batch, pairs: Pairs) => Pairs) | undefined;
  /** Every held row has a key of its own, as in a table of ids, so the number of a key is that of its row. */
  private readonly isUnique: boolean;
  private everyRow: Int32Array = new Int32Array(0);

  constructor(
    matching: Matching,
    private readonly index: JoinIndex,
    sides: JoinSides,
    private readonly maxPairs: number,
    partition: number,
  ) {
    const keys = matching.keys.map((key) => key[sides.build === "left" ? "right" : "left"]);
    this.lookUp = compileKeyNumbers(sides.probeColumns, keys, "find", required(matching));
    this.isUnique = index.table.size === sides.held.length;
    this.keep = residualTest(matching, sides, partition);
  }

  /** Every match of a batch, a bounded number at a time. The last has `done` at the end of the batch. */
  *matches(batch: Batch): Generator<Pairs> {
    const numbers = this.lookUp(batch, this.index.table);
    for (const pairs of this.isUnique ? [this.onlyCandidates(numbers)] : this.candidates(numbers, 0, Infinity)) {
      yield this.keep ? this.keep(batch, pairs) : pairs;
    }
  }

  /** Gives `verdict` to each row that has none yet and has a match. It pauses between bounded pieces of work. */
  *judge(batch: Batch, verdicts: Uint8Array, verdict: number): Generator<undefined> {
    const numbers = this.lookUp(batch, this.index.table);
    if (!this.keep) {
      for (let row = 0; row < numbers.length; row++) if (numbers[row] >= 0) verdicts[row] ||= verdict;
      return;
    }
    // One match settles a row, so its candidates are tested in rounds that grow.
    const { starts } = this.index;
    for (let from = 0, to = FIRST_ROUND; ; from = to, to *= 4) {
      let open = false;
      for (let row = 0; row < numbers.length; row++) {
        const key = numbers[row];
        if (key >= 0 && verdicts[row] === 0 && starts[key] + from < starts[key + 1]) open = true;
        else numbers[row] = -1;
      }
      if (!open) return;
      for (const pairs of this.candidates(numbers, from, to)) {
        for (const row of this.keep(batch, pairs).probe) verdicts[row] = verdict;
        yield;
      }
    }
  }

  /** It changes `numbers`. */
  private onlyCandidates(numbers: Int32Array): Pairs {
    const done = numbers.length;
    if (!hasNegative(numbers)) {
      if (this.everyRow.length < done) this.everyRow = rowRange(0, done);
      return { probe: this.everyRow.subarray(0, done), held: numbers, done, isWhole: true };
    }
    const probe = new Int32Array(done);
    let count = 0;
    for (let row = 0; row < done; row++) {
      const held = numbers[row];
      probe[count] = row;
      numbers[count] = held;
      count += 1 + (held >> 31);
    }
    return { probe: probe.subarray(0, count), held: numbers.subarray(0, count), done };
  }

  /** Pairs each row with the held rows of its key, from the `from`th up to the `to`th of them. */
  private *candidates(numbers: Int32Array, from: number, to: number): Generator<Pairs> {
    const cursor = { row: 0, skipped: from };
    while (cursor.row < numbers.length) yield this.nextCandidates(numbers, cursor, from, to);
  }

  private nextCandidates(
    numbers: Int32Array,
    cursor: { row: number; skipped: number },
    from: number,
    to: number,
  ): Pairs {
    const { rows, starts } = this.index;
    const { maxPairs } = this;
    const [probe, held] = [new Int32Array(maxPairs), new Int32Array(maxPairs)];
    let { row, skipped } = cursor;
    let count = 0;
    for (; row < numbers.length; row++, skipped = from) {
      const key = numbers[row];
      if (key < 0) continue;
      const start = starts[key];
      const end = Math.min(starts[key + 1], start + to);
      let at = start + skipped;
      for (; at < end && count < maxPairs; at++, count++) {
        probe[count] = row;
        held[count] = rows[at];
      }
      skipped = at - start;
      if (at < end) break;
    }
    cursor.row = row;
    cursor.skipped = skipped;
    return { probe: probe.subarray(0, count), held: held.subarray(0, count), done: row };
  }
}

/** The `columns` of both sides for some pairs. */
export function pairedColumns(columns: Attribute[], sides: JoinSides): (batch: Batch, pairs: Pairs) => Batch {
  const places = columns.map(({ id }) =>
    [sides.probeColumns, sides.heldColumns].map((side) => side.findIndex((column) => column.id === id)),
  );
  return (batch, { probe, held, isWhole }) => ({
    length: probe.length,
    columns: places.map(([inProbe, inHeld]) =>
      inProbe < 0
        ? take(sides.held.columns[inHeld], held)
        : isWhole
          ? batch.columns[inProbe]
          : take(batch.columns[inProbe], probe),
    ),
  });
}

function residualTest({ residual }: Matching, sides: JoinSides, partition: number): Prober["keep"] {
  if (!residual) return undefined;
  const read = referencesIn([residual]);
  const columns = [...sides.probeColumns, ...sides.heldColumns].filter(({ id }) => read.has(id));
  const [gather, select] = [pairedColumns(columns, sides), compileSelection(columns, [residual], partition)];
  return (batch, pairs) => {
    const kept = select(gather(batch, pairs));
    const [probe, held] = [new Int32Array(kept.length), new Int32Array(kept.length)];
    for (let k = 0; k < kept.length; k++) {
      probe[k] = pairs.probe[kept[k]];
      held[k] = pairs.held[kept[k]];
    }
    return { probe, held, done: pairs.done };
  };
}
