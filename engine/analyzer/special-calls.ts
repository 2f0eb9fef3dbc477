// The functions that have no definition, because they need the query or the way their arguments were written.

import { fail } from "../errors.js";
import { castTo } from "../functions/cast.js";
import { callScalar } from "../functions/registry.js";
import type { Expression } from "../plan/expression.js";
import { literal, type Typed } from "../plan/typed.js";
import type { Mode } from "../settings.js";
import { DATE, LONG, STRING, structOf, TIMESTAMP } from "../types/data-type.js";
import { Text } from "../values/text.js";
import type { Analysis } from "./analysis.js";

export type CallExpression = Extract<Expression, { kind: "call" }>;

export const GENERATOR = /^((pos)?explode|inline)(_outer)?$|^stack$|^json_tuple$/;
export const GROUPING = ["grouping", "grouping_id"];
/** These may also be written without parentheses. */
export const CLOCKS = ["current_date", "current_timestamp"];

const now = (analysis: Analysis): Typed => literal(analysis.now, TIMESTAMP);
const today = (analysis: Analysis): Typed => castTo(now(analysis), DATE, analysis.mode);

const LOWERED = new Map<string, [arity: number, lower: (analysis: Analysis, args: Typed[]) => Typed]>([
  ["current_timestamp", [0, now]],
  ["now", [0, now]],
  ["current_date", [0, today]],
  ["curdate", [0, today]],
  [
    "between",
    [
      3,
      ({ mode }, [value, lower, upper]) =>
        callScalar("and", [callScalar(">=", [value, lower], mode), callScalar("<=", [value, upper], mode)], mode),
    ],
  ],
]);

export const isSpecial = (name: string): boolean =>
  LOWERED.has(name) || name === "struct" || GROUPING.includes(name) || GENERATOR.test(name);

export function structOfColumns(members: [name: string, value: Typed][], mode: Mode): Typed {
  const args = members.flatMap(([name, value]) => [literal(Text.of(name), STRING), value]);
  return callScalar("named_struct", args, mode);
}

/** IN compares structs by position, whatever their members are called. */
function withMembersOf({ type: model }: Typed, value: Typed, mode: Mode): Typed {
  const { type } = value;
  if (model.kind !== "struct" || type.kind !== "struct" || model.fields.length !== type.fields.length) return value;
  return castTo(value, structOf(type.fields.map((member, i) => ({ ...member, name: model.fields[i].name }))), mode);
}

/** A scalar call whose arguments are resolved. */
export function callOrLower(name: string, args: Typed[], analysis: Analysis): Typed {
  const lowered = LOWERED.get(name);
  if (lowered) {
    const [arity, lower] = lowered;
    if (args.length !== arity) fail(`${name} takes ${arity} arguments, but was given ${args.length}. Change the call.`);
    return lower(analysis, args);
  }
  if (name === "unix_timestamp" && args.length === 0) return castTo(now(analysis), LONG, analysis.mode);
  if (name === "in")
    return callScalar(
      name,
      args.map((arg) => withMembersOf(args[0], arg, analysis.mode)),
      analysis.mode,
    );
  return callScalar(name, args, analysis.mode);
}
