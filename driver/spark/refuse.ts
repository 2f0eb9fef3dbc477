// The one way in which a call is refused on Spark.
import { fail } from "../../engine/errors.js";

/** `reason` is a clause about Spark, such as "which lacks it". `alternative` is a sentence without its end. */
export function refuse(call: string, reason: string, alternative: string): never {
  return fail(`${call} cannot run on Spark, ${reason}. ${alternative}, or run without --master sc://.`);
}
