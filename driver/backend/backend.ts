// What the public API needs from whatever runs its plans.
import type { Batch } from "../../engine/columns/column.js";
import type { Destination } from "../../engine/formats/commit.js";
import type { EstimatorData, StageData } from "../../engine/ml/stage-data.js";
import type { LogicalPlan, WriteRequest } from "../../engine/plan/logical.js";
import type { Udf } from "../../engine/script/script.js";
import type { SqlParameters } from "../../engine/sql/cursor.js";
import type { Statement } from "../../engine/sql/statements/statement.js";
import type { Field } from "../../engine/types/data-type.js";
import type { StorageLevel } from "../api/storage-level.js";
import type { CatalogReader } from "../catalog/listings.js";
import type { StreamEvent } from "../events/stream-events.js";
import type { JobEvent } from "../scheduler/events.js";
import type { RunningStream, StreamRequest } from "../streaming/stream.js";
import type { Places } from "./places.js";

export interface Table {
  schema: Field[];
  batches: Batch[];
}

/** A statement that has been started. */
export interface Submitted {
  /** Gives the statement's result, without running it again. */
  plan: LogicalPlan;
  /** Waits for it and throws its error. If this is never called, the next action throws it. */
  wait(): Promise<void>;
}

export interface Backend {
  /** Hear the job, stage and task events of this session. */
  readonly listeners: Set<(event: JobEvent) => void>;
  readonly places: Places;
  /** The number of executors. */
  readonly parallelism: number;
  /** Refuses `call`, which makes an RDD or what only its tasks can use, where no JavaScript runs. */
  requireRdds(call: string): void;
  /** Lets SQL call a JavaScript function. */
  registerUdf(name: string, udf: Udf): void;
  /** The number of partitions that a plan gives, which may take running its shuffles. */
  partitions(plan: LogicalPlan): Promise<number>;
  analyze(plan: LogicalPlan): Promise<Field[]>;
  explain(plan: LogicalPlan, extended: boolean): Promise<string>;
  /** `action` is the name of the user's call, for progress and logs. */
  execute(plan: LogicalPlan, action: string): Promise<Table>;
  /** The rows in order, a few partitions at a time, and always at least one table. Leaving the loop cancels the job. */
  iterate(plan: LogicalPlan): AsyncIterable<Table>;
  write(plan: LogicalPlan, request: WriteRequest): Promise<void>;
  /** Refuses a stage that cannot run there, so that a pipeline fails before its first fit. */
  requireStage?(stage: StageData | EstimatorData): void;
  fit(plan: LogicalPlan, estimator: EstimatorData): Promise<StageData["learned"]>;
  /** Ties the names of views in a new plan, and its database, to what they mean after the statements so far. */
  bind(plan: LogicalPlan): void;
  /** Makes a temporary view, which only this session sees. */
  createView(name: string, plan: LogicalPlan, replace: boolean): void;
  /** Gives the plan of a query, which is lazy, or starts any other statement as `submit` does. */
  sql(text: string, parameters: SqlParameters): Submitted;
  /** Starts a statement once those before it are done. Later actions wait for it. */
  submit(statement: Statement): Submitted;
  readCatalog<T>(question: (catalog: CatalogReader) => T | Promise<T>): Promise<T>;
  /** Lazy: the first job that reads the plan fills the cache. */
  cache(plan: LogicalPlan, level?: StorageLevel): void;
  storageLevel(plan: LogicalPlan): StorageLevel;
  uncache(plan: LogicalPlan): Promise<void>;
  /** Has `fill` write into a hidden folder, which then becomes the destination. */
  staged<T>(destination: Destination, fill: (folder: string) => Promise<T>, clientOnly?: boolean): Promise<T>;
  /** Whether the plan reads a stream. Of the actions, only `analyze`, `explain` and `startStream` take one that does. */
  isStreaming(plan: LogicalPlan): boolean;
  /** Resolves once the query has been checked and runs. */
  startStream(plan: LogicalPlan, request: StreamRequest): Promise<RunningStream>;
  /** Tells the UI of a stream. It never waits and never throws. */
  announce(event: StreamEvent): void;
  /** Prints a warning, unless it has just been printed. */
  warn(message: string): void;
  /** The address of the UI; undefined when it is switched off. */
  uiWebUrl(): Promise<string | undefined>;
  /** Cancels whatever is running. */
  interrupt(): void;
  close(): Promise<void>;
}
