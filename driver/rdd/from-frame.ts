// The rows of a DataFrame as an RDD.
import { bug } from "../../engine/errors.js";
import type { DataFrame } from "../api/data-frame.js";

export function rddOf(_: DataFrame): never {
  return bug("RDDs have no implementation");
}
