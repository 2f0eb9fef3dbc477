// Reorders a chain of inner joins that holds a cross product, so that each table joins one that a
// condition connects it to. Among those, the order is as written. Any other chain is left alone.
import { isStateful, mayThrow } from "../functions/registry.js";
import { allOf, asJoinKey, conjuncts } from "../plan/conditions.js";
import { mapChildren, outputOf, type Plan } from "../plan/resolved.js";
import { passThrough, type Typed, usesOnly } from "../plan/typed.js";
import { hasCrossProduct } from "./join-conditions.js";

interface Table {
  plan: Plan;
  /** A hint asked for it to be broadcast. */
  hinted: boolean;
}

interface Chain {
  tables: Table[];
  conditions: Typed[];
}

const isLink = (plan: Plan): boolean =>
  plan.kind === "join" && plan.type === "inner" && !(plan.condition && isStateful(plan.condition));

function chainOf(plan: Plan, hinted: boolean): Chain {
  if (plan.kind !== "join" || !isLink(plan) || hinted) {
    return { tables: [{ plan: orderJoins(plan), hinted }], conditions: [] };
  }
  const [left, right] = (["left", "right"] as const).map((side) => chainOf(plan[side], plan.broadcast === side));
  return {
    tables: [...left.tables, ...right.tables],
    conditions: [...left.conditions, ...right.conditions, ...conjuncts(plan.condition)],
  };
}

function joinNext({ tables: [first, ...others], conditions }: Chain): Chain {
  const left = outputOf(first.plan);
  const isKeyTo = (table: Table, condition: Typed): boolean =>
    asJoinKey(condition, left, outputOf(table.plan)) !== undefined;
  const readyWith = (table: Table): Typed[] =>
    conditions.filter((condition) => usesOnly(condition, [...left, ...outputOf(table.plan)]));
  const connects = (table: Table): boolean =>
    readyWith(table).some((condition) => !usesOnly(condition, left) && !usesOnly(condition, outputOf(table.plan)));
  const next =
    others.find((table) => conditions.some((condition) => isKeyTo(table, condition))) ??
    others.find(connects) ??
    others[0];

  // A condition that may throw waits for the last join, unless it is a key or may be guarding one that throws.
  const ready = readyWith(next);
  const lastRisk = ready.map((condition) => mayThrow(condition) && isKeyTo(next, condition)).lastIndexOf(true);
  const placed = ready.filter((condition, i) => others.length === 1 || i <= lastRisk || !mayThrow(condition));
  const plan: Plan = {
    kind: "join",
    type: "inner",
    left: first.plan,
    right: next.plan,
    condition: allOf(placed),
    broadcast: next.hinted ? "right" : first.hinted ? "left" : undefined,
  };
  return {
    tables: [{ plan, hinted: false }, ...others.filter((table) => table !== next)],
    conditions: conditions.filter((condition) => !placed.includes(condition)),
  };
}

export function orderJoins(plan: Plan): Plan {
  if (!isLink(plan) || !hasCrossProduct(plan)) return mapChildren(plan, orderJoins);
  let chain = chainOf(plan, false);
  while (chain.tables.length > 1) chain = joinNext(chain);
  const [{ plan: ordered }] = chain.tables;
  const [before, after] = [outputOf(plan), outputOf(ordered)];
  return before.every(({ id }, i) => id === after[i].id)
    ? ordered
    : { kind: "project", child: ordered, columns: before.map(passThrough) };
}
