// The columns that the values of an RDD make: arrays by position, objects by name, and anything else as one column.
import { fail } from "../errors.js";
import { widerType } from "../types/coercion.js";
import * as T from "../types/data-type.js";
import { inferType } from "./js-values.js";
import { Vector } from "./vector.js";

/** Whether a value has members that become columns. */
export function isRowObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return false;
  return !(value instanceof Date || value instanceof Map || value instanceof Vector || ArrayBuffer.isView(value));
}

export function columnsOf(values: unknown[]): T.Field[] {
  const columns = new Map<string, unknown[]>();
  const add = (name: string, cell: unknown): unknown => columns.get(name)?.push(cell) ?? columns.set(name, [cell]);
  for (const value of values) {
    if (Array.isArray(value)) value.forEach((cell, i) => add(`_${i + 1}`, cell));
    else if (isRowObject(value)) for (const name of Object.keys(value)) add(name, value[name]);
    else add("value", value);
  }
  return [...columns].map(([name, cells]) => T.field(name, inferType(cells, `"${name}"`)));
}

function mergeTypes(a: T.DataType, b: T.DataType, name: string): T.DataType {
  if (a.kind === "null" || b.kind === "null") return a.kind === "null" ? b : a;
  if (T.sameType(a, b)) return a;
  if (a.kind === "array" && b.kind === "array") return T.arrayOf(mergeTypes(a.element, b.element, name));
  if (a.kind === "map" && b.kind === "map")
    return T.mapOf(mergeTypes(a.key, b.key, name), mergeTypes(a.value, b.value, name));
  if (a.kind === "struct" && b.kind === "struct") return T.structOf(mergeColumns([a.fields, b.fields]));
  return (
    (T.isNumeric(a) && T.isNumeric(b) ? widerType(a, b, true) : undefined) ??
    fail(`The values of "${name}" are ${T.typeName(a)} and ${T.typeName(b)}. Make them alike, or give a schema.`)
  );
}

export function mergeColumns(lists: T.Field[][]): T.Field[] {
  const types = new Map<string, T.DataType>();
  for (const { name, type } of lists.flat()) types.set(name, mergeTypes(types.get(name) ?? T.NULL, type, name));
  return [...types].map(([name, type]) => T.field(name, type));
}
