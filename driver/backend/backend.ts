// What the public API needs from whatever runs its plans.
import type { Batch } from "../../engine/columns/column.js";
import type { Destination } from "../../engine/formats/commit.js";
import type { EstimatorData, StageData } from "../../engine/ml/stage-data.js";
import type { LogicalPlan, WriteRequest } from "../../engine/plan/logical.js";
import type { Field } from "../../engine/types/data-type.js";
import type { JobEvent } from "../scheduler/events.js";

export interface Table {
  schema: Field[];
  batches: Batch[];
}

export interface Backend {
  /** Hear the job, stage and task events of this session. */
  readonly listeners: Set<(event: JobEvent) => void>;
  analyze(plan: LogicalPlan): Promise<Field[]>;
  explain(plan: LogicalPlan, extended: boolean): Promise<string>;
  /** `action` is the name of the user's call, for progress and logs. */
  execute(plan: LogicalPlan, action: string): Promise<Table>;
  write(plan: LogicalPlan, request: WriteRequest): Promise<void>;
  fit(plan: LogicalPlan, estimator: EstimatorData): Promise<StageData["learned"]>;
  /** Lazy: the first job that reads the plan fills the cache. */
  cache(plan: LogicalPlan): void;
  uncache(plan: LogicalPlan): Promise<void>;
  /** Has `fill` write into a hidden folder, which then becomes the destination. */
  staged<T>(destination: Destination, fill: (folder: string) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}
