// Plans that cannot be written down until a job has run, such as that of toDF() with types to infer.
// Transformations are synchronous, so such a plan starts as a blank that is filled in place before it is first sent.
import { AsyncLocalStorage } from "node:async_hooks";
import type { LogicalPlan, Relation } from "../../engine/plan/logical.js";
import { newPlan } from "../api/context.js";

interface Blank {
  make(): Promise<Relation>;
  filling?: Promise<void>;
}

const blanks = new WeakMap<object, Blank>();
let open = 0;
/** The id of the blank whose jobs are running. They can depend on older blanks only. */
const beingFilled = new AsyncLocalStorage<number>();

export function deferredPlan(make: () => Promise<Relation>): LogicalPlan {
  const plan = newPlan({ kind: "table", name: ["an RDD that could not be computed"] });
  blanks.set(plan, { make });
  open++;
  return plan;
}

function findBlanks(value: unknown, seen: Set<object>, found: LogicalPlan[]): void {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value) || seen.has(value)) return;
  seen.add(value);
  if (blanks.has(value)) found.push(value as LogicalPlan);
  else for (const item of value instanceof Map ? value.values() : Object.values(value)) findBlanks(item, seen, found);
}

async function fill(plan: LogicalPlan, blank: Blank): Promise<void> {
  try {
    const relation = await beingFilled.run(plan.id, blank.make);
    Reflect.deleteProperty(plan, "name");
    Object.assign(plan, relation, { id: plan.id });
    blanks.delete(plan);
    open--;
  } finally {
    blank.filling = undefined;
  }
}

/** Fills every blank plan within `message`. A backend calls this on whatever it is about to send. */
export async function fillDeferredPlans(message: unknown): Promise<void> {
  if (open === 0) return;
  const found: LogicalPlan[] = [];
  findBlanks(message, new Set(), found);
  for (const plan of found) {
    const blank = blanks.get(plan);
    if (blank && plan.id < (beingFilled.getStore() ?? Infinity)) await (blank.filling ??= fill(plan, blank));
  }
}
