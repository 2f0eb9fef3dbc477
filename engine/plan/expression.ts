// Expressions as the API writes them: plain data, with columns and functions named by string.
import type { DataType } from "../types/data-type.js";
import type { Value } from "../values/value.js";

export type Expression =
  | { kind: "column"; name: string }
  | { kind: "star" }
  | { kind: "literal"; value: Value; type: DataType }
  | { kind: "call"; name: string; args: Expression[]; distinct?: boolean }
  | { kind: "cast"; child: Expression; type: DataType; lenient: boolean }
  /** A struct's member, an array's item or a map's value. */
  | { kind: "extract"; child: Expression; key: Expression }
  | { kind: "alias"; child: Expression; name: string };

export interface Ordering<E> {
  expression: E;
  descending: boolean;
  nullsFirst: boolean;
}
