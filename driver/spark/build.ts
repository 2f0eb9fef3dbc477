// The pieces of Spark Connect's expressions and relations that the translation puts together.
import * as T from "../../engine/types/data-type.js";
import { formatDecimal } from "../../engine/values/decimal.js";
import type { Exact } from "../../engine/values/exact.js";
import type { Text } from "../../engine/values/text.js";
import type { Value } from "../../engine/values/value.js";
import type { Message } from "../../proto/spark/messages.js";
import { schemaJson, typeToSpark } from "./types.js";

/** A name as Spark's parser takes it, whatever characters its parts hold. */
export const quoted = (...parts: string[]): string =>
  parts.map((part) => `\`${part.replaceAll("`", "``")}\``).join(".");

export const attribute = (...parts: string[]): Message => ({ attribute: { name: quoted(...parts) } });
export const call = (name: string, ...args: Message[]): Message => ({ call: { name, args } });
export const named = (child: Message, name: string): Message => ({ alias: { child, names: [name] } });
export const string = (value: string): Message => ({ literal: { string: value } });
export const int = (value: number): Message => ({ literal: { int: value } });

export const cast = (child: Message, type: T.DataType, lenient = false): Message => ({
  cast: { child, type: typeToSpark(type), mode: lenient ? "TRY" : "SESSION" },
});

/** No rows and no columns. */
export const NOTHING: Message = { local: { schema: schemaJson([]) } };

export const table = (...name: string[]): Message => ({ read: { table: { name: quoted(...name) } } });
export const project = (input: Message, expressions: Message[]): Message => ({ project: { input, expressions } });
export const limit = (input: Message, rows: number): Message => ({
  limit: { input, rows: Math.min(rows, 2 ** 31 - 1) },
});

/** One row of aggregates over all of `input`. */
export const totals = (input: Message, aggregates: Message[]): Message => ({
  aggregate: { input, type: "GROUP_BY", aggregates },
});

/** A long chain would be too deep to send, so neighbours are paired. */
export function unionOf(inputs: Message[], byName?: "strict" | "padded"): Message {
  if (inputs.length === 1) return inputs[0];
  const half = Math.ceil(inputs.length / 2);
  const [left, right] = [inputs.slice(0, half), inputs.slice(half)].map((side) => unionOf(side, byName));
  return {
    setOperation: {
      left,
      right,
      type: "UNION",
      all: true,
      byName: byName !== undefined,
      allowMissingColumns: byName === "padded",
    },
  };
}

/** A value that is not nested, or a null of any type. */
export function literal(value: Value, type: T.DataType): Message {
  if (value === null) return { null: typeToSpark(type) };
  switch (type.kind) {
    case "string":
      return { string: String(value) };
    case "binary":
      return { binary: (value as Text).copy().bytes };
    case "long":
    case "timestamp":
      return { [type.kind]: String(value) };
    case "decimal":
      return {
        decimal: { value: formatDecimal(value as Exact, type.scale), precision: type.precision, scale: type.scale },
      };
    default:
      return { [type.kind]: value };
  }
}

/** Any value. Nested ones are built by functions, since the releases of Spark 4 differ in how they take their literals. */
export function constant(value: Value, type: T.DataType): Message {
  if (value === null || !T.isNested(type)) return { literal: literal(value, type) };
  const parts = value as Value[];
  switch (type.kind) {
    case "array":
      return parts.length === 0
        ? cast(call("array"), type)
        : { call: { name: "array", args: parts.map((item) => constant(item, type.element)) } };
    case "map": {
      const args = (parts as Value[][]).flatMap(([key, item]) => [constant(key, type.key), constant(item, type.value)]);
      return args.length === 0 ? cast(call("map"), type) : { call: { name: "map", args } };
    }
    case "struct":
      return call(
        "named_struct",
        ...type.fields.flatMap((member, i) => [string(member.name), constant(parts[i], member.type)]),
      );
    default: {
      const [isDense, size, indices, values] = parts as [number, number, number[], number[]];
      const dense = isDense ? values : new Array<number>(size).fill(0);
      if (!isDense) indices.forEach((index, i) => (dense[index] = values[i]));
      return call("array_to_vector", constant(dense, T.arrayOf(T.DOUBLE)));
    }
  }
}
