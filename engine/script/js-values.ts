// The edge between JavaScript values and columns: what collect() and users' functions get, and what they give.
import { builderFor } from "../columns/builder.js";
import type { Batch } from "../columns/column.js";
import { fail } from "../errors.js";
import { caster } from "../functions/cast.js";
import { widerType } from "../types/coercion.js";
import * as T from "../types/data-type.js";
import { decimalToDouble, formatDecimal, parseDecimal } from "../values/decimal.js";
import { type Exact, exact, fitsLong, floorDivide, multiplyExact } from "../values/exact.js";
import { Text } from "../values/text.js";
import type { Value } from "../values/value.js";
import { Vector } from "./vector.js";

/**
 * One row, by column name. An integer or decimal is a number when that is exact, and otherwise a
 * bigint or a string. Dates and timestamps are Dates, maps are Maps, and structs are rows.
 */
// Column types are known only at run time; pass a type to collect<T>() to have them checked from there on.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Row = Record<string, any>;

const MILLIS_A_DAY = 86_400_000;
const UTC_MODE = { ansi: true, zone: "UTC" };

function rowOf(fields: T.Field[], get: (index: number) => Value): Row {
  return Object.fromEntries(fields.map(({ name, type }, i) => [name, toJavaScript(get(i), type)]));
}

export function toJavaScript(value: Value, type: T.DataType): unknown {
  if (value === null) return null;
  switch (type.kind) {
    case "string":
      return String(value);
    case "binary":
      return (value as Text).copy().bytes;
    case "date":
      return new Date(Number(value) * MILLIS_A_DAY);
    case "timestamp":
      return new Date(Number(floorDivide(value as Exact, 1000)));
    case "decimal": {
      const number = decimalToDouble(value as Exact, type.scale);
      return parseDecimal(String(number), type.scale) === value ? number : formatDecimal(value as Exact, type.scale);
    }
    case "array":
      return (value as Value[]).map((item) => toJavaScript(item, type.element));
    case "map":
      return new Map(
        (value as Value[][]).map(([key, item]) => [toJavaScript(key, type.key), toJavaScript(item, type.value)]),
      );
    case "struct":
      return rowOf(type.fields, (i) => (value as Value[])[i]);
    case "vector": {
      const [dense, size, indices, values] = value as [number, number, number[], number[]];
      return dense ? Vector.dense(values) : Vector.sparse(size, indices, values);
    }
    default:
      return value;
  }
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));

/** The type that holds all of `values`. `place` says where they are, for the error. */
export function inferType(values: unknown[], place: string): T.DataType {
  const present = values.filter((value) => value !== null && value !== undefined);
  if (present.length === 0) return T.NULL;
  if (present.every(Array.isArray)) return T.arrayOf(inferType(present.flat(), place));
  if (present.every((value) => value instanceof Map)) {
    return T.mapOf(
      inferType(
        present.flatMap((map) => [...map.keys()]),
        place,
      ),
      inferType(
        present.flatMap((map) => [...map.values()]),
        place,
      ),
    );
  }
  if (present.every(isRecord)) {
    const names = new Set(present.flatMap(Object.keys));
    return T.structOf(
      [...names].map((name) =>
        T.field(
          name,
          inferType(
            present.map((record) => memberOf(record, name)),
            `"${name}"`,
          ),
        ),
      ),
    );
  }
  const mixed = (): never =>
    fail(`The values of ${place} are of different or unsupported types. Make them alike, or give a schema.`);
  return present
    .map((value) => atomicType(value) ?? mixed())
    .reduce((a, b) => (a === b ? a : T.isNumeric(a) && T.isNumeric(b) ? (widerType(a, b, true) ?? a) : mixed()));
}

function atomicType(value: unknown): T.DataType | undefined {
  if (typeof value === "number") return Number.isSafeInteger(value) ? T.LONG : T.DOUBLE;
  if (typeof value === "bigint") return fitsLong(value) ? T.LONG : T.decimal(T.MAX_PRECISION, 0);
  if (typeof value === "string") return T.STRING;
  if (typeof value === "boolean") return T.BOOLEAN;
  return value instanceof Date
    ? T.TIMESTAMP
    : value instanceof Uint8Array
      ? T.BINARY
      : value instanceof Vector
        ? T.VECTOR
        : undefined;
}

const memberOf = (record: Record<string, unknown>, name: string): unknown =>
  Object.hasOwn(record, name) ? record[name] : null;

function atomicValue(value: unknown): Value {
  if (typeof value === "string") return Text.of(value);
  if (typeof value === "bigint") return exact(value);
  if (value instanceof Uint8Array) return Text.over(new Uint8Array(value));
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? null : multiplyExact(value.getTime(), 1000);
  if (value instanceof Vector)
    return value.indices ? [0, value.size, [...value.indices], [...value.values]] : [1, null, null, [...value.values]];
  return value as number | boolean;
}

/** `value` as a value of `type`. Strings are parsed, and numbers converted where nothing but rounding is lost. */
export function fromJavaScript(value: unknown, type: T.DataType, place: string): Value {
  if (value === null || value === undefined) return null;
  const inner = (item: unknown, itemType: T.DataType): Value => fromJavaScript(item, itemType, place);
  if (type.kind === "array" && Array.isArray(value)) return value.map((item) => inner(item, type.element));
  if (type.kind === "map" && (value instanceof Map || isRecord(value))) {
    return (value instanceof Map ? [...value] : Object.entries(value)).map(([key, item]) => [
      inner(key, type.key),
      inner(item, type.value),
    ]);
  }
  if (type.kind === "struct" && (isRecord(value) || (Array.isArray(value) && value.length === type.fields.length))) {
    return type.fields.map((member, i) => {
      const given = fromJavaScript(
        Array.isArray(value) ? value[i] : memberOf(value, member.name),
        member.type,
        `"${member.name}"`,
      );
      return given === null && !member.nullable
        ? fail(`"${member.name}" is declared NOT NULL, but a row has no value for it. Give it one.`)
        : given;
    });
  }
  const own = atomicType(value);
  const truncates = own === T.DOUBLE && T.isIntegral(type);
  const converted =
    !own || truncates
      ? null
      : own.kind === type.kind && own.kind !== "decimal"
        ? atomicValue(value)
        : caster(own, type, UTC_MODE, true)?.(atomicValue(value));
  return (
    converted ??
    fail(
      `The value ${String(value).slice(0, 100)} of ${place} is not of type ${T.typeName(type)}. Change the value or the schema.`,
    )
  );
}

export function batchOf(rows: unknown[], fields: T.Field[]): Batch {
  const builders = fields.map(({ type }) => builderFor(type));
  const type = T.structOf(fields);
  for (const row of rows)
    (fromJavaScript(row ?? "null", type, "a row") as Value[]).forEach((value, i) => builders[i].push(value));
  return { length: rows.length, columns: builders.map((builder) => builder.finish()) };
}
