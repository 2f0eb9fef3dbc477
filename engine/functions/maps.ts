// Functions that build and take apart maps and structs. A map is its [key, value] entries, in the order given.
import { js } from "../codegen/code.js";
import { fail } from "../errors.js";
import type { Typed } from "../plan/typed.js";
import { isOrderable, widerType, widestType } from "../types/coercion.js";
import * as T from "../types/data-type.js";
import { formatValue } from "../values/format.js";
import { javaRegex } from "../values/java-regex.js";
import { Text } from "../values/text.js";
import { compareValues, keyOf, type Value } from "../values/value.js";
import { UTC } from "../values/zone.js";
import { calling, invalid, invoke, listed, prepared, seeingNulls, tryForm } from "./calling.js";
import { asGiven, constantOf, scalar, type ScalarFunction, type Site } from "./define.js";
import { valueFor } from "./nested.js";
import { splitAt } from "./patterns.js";

type Entries = Value[][];

function checked(entries: Entries, type: T.MapType): Entries {
  const seen = new Set<unknown>();
  for (const [key] of entries) {
    if (key === null) fail("A key of a map is null. Filter out such keys, or replace them with coalesce.");
    if (seen.size === seen.add(keyOf(key)).size)
      fail(`A map has the duplicate key ${formatValue(key, type.key, UTC)}. Make the keys distinct.`);
  }
  return entries;
}

/** `entriesOf` takes the arguments, and the keys that it gives are checked. */
function building(entriesOf: (...args: never[]) => Entries | null) {
  const build = (entries: Entries | null, type: T.MapType): Value => entries && checked(entries, type);
  return (args: unknown[], { call }: Site) => invoke(build, invoke(entriesOf, ...args), call.type);
}

function viewing(
  name: string,
  doc: string,
  element: (type: T.MapType) => T.DataType,
  of: (entry: Value[]) => Value,
): ScalarFunction {
  return scalar({
    name,
    doc,
    ...asGiven("a map", [1, 1], ([type]) => type.kind === "map" && T.arrayOf(element(type))),
    emit: ([entries]) => js`${entries}.map(${of})`,
  });
}

const everyOther = <Item>(items: Item[], first: number): Item[] => items.filter((_, i) => i % 2 === first);
const typesOf = (args: Typed[]): T.DataType[] => args.map((arg) => arg.type);

function zipEntries(keys: Value[], values: Value[]): Entries {
  if (keys.length !== values.length)
    fail(`A map cannot be made of ${keys.length} keys and ${values.length} values. Give as many of each.`);
  return keys.map((key, i) => [key, values[i]]);
}

function itemAt(items: Value[], position: number, ansi: boolean): Value {
  if (position === 0) fail("An array has no position 0. Count from 1, or from -1 at the end.");
  if (Math.abs(position) <= items.length) return items.at(position > 0 ? position - 1 : position) ?? null;
  return invalid(
    ansi,
    `The position ${position} is outside an array of ${items.length} items. Use try_element_at to get null.`,
  );
}

const elementAt = scalar({
  name: "element_at",
  doc: "The item of an array at a position, from 1 or from -1 at the end, or the value of a map for a key.",
  expects: "an array and a position, or a map and a key",
  resolve: (args, { ansi }) => {
    const [type, given] = typesOf(args);
    if (args.length !== 2) return undefined;
    if (type.kind === "array") return { args: [type, T.INT], returns: type.element };
    if (type.kind !== "map") return undefined;
    const key = widerType(type.key, given, ansi);
    return key && { args: [T.mapOf(key, type.value), key], returns: type.value };
  },
  throws: true,
  givesNull: true,
  emit: ([container, key], { call }) =>
    container.type.kind === "map" ? invoke(valueFor, container, key) : invoke(itemAt, container, key, call.mode.ansi),
});

function denseValues([dense, size, indices, values]: [number, number, number[], number[]]): number[] {
  if (dense) return values;
  const all = new Array<number>(size).fill(0);
  indices.forEach((index, i) => (all[index] = values[i]));
  return all;
}

