// What the objects of one session share.
import { fail } from "../../engine/errors.js";
import { withinLimits } from "../../engine/limits.js";
import type { LogicalPlan, Relation } from "../../engine/plan/logical.js";
import type { Conf } from "../../engine/settings.js";
import type { Backend } from "../backend/backend.js";
import type { StreamingQueryManager } from "../streaming/api/manager.js";
import type { DataFrame } from "./data-frame.js";

export interface SessionContext {
  backend: Backend;
  conf: Conf;
  streams: StreamingQueryManager;
  /** Makes a DataFrame, for the modules that DataFrame itself imports. */
  frame(relation: Relation): DataFrame;
}

let lastPlanId = 0;

export function newPlan(relation: Relation): LogicalPlan {
  return withinLimits({ ...relation, id: ++lastPlanId });
}

/** Checks an argument that must be a whole number of at least `least`. */
export function wholeNumber(value: number, least: number, what: string): number {
  return Number.isSafeInteger(value) && value >= least
    ? value
    : fail(`${what} is ${value}. Pass a whole number${least > -Infinity ? ` of at least ${least}` : ""}.`);
}
