// Compiles an aggregate into the few steps on a single state that window frames are made of.
import type { Batch } from "../columns/column.js";
import { aggregateNamed } from "../functions/registry.js";
import type { AggregateCall, Attribute } from "../plan/typed.js";
import type { Value } from "../values/value.js";
import { siteOf, slotsOf, update } from "./aggregate-loop.js";
import { type Code, compile, int, join, js } from "./code.js";
import { Emitter } from "./emitter.js";

export interface Accumulator {
  empty(): Value[];
  /** Adds the rows from `start` up to `end`. */
  add(state: Value[], start: number, end: number): void;
  /** Adds the state of later rows. */
  merge(state: Value[], later: Value[]): void;
  finish(state: Value[]): Value;
}

export function compileAccumulator(input: Attribute[], call: AggregateCall): (batch: Batch) => Accumulator {
  const [definition, site, slots] = [aggregateNamed(call.name), siteOf(call), slotsOf(call)];
  const itemsOf = (array: Code): Code[] => slots.map((_, s) => js`${array}[${int(s)}]`);
  const initial = slots.map((slot) => js`${slot.initial}`);
  const out = new Emitter(input, 0);
  update(out, call, 0, itemsOf(js`state`));
  return compile(js`function accumulator({ length, columns }) {
    ${out.hoisted()}
    return {
      empty() { return [${join(initial, js`, `)}]; },
      add(state, start, end) { ${out.rows(js`start`, js`end`)} },
      merge(state, later) { ${definition.merge(itemsOf(js`state`), itemsOf(js`later`), site)} },
      finish(state) { return ${definition}.finish(state, ${site}); },
    };
  }`);
}
