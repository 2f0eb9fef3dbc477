// Functions that build, search and reshape arrays. None changes its argument, which may be a constant.
import { js } from "../codegen/code.js";
import type { ListColumn } from "../columns/column.js";
import { isValid } from "../columns/validity.js";
import { fail } from "../errors.js";
import { isOrderable, widestType } from "../types/coercion.js";
import * as T from "../types/data-type.js";
import { addExact, divideExact, type Exact, multiplyExact, subtractExact } from "../values/exact.js";
import { compareValues, keyOf, type Value } from "../values/value.js";
import { calling, invoke, listed, seeingNulls } from "./calling.js";
import {
  anyNullable,
  asGiven,
  type ColumnForm,
  Operand,
  scalar,
  type ScalarFunction,
  type Site,
  type Typing,
} from "./define.js";
import { distinctStrings } from "./distinct-strings.js";

/** In a shape, "array" and "item" share one element type, to which both are widened. */
type Shape = "array" | "item" | T.DataType;

function shaped(expects: string, args: Shape[], returns: Shape, required = args.length): Typing {
  return {
    expects,
    resolve: (given, { ansi }) => {
      if (given.length < required || given.length > args.length) return undefined;
      const elements = given.flatMap(({ type }, i) =>
        args[i] === "item" ? type : args[i] === "array" && type.kind === "array" ? type.element : [],
      );
      const element = widestType(elements, ansi);
      const mixesText =
        elements.some((type) => type.kind === "string") &&
        elements.some((type) => !["string", "null"].includes(type.kind));
      if (!element || mixesText) return undefined;
      const typeOf = (shape: Shape): T.DataType =>
        shape === "array" ? T.arrayOf(element) : shape === "item" ? element : shape;
      return { args: args.map(typeOf), returns: typeOf(returns) };
    },
  };
}

const ONE = (returns: Shape): Typing => shaped("an array", ["array"], returns);
const TWO = (returns: Shape): Typing => shaped("two arrays of one type", ["array", "array"], returns);
const WITH_ITEM = (returns: Shape): Typing => shaped("an array and an item of its type", ["array", "item"], returns);

function define(
  name: string,
  doc: string,
  typing: Typing,
  compute: (items: Value[], ...rest: never[]) => Value,
  givesNull = false,
): ScalarFunction {
  return scalar({ name, doc, ...typing, givesNull, emit: calling(compute) });
}

/** A function to which a null item is a value like any other. */
function adding(name: string, doc: string, add: (items: Value[], item: Value) => Value[]): ScalarFunction {
  return scalar({
    name,
    doc,
    ...WITH_ITEM("array"),
    nullable: ([items]) => items.nullable,
    control: seeingNulls(([items, item]) => js`${items} && ${add}(${items}, ${item})`),
  });
}

const indexOf = (items: Value[], wanted: Value): number => items.findIndex((item) => compareValues(item, wanted) === 0);
const present = (items: Value[]): Value[] => items.filter((item) => item !== null);

function distinct(items: Value[]): Value[] {
  const seen = new Set<unknown>();
  return items.filter((item) => seen.size < seen.add(keyOf(item)).size);
}

function among(items: Value[], others: Value[], wanted: boolean): Value[] {
  const keys = new Set(others.map(keyOf));
  return distinct(items).filter((item) => keys.has(keyOf(item)) === wanted);
}

function overlap(a: Value[], b: Value[]): boolean | null {
  if (among(present(a), b, true).length > 0) return true;
  return a.length > 0 && b.length > 0 && (a.includes(null) || b.includes(null)) ? null : false;
}

const extreme =
  (sign: number) =>
  (items: Value[]): Value =>
    present(items).reduce((best, item) => (best === null || sign * compareValues(item, best) > 0 ? item : best), null);

function slice(items: Value[], start: number, length: number): Value[] {
  if (start === 0 || length < 0)
    fail(`slice cannot take ${length} items from position ${start}. Count from 1, and give a length of 0 or more.`);
  const first = start > 0 ? start - 1 : items.length + start;
  return first < 0 ? [] : items.slice(first, first + length);
}

const MAX_ITEMS = 1 << 26;

