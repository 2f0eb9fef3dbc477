// Aggregates whose state grows with their input, or is a sketch of it. Such a state is null until its first value.
import { type Code, js } from "../codegen/code.js";
import { fail } from "../errors.js";
import { referencesIn } from "../plan/typed.js";
import { isOrderable } from "../types/coercion.js";
import * as T from "../types/data-type.js";
import { addHash, estimate, precisionFor } from "../values/hyperloglog.js";
import { Text } from "../values/text.js";
import { compareValues, keyOf, retain, type Value } from "../values/value.js";
import { xxhash64 } from "../values/xxhash64.js";
import { invoke } from "./calling.js";
import { aggregate, type AggregateFunction, asGiven, constantOf, type Site, type Slot, type Typing } from "./define.js";
import { hasher } from "./hashes.js";
import { numberType } from "./numbers.js";
import { joinWith } from "./string-search.js";

type State = Pick<AggregateFunction, "slots" | "update" | "merge">;

const listOf = (type: T.DataType): Slot => ({ type: T.arrayOf(type), initial: null });

/** Every value of the first argument, and then the other arguments, which are constants. */
const LISTING: State = {
  slots: ({ args: [value, ...rest] }) => [listOf(value.type), ...rest.map(({ type }) => ({ type, initial: null }))],
  update: ([list, ...kept], [value, ...rest]) =>
    js`if (${list} === null) { ${keep(kept, rest)} } (${list} ??= []).push(${retain}(${value}));`,
  merge: ([list, ...kept], [other, ...rest]) =>
    js`if (${other} !== null) { ${keep(kept, rest)} ${list} ??= []; for (const item of ${other}) ${list}.push(${retain}(item)); }`,
};

const keep = (slots: Code[], values: Code[]): Code =>
  slots.reduce((code, slot, i) => js`${code} ${slot} = ${retain}(${values[i]});`, js``);

/** Where each value stands in a list of distinct ones. A state must be a plain value, so this is kept beside it. */
const positions = new WeakMap<Value[], Map<unknown, number>>();

function tally(values: Value[], counts: number[], value: Value, count: number): void {
  let known = positions.get(values);
  if (!known) positions.set(values, (known = new Map(values.map((item, i) => [keyOf(item), i]))));
  const key = keyOf(value);
  const at = known.get(key);
  if (at !== undefined) counts[at] += count;
  else {
    known.set(key, values.push(retain(value)) - 1);
    counts.push(count);
  }
}

/** The distinct values, and how often each occurs. */
const TALLYING: State = {
  slots: ({ args }) => [listOf(args[0].type), listOf(T.DOUBLE)],
  update: ([values, counts], [value]) => js`${tally}(${values} ??= [], ${counts} ??= [], ${value}, 1);`,
  merge: ([values, counts], [others, otherCounts]) =>
    js`${others}?.forEach((value, at) => ${tally}(${values} ??= [], ${counts} ??= [], value, ${otherCounts}[at]));`,
};

function sorted(values: Value[], type: T.DataType): ArrayLike<Value> {
  return T.isFloating(type) || type.kind === "int"
    ? Float64Array.from(values as number[]).sort()
    : values.toSorted(compareValues);
}

/** `pick` takes the sorted values and one fraction. */
function quantiles(pick: (values: ArrayLike<Value>, fraction: number) => Value): AggregateFunction["finish"] {
  return ([list, fractions = 0.5], { args }: Site["call"]) => {
    if (list === null) return null;
    const values = sorted(list as Value[], args[0].type);
    const at = (fraction: Value): Value =>
      typeof fraction === "number" && fraction >= 0 && fraction <= 1
        ? pick(values, fraction)
        : fail(`The percentile ${String(fraction)} is out of range. Give a fraction from 0 to 1.`);
    return Array.isArray(fractions) ? fractions.map(at) : at(fractions);
  };
}

const interpolated = quantiles((values, fraction) => {
  const position = (values.length - 1) * fraction;
  const [below, above] = [Math.floor(position), Math.ceil(position)];
  const [low, high] = [values[below] as number, values[above] as number];
  return low === high ? low : low + (position - below) * (high - low);
});

/** A value, a constant fraction or array of them, and up to `extra` constants more. */
function quantileTyping(
  expects: string,
  extra: number,
  valueType: (type: T.DataType) => T.DataType | undefined,
): Typing {
  return {
    expects,
    resolve: (args) => {
      const type = args.length >= 2 && args.length <= 2 + extra ? valueType(args[0].type) : undefined;
      if (!type || referencesIn(args.slice(1)).size > 0) return undefined;
      const like = (item: T.DataType): T.DataType => (args[1].type.kind === "array" ? T.arrayOf(item) : item);
      return { args: [type, like(T.DOUBLE), T.LONG], returns: like(type) };
    },
  };
}

