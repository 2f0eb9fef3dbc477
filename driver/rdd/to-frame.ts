// The values of an RDD as a DataFrame.
import { fail } from "../../engine/errors.js";
import { mergeColumns } from "../../engine/script/infer-columns.js";
import type { Field } from "../../engine/types/data-type.js";
import { parseSchema } from "../../engine/types/ddl.js";
import type { SessionContext } from "../api/context.js";
import type { DataFrame } from "../api/data-frame.js";
import { deferredPlan } from "./deferred-plan.js";
import { type Flow, scriptOf, then, valuesOf } from "./flow.js";
import { type Lineage, Run } from "./lineage.js";

/** DDL, fields, or just the names of the columns. */
export type SchemaOrNames = string | readonly Field[] | readonly string[];

/** Looks at every value, because JavaScript's 1 and 1.5 are of one type, and a sample could hold only the first. */
async function inferFields(flow: Flow, names: string[], context: SessionContext): Promise<Field[]> {
  const fields = mergeColumns(await valuesOf<Field[]>(then(flow, { kind: "describe" }), "infer a schema", context));
  if (fields.length === 0) fail("The RDD has no values to take the columns from. Pass a schema to toDF().");
  if (names.length === 0) return fields;
  const picked = names.flatMap((name) => fields.find((found) => found.name === name && !/^_\d+$/.test(name)) ?? []);
  if (picked.length === names.length) return picked;
  if (fields.length !== names.length)
    fail(`toDF() was given ${names.length} names for ${fields.length} columns. Pass one name for each.`);
  return fields;
}

export function toFrame(lineage: Lineage, columns: SchemaOrNames | undefined, more: string[]): DataFrame {
  const { context } = lineage;
  // A name alone has no type after it.
  const isDdl = typeof columns === "string" && more.length === 0 && /\S[\s:]+\S/.test(columns);
  const given: (Field | string)[] = isDdl ? parseSchema(columns) : [columns ?? [], more].flat();
  const names = given.filter((column) => typeof column === "string");
  const declared = given.filter((column) => typeof column !== "string");
  const pending = lineage.prepare(new Run(context, false));
  const child = deferredPlan(async () => {
    const flow = await pending();
    const fields = declared.length > 0 ? declared : await inferFields(flow, names, context);
    const schema = fields.map((column, i) => ({ ...column, name: names[i] ?? column.name }));
    return { ...scriptOf(flow, { kind: "rows", fields }), schema };
  });
  return context.frame({ kind: "select", child, expressions: [{ kind: "star" }] });
}
