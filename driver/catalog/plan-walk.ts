// Visits and replaces the nodes of a logical plan, those in subqueries included. Plans are plain data,
// so this needs no case for each kind of node.
import type { LogicalPlan } from "../../engine/plan/logical.js";

/** Members that hold rows, models or users' values: large, and never a part of the plan. */
const OPAQUE = new Set(["batch", "stage", "script", "udf", "estimator"]);

const isPlan = (value: object): value is LogicalPlan => "id" in value && typeof value.id === "number";

function partsOf(value: unknown): [key: string, part: unknown][] {
  if (typeof value !== "object" || value === null || ("kind" in value && value.kind === "literal")) return [];
  return Object.entries(value).filter(([key, part]) => typeof part === "object" && !OPAQUE.has(key));
}

/** Every object in a plan, or in a command that holds one. */
export function objectsIn(root: object): object[] {
  // A Set's iteration takes in what is added on the way.
  const found = new Set<unknown>([root]);
  for (const value of found) for (const [, part] of partsOf(value)) found.add(part);
  return [...found].filter((value) => value instanceof Object);
}

export const nodesOf = (plan: LogicalPlan): LogicalPlan[] => objectsIn(plan).filter(isPlan);

/** A copy of `plan` with some nodes replaced. What holds none of them is shared with the original. */
export function replaceNodes(plan: LogicalPlan, replacements: Map<LogicalPlan, LogicalPlan>): LogicalPlan {
  const done = new Map<unknown, unknown>(replacements);
  const copyOf = (value: unknown): unknown => {
    if (done.has(value)) return done.get(value);
    let copy = value as object;
    for (const [key, part] of partsOf(value)) {
      const replaced = copyOf(part);
      if (replaced === part) continue;
      if (copy === value) copy = Array.isArray(value) ? [...value] : { ...copy };
      Reflect.set(copy, key, replaced);
    }
    done.set(value, copy);
    return copy;
  };
  return replacements.size === 0 ? plan : (copyOf(plan) as LogicalPlan);
}

/** A copy of `plan` in which some nodes have another `stage`. */
export function withStages(plan: LogicalPlan, nodes: LogicalPlan[], stages: Map<object, object>): LogicalPlan {
  const copies = new Map(nodes.filter((node) => stages.has(node)).map((node) => [node, { ...node }]));
  for (const [node, copy] of copies)
    Object.assign(copy, { stage: stages.get(node), child: "child" in node && replaceNodes(node.child, copies) });
  return replaceNodes(plan, copies);
}
