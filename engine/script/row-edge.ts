// Whole columns to JavaScript values and back. The common types take short cuts past the conversions of js-values.ts.
import { isAscii } from "node:buffer";
import { compile, int, join, js } from "../codegen/code.js";
import { builderFor } from "../columns/builder.js";
import type { Batch, BytesColumn, Column } from "../columns/column.js";
import { valueAt } from "../columns/read.js";
import { hasSmallDictionary } from "../columns/take.js";
import { isValid } from "../columns/validity.js";
import { fail } from "../errors.js";
import { type DataType, type Field, isNested, isNumeric } from "../types/data-type.js";
import { Text } from "../values/text.js";
import type { Value } from "../values/value.js";
import { isRowObject } from "./infer-columns.js";
import { fromJavaScript, toJavaScript } from "./js-values.js";
import { describe } from "./keys.js";

/** V8 copies a substring that is shorter than this. A longer one would keep the text of its whole batch alive. */
const COPIED_LENGTH = 13;

function stringsOf(column: BytesColumn): unknown[] {
  const { length, offsets, codes, validity } = column;
  const bytes = Buffer.from(column.bytes.buffer, column.bytes.byteOffset, column.bytes.length);
  const [first, last] = [offsets[0], offsets[offsets.length - 1]];
  const areShort = last - first < COPIED_LENGTH * length;
  const whole = areShort && isAscii(bytes.subarray(first, last)) ? bytes.toString("latin1", first, last) : undefined;
  const decode = (entry: number): string => {
    const [start, end] = [offsets[entry], offsets[entry + 1]];
    return whole !== undefined && end - start < COPIED_LENGTH
      ? whole.slice(start - first, end - first)
      : bytes.toString("utf8", start, end);
  };
  const known = hasSmallDictionary(column) ? new Array<string>(offsets.length) : undefined;
  const strings = new Array<unknown>(length);
  for (let row = 0; row < length; row++) {
    const entry = codes === null ? row : codes[row];
    strings[row] = !isValid(validity, row) ? null : known ? (known[entry] ??= decode(entry)) : decode(entry);
  }
  return strings;
}

export function cellsOf(column: Column, type: DataType): unknown[] {
  if (type.kind === "string" && column.layout === "bytes") return stringsOf(column);
  const cells = new Array<unknown>(column.length);
  if (column.layout === "fixed" && isNumeric(type)) {
    const { values, validity } = column;
    for (let row = 0; row < cells.length; row++) cells[row] = isValid(validity, row) ? values[row] : null;
    return cells;
  }
  for (let row = 0; row < cells.length; row++) cells[row] = toJavaScript(valueAt(column, row), type);
  return cells;
}

/** Gives a function from a batch to its rows as objects, which all have one hidden class. */
export function rowReader(fields: Field[]): (batch: Batch) => unknown[] {
  const repeated = fields.find(({ name }, i) => fields.findIndex((other) => other.name === name) !== i);
  if (repeated)
    fail(`Two columns are named "${repeated.name}", and a row could hold only one. Rename or drop the other.`);
  const cells = fields.map(({ type }, i) => js`const c${int(i)} = ${cellsOf}(columns[${int(i)}], ${type});`);
  const members = fields.map(({ name }, i) => js`row[${name}] = c${int(i)}[i];`);
  // A literal with computed names takes several times as long as a copy that is then filled in.
  const blank = Object.fromEntries(fields.map(({ name }) => [name, null]));
  return compile(js`function rows({ length, columns }) {
    ${join(cells)}
    const rows = new Array(length);
    for (let i = 0; i < length; i++) { const row = (rows[i] = { ...${blank} }); ${join(members)} }
    return rows;
  }`);
}

/** Gives a conversion to `type`, whose result is valid until it is called again. */
export function cellWriter(type: DataType, place: string): (cell: unknown) => Value {
  const general = (cell: unknown): Value => fromJavaScript(cell, type, place);
  const text = new Text();
  switch (type.kind) {
    case "string":
      return (cell) => (typeof cell === "string" ? text.assign(cell) : general(cell));
    case "double":
      return (cell) => (typeof cell === "number" ? cell : general(cell));
    case "int":
      return (cell) => (typeof cell === "number" && (cell | 0) === cell ? cell | 0 : general(cell));
    case "long":
      return (cell) => (Number.isSafeInteger(cell) ? (cell as number) + 0 : general(cell));
    case "boolean":
      return (cell) => (typeof cell === "boolean" ? cell : general(cell));
    default:
      return general;
  }
}

/** Gives a function from values to a batch: arrays by position, objects by name, and anything else as the one column. */
export function rowWriter(fields: Field[]): (values: unknown[]) => Batch {
  const writers = fields.map(({ name, type }) => cellWriter(type, `"${name}"`));
  const isBare = fields.length === 1;
  const cellOf = (value: unknown, i: number): unknown => {
    if (isRowObject(value)) return Object.hasOwn(value, fields[i].name) ? value[fields[i].name] : null;
    if (Array.isArray(value) && value.length === fields.length) return value[i];
    if (isBare && (!Array.isArray(value) || isNested(fields[0].type))) return value;
    return fail(`${describe(value)} is no row of ${fields.length} columns. Change the values or the schema.`);
  };
  return (values) => ({
    length: values.length,
    columns: fields.map(({ name, type, nullable }, i) => {
      const builder = builderFor(type, values.length);
      for (const value of values) {
        const cell = writers[i](cellOf(value, i));
        if (cell === null && !nullable)
          fail(`"${name}" is declared NOT NULL, but a row has no value for it. Give it one.`);
        builder.push(cell);
      }
      return builder.finish();
    }),
  });
}