export const mapFunctions = [
  scalar({
    name: "map",
    doc: "A map of alternating keys and values. A null or repeated key is an error.",
    expects: "keys of one type alternating with values of one type",
    resolve: (args, { ansi }) => {
      const [key, value] = [0, 1].map((first) => widestType(typesOf(everyOther(args, first)), ansi));
      if (!key || !value || !isOrderable(key) || args.length % 2 === 1) return undefined;
      return { args: args.map((_, i) => (i % 2 ? value : key)), returns: T.mapOf(key, value) };
    },
    throws: true,
    nullable: () => false,
    control: seeingNulls(building((...args: Value[]) => zipEntries(everyOther(args, 0), everyOther(args, 1)))),
  }),
  scalar({
    name: "map_from_arrays",
    doc: "A map of an array of keys and an array of values.",
    ...asGiven(
      "two arrays",
      [2, 2],
      ([a, b]) => a.kind === "array" && b.kind === "array" && T.mapOf(a.element, b.element),
    ),
    throws: true,
    emit: building(zipEntries),
  }),
  scalar({
    name: "map_from_entries",
    doc: "A map of an array of structs, each a key and a value.",
    ...asGiven("an array of structs of two members", [1, 1], ([type]) => {
      const members = type.kind === "array" && type.element.kind === "struct" ? type.element.fields : [];
      return members.length === 2 && T.mapOf(members[0].type, members[1].type);
    }),
    throws: true,
    givesNull: true,
    emit: building((entries: Value[]) => (entries.includes(null) ? null : (entries as Entries))),
  }),
  scalar({
    name: "map_concat",
    doc: "The entries of all the maps.",
    expects: "maps of one type",
    resolve: (args, { ansi }) => {
      const returns = widestType(typesOf(args), ansi);
      return returns?.kind === "map" ? { args: args.map(() => returns), returns } : undefined;
    },
    throws: true,
    emit: building((...maps: Entries[]) => maps.flat()),
  }),
  scalar({
    name: "str_to_map",
    doc: "A map of text, split into pairs by one regular expression and into key and value by another.",
    args: [T.STRING, T.STRING, T.STRING],
    defaults: [",", ":"],
    returns: T.mapOf(T.STRING, T.STRING),
    throws: true,
    emit: ([text, ...separators], site) =>
      building((whole: Text, between: RegExp, within: RegExp) =>
        splitAt(whole.toString(), between, -1).map((pair) => {
          const [key, value = null] = splitAt(pair, within, 2).map(Text.of);
          return [key, value];
        }),
      )([text, ...separators.map((separator) => prepared(separator, javaRegex))], site),
  }),
  viewing(
    "map_keys",
    "The keys.",
    (type) => type.key,
    (entry) => entry[0],
  ),
  viewing(
    "map_values",
    "The values.",
    (type) => type.value,
    (entry) => entry[1],
  ),
  viewing(
    "map_entries",
    "The entries, as structs of `key` and `value`.",
    ({ key, value }) => T.structOf([T.field("key", key, false), T.field("value", value)]),
    (entry) => entry,
  ),
  scalar({
    name: "map_contains_key",
    doc: "Whether the map has the key.",
    expects: "a map and a key",
    resolve: (args, { ansi }) => {
      const [type, given] = typesOf(args);
      if (args.length !== 2 || type.kind !== "map") return undefined;
      const key = widerType(type.key, given, ansi);
      return key && { args: [T.mapOf(key, type.value), key], returns: T.BOOLEAN };
    },
    emit: calling((entries: Entries, key: Value) => entries.some((entry) => compareValues(entry[0], key) === 0)),
  }),
  elementAt,
  tryForm("try_element_at", elementAt),
  scalar({
    name: "named_struct",
    doc: "A struct of alternating names and values.",
    ...asGiven("constant names alternating with values", [0, Infinity], (_, args) => {
      const names = everyOther(args, 0).map(constantOf);
      const fits = args.length % 2 === 0 && names.every((name) => name instanceof Text);
      return (
        fits &&
        T.structOf(everyOther(args, 1).map(({ type, nullable }, i) => T.field(String(names[i]), type, nullable)))
      );
    }),
    nullable: () => false,
    control: seeingNulls((args) => js`[${listed(everyOther(args, 1))}]`),
  }),
  scalar({
    name: "vector_to_array",
    doc: "Every component of a vector, zeros included.",
    args: [T.VECTOR],
    returns: T.arrayOf(T.DOUBLE),
    emit: calling(denseValues),
  }),
  scalar({
    name: "array_to_vector",
    doc: "A dense vector of the numbers.",
    expects: "an array of numbers",
    resolve: (args) => (args.length === 1 ? { args: [T.arrayOf(T.DOUBLE)], returns: T.VECTOR } : undefined),
    throws: true,
    emit: calling((values: Value[]) =>
      values.includes(null)
        ? fail("A vector cannot hold null. Replace the array's nulls first.")
        : [1, null, null, values],
    ),
  }),
];
