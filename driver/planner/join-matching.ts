// Splits the condition of a join into keys to hash on, and a residual to test on the pairs that they find.
import { isStateful, mayThrow } from "../../engine/functions/registry.js";
import { allOf, asJoinKey, conjuncts, logic } from "../../engine/plan/conditions.js";
import type { JoinKey, JoinOperator } from "../../engine/plan/physical.js";
import { type Join, outputOf } from "../../engine/plan/resolved.js";
import { type Attribute, literal, type Typed, usesOnly } from "../../engine/plan/typed.js";
import { BOOLEAN } from "../../engine/types/data-type.js";

export interface JoinMatching extends Pick<JoinOperator, "matching" | "unknown"> {
  /** The keys that are equal in every pair that matters, so that both sides may be partitioned by them. */
  partitionBy: JoinKey[];
}

const TRUE = literal(true, BOOLEAN);

/** A key is computed for every row of its side, so one that may throw waits for the conditions written before it. */
function guarded(key: Typed, earlier: Typed[], side: Attribute[]): Typed {
  const guard = allOf(earlier.filter((condition) => usesOnly(condition, side) && !isStateful(condition)));
  return guard && mayThrow(key) ? logic("when", guard, key) : key;
}

export function matchingOf(join: Join): JoinMatching {
  const [left, right] = [outputOf(join.left), outputOf(join.right)];
  const mayBeUnknown = (condition: Typed): boolean => join.mark?.nullable === true && condition.nullable;
  const keys: JoinKey[] = [];
  const rest: Typed[] = [];
  /** The equality of an IN, whose nulls make the mark null. */
  let tested: JoinKey | undefined;
  for (const condition of conjuncts(join.condition)) {
    const found = asJoinKey(condition, left, right);
    if (!found || (tested && mayBeUnknown(condition))) {
      rest.push(condition);
      continue;
    }
    const guards = rest.filter((earlier) => !mayBeUnknown(earlier));
    const key = { ...found, left: guarded(found.left, guards, left), right: guarded(found.right, guards, right) };
    if (mayBeUnknown(condition)) tested = key;
    else keys.push(key);
  }

  const residual = allOf(rest);
  const matching = { keys: tested ? [...keys, tested] : keys, residual };
  const unknown = residual && mayBeUnknown(residual) ? [{ ...matching, residual: logic("isnull", residual) }] : [];
  if (!tested) return { matching, unknown, partitionBy: keys };

  // A null on one side of the tested equality meets every row of the other that shares the remaining keys.
  const notFalse = residual && logic("coalesce", residual, TRUE);
  const withNulls = (["left", "right"] as const)
    .filter((side) => tested[side].nullable)
    .map((side) => ({
      keys: [...keys, { left: TRUE, right: TRUE, [side]: logic("isnull", tested[side]), nullSafe: false }],
      residual: notFalse,
    }));
  return { matching, unknown: [...unknown, ...withNulls], partitionBy: keys };
}
