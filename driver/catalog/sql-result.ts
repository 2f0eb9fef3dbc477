// What spark.sql gives: a DataFrame that can also be awaited.
import type { LogicalPlan } from "../../engine/plan/logical.js";
import type { SessionContext } from "../api/context.js";
import { DataFrame } from "../api/data-frame.js";

/**
 * Awaiting it waits for a statement such as CREATE or INSERT, and throws its error. For a query,
 * awaiting runs nothing. Either way it gives a plain DataFrame.
 *
 * @example
 * await spark.sql("CREATE TABLE top AS SELECT * FROM reviews WHERE stars = 5");
 * await spark.sql("SELECT count(*) FROM top").show();
 */
export type SqlResult = DataFrame & Pick<Promise<DataFrame>, "then" | "catch" | "finally">;

export function sqlResult(context: SessionContext, plan: LogicalPlan, wait: () => Promise<void>): SqlResult {
  const settled = (): Promise<DataFrame> => wait().then(() => new DataFrame(context, plan));
  const promise: Pick<SqlResult, "then" | "catch" | "finally"> = {
    then: (fulfilled, rejected) => settled().then(fulfilled, rejected),
    catch: (rejected) => settled().catch(rejected),
    finally: (always) => settled().finally(always),
  };
  return Object.assign(new DataFrame(context, plan), promise);
}