function filled(count: number, item: (index: number) => Value): Value[] {
  if (count > MAX_ITEMS) fail(`An array of ${count} items is too large. Keep it to ${MAX_ITEMS}.`);
  return Array.from({ length: count }, (_, i) => item(i));
}

function insert(items: Value[] | null, position: number | null, item: Value): Value {
  if (items === null || position === null) return null;
  if (position === 0) fail("array_insert has no position 0. Count from 1, or from -1 at the end.");
  const at = position > 0 ? position - 1 : items.length + position + 1;
  const gap = filled(Math.max(-at, at - items.length), () => null);
  return at < 0 ? [item, ...gap, ...items] : [...items.slice(0, at), ...gap, item, ...items.slice(at)];
}

function sequence(start: Exact, stop: Exact, step: Exact = start <= stop ? 1 : -1): Value[] {
  if (start === stop) return [start];
  if (step === 0 || step > 0 !== start < stop)
    fail(`A sequence from ${start} by ${step} never reaches ${stop}. Change the step.`);
  return filled(Number(divideExact(subtractExact(stop, start), step)) + 1, (i) =>
    addExact(start, multiplyExact(step, i)),
  );
}

function sizeAt({ offsets, validity }: ListColumn, row: number): number {
  return isValid(validity, row) ? offsets[row + 1] - offsets[row] : -1;
}

/** A column's sizes come from its offsets. With `legacy`, the size of null is -1 when ANSI mode is off. */
function sizing(name: string, aliases: string[], doc: string, legacy: boolean): ScalarFunction {
  return scalar({
    name,
    aliases,
    doc,
    ...asGiven("an array or a map", [1, 1], ([{ kind }]) => ["array", "map", "null"].includes(kind) && T.INT),
    nullable: anyNullable,
    control: (
      out,
      {
        call: {
          args: [items],
          mode,
        },
      },
    ) => {
      const [column, size] = [items.type.kind === "null" ? undefined : out.column(items), out.fresh()];
      const value = column ? undefined : out.evaluate(items);
      out.line(
        js`const ${size} = ${value ? js`${value.isNull ?? js`false`} ? -1 : (${value}).length` : js`${sizeAt}(${column}, i)`};`,
      );
      return new Operand(size, (legacy && !mode.ansi) || !items.nullable ? undefined : js`(${size} < 0)`, T.INT);
    },
  });
}

