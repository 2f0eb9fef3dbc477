// The public names for RDDs and JavaScript functions.
export type { StatCounter } from "./actions.js";
export { RDD } from "./rdd.js";
export { Accumulator, Broadcast } from "./shared-variables.js";
export { SparkContext } from "./spark-context.js";
export { type ModuleExport, udf, UdfRegistration, type UserDefinedFunction } from "./udf.js";
