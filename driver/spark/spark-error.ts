// SparkError: an error that Apache Spark itself raised.
import { MinisparkError } from "../../engine/errors.js";

/**
 * What an action throws when a Spark Connect server refuses or fails it. The message is Spark's own.
 *
 * @example
 * try { await df.count(); } catch (error) { if (error instanceof SparkError) console.error(error.errorClass); }
 */
export class SparkError extends MinisparkError {
  /** @internal */
  constructor(
    message: string,
    /** Spark's name for the condition, such as `DIVIDE_BY_ZERO`; or else the Java class of the exception. */
    readonly errorClass: string,
    /** Such as `22012`. */
    readonly sqlState?: string,
  ) {
    super(message);
  }
}
