// Users' code as plain data.
import type { DataType } from "../types/data-type.js";

/** What a script node does to each partition. */
export interface Script {
  /** For explain(). */
  name: string;
}

/** A JavaScript function that expressions can call. */
export interface Udf {
  name: string;
  returns: DataType;
}
