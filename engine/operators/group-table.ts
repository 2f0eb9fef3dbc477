// The groups of an aggregation in memory: what they weigh, their results, and their states as rows that can be saved
// and loaded again exactly.
import { type AggregateLoop, Groups, siteOf, slotsOf } from "../codegen/aggregate-loop.js";
import { builderFor, columnOf } from "../columns/builder.js";
import { type Batch, type Column, fixedColumn } from "../columns/column.js";
import type { KeyTable } from "../columns/key-table.js";
import { valueAt } from "../columns/read.js";
import { groupRows, rowRange, sliceRows } from "../columns/take.js";
import { withoutNegativeZero } from "../columns/zeros.js";
import { aggregateNamed } from "../functions/registry.js";
import { Scale, variesInSize } from "../memory/state-weight.js";
import type { AggregateCall } from "../plan/typed.js";
import { arrayOf, type DataType, INT } from "../types/data-type.js";
import { retain, type Value } from "../values/value.js";

/** An item of an array that has room to grow. One that starts as null holds its number in a box. */
const [SLOT_BYTES, BOXED_SLOT_BYTES] = [12, 28];
/** These keep a Map beside their two lists. */
const TALLYING = ["collect_set", "mode"];
const TALLY_BYTES_AN_ITEM = 40;
/** Weighing takes at most this many steps for each row that is added. */
const STEPS_A_ROW = 4;
const SLICE_BYTES = 16 << 20;
const SEEN_WORDS = arrayOf(INT);

/** Adds states of the slots of `call` to a scale. */
export function weighState(scale: Scale, { name }: Pick<AggregateCall, "name">, state: Value, type: DataType): void {
  scale.add(state, type, TALLYING.includes(name) ? TALLY_BYTES_AN_ITEM : 0);
}

/** For each group, what a distinct call has counted: the number of words of each entry, and then those words. */
function seenByGroup(seen: KeyTable, groups: number): (group: number) => Value {
  const { rows, starts } = groupRows(
    rowRange(0, seen.size).map((entry) => seen.wordsOf(entry)[0]),
    groups,
  );
  return (group) =>
    Array.from(rows.subarray(starts[group], starts[group + 1])).flatMap((entry) => {
      const words = seen.wordsOf(entry).subarray(1);
      return [words.length, ...words];
    });
}

function loadSeen(seen: KeyTable, group: number, words: number[]): void {
  for (let at = 0; at < words.length;) {
    seen.addInt(group);
    for (let left = words[at++]; left > 0; left--) seen.addInt(words[at++]);
    seen.intern();
  }
}

export class GroupTable {
  readonly groups: Groups;
  private readonly calls: AggregateCall[];
  private readonly slots: { call: AggregateCall; type: DataType; states(): Value[] | Float64Array; varies: boolean }[];
  private readonly bytesAGroup: number;
  private weighed = new Scale();
  private rowsSinceWeighing = 0;

  constructor({ keys, calls }: AggregateLoop, expectedKeys = 0) {
    this.groups = new Groups(keys, calls, expectedKeys);
    this.calls = calls;
    this.slots = calls.flatMap((call, c) =>
      slotsOf(call).map(({ type }, s) => ({
        call,
        type,
        states: () => this.groups.states[c][s],
        varies: variesInSize(type),
      })),
    );
    this.bytesAGroup = calls
      .flatMap(slotsOf)
      .reduce((sum, slot) => sum + (slot.initial === null ? BOXED_SLOT_BYTES : SLOT_BYTES), 0);
  }

  get size(): number {
    return this.groups.table.size;
  }

  get bytes(): number {
    const { table, keys, seen } = this.groups;
    const arrays = [table, ...keys, ...seen].reduce((sum, part) => sum + (part?.memory ?? 0), 0);
    return arrays + this.size * this.bytesAGroup + this.weighed.bytes;
  }

  /** Notes that `values` more have reached the states, which are weighed again now and then. */
  noteGrowth(values: number): void {
    if (!this.slots.some(({ varies }) => varies)) return;
    if ((this.rowsSinceWeighing += values) * STEPS_A_ROW < this.weighed.steps) return;
    [this.weighed, this.rowsSinceWeighing] = [new Scale(), 0];
    for (const { call, type, states, varies } of this.slots) {
      if (varies) for (const state of states()) weighState(this.weighed, call, state, type);
    }
  }

  /** The keys and the result of each call. */
  results(batchRows: number): Generator<Batch> {
    return this.slices(batchRows, (start, end) => this.calls.map((_, c) => this.finish(c, start, end)));
  }

  /** The keys and the state of each slot. */
  states(batchRows = Infinity): Generator<Batch> {
    return this.slices(batchRows, (start, end) => this.slotColumns(start, end));
  }

  /** The keys, what each distinct call has seen, and the state of each slot. */
  saved(batchRows: number): Generator<Batch> {
    const seen = this.groups.seen.flatMap((table) => (table ? seenByGroup(table, this.size) : []));
    return this.slices(batchRows, (start, end) => [
      ...seen.map((wordsOf) => columnOf(SEEN_WORDS, Array.from(rowRange(start, end), wordsOf))),
      ...this.slotColumns(start, end),
    ]);
  }

  /** Takes back rows of saved(), whose keys are all new. `intern` adds the keys of a batch to a table. */
  load(batch: Batch, intern: (batch: Batch, table: KeyTable) => Int32Array): void {
    this.groups.reserve(batch.length);
    const numbers = intern(batch, this.groups.table);
    const columns = batch.columns.values();
    const each = (use: (value: Value, group: number) => unknown): void => {
      const column = columns.next().value as Column;
      for (let row = 0; row < batch.length; row++) use(valueAt(column, row), numbers[row]);
    };
    for (const key of this.groups.keys) each((value) => key.push(value));
    for (const seen of this.groups.seen) if (seen) each((words, group) => loadSeen(seen, group, words as number[]));
    for (const slot of this.slots) {
      const states: Record<number, Value> = slot.states();
      each((value, group) => (states[group] = retain(value)));
    }
  }

  private slotColumns(start: number, end: number): Column[] {
    return this.slots.map(({ type, states }) => {
      const slice = states().slice(start, end);
      return Array.isArray(slice) ? columnOf(type, slice) : fixedColumn(slice, null);
    });
  }

  private *slices(batchRows: number, columnsOf: (start: number, end: number) => Column[]): Generator<Batch> {
    const { size } = this;
    const step = Math.min(batchRows, Math.ceil((size * SLICE_BYTES) / this.bytes));
    const keys = { length: size, columns: this.groups.keys.map((key) => withoutNegativeZero(key.finish())) };
    for (let start = 0; start < size; start += step) {
      const end = Math.min(size, start + step);
      yield { length: end - start, columns: [...sliceRows(keys, start, end).columns, ...columnsOf(start, end)] };
    }
  }

  private finish(place: number, start: number, end: number): Column {
    const [call, state] = [this.calls[place], this.groups.states[place]];
    const [definition, site, builder] = [aggregateNamed(call.name), siteOf(call), builderFor(call.attribute.type)];
    const slots: Value[] = [];
    for (let group = start; group < end; group++) {
      for (let slot = 0; slot < state.length; slot++) slots[slot] = state[slot][group];
      builder.push(definition.finish(slots, site));
    }
    return builder.finish();
  }
}
