// JavaScript functions for DataFrame expressions and SQL.
import { fail } from "../../engine/errors.js";
import { packValues } from "../../engine/script/closures/pack.js";
import type { Udf } from "../../engine/script/script.js";
import type { DataType } from "../../engine/types/data-type.js";
import { parseType } from "../../engine/types/ddl.js";
import { Column, columnExpression, type ColumnOrName } from "../api/column.js";
import type { SessionContext } from "../api/context.js";
import { moduleUrl } from "./find-module.js";
import { requireFunction } from "./flow.js";

/** Column types are known only at run time, so the parameters are whatever the function declares. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type UdfFunction = (...args: any[]) => unknown;

/** A function that each executor imports for itself. */
export interface ModuleExport {
  /** A path relative to the calling file or to the working folder, a file URL, or the name of a package. */
  module: string | URL;
  /** `default` unless given. */
  export?: string;
}

/** What udf() gives: a function from columns to a column. */
export type UserDefinedFunction = (...columns: ColumnOrName[]) => Column;

const definitions = new WeakMap<object, Udf>();

function define(source: UdfFunction | ModuleExport, returnType: string | DataType | undefined, name?: string): Udf {
  const made = definitions.get(source);
  const returns = typeof returnType === "object" ? returnType : parseType(returnType ?? "string");
  if (made) return { ...made, name: name ?? made.name, returns: returnType === undefined ? made.returns : returns };
  if (typeof source === "object" && source?.module) {
    const body = { kind: "module", url: moduleUrl(source.module), export: source.export ?? "default" } as const;
    return { name: name ?? source.export ?? "udf", returns, body };
  }
  requireFunction(source, "udf");
  name ??= (source as UdfFunction).name || "udf";
  return { name, returns, body: { kind: "closure", bytes: packValues([source], `The UDF ${name}`) } };
}

function callable(udf: Udf): UserDefinedFunction {
  const call: UserDefinedFunction = (...columns) =>
    new Column({ kind: "udf", udf, args: columns.map(columnExpression) });
  definitions.set(call, udf);
  return call;
}

/**
 * Makes a JavaScript function usable on columns. It gets values as collect() gives them, nulls included, and its
 * result becomes a `returnType`, which is `string` by default. The variables that it names are read now.
 *
 * @example
 * const wordCount = udf((text) => text?.split(" ").length, "int");
 * const score = udf({ module: "./score.ts", export: "score" }, "double");
 * reviews.select(wordCount("text"), score("text"));
 */
export function udf(source: UdfFunction | ModuleExport, returnType?: string | DataType): UserDefinedFunction {
  return callable(define(source, returnType));
}

/**
 * Names JavaScript functions for the SQL of one session.
 *
 * @example
 * spark.udf.register("shout", (text) => text?.toUpperCase());
 * await spark.sql("SELECT shout(brand) FROM reviews").show();
 */
export class UdfRegistration {
  /** @internal */
  constructor(private readonly context: SessionContext) {}

  /** Takes what udf() takes, or what it gives. */
  register(name: string, source: UdfFunction | ModuleExport, returnType?: string | DataType): UserDefinedFunction {
    if (typeof name !== "string" || name === "") fail("A UDF needs a name. Pass it before the function.");
    const definition = define(source, returnType, name);
    this.context.backend.registerUdf(name, definition);
    return callable(definition);
  }
}
