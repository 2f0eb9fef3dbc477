// What a training loop needs from whoever runs it: passes over the rows of a plan.
import type { Batch } from "../columns/column.js";
import type { Plan } from "../plan/resolved.js";
import type { Mode } from "../settings.js";
import type { Fold } from "./transform.js";

/** Runs a fold over every row, and gives the merged result. Several may run at once. */
export type Pass = (fold: Fold) => Promise<Float64Array[]>;

export interface Trainer {
  mode: Mode;
  /** With `cache`, the executors keep the rows from the first pass until training ends. */
  passesOver(plan: Plan, cache: boolean): Pass;
  /**
   * The rows of `plan`, for two readings, such as a pass that measures them and one that caches them
   * in a compact form. The first keeps what fits in memory, and the second frees it as it goes.
   */
  readTwice(plan: Plan): Plan;
  /** Runs any plan and brings its rows to the driver: for small results such as vocabularies, never a training set. */
  collect(plan: Plan): Promise<Batch[]>;
}