export const arrayFunctions = [
  scalar({
    name: "array",
    doc: "An array of the values.",
    expects: "values of one type",
    resolve: (args, { ansi }) => {
      const element = widestType(
        args.map((arg) => arg.type),
        ansi,
      );
      return element && { args: args.map(() => element), returns: T.arrayOf(element) };
    },
    nullable: () => false,
    control: seeingNulls((items) => js`[${listed(items)}]`),
  }),
  sizing("size", ["cardinality"], "The number of items or entries. For null it is -1 when ANSI mode is off.", true),
  sizing("array_size", [], "The number of items.", false),
  define(
    "array_contains",
    "Whether the item is in the array; null when it is not and a null is.",
    WITH_ITEM(T.BOOLEAN),
    (items, item: Value) => indexOf(items, item) >= 0 || (items.includes(null) ? null : false),
    true,
  ),
  define(
    "array_position",
    "The position of the item, from 1, or 0.",
    WITH_ITEM(T.LONG),
    (items, item: Value) => indexOf(items, item) + 1,
  ),
  define(
    "array_remove",
    "The array without the items that equal the given one.",
    WITH_ITEM("array"),
    (items, item: Value) => items.filter((other) => compareValues(other, item) !== 0),
  ),
  adding("array_append", "The array with the item at its end.", (items, item) => [...items, item]),
  adding("array_prepend", "The array with the item at its start.", (items, item) => [item, ...items]),
  scalar({
    name: "array_insert",
    doc: "The array with the item at a position, from 1 or from -1 at the end. Nulls fill any gap.",
    ...shaped("an array, a position and an item", ["array", T.INT, "item"], "array"),
    throws: true,
    nullable: () => true,
    control: seeingNulls(calling(insert)),
  }),
  {
    ...define("array_distinct", "The array without repeats.", ONE("array"), distinct),
    columnForm: ({ args: [argument], type }: Site["call"]): ColumnForm | undefined =>
      type.kind === "array" && T.isBytes(type.element) ? { argument, run: distinctStrings } : undefined,
  },
  define("array_compact", "The array without nulls.", ONE("array"), present),
  define("array_union", "The items of either array, without repeats.", TWO("array"), (a, b: Value[]) =>
    distinct([...a, ...b]),
  ),
  define("array_intersect", "The items of both arrays, without repeats.", TWO("array"), (a, b: Value[]) =>
    among(a, b, true),
  ),
  define("array_except", "The items of only the first array, without repeats.", TWO("array"), (a, b: Value[]) =>
    among(a, b, false),
  ),
  define(
    "arrays_overlap",
    "Whether the arrays share an item; null when they do not and one holds a null.",
    TWO(T.BOOLEAN),
    overlap,
    true,
  ),
  define("array_min", "The least item.", ONE("item"), extreme(-1), true),
  define("array_max", "The greatest item.", ONE("item"), extreme(1), true),
  define(
    "get",
    "The item at an index from 0, or null.",
    shaped("an array and an index", ["array", T.INT], "item"),
    (items, index: number) => items[index] ?? null,
    true,
  ),
  scalar({
    name: "sort_array",
    doc: "The array in ascending order with nulls first, or the reverse when the second argument is false.",
    display: ([items, ascending = "true"]) => `sort_array(${items}, ${ascending})`,
    ...shaped("an array and an optional boolean", ["array", T.BOOLEAN], "array", 1),
    emit: calling((items: Value[], ascending = true) =>
      items.toSorted((a, b) => (ascending ? compareValues(a, b) : compareValues(b, a))),
    ),
  }),
  scalar({
    name: "array_sort",
    doc: "The array in ascending order with nulls last.",
    ...asGiven("an array that can be ordered", [1, 1], ([type]) => type.kind === "array" && isOrderable(type) && type),
    emit: calling((items: Value[]) => [
      ...present(items).sort(compareValues),
      ...items.filter((item) => item === null),
    ]),
  }),
  scalar({
    name: "slice",
    doc: "Some items from a position, counted from 1 or from the end when negative.",
    ...shaped("an array, a position and a length", ["array", T.INT, T.INT], "array"),
    throws: true,
    emit: calling(slice),
  }),
  define(
    "flatten",
    "The items of the inner arrays, end to end.",
    asGiven(
      "an array of arrays",
      [1, 1],
      ([type]) => type.kind === "array" && type.element.kind === "array" && type.element,
    ),
    (items) => (items.includes(null) ? null : (items as Value[][]).flatMap((inner) => inner)),
    true,
  ),
  scalar({
    name: "array_repeat",
    doc: "An array that holds the item some number of times.",
    ...shaped("an item and a count", ["item", T.INT], "array"),
    throws: true,
    nullable: ([, count]) => count.nullable,
    control: seeingNulls(
      calling((item: Value, count: number | null) => (count === null ? null : filled(count, () => item))),
    ),
  }),
  scalar({
    name: "sequence",
    doc: "The integers, or days, from a start to a stop inclusive, by a step of 1 or -1 unless one is given.",
    expects: "two or three integers, or two dates",
    resolve: (args, { ansi }) => {
      const type = widestType(
        args.map((arg) => arg.type),
        ansi,
      );
      const fits =
        type &&
        (args.length === 2 ? T.isIntegral(type) || type.kind === "date" : args.length === 3 && T.isIntegral(type));
      return fits ? { args: args.map(() => type), returns: T.arrayOf(type) } : undefined;
    },
    throws: true,
    emit: calling(sequence),
  }),
  scalar({
    name: "arrays_zip",
    doc: "An array of structs, the nth of which holds the nth item of each array.",
    ...asGiven("arrays", [1, Infinity], (types, args) => {
      const members = types.flatMap((type, i) => {
        const arg = args[i];
        return type.kind === "array" ? T.field(arg.kind === "reference" ? arg.name : String(i), type.element) : [];
      });
      return members.length === types.length && T.arrayOf(T.structOf(members));
    }),
    emit: (args) =>
      invoke(
        (...arrays: Value[][]) =>
          filled(Math.max(...arrays.map((items) => items.length)), (i) => arrays.map((items) => items[i] ?? null)),
        ...args,
      ),
  }),
];
