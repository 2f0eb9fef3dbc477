// What a family of stages gives the engine. Each family is a folder with three entry files:
// data.ts (plain data), stages.ts (planning and fitting, in the driver) and run.ts (work in executors).
import type { Batches, Column } from "../columns/column.js";
import type { Plan } from "../plan/resolved.js";
import type { Mode } from "../settings.js";
import type { FoldResult } from "./fold-results.js";
import type { Learned } from "./learned.js";
import type { Trainer } from "./trainer.js";

/** Turns each transformer into plan nodes above `child`. */
export type Lowerings<Stages> = {
  [Name in keyof Stages]: (child: Plan, params: Stages[Name], learned: Learned, mode: Mode) => Plan;
};

/** Fits each estimator to the rows of `plan`. */
export type Fitters<Estimators> = {
  [Name in keyof Estimators]: (plan: Plan, params: Estimators[Name], trainer: Trainer) => Promise<Learned>;
};

/** A transform that is ready for the batches of one task. */
export interface PreparedTransform {
  run(column: Column): Column;
  dispose(): void;
}

export type Preparers<Transform extends { kind: string }> = {
  [Each in Transform as Each["kind"]]: (transform: Each) => PreparedTransform;
};

/** For a transform that needs no preparation. */
export function stateless<Transform>(
  run: (transform: Transform, column: Column) => Column,
): (transform: Transform) => PreparedTransform {
  return (transform) => ({ run: (column) => run(transform, column), dispose: () => {} });
}

export interface Folder<Fold> {
  /**
   * Folds the rows of one task. It may give no arrays at all when it saw no row. One that works
   * long between batches awaits `breathe` now and then, so that it can be cancelled.
   */
  run(fold: Fold, batches: Batches, breathe: () => unknown): Promise<FoldResult>;
  /** The places of the arrays that hold maxima. The others hold sums. */
  maxima?: number[];
  /** The arrays of the tasks are joined end to end, in no fixed order. */
  appends?: boolean;
}

export type Folders<Fold extends { kind: string }> = { [Each in Fold as Each["kind"]]: Folder<Each> };
