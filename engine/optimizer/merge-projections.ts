// Removes projections that change nothing, and merges neighbours when that computes nothing twice.
import { isStateful } from "../functions/registry.js";
import { outputOf, type Plan, type Project, rewriteUp } from "../plan/resolved.js";
import { inline } from "./push-filters-down.js";

function changesNothing({ columns, child }: Project): boolean {
  const input = outputOf(child);
  return columns.length === input.length && columns.every(({ attribute }, i) => attribute.id === input[i].id);
}

function merge(plan: Plan): Plan {
  if (plan.kind !== "project") return plan;
  if (changesNothing(plan)) return plan.child;
  const { child } = plan;
  if (child.kind !== "project") return plan;
  const picked = plan.columns.flatMap(({ expression }) => (expression.kind === "reference" ? expression.id : []));
  const onlyPicks =
    new Set(picked).size === plan.columns.length && !child.columns.some(({ expression }) => isStateful(expression));
  if (!onlyPicks && child.columns.some(({ expression }) => expression.kind === "call")) return plan;
  const columns = plan.columns.map((column) => ({ ...column, expression: inline(column.expression, child.columns) }));
  return merge({ kind: "project", child: child.child, columns });
}

export function mergeProjections(plan: Plan): Plan {
  return rewriteUp(plan, merge);
}
