// Pulls out of an OR what all of its branches require: (a AND b) OR (a AND c) becomes a AND (b OR c).
// The shared part can then be a key of a join, or move to one side of it.
import { isStateful, mayThrow } from "../functions/registry.js";
import { allOf, anyOf, conjuncts, disjuncts } from "../plan/conditions.js";
import { mapExpressions, type Plan, rewriteUp } from "../plan/resolved.js";
import { fingerprint, type Typed } from "../plan/typed.js";

/** The same for `a = b` and `b = a`. */
function identity(condition: Typed): string {
  const isEquality = condition.kind === "call" && condition.name === "=";
  return isEquality ? condition.args.map(fingerprint).sort().join("=") : fingerprint(condition);
}

function factored(condition: Typed): Typed[] {
  const branches = disjuncts(condition).map(conjuncts);
  if (branches.length === 1 || isStateful(condition)) return [condition];
  const required = branches.map((branch) => new Set(branch.map(identity)));
  // One that may throw stays behind whatever guards it in its branch.
  const shared = branches[0].filter((part) => !mayThrow(part) && required.every((parts) => parts.has(identity(part))));
  if (shared.length === 0) return [condition];
  const pulled = new Set(shared.map(identity));
  const rests = branches.flatMap((branch) => allOf(branch.filter((part) => !pulled.has(identity(part)))) ?? []);
  return rests.length < branches.length ? shared : [...shared, anyOf(rests)];
}

function factor(condition: Typed): Typed {
  const parts = conjuncts(condition);
  const changed = parts.flatMap(factored);
  return changed.every((part, i) => part === parts[i]) ? condition : (allOf(changed) ?? condition);
}

export function factorConditions(plan: Plan): Plan {
  return rewriteUp(plan, (node) =>
    node.kind === "filter" || node.kind === "join" ? mapExpressions(node, factor) : node,
  );
}
