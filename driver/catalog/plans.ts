// The small plans and expressions that statements are made of.
import type { Expression } from "../../engine/plan/expression.js";
import type { LogicalPlan } from "../../engine/plan/logical.js";
import type { Field } from "../../engine/types/data-type.js";
import { parseSchema } from "../../engine/types/ddl.js";
import { newPlan } from "../api/context.js";
import { batchOf } from "../../engine/script/js-values.js";

export function selecting(child: LogicalPlan, columns: [name: string, value: Expression][]): LogicalPlan {
  const expressions = columns.map(([name, value]): Expression => ({ kind: "alias", child: value, name }));
  return newPlan({ kind: "select", child, expressions });
}

export const renaming = (child: LogicalPlan, names: string[]): LogicalPlan => newPlan({ kind: "toDF", child, names });

export function rowsPlan(columns: string | Field[], rows: unknown[][]): LogicalPlan {
  const schema = typeof columns === "string" ? parseSchema(columns) : columns;
  return newPlan({ kind: "local", schema, batch: batchOf(rows, schema) });
}
