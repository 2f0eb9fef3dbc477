// Builds the conditions that the analyzer writes itself.
import { callScalar } from "../functions/registry.js";
import type { Plan } from "../plan/resolved.js";
import { type Attribute, reference, type Typed } from "../plan/typed.js";
import type { Mode } from "../settings.js";

/** Undefined when there is no condition. */
export function allOf(conditions: Typed[], mode: Mode): Typed | undefined {
  if (conditions.length <= 1) return conditions[0];
  const half = Math.ceil(conditions.length / 2);
  const halves = [conditions.slice(0, half), conditions.slice(half)];
  return callScalar(
    "and",
    halves.flatMap((part) => allOf(part, mode) ?? []),
    mode,
  );
}

export function filteredBy(child: Plan, conditions: Typed[], mode: Mode): Plan {
  const condition = allOf(conditions, mode);
  return condition ? { kind: "filter", child, condition } : child;
}

/** That the columns agree pair by pair, where null agrees with null. */
export const agreeing = (left: Attribute[], right: Attribute[], mode: Mode): Typed[] =>
  left.map((column, i) => callScalar("<=>", [reference(column), reference(right[i])], mode));