function newSketch(relativeError: number): Text {
  const precision = precisionFor(relativeError);
  if (!(precision >= 4 && precision <= 18))
    fail(`approx_count_distinct cannot aim at a relative error of ${relativeError}. Give one from 0.0022 to 0.39.`);
  return Text.over(new Uint8Array(2 ** precision));
}

function mergeSketches(sketch: Text | null, other: Text): Text {
  if (!sketch) return Text.over(new Uint8Array(other.view()));
  other.view().forEach((register, i) => (sketch.bytes[i] = Math.max(sketch.bytes[i], register)));
  return sketch;
}

export const collectingFunctions = [
  aggregate({
    name: "collect_list",
    aliases: ["array_agg"],
    doc: "An array of the values that are not null.",
    display: ([value]) => `collect_list(${value})`,
    ...asGiven("one value", [1, 1], ([type]) => T.arrayOf(type)),
    neverNull: true,
    ...LISTING,
    finish: ([list]) => [...((list ?? []) as Value[])],
  }),
  aggregate({
    name: "collect_set",
    doc: "An array of the distinct values that are not null, in no particular order.",
    ...asGiven("one value that is not a map", [1, 1], ([type]) => isOrderable(type) && T.arrayOf(type)),
    neverNull: true,
    ...TALLYING,
    finish: ([values]) => [...((values ?? []) as Value[])],
  }),
  aggregate({
    name: "listagg",
    aliases: ["string_agg"],
    doc: "The strings joined by a constant separator, or by nothing.",
    display: ([value, separator = "NULL"], called = "listagg") => `${called}(${value}, ${separator})`,
    expects: "a string and an optional constant separator",
    resolve: (args) =>
      args.length === 1 || (args.length === 2 && constantOf(args[1]) instanceof Text)
        ? { args: [T.STRING, T.STRING], returns: T.STRING }
        : undefined,
    ...LISTING,
    finish: ([list, separator = new Text()]) => list && joinWith(separator as Text, list as Text[], new Text()),
  }),
  aggregate({
    name: "mode",
    doc: "The most frequent value; of several, the least.",
    ...asGiven(
      "a value that can be ordered",
      [1, 2],
      ([type, flag = T.BOOLEAN]) => isOrderable(type) && flag.kind === "boolean" && type,
    ),
    ...TALLYING,
    finish: (state) => {
      const [values, counts] = state as [Value[] | null, number[]];
      return (
        values &&
        values[
          counts.reduce(
            (best, count, i) => ((count - counts[best] || compareValues(values[best], values[i])) > 0 ? i : best),
            0,
          )
        ]
      );
    },
  }),
  aggregate({
    name: "percentile",
    doc: "The exact percentile at a fraction from 0 to 1, or at each of an array of them, interpolated between values.",
    display: (args) => `percentile(${args.join(", ")}, 1)`,
    ...quantileTyping(
      "a number, and a constant fraction or array of fractions",
      0,
      (type) => numberType(type) && T.DOUBLE,
    ),
    ...LISTING,
    finish: interpolated,
  }),
  aggregate({
    name: "median",
    doc: "The percentile at 0.5.",
    args: [T.DOUBLE],
    returns: T.DOUBLE,
    ...LISTING,
    finish: interpolated,
  }),
  aggregate({
    name: "percentile_approx",
    aliases: ["approx_percentile"],
    doc: "The least value that at least the fraction of the values do not exceed. It is exact, whatever accuracy is asked for.",
    display: ([value, fraction, accuracy = "10000"], called = "percentile_approx") =>
      `${called}(${value}, ${fraction}, ${accuracy})`,
    ...quantileTyping(
      "a number or time, a constant fraction or array of fractions, and an optional accuracy",
      1,
      (type) => (T.isTemporal(type) ? type : numberType(type)),
    ),
    ...LISTING,
    finish: quantiles((values, fraction) => values[Math.max(0, Math.ceil(fraction * values.length) - 1)]),
  }),
  aggregate({
    name: "approx_count_distinct",
    doc: "An estimate of the number of distinct values, with a relative error of 0.05 unless another is given.",
    display: ([value]) => `approx_count_distinct(${value})`,
    expects: "a value and an optional constant relative error",
    resolve: (args) =>
      args.length === 1 || (args.length === 2 && args[1].kind === "literal")
        ? { args: [args[0].type, T.DOUBLE], returns: T.LONG }
        : undefined,
    neverNull: true,
    slots: () => [{ type: T.BINARY, initial: null }],
    update: ([sketch], [value, relativeError]) =>
      js`${addHash}((${sketch} ??= ${invoke(newSketch, relativeError ?? 0.05)}).bytes, ${hasher(value.type, xxhash64)}(${value}, 42n));`,
    merge: ([sketch], [other]) => js`if (${other} !== null) ${sketch} = ${mergeSketches}(${sketch}, ${other});`,
    finish: ([sketch]) => (sketch instanceof Text ? estimate(sketch.view()) : 0),
  }),
];
