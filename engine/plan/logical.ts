// The plan that the API builds and a backend receives: plain data, with nothing resolved.
import type { Batch } from "../columns/column.js";
import type { InputFile } from "../formats/format.js";
import type { StageData } from "../ml/stage-data.js";
import type { Script } from "../script/script.js";
import type { Field } from "../types/data-type.js";
import type { Expression, Ordering } from "./expression.js";
import type { Stored } from "./state.js";

/** Reader or writer options, with lower-case keys. */
export type Options = Record<string, string>;

export interface ReadRequest {
  format: string;
  /** Absolute paths, folders or globs. */
  paths: string[];
  options: Options;
  schema?: Field[];
  /** For a micro-batch: the files to read, in place of listing paths. */
  files?: InputFile[];
  /** The schema was inferred, so CSV headers are matched to it by name. */
  byName?: boolean;
}

export type JoinType = "inner" | "left" | "right" | "full" | "semi" | "anti";

export interface JoinRequest {
  left: LogicalPlan;
  right: LogicalPlan;
  type: JoinType;
  condition?: Expression;
  /** The columns that must be equal, and are given once; `natural` is all that the sides have in common. */
  using?: string[] | "natural";
  /** The right side may name columns of the left. */
  lateral?: boolean;
}

export interface Grouping {
  keys: Expression[];
  /** Grouping sets, as indexes into `keys`. */
  sets?: number[][];
  /** The keys are all results that hold no aggregate. */
  all?: boolean;
  having?: Expression;
}

export interface PivotRequest {
  /** Undefined groups by every column that the pivot does not mention. */
  keys?: Expression[];
  column: Expression;
  /** Constants, with or without aliases. Undefined takes the column's distinct values, in order. */
  values?: Expression[];
  aggregates: Expression[];
}

/** What `DataFrame.na` does. No `names` means every column. */
export type Cleaning = { names?: string[] } & (
  | { action: "drop"; keep: "complete" | "partial" | number }
  | { action: "fill"; value: Expression; anyType: boolean }
  | { action: "replace"; pairs: [from: Expression, to: Expression][] }
);

export type Relation =
  /** With `streaming`, the rows that arrive there. Each micro-batch puts its own rows in the place of such a node. */
  | ({ kind: "read"; streaming?: true } & ReadRequest)
  | { kind: "local"; schema: Field[]; batch: Batch }
  | { kind: "range"; start: number; end: number; step: number; partitions?: number }
  | { kind: "select"; child: LogicalPlan; expressions: Expression[] }
  | { kind: "withColumns"; child: LogicalPlan; columns: [name: string, value: Expression][] }
  | { kind: "rename"; child: LogicalPlan; from: string; to: string }
  | { kind: "drop"; child: LogicalPlan; names: string[]; columns?: Expression[] }
  /** Rows of constants. One row of none is what a SELECT without FROM reads. */
  | { kind: "values"; rows: Expression[][] }
  /** Lets columns be qualified by `name`, or by any tail of it. */
  | { kind: "alias"; child: LogicalPlan; name: string[] }
  /** Renames every column, by position. */
  | { kind: "toDF"; child: LogicalPlan; names: string[] }
  /** Asks the next join to broadcast this side. */
  | { kind: "broadcast"; child: LogicalPlan }
  | ({ kind: "join" } & JoinRequest)
  | { kind: "intersect" | "except"; children: [LogicalPlan, LogicalPlan]; all: boolean }
  /** Adds the columns of a generator such as explode. No `names` leaves them their own. */
  | {
      kind: "generate";
      child: LogicalPlan;
      generator: Expression;
      outer: boolean;
      qualifier: string[];
      names: string[];
    }
  | ({ kind: "pivot"; child: LogicalPlan } & PivotRequest)
  | ({ kind: "clean"; child: LogicalPlan } & Cleaning)
  /** A row for each statistic. No `names` means every number and string. */
  | { kind: "summary"; child: LogicalPlan; statistics: string[]; names?: string[] }
  /** Skips `offset` rows, and then keeps `limit`. Both are constants. */
  | { kind: "slice"; child: LogicalPlan; offset?: Expression; limit?: Expression }
  | { kind: "filter"; child: LogicalPlan; condition: Expression }
  | ({ kind: "aggregate"; child: LogicalPlan; results: Expression[] } & Grouping)
  | { kind: "sort"; child: LogicalPlan; order: Ordering<Expression>[]; withinPartitions?: boolean }
  | { kind: "limit"; child: LogicalPlan; count: number }
  /** With `direct`, the one key is an int that names the row's partition. */
  | { kind: "repartition"; child: LogicalPlan; partitions?: number; keys: Expression[]; direct?: boolean }
  /** A view or a table of the catalog, by the parts of its name. */
  | { kind: "table"; name: string[] }
  /** Users' code that turns the batches of each partition into batches of `schema`. */
  | { kind: "script"; child: LogicalPlan; script: Script; schema: Field[] }
  | { kind: "coalesce"; child: LogicalPlan; partitions: number }
  /**
   * No `names` means every column. With `withinWatermark`, a stream forgets a key once the watermark has passed it.
   * With `grouped`, a stream runs it as an aggregation, as Spark does SQL's DISTINCT.
   */
  | { kind: "deduplicate"; child: LogicalPlan; names?: string[]; withinWatermark?: true; grouped?: true }
  /** `delay` is an interval as the user wrote it, such as "10 minutes". A batch query is not changed by it. */
  | { kind: "watermark"; child: LogicalPlan; column: string; delay: string }
  /** Aggregates of the rows that pass, for the progress reports of a stream. The rows are not changed by it. */
  | { kind: "observe"; child: LogicalPlan; name: string; metrics: Expression[] }
  /** Says that `child` stands for the rows of a streaming source. */
  | { kind: "streamed"; child: LogicalPlan }
  | ({ kind: "stored"; schema: Field[] } & Pick<Stored, "folder" | "files">)
  /** Keeps the rows whose seeded random number falls in [lower, upper). With `isPart`, other plans keep the rest. */
  | { kind: "sample"; child: LogicalPlan; lower: number; upper: number; seed: number; isPart?: true }
  /** Columns are matched by position, unless `byName`; with `padded`, one that a side lacks is null there. */
  | { kind: "union"; children: LogicalPlan[]; byName?: "strict" | "padded" }
  | { kind: "transform"; child: LogicalPlan; stage: StageData };

/** `id` is unique in the client, and is how a session names the plans that it has cached. */
export type LogicalPlan = Relation & { id: number };

/** A plan that no DataFrame stands for, and so no cache. */
export const anonymous = (relation: Relation): LogicalPlan => ({ ...relation, id: 0 });

export type SaveMode = "error" | "overwrite" | "append" | "ignore";

export interface WriteRequest {
  format: string;
  path: string;
  mode: SaveMode;
  /** The columns that become `name=value` folders. */
  partitionBy?: string[];
  options: Options;
}

export type OutputMode = "append" | "update" | "complete";
