// Turns a limit over a sort into a sort that keeps only the first rows, so no task sorts everything.
import { isStateful } from "../functions/registry.js";
import { type Plan, rewriteUp } from "../plan/resolved.js";

/** Beyond this, a full sort in parallel beats gathering each partition's first rows in one task. */
const MAX_ROWS = 1_000_000;

function limited(plan: Plan, count: number): Plan | undefined {
  if (plan.kind === "sort" && !plan.withinPartitions) return { ...plan, limit: Math.min(count, plan.limit ?? count) };
  if (plan.kind !== "project" || plan.columns.some((column) => isStateful(column.expression))) return undefined;
  const child = limited(plan.child, count);
  return child && { ...plan, child };
}

export function keepTopRows(plan: Plan): Plan {
  return rewriteUp(
    plan,
    (node) => (node.kind === "limit" && node.count <= MAX_ROWS && limited(node.child, node.count)) || node,
  );
}
