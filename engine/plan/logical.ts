// The plan that the API builds and a backend receives: plain data, with nothing resolved.
import type { Batch } from "../columns/column.js";
import type { StageData } from "../ml/stage-data.js";
import type { Script } from "../script/script.js";
import type { Field } from "../types/data-type.js";
import type { Expression, Ordering } from "./expression.js";

/** Reader or writer options, with lower-case keys. */
export type Options = Record<string, string>;

export interface ReadRequest {
  format: string;
  /** Absolute paths, folders or globs. */
  paths: string[];
  options: Options;
  schema?: Field[];
}

export type Relation =
  | ({ kind: "read" } & ReadRequest)
  | { kind: "local"; schema: Field[]; batch: Batch }
  | { kind: "range"; start: number; end: number; step: number; partitions?: number }
  | { kind: "select"; child: LogicalPlan; expressions: Expression[] }
  | { kind: "withColumns"; child: LogicalPlan; columns: [name: string, value: Expression][] }
  | { kind: "rename"; child: LogicalPlan; from: string; to: string }
  | { kind: "drop"; child: LogicalPlan; names: string[] }
  | { kind: "filter"; child: LogicalPlan; condition: Expression }
  | { kind: "aggregate"; child: LogicalPlan; keys: Expression[]; results: Expression[] }
  | { kind: "sort"; child: LogicalPlan; order: Ordering<Expression>[] }
  | { kind: "limit"; child: LogicalPlan; count: number }
  /** With `direct`, the one key is an int that names the row's partition. */
  | { kind: "repartition"; child: LogicalPlan; partitions?: number; keys: Expression[]; direct?: boolean }
  /** A view or a table of the catalog, by the parts of its name. */
  | { kind: "table"; name: string[] }
  /** Users' code that turns the batches of each partition into batches of `schema`. */
  | { kind: "script"; child: LogicalPlan; script: Script; schema: Field[] }
  | { kind: "coalesce"; child: LogicalPlan; partitions: number }
  /** No `names` means every column. */
  | { kind: "deduplicate"; child: LogicalPlan; names?: string[] }
  /** Keeps the rows whose seeded random number falls in [lower, upper). */
  | { kind: "sample"; child: LogicalPlan; lower: number; upper: number; seed: number }
  | { kind: "union"; children: LogicalPlan[] }
  | { kind: "transform"; child: LogicalPlan; stage: StageData };

/** `id` is unique in the client, and is how a session names the plans that it has cached. */
export type LogicalPlan = Relation & { id: number };

export type SaveMode = "error" | "overwrite" | "append" | "ignore";

export interface WriteRequest {
  format: string;
  path: string;
  mode: SaveMode;
  /** The columns that become `name=value` folders. */
  partitionBy?: string[];
  options: Options;
}
