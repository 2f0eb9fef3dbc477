// Compiles filters, projections, grouping and the update of every aggregate into one loop.
import { type Builder, builderFor, withRoom } from "../columns/builder.js";
import type { Batch } from "../columns/column.js";
import { KeyTable } from "../columns/key-table.js";
import type { Site, Slot } from "../functions/define.js";
import { aggregateNamed } from "../functions/registry.js";
import { type AggregateCall, type Attribute, newAttribute, reference, type Typed } from "../plan/typed.js";
import { field } from "../types/data-type.js";
import type { Value } from "../values/value.js";
import { type Code, compile, int, join, js } from "./code.js";
import { boxed, Emitter, type Step } from "./emitter.js";
import { keyPart, type KeyPart, writeKey } from "./key-parts.js";
import { numberKey } from "./number-key.js";

export function siteOf({ args, attribute, mode }: AggregateCall): Site["call"] {
  return { args, type: attribute.type, mode };
}

export function slotsOf(call: AggregateCall): Slot[] {
  return aggregateNamed(call.name).slots(siteOf(call));
}

/** New columns for the slots of a call. */
export const stateColumnsOf = (call: AggregateCall): Attribute[] =>
  slotsOf(call).map((slot, i) => newAttribute(field(`${call.attribute.name}#${i}`, slot.type)));

/** A count or a sum of doubles. These lie in typed arrays, where a new group needs no work. */
const startsAtZero = ({ type, initial }: Slot): boolean => type.kind === "double" && initial === 0;

/** The groups seen so far: their keys, and for each call an array per slot with an item per group. */
export class Groups {
  readonly table: KeyTable;
  readonly keys: Builder[];
  readonly states: (Value[] | Float64Array)[][];
  /** For each distinct call, the pairs of group and arguments that it has counted. */
  readonly seen: (KeyTable | undefined)[];
  private room = 1;

  constructor(keys: Typed[], calls: AggregateCall[], expectedKeys: number) {
    this.table = new KeyTable(expectedKeys);
    const global = keys.length === 0;
    if (global) this.table.intern();
    this.keys = keys.map((key) => builderFor(key.type));
    this.states = calls.map((call) =>
      slotsOf(call).map((slot) => (startsAtZero(slot) ? new Float64Array(this.room) : global ? [slot.initial] : [])),
    );
    this.seen = calls.map((call) => (call.distinct ? new KeyTable() : undefined));
  }

  /** Makes room in the typed arrays for as many new groups as there are rows. */
  reserve(rows: number): void {
    if (this.table.size + rows <= this.room) return;
    this.room = Math.max(this.table.size + 2 * rows, 2 * this.room);
    for (const slots of this.states)
      for (const [s, states] of slots.entries()) if (!Array.isArray(states)) slots[s] = withRoom(states, this.room);
  }
}

function keepKey(builder: Code, { isNull, wide, value }: KeyPart): Code {
  return wide
    ? js`if (${isNull ?? js`false`}) ${builder}.push(null); else ${builder}.pushWords(${wide.words}, ${wide.at});`
    : js`${builder}.push(${boxed(value())});`;
}

function findGroup(out: Emitter, { steps, keys, calls }: AggregateLoop, states: Code[][]): Code {
  if (keys.length === 0) return js`0`;
  const parts = keys.map((key) => keyPart(out, key));
  const whenNew = (): void => {
    parts.forEach((part, k) => out.line(keepKey(out.hoist(js`groups.keys[${int(k)}]`), part)));
    for (const [c, call] of calls.entries())
      for (const [s, slot] of slotsOf(call).entries())
        if (!startsAtZero(slot)) out.line(js`${states[c][s]}.push(${slot.initial});`);
  };
  return numberKey(out, { table: out.hoist(js`groups.table`), parts, action: "intern", steps, whenNew });
}

/** Adds the current row to `state`. `index` is the call's place among those of its Groups. */
export function update(out: Emitter, call: AggregateCall, index: number, state: Code[]): void {
  const args = call.args.map((arg) => out.evaluate(arg));
  const nulls = aggregateNamed(call.name).acceptsNulls ? [] : args.flatMap((arg) => arg.isNull ?? []);
  out.block(js`if (!(${join([js`false`, ...nulls], js` || `)}))`, () => {
    const statements = aggregateNamed(call.name).update(state, args, siteOf(call));
    if (!call.distinct) return out.line(statements);
    const seen = out.hoist(js`groups.seen[${int(index)}]`);
    out.line(js`${seen}.addInt(group);`);
    writeKey(
      out,
      seen,
      args.map((arg, i) => ({ expression: call.args[i], isNull: arg.isNull, value: () => arg })),
    );
    out.line(js`if (${seen}.isNew()) { ${statements} }`);
  });
}

export interface AggregateLoop {
  input: Attribute[];
  steps: Step[];
  keys: Typed[];
  calls: AggregateCall[];
  /** When given, rows are partial states to merge, and these are each call's state columns. */
  merging?: Attribute[][];
}

export function compileAggregate(loop: AggregateLoop, partition: number): (batch: Batch, groups: Groups) => void {
  const { input, steps, keys, calls, merging } = loop;
  const out = new Emitter(input, partition);
  out.steps(steps);
  const states = calls.map((call, c) =>
    slotsOf(call).map((_, s) => out.hoist(js`groups.states[${int(c)}][${int(s)}]`)),
  );
  out.line(js`const group = ${findGroup(out, loop, states)};`);
  const [before, after] = [keys.length > 0 ? [js`groups.reserve(length);`] : [], [] as Code[]];
  calls.forEach((call, c) => {
    const state = slotsOf(call).map((slot, s) => {
      if (keys.length > 0 || !startsAtZero(slot)) return js`${states[c][s]}[group]`;
      // With one group, each row would wait for the one before it to reach memory.
      const total = out.fresh();
      before.push(js`let ${total} = groups.states[${int(c)}][${int(s)}][0];`);
      after.push(js`${states[c][s]}[0] = ${total};`);
      return total;
    });
    if (!merging) return update(out, call, c, state);
    const other = merging[c].map((attribute) => boxed(out.evaluate(reference(attribute))));
    out.line(js`{ ${aggregateNamed(call.name).merge(state, other, siteOf(call))} }`);
  });
  return compile(js`function aggregate({ length, columns }, groups) { ${join([...before, out.loop(), ...after])} }`);
}
