// What a task runs: the operators of one stage, the split that they read, and the sink that takes their rows.
import type { Step } from "../codegen/emitter.js";
import type { Batch } from "../columns/column.js";
import type { Slice } from "../connectors/connector.js";
import type { Part } from "../formats/format.js";
import type { FoldResult } from "../ml/fold-results.js";
import type { Fold, Transform } from "../ml/transform.js";
import type { Script } from "../script/script.js";
import type { Settings } from "../settings.js";
import type { Field } from "../types/data-type.js";
import type { Options } from "./logical.js";
import type { Join, WindowCall } from "./resolved.js";
import type { StateOperator } from "./state.js";
import type { AggregateCall, Attribute, Named, Typed } from "./typed.js";

export interface SortKey {
  column: number;
  descending: boolean;
  nullsFirst: boolean;
}

export interface ScanOperator {
  kind: "scan";
  output: Attribute[];
  format: string;
  options: Options;
  filters: Typed[];
  /** The files that it reads, for the UI. A connector has none. */
  files?: { name: string; bytes: number; modified: number };
  /** For a format that skips the columns which are not read: the part of its columns that are. */
  partRead?: number;
}

/** Where a cached block may lie. With `both`, it is in memory until that is needed for something else. */
export type Storage = "memory" | "disk" | "both";

/** Keeps everything that `child` gives for a split, and gives its `columns`. */
export interface CacheOperator {
  kind: "cache";
  output: Attribute[];
  child: Operator;
  cacheId: number;
  columns: number[];
  /** Keeps a split only while it fits in memory, and only for one more reading. */
  transient?: boolean;
  /** Both, unless it says otherwise. */
  storage?: Storage;
}

/**
 * A `partial` aggregate gives its keys and `states`, which a `final` one merges; a `complete` one does both.
 * A `merge` one merges states and gives states.
 */
export interface AggregateOperator {
  kind: "aggregate";
  output: Attribute[];
  child: Operator;
  steps: Step[];
  keys: Named[];
  calls: AggregateCall[];
  states: Attribute[][];
  phase: "partial" | "merge" | "final" | "complete";
}

/** A `partial` one may let repeats through. */
export interface DeduplicateOperator {
  kind: "deduplicate";
  output: Attribute[];
  child: Operator;
  keys: Typed[];
  partial: boolean;
}

export type Side = "left" | "right";

/** Two expressions that must be equal. Nulls equal each other only when `nullSafe`. */
export interface JoinKey extends Record<Side, Typed> {
  nullSafe: boolean;
}
/** The pairs of rows whose keys are all equal, and for which `residual` is true. */
export interface Matching {
  keys: JoinKey[];
  residual?: Typed;
}
/** `output` may leave out columns that nothing above reads. The split says which side is held in memory. */
export interface JoinOperator {
  kind: "join";
  output: Attribute[];
  type: Join["type"];
  children: [left: Operator, right: Operator];
  matching: Matching;
  /** The pairs that make the mark null, for a left row that has no match. */
  unknown: Matching[];
  /** How many of the leading keys are equal in every pair that matters, those of `unknown` too. */
  sharedKeys: number;
  mark?: Attribute;
  /** This side is the same for every task. */
  broadcast?: Side;
}

/** `partitionBy` and `order` are places among the child's columns. An argument is a column or a constant. */
export interface WindowOperator {
  kind: "window";
  output: Attribute[];
  child: Operator;
  partitionBy: number[];
  order: SortKey[];
  calls: WindowCall[];
}

/** `output` may leave out columns that nothing above reads, above all `input` itself. */
export interface GenerateOperator {
  kind: "generate";
  output: Attribute[];
  child: Operator;
  input: Attribute;
  generated: Attribute[];
  withPosition: boolean;
  outer: boolean;
}

