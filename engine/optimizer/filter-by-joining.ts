// Turns a mark join whose mark is only tested into a semi or anti join, which drops the rows itself.
//
// NOT of a nullable mark stays as it is: an anti join would keep the rows whose mark is null.
import { isStateful } from "../functions/registry.js";
import { conjuncts, filtered } from "../plan/conditions.js";
import { outputOf, type Plan, rewriteUp } from "../plan/resolved.js";
import { type Attribute, literal, passThrough, type Typed } from "../plan/typed.js";
import { BOOLEAN } from "../types/data-type.js";

/** The value that `condition` requires of the mark, when that is all it does. */
function requiredOf(mark: Attribute, condition: Typed): boolean | undefined {
  const isMark = (expression: Typed): boolean => expression.kind === "reference" && expression.id === mark.id;
  if (isMark(condition)) return true;
  const isNegation = condition.kind === "call" && condition.name === "not" && isMark(condition.args[0]);
  return isNegation && !mark.nullable ? false : undefined;
}

function convert(plan: Plan): Plan {
  let [join, conditions]: [Plan, Typed[]] = [plan, []];
  for (; join.kind === "filter" && !isStateful(join.condition); join = join.child) {
    conditions = [...conjuncts(join.condition), ...conditions];
  }
  if (join.kind !== "join" || !join.mark) return plan;
  const { mark } = join;
  const test = conditions.find((condition) => requiredOf(mark, condition) !== undefined);
  if (!test) return plan;
  const wanted = requiredOf(mark, test) === true;
  const joined: Plan = {
    kind: "project",
    child: { ...join, type: wanted ? "semi" : "anti", mark: undefined },
    columns: [...outputOf(join.left).map(passThrough), { attribute: mark, expression: literal(wanted, BOOLEAN) }],
  };
  return filtered(
    joined,
    conditions.filter((condition) => condition !== test),
  );
}

export function filterByJoining(plan: Plan): Plan {
  return rewriteUp(plan, convert);
}
