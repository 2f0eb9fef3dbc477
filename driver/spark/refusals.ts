// What cannot run on Spark. A plan is looked through before any of it is sent.
import type { Expression } from "../../engine/plan/expression.js";
import type { LogicalPlan } from "../../engine/plan/logical.js";
import type { Token } from "../../engine/sql/lexer.js";
import { objectsIn } from "../catalog/plan-walk.js";
import { checkStage } from "./ml/stages.js";
import { refuse } from "./refuse.js";

const NO_JAVASCRIPT = "which runs no JavaScript";

export const refuseRdd = (call: string): never => refuse(call, NO_JAVASCRIPT, "Use DataFrame operations or SQL");

export const refuseUdf = (name: string): never =>
  refuse(`The UDF ${name}`, NO_JAVASCRIPT, "Use built-in functions, or one that is registered on the cluster");

const refuseVader = (): never => refuse("The function vader", "which lacks it", "Score with a trained model");

export function checkPlan(plan: LogicalPlan): void {
  for (const part of objectsIn(plan) as (LogicalPlan | Expression)[]) {
    if (part.kind === "udf") refuseUdf(part.udf.name);
    else if (part.kind === "script") refuseRdd("An RDD");
    else if (part.kind === "call" && part.name.toLowerCase() === "vader") refuseVader();
    else if (part.kind === "transform") checkStage(part.stage);
  }
}

export function checkSql(tokens: Token[]): void {
  for (const [i, { key, kind, text }] of tokens.entries()) {
    const namesTable = ["TABLE", "VIEW", "EXISTS", "INTO", "."].includes(tokens[i - 1]?.key);
    if (kind !== "word" || tokens[i + 1].key !== "(" || namesTable) continue;
    if (key === "VADER") refuseVader();
    if (/^(VECTOR_TO_ARRAY|ARRAY_TO_VECTOR)$/.test(key))
      refuse(`The function ${text} in spark.sql()`, "whose SQL lacks it", "Use it in select() or selectExpr()");
  }
}
