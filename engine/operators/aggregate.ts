// Hash aggregation and de-duplication. Groups come out in the order in which they were first seen.
import { compileAggregate, Groups, siteOf, slotsOf } from "../codegen/aggregate-loop.js";
import { compileFirstSeen } from "../codegen/key-loop.js";
import { builderFor, columnOf } from "../columns/builder.js";
import type { Batch, Batches, Column } from "../columns/column.js";
import { KeyTable } from "../columns/key-table.js";
import { takeRows } from "../columns/take.js";
import { withoutNegativeZero } from "../columns/zeros.js";
import { aggregateNamed } from "../functions/registry.js";
import type { AggregateOperator } from "../plan/physical.js";
import { type AggregateCall, type Attribute, reference, type Typed } from "../plan/typed.js";
import type { Value } from "../values/value.js";
import { sliced } from "../columns/regroup.js";

/** Before a shuffle, a table is handed on at this size: past it, little merges and lookups leave the cache. */
const MAX_PARTIAL_GROUPS = 1 << 17;

function finish(call: AggregateCall, state: Value[][], groups: number): Column {
  const [definition, site, builder] = [aggregateNamed(call.name), siteOf(call), builderFor(call.attribute.type)];
  const slots: Value[] = [];
  for (let group = 0; group < groups; group++) {
    for (let slot = 0; slot < state.length; slot++) slots[slot] = state[slot][group];
    builder.push(definition.finish(slots, site));
  }
  return builder.finish();
}

function resultOf(groups: Groups, { calls, phase }: AggregateOperator): Batch {
  const length = groups.table.size;
  const results = calls.flatMap((call, c) =>
    phase === "partial"
      ? slotsOf(call).map((slot, s) => columnOf(slot.type, groups.states[c][s]))
      : finish(call, groups.states[c], length),
  );
  return { length, columns: [...groups.keys.map((key) => withoutNegativeZero(key.finish())), ...results] };
}

export async function* aggregate(
  operator: AggregateOperator,
  input: Batches,
  partition: number,
  batchRows: number,
): AsyncGenerator<Batch> {
  const { child, steps, calls, phase } = operator;
  const keys = operator.keys.map((key) => (phase === "final" ? reference(key.attribute) : key.expression));
  const update = compileAggregate(
    { input: child.output, steps, keys, calls, merging: phase === "final" ? operator.states : undefined },
    partition,
  );
  let groups = new Groups(keys, calls);
  for await (const batch of input) {
    update(batch, groups);
    if (phase !== "partial" || groups.table.size < MAX_PARTIAL_GROUPS) continue;
    yield resultOf(groups, operator);
    groups = new Groups(keys, calls);
  }
  yield* sliced(resultOf(groups, operator), phase === "partial" ? Infinity : batchRows);
}

/** Keeps the first row of each key. */
export async function* deduplicate(
  columns: Attribute[],
  keys: Typed[],
  partial: boolean,
  input: Batches,
  partition: number,
): AsyncGenerator<Batch> {
  const firstSeen = compileFirstSeen(columns, keys, partition);
  const isKey = columns.map(({ id }) => keys.some((key) => key.kind === "reference" && key.id === id));
  let seen = new KeyTable();
  for await (const batch of input) {
    const rows = firstSeen(batch, seen);
    if (rows.length === 0) continue;
    const kept = rows.length === batch.length ? batch : takeRows(batch, rows);
    yield { ...kept, columns: kept.columns.map((column, i) => (isKey[i] ? withoutNegativeZero(column) : column)) };
    if (partial && seen.size >= MAX_PARTIAL_GROUPS) seen = new KeyTable();
  }
}
