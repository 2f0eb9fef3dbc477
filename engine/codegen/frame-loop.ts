// Compiles an aggregate over the frames of a window.
//
// The state is kept for as long as frames start at the same row, so whole-partition and growing frames
// add each row once. A frame whose start moves is added up afresh: taking a row back out of a
// floating-point sum would give other digits than Spark's, and most aggregates cannot do it at all.
import { builderFor } from "../columns/builder.js";
import type { Batch, Column } from "../columns/column.js";
import { aggregateNamed } from "../functions/registry.js";
import type { WindowCall } from "../plan/resolved.js";
import type { Attribute } from "../plan/typed.js";
import { siteOf, slotsOf, update } from "./aggregate-loop.js";
import { compile, int, join, js } from "./code.js";
import { Emitter } from "./emitter.js";

/** The frame of a row is the rows from its `starts` up to its `ends`. */
export function compileFrames(
  input: Attribute[],
  windowCall: WindowCall,
): (batch: Batch, starts: Int32Array, ends: Int32Array) => Column {
  const call = { ...windowCall, distinct: false };
  const out = new Emitter(input, 0);
  const slots = slotsOf(call);
  const state = slots.map((_, s) => js`state[${int(s)}]`);
  update(out, call, 0, state);
  return compile(js`function overFrames({ length, columns }, starts, ends) {
    ${out.hoisted()}
    const builder = ${builderFor}(${call.attribute.type}, length), state = [];
    let from = -1, to = -1, result = null;
    for (let row = 0; row < length; row++) {
      const start = starts[row], end = Math.max(start, ends[row]);
      if (start !== from || end !== to) {
        if (start !== from || end < to) {
          ${join(slots.map((slot, s) => js`${state[s]} = ${slot.initial};`))}
          from = to = start;
        }
        ${out.rows(js`to`, js`end`)}
        to = end;
        result = ${aggregateNamed(call.name)}.finish(state, ${siteOf(call)});
      }
      builder.push(result);
    }
    return builder.finish();
  }`);
}
