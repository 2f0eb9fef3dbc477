// Computes each call whose arguments are all constants once, instead of for every row.
import { evaluateConstant } from "../codegen/map-loop.js";
import { MinisparkError } from "../errors.js";
import { isStateful } from "../functions/registry.js";
import { mapExpressions, type Plan, rewriteUp } from "../plan/resolved.js";
import { literal, type Typed } from "../plan/typed.js";

function fold(expression: Typed): Typed {
  if (expression.kind !== "call") return expression;
  const call = { ...expression, args: expression.args.map(fold) };
  if (isStateful(call) || call.args.some((arg) => arg.kind !== "literal")) return call;
  try {
    const value = evaluateConstant(call);
    // The wire format has no negative zero.
    return Object.is(value, -0) ? call : literal(value, call.type);
  } catch (error) {
    // The call may lie in a branch that no row takes, so its error waits until a row does.
    if (error instanceof MinisparkError && error.kind === "user") return call;
    throw error;
  }
}

export function foldConstants(plan: Plan): Plan {
  return rewriteUp(plan, (node) => mapExpressions(node, fold));
}