export type Operator =
  | JoinOperator
  | WindowOperator
  | GenerateOperator
  | ScanOperator
  | CacheOperator
  | AggregateOperator
  | DeduplicateOperator
  | StateOperator
  | ({ output: Attribute[] } & (
      | { kind: "local" }
      | { kind: "range"; step: number }
      | { kind: "shuffleRead"; stageId: number }
      | { kind: "map"; child: Operator; steps: Step[] }
      | { kind: "sort"; child: Operator; keys: SortKey[]; limit?: number }
      | { kind: "limit"; child: Operator; count: number }
      | { kind: "apply"; child: Operator; transform: Transform; input: number }
      | { kind: "expand"; child: Operator; projections: Typed[][] }
      | { kind: "union"; children: Operator[] }
      | { kind: "coalesce"; child: Operator }
      | { kind: "script"; child: Operator; script: Script }
    ));

/** One encoded batch in a scratch file. */
export interface Segment {
  path: string;
  offset: number;
  length: number;
  rows: number;
  /** Set when the small buckets of a shuffle share the batch: these `rows` start here. */
  firstRow?: number;
}

/** One partition of a stage's input. It nests as the operators do, and `index` is its number. */
export type Split = { index: number } & (
  | { kind: "parts"; parts: Part[] | Slice[] }
  | { kind: "batch"; batch: Batch }
  | { kind: "range"; start: number; count: number }
  | { kind: "segments"; segments: Segment[] }
  | { kind: "cache"; cacheId: number; child: Split }
  | { kind: "branch"; side: number; child: Split }
  /** The sides of a join. The rows of `build` are held, and those of the other stream past them. */
  | { kind: "pair"; left: Split; right: Split; build: Side }
  | { kind: "many"; children: Split[] }
);

export const blockId = (cacheId: number, index: number): string => `${cacheId}/${index}`;

/** The cached blocks that a split reads, outermost first. */
export function blocksOf(split: Split): string[] {
  if (split.kind === "cache") return [blockId(split.cacheId, split.index), ...blocksOf(split.child)];
  if (split.kind === "pair") return [split.left, split.right].flatMap(blocksOf);
  return split.kind === "branch"
    ? blocksOf(split.child)
    : split.kind === "many"
      ? split.children.flatMap(blocksOf)
      : [];
}

export type Partitioner =
  | { kind: "hash"; keys: Typed[]; buckets: number }
  | { kind: "roundRobin"; buckets: number }
  /** `key` is an int that names the bucket. */
  | { kind: "direct"; key: Typed; buckets: number }
  /** `bounds` holds the key columns of the last row of each bucket but the last. */
  | { kind: "range"; keys: SortKey[]; bounds: Batch }
  /** One bucket. With `sample`, the task also returns those columns of some rows. */
  | { kind: "single"; sample?: number[] };

export type Sink =
  | { kind: "collect" }
  | { kind: "shuffle"; partitioner: Partitioner }
  /** A task with no rows writes no file, unless `evenIfEmpty`. */
  | {
      kind: "write";
      format: string;
      folder: string;
      fields: Field[];
      options: Options;
      evenIfEmpty: boolean;
      partitionBy?: string[];
    }
  /** `job` is what the connector prepared. */
  | { kind: "connector"; format: string; job: unknown; partitions: number }
  | { kind: "fold"; fold: Fold };

export interface EncodedBatch {
  rows: number;
  bytes: Uint8Array;
}

export interface ShuffleOutput {
  path: string;
  buckets: Segment[][];
  sample?: Batch;
}

/** `folder` is where the file belongs within the output: empty, or such as `year=2024/month=1`. */
export interface WrittenFile {
  path: string;
  folder: string;
  /** It has only the columns, for when no task has a row. */
  isEmpty: boolean;
}

export interface SinkOutputs {
  collect: EncodedBatch[];
  shuffle: ShuffleOutput;
  write: WrittenFile[];
  connector: unknown;
  fold: FoldResult;
}

/** What the tasks of a stage share. An executor receives it once, and keeps it until it is released. */
export interface Fragment {
  id: number;
  settings: Settings;
  root?: Operator;
}

export type Work = { kind: "query"; split: Split; sink: Sink } | { kind: "survey"; format: string; task: unknown };
