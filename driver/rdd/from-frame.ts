// The rows of a DataFrame as an RDD.
import type { DataFrame } from "../api/data-frame.js";
import type { Row } from "../../engine/script/js-values.js";
import { Lineage } from "./lineage.js";
import { RDD } from "./rdd.js";

/** A DataFrame gives the same RDD each time, so that `df.rdd.cache()` lasts. */
const rdds = new WeakMap<DataFrame, RDD<Row>>();

export function rddOf(frame: DataFrame): RDD<Row> {
  frame.context.backend.requireRdds("DataFrame.rdd");
  let rdd = rdds.get(frame);
  if (!rdd) {
    rdd = new RDD(new Lineage(frame.context, [], () => () => ({ plan: frame.plan, source: "rows", steps: [] })));
    rdds.set(frame, rdd);
  }
  return rdd;
}
