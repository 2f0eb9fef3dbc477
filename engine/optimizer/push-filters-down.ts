// Moves each condition as near to the data as it can go, and into the reader when it gets there.
//
// Conditions keep their order, so one that guards another (x <> 0 before 1 / x) still runs first.
// Nothing passes a stateful expression such as rand(), whose values depend on the rows that reach it.
import { isStateful, mayThrow } from "../functions/registry.js";
import { mapChildren, outputOf, type Plan } from "../plan/resolved.js";
import { type Named, reference, referencesIn, substitute, type Typed, usesOnly } from "../plan/typed.js";

export function conjuncts(condition: Typed): Typed[] {
  return condition.kind === "call" && condition.name === "and" ? condition.args.flatMap(conjuncts) : [condition];
}

export function filtered(child: Plan, conditions: Typed[]): Plan {
  return conditions.reduce<Plan>((below, condition) => ({ kind: "filter", child: below, condition }), child);
}

/** `expression` with each reference to one of `columns` replaced by what that column is. */
export function inline(expression: Typed, columns: Named[]): Typed {
  return substitute(expression, (node) =>
    node.kind === "reference" ? columns.find((column) => column.attribute.id === node.id)?.expression : undefined,
  );
}

/** The renamings and constants among `columns`: a condition on these costs nothing extra further down. */
const cheap = (columns: Named[]): Named[] => columns.filter(({ expression }) => expression.kind !== "call");

/** The condition in terms of the child of `plan`, or undefined when it must stay above. */
function throughNode(condition: Typed, plan: Plan): Typed | undefined {
  const over = (columns: Named[]): Typed | undefined =>
    usesOnly(
      condition,
      columns.map((column) => column.attribute),
    )
      ? inline(condition, columns)
      : undefined;
  switch (plan.kind) {
    case "project":
      return plan.columns.some((column) => isStateful(column.expression)) ? undefined : over(cheap(plan.columns));
    case "aggregate":
      return plan.keys.length > 0 && !plan.keys.some((key) => isStateful(key.expression))
        ? over(cheap(plan.keys))
        : undefined;
    case "deduplicate":
      return [...referencesIn([condition])].every((id) =>
        plan.keys.some((key) => key.kind === "reference" && key.id === id),
      )
        ? condition
        : undefined;
    case "apply":
      return usesOnly(condition, outputOf(plan.child)) ? condition : undefined;
    case "sort":
      return plan.order.some((key) => isStateful(key.expression)) ? undefined : condition;
    case "repartition":
      return plan.keys.length > 0 && !plan.keys.some(isStateful) ? condition : undefined;
    case "coalesce":
      return condition;
    default:
      return undefined;
  }
}

function push(plan: Plan, conditions: Typed[]): Plan {
  if (plan.kind === "filter") {
    if (!isStateful(plan.condition)) return push(plan.child, [...conjuncts(plan.condition), ...conditions]);
    return filtered({ ...plan, child: push(plan.child, []) }, conditions);
  }
  if (plan.kind === "scan") return { ...plan, filters: [...plan.filters, ...conditions] };
  if (plan.kind === "union") {
    const children = plan.children.map((child) => {
      const columns = outputOf(child).map((column, i) => ({
        attribute: plan.output[i],
        expression: reference(column),
      }));
      return push(
        child,
        conditions.map((condition) => inline(condition, columns)),
      );
    });
    return { ...plan, children };
  }
  const above: Typed[] = [];
  const below: Typed[] = [];
  for (const condition of conditions) {
    const moved = above.length > 0 && mayThrow(condition) ? undefined : throughNode(condition, plan);
    if (moved) below.push(moved);
    else above.push(condition);
  }
  return filtered(
    mapChildren(plan, (child) => push(child, below)),
    above,
  );
}

export function pushFiltersDown(plan: Plan): Plan {
  return push(plan, []);
}
