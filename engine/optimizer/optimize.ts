// The optimizer: an ordered list of rules, each a function from plan to plan.
import { bug } from "../errors.js";
import { childrenOf, expressionsOf, mapChildren, outputOf, type Plan } from "../plan/resolved.js";
import { usesOnly } from "../plan/typed.js";
import { factorConditions } from "./factor-conditions.js";
import { filterByJoining } from "./filter-by-joining.js";
import { foldConstants } from "./fold-constants.js";
import { fuseTextStages } from "./fuse-text-stages.js";
import { hasCrossProduct } from "./join-conditions.js";
import { keepTopRows } from "./keep-top-rows.js";
import { mergeProjections } from "./merge-projections.js";
import { orderJoins } from "./order-joins.js";
import { pruneColumns } from "./prune-columns.js";
import { pushFiltersDown } from "./push-filters-down.js";
import { splitDistinctCalls } from "./split-distinct-calls.js";

const RULES: ((plan: Plan) => Plan)[] = [
  foldConstants,
  factorConditions,
  // Before pruning: a column that only a filter reads is dropped just above where the filter lands.
  pushFiltersDown,
  // These two need each condition to have reached its join.
  filterByJoining,
  orderJoins,
  // After filters have passed the aggregation that it splits in two.
  splitDistinctCalls,
  pruneColumns,
  // After pruning, which shows the intermediate columns that nobody selects.
  fuseTextStages,
  // Late, once the rules above have stopped adding projections.
  mergeProjections,
  keepTopRows,
];

function isSound(plan: Plan): boolean {
  const children = childrenOf(plan);
  const visible = children.length === 0 ? outputOf(plan) : children.flatMap(outputOf);
  return expressionsOf(plan).every((expression) => usesOnly(expression, visible)) && children.every(isSound);
}

export function optimize(plan: Plan): Plan {
  const ids = (node: Plan): string =>
    outputOf(node)
      .map((column) => column.id)
      .join();
  return RULES.reduce((before, rule) => {
    const after = rule(before);
    return isSound(after) && ids(after) === ids(plan) ? after : bug(`The optimizer rule ${rule.name} broke the plan`);
  }, plan);
}

function readsCrossProduct(plan: Plan): boolean {
  if (plan.kind === "join") return hasCrossProduct(plan) || readsCrossProduct(plan.left);
  return (plan.kind === "filter" || plan.kind === "project") && readsCrossProduct(plan.child);
}

/**
 * All that is done with the optimizer off. `FROM a, b, c WHERE ...` taken literally would never end,
 * so a filter over a cross product still becomes the conditions of its joins.
 */
export function connectTables(plan: Plan): Plan {
  if (plan.kind !== "filter" || !readsCrossProduct(plan)) return mapChildren(plan, connectTables);
  return orderJoins(pushFiltersDown(factorConditions(plan)));
}
