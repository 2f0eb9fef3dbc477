// Users' code as plain data.
import type { DataType, Field } from "../types/data-type.js";

/** Functions as packValues() wrote them. Accumulators count once for each `id` and partition. */
export interface Code {
  id: string;
  bytes: Uint8Array;
}

/** The packed value of each broadcast that some code names, by its id. */
export type Broadcasts = Map<string, Uint8Array>;

/** Steps that change each value by itself. */
export type ElementStep =
  | { kind: "map" | "filter" | "flatMap" | "mapValues" | "flatMapValues" | "keyBy" | "foreach"; code: Code }
  | { kind: "keys" | "values" }
  /** Makes each value the key of a pair. */
  | { kind: "selfKey" }
  /** Drops nulls. */
  | { kind: "present" }
  /** Of the groups of a cogroup: those with values on both sides, or the pairs of those with none on the right. */
  | { kind: "inBoth" | "onlyLeft" }
  /** Marks the value of each pair with its side of a cogroup. */
  | { kind: "tag"; side: number }
  /** `starts` holds the index of the first value of each partition. */
  | { kind: "index"; starts: number[] }
  | { kind: "sample"; withReplacement: boolean; fraction: number; seed: number }
  | { kind: "take"; count: number }
  /** Turns the groups of a cogroup into joined pairs. */
  | { kind: "join"; keepLeft: boolean; keepRight: boolean };

/** Steps that see the whole partition. A `zero` is one packed value. */
export type PartitionStep =
  | { kind: "mapPartitions" | "mapPartitionsWithIndex" | "foreachPartition" | "reduce"; code: Code }
  | { kind: "fold"; code: Code; zero: Uint8Array }
  | { kind: "glom" | "count" | "stats" }
  /** The first `count` values in order; of their keys, when there is `code`. */
  | { kind: "least"; count: number; descending: boolean; code?: Code }
  | { kind: "histogram"; bounds: number[] }
  /** Gives `[key, weight]` for about `count` evenly spaced pairs. */
  | { kind: "sampleKeys"; count: number }
  /** Gives the columns that the values would make. */
  | { kind: "describe" };

/** Steps that bring equal keys together. A `partial` one may give a key more than once, which bounds its memory. */
export type KeyedStep =
  | { kind: "reduceByKey" | "combineByKey"; code: Code; partial: boolean }
  | { kind: "foldByKey"; code: Code; zero: Uint8Array; partial: boolean }
  | { kind: "countByValue" | "distinct"; partial: boolean }
  | { kind: "groupByKey" }
  | { kind: "cogroup"; sides: number };

export type Step = ElementStep | PartitionStep | KeyedStep | { kind: "sort"; descending: boolean };

/** How values find their partition in a shuffle. `bounds` holds the packed last key of each bucket but the last. */
export type Scatter =
  { kind: "hash"; code?: Code } | { kind: "roundRobin" } | { kind: "range"; bounds: Uint8Array; descending: boolean };

/** A chunk is many values, packed into one cell of a binary column. */
export type ScriptSource = "chunks" | "rows" | "firstColumn";

export type ScriptSink =
  /** With `single`, each chunk holds one value, so that a limit on rows is a limit on values. */
  | { kind: "chunks"; single?: boolean }
  /** Rows of a chunk and its bucket. */
  | { kind: "shuffle"; buckets: number; scatter: Scatter }
  /** The names of `fields` are the members to read from objects. */
  | { kind: "rows"; fields: Field[] }
  | { kind: "lines" };

/** What a script node does to each partition. */
export interface Script {
  /** For explain(). */
  name: string;
  source: ScriptSource;
  /** The only members of a row that the steps can see, when that is known. */
  reads?: string[];
  steps: Step[];
  sink: ScriptSink;
  broadcasts: Broadcasts;
}

const HOLDING_STEPS: Step["kind"][] = [
  ...(["reduceByKey", "combineByKey", "foldByKey", "countByValue", "distinct", "groupByKey", "cogroup"] as const),
  ...(["sort", "mapPartitions", "mapPartitionsWithIndex", "foreachPartition", "glom"] as const),
];

/** How many of its steps need a share of the executor's memory. */
export const holdingSteps = ({ steps }: Script): number =>
  steps.filter(({ kind }) => HOLDING_STEPS.includes(kind)).length;

/** A JavaScript function that expressions can call. */
export interface Udf {
  name: string;
  returns: DataType;
  body: { kind: "closure"; bytes: Uint8Array } | { kind: "module"; url: string; export: string };
}

/** What one piece of code added to an accumulator over one partition. */
export interface AccumulatorUpdate {
  id: string;
  /** Equal for two runs of the same work. Undefined when that work is the task itself. */
  work: string | undefined;
  /** False when the work stopped early, as under take(). */
  complete: boolean;
  value: Uint8Array;
}

/** What users' code in a task has to tell the client. */
export interface TaskNotes {
  updates: AccumulatorUpdate[];
  /** What it logged, and the identity of the file or terminal on which that has already appeared. */
  log?: { text: string; shownOn: string };
}
