// The SQL statements that are not queries, as plain data. Names are lists of their dotted parts.
import type { Expression } from "../../plan/expression.js";
import type { LogicalPlan, Options, SaveMode } from "../../plan/logical.js";
import type { Field } from "../../types/data-type.js";

export interface ColumnDefinition extends Field {
  comment?: string;
}

export type Properties = [key: string, value: string][];

/** How the files of a table are read. */
export interface Storage {
  format: string;
  options: Options;
}

export interface CreateTable extends Storage {
  kind: "createTable";
  name: string[];
  /** What to do when the table exists. */
  mode: SaveMode;
  /** Without them, the query or the files say what the columns are. */
  columns?: ColumnDefinition[];
  partitionBy: string[];
  /** A table with a location is external: its files are not the catalog's to delete. */
  location?: string;
  comment?: string;
  properties: Properties;
  query?: LogicalPlan;
}

export interface CreateView {
  kind: "createView";
  name: string[];
  temporary: boolean;
  mode: Exclude<SaveMode, "append">;
  columns?: string[];
  comment?: string;
  query: LogicalPlan;
  /** The query as it was written, which is what a persistent view keeps. */
  text: string;
}

/** A partition column without a value takes its values from the rows. */
export type PartitionSpec = [column: string, value: Expression | undefined][];

export interface Insert {
  kind: "insert";
  name: string[];
  overwrite: boolean;
  partition: PartitionSpec;
  /** The columns that the query fills, in its order; or "by name", to match them by the query's names. */
  columns?: string[] | "by name";
  query: LogicalPlan;
}

/** These change the session's settings and nothing else. */
export type SettingStatement = { kind: "set"; key?: string; value?: string } | { kind: "reset"; key?: string };

export type Inspection =
  | { kind: "showDatabases" | "showFunctions"; pattern?: string }
  | { kind: "showTables" | "showViews"; database?: string; pattern?: string }
  | { kind: "showColumns" | "showPartitions" | "showProperties"; name: string[] }
  | { kind: "describeTable"; name: string[]; extended: boolean; column?: string }
  | { kind: "describeDatabase"; database: string }
  | { kind: "describeFunction"; name: string }
  | { kind: "describeQuery"; query: LogicalPlan }
  | { kind: "explain"; query: LogicalPlan; extended: boolean };

export type Statement =
  | CreateTable
  | CreateView
  | Insert
  | SettingStatement
  | Inspection
  | { kind: "createDatabase"; database: string; ifNotExists: boolean; comment?: string }
  | { kind: "dropDatabase"; database: string; ifExists: boolean; cascade: boolean }
  | { kind: "use"; database: string }
  | { kind: "drop"; what: "table" | "view" | "temporary view"; name: string[]; ifExists: boolean }
  | { kind: "truncate"; name: string[]; partition: PartitionSpec }
  | { kind: "cache"; name: string[]; lazy: boolean; query?: LogicalPlan }
  | { kind: "uncache"; name: string[]; ifExists: boolean }
  | { kind: "refresh"; name: string[] }
  | { kind: "clearCache" };
