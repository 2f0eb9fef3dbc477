// Expressions as the API and SQL write them: plain data, with columns and functions named by string.
import type { Udf } from "../script/script.js";
import type { DataType } from "../types/data-type.js";
import type { Value } from "../values/value.js";
import type { LogicalPlan } from "./logical.js";

export type Expression =
  /** `planId` ties the name to one DataFrame, which tells the sides of a self-join apart. */
  | { kind: "column"; name: string; planId?: number }
  | { kind: "star"; qualifier?: string[] }
  | { kind: "literal"; value: Value; type: DataType }
  | { kind: "call"; name: string; args: Expression[]; distinct?: boolean; filter?: Expression }
  | { kind: "udf"; udf: Udf; args: Expression[] }
  | { kind: "cast"; child: Expression; type: DataType; lenient: boolean }
  /** A struct's member, an array's item or a map's value. */
  | { kind: "extract"; child: Expression; key: Expression }
  | { kind: "alias"; child: Expression; name: string }
  | { kind: "window"; child: Expression; partitionBy: Expression[]; orderBy: Ordering<Expression>[]; frame?: Frame }
  /** `values` are the left side of IN. */
  | { kind: "subquery"; form: "scalar" | "exists" | "in"; plan: LogicalPlan; values: Expression[] };

export interface Ordering<E> {
  expression: E;
  descending: boolean;
  nullsFirst: boolean;
}

/** Bounds are offsets from the current row: negative before it, 0 at it, and infinite for unbounded. */
export interface Frame {
  unit: "rows" | "range";
  lower: number;
  upper: number;
}
