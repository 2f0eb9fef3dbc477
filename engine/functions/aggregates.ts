// Counts, sums, extremes and other aggregates of a fixed size.
// Each has a state, a way to add a row, a way to merge states, and a result.
import { type Code, js } from "../codegen/code.js";
import { isOrderable } from "../types/coercion.js";
import * as T from "../types/data-type.js";
import { addExact, type Exact, fitsLong } from "../values/exact.js";
import { retain } from "../values/value.js";
import { bitwise } from "./bits.js";
import { orNull } from "./calling.js";
import { compared } from "./comparison.js";
import { aggregate, type AggregateFunction, asGiven, constantOf, type Site, type Slot, type Typing } from "./define.js";
import { divideDecimals, fitDecimal, fitLong, numberType } from "./numbers.js";

/** A count is a double: exact up to 2^53 rows, and never a bigint. */
const COUNTER: Slot = { type: T.DOUBLE, initial: 0 };

/** Integers add up in 128 bits, so whether a sum overflows does not depend on the order of its rows. */
function sumSlots({ args: [{ type }] }: Site["call"]): Slot[] {
  const total = T.isFloating(type) ? T.DOUBLE : T.decimal(T.MAX_PRECISION, type.kind === "decimal" ? type.scale : 0);
  return [{ type: total, initial: 0 }, COUNTER];
}

function add(total: Code, value: Code, { args }: Site["call"]): Code {
  return T.isFloating(args[0].type) ? js`${total} += ${value};` : js`${total} = ${addExact}(${total}, ${value});`;
}

const SUMMING: Pick<AggregateFunction, "slots" | "update" | "merge"> = {
  slots: sumSlots,
  update: ([total, count], [value], call) => js`${add(total, value, call)} ${count}++;`,
  merge: ([total, count], [otherTotal, otherCount], call) =>
    js`${add(total, otherTotal, call)} ${count} += ${otherCount};`,
};

const widened = (type: T.DecimalType, digits: number, scale: number): T.DataType =>
  T.decimal(Math.min(T.MAX_PRECISION, type.precision + digits), Math.min(T.MAX_PRECISION, type.scale + scale));

function extreme(name: string, doc: string, operator: Code): AggregateFunction {
  const improve = (best: Code, value: Code, type: T.DataType): Code =>
    js`if (${best} === null || ${compared(value, operator, best, type)}) ${best} = ${retain}(${value});`;
  return aggregate({
    name,
    doc,
    expects: "one value that can be ordered",
    resolve: (args) =>
      args.length === 1 && isOrderable(args[0].type) ? { args: [args[0].type], returns: args[0].type } : undefined,
    slots: ({ type }) => [{ type, initial: null }],
    update: ([best], [value], { type }) => improve(best, value, type),
    merge: ([best], [other], { type }) => js`if (${other} !== null) { ${improve(best, other, type)} }`,
    finish: ([best]) => best,
  });
}

const sum = aggregate({
  name: "sum",
  doc: "The sum; null when there are no values.",
  expects: "a number",
  resolve: (args) => {
    const type = args.length === 1 ? numberType(args[0].type) : undefined;
    return (
      type && {
        args: [type],
        returns: type.kind === "decimal" ? widened(type, 10, 0) : T.isIntegral(type) ? T.LONG : T.DOUBLE,
      }
    );
  },
  ...SUMMING,
  finish: ([total, count], { type, mode }) => {
    if (count === 0) return null;
    if (type.kind === "decimal") return fitDecimal(total as Exact, type, mode.ansi);
    return type.kind === "long" ? fitLong(total as Exact, mode.ansi) : total;
  },
});

const avg = aggregate({
  name: "avg",
  aliases: ["mean"],
  doc: "The mean; null when there are no values.",
  expects: "a number",
  resolve: (args) => {
    const type = args.length === 1 ? numberType(args[0].type) : undefined;
    if (type?.kind === "decimal") return { args: [type], returns: widened(type, 4, 4) };
    if (args.length === 1 && args[0].type.kind === "timestamp")
      return { args: [T.DOUBLE], returns: T.DOUBLE, casts: "explicit" };
    return type && { args: [T.DOUBLE], returns: T.DOUBLE };
  },
  ...SUMMING,
  finish: ([total, count], { args: [{ type: from }], type, mode }) => {
    if (count === 0) return null;
    if (type.kind !== "decimal" || from.kind !== "decimal") return Number(total) / Number(count);
    return fitDecimal(divideDecimals(total as Exact, Number(count), type.scale - from.scale), type, mode.ansi);
  },
});

function lenient(name: string, definition: AggregateFunction): AggregateFunction {
  return {
    ...definition,
    name,
    aliases: [],
    doc: `As \`${definition.name}\`, with null on overflow.`,
    finish: (state, call) =>
      call.type.kind === "long" && !fitsLong(state[0] as Exact)
        ? null
        : definition.finish(state, { ...call, mode: { ...call.mode, ansi: false } }),
  };
}

/** An aggregate whose state is its result so far, and whose rows combine as its states do. */
function folding(
  name: string,
  aliases: string[],
  doc: string,
  typing: Typing,
  combine: (a: Code, b: Code) => Code,
): AggregateFunction {
  const fold = (state: Code, value: Code): Code =>
    js`${state} = ${state} === null ? ${value} : ${combine(state, value)};`;
  return aggregate({
    name,
    aliases,
    doc,
    ...typing,
    slots: ({ type }) => [{ type, initial: null }],
    update: ([state], [value]) => fold(state, value),
    merge: ([state], [other]) => js`if (${other} !== null) ${fold(state, other)}`,
    finish: ([state]) => state,
  });
}

const A_BOOLEAN: Typing = { args: [T.BOOLEAN], returns: T.BOOLEAN };
const AN_INTEGER = asGiven("an integer", [1, 1], ([type]) => T.isIntegral(type) && type);

function picking(name: string, aliases: string[], which: string, replaces: boolean): AggregateFunction {
  const pick = ([value, isSet]: Code[], candidate: Code): Code =>
    js`if (${replaces} || !${isSet}) { ${value} = ${retain}(${candidate}); ${isSet} = true; }`;
  return aggregate({
    name,
    aliases,
    doc: `The value of ${which} row. When the second argument is true, nulls are passed over.`,
    display: ([value], called = name) => `${called}(${value})`,
    ...asGiven(
      "a value and an optional constant boolean",
      [1, 2],
      ([type], [, flag]) => (!flag || typeof constantOf(flag) === "boolean") && type,
    ),
    acceptsNulls: true,
    slots: ({ type }) => [
      { type, initial: null },
      { type: T.BOOLEAN, initial: false },
    ],
    update: (state, [value], { args }) =>
      constantOf(args[1]) && value.isNull
        ? js`if (!${value.isNull}) { ${pick(state, value)} }`
        : pick(state, orNull(value)),
    merge: (state, [other, isSet]) => js`if (${isSet}) { ${pick(state, other)} }`,
    finish: ([value]) => value,
  });
}

/** Of equal keys the later one wins, as in Spark. */
function extremeBy(name: string, which: string, operator: Code): AggregateFunction {
  const improve = ([value, best]: Code[], [candidate, key]: Code[], { args }: Site["call"]): Code =>
    js`if (${key} !== null && (${best} === null || ${compared(key, operator, best, args[1].type)})) {
      ${value} = ${retain}(${candidate}); ${best} = ${retain}(${key});
    }`;
  return aggregate({
    name,
    doc: `The first argument in the row where the second is ${which}.`,
    ...asGiven("a value, and a value that can be ordered", [2, 2], ([type, key]) => isOrderable(key) && type),
    acceptsNulls: true,
    slots: ({ args }) => args.map(({ type }) => ({ type, initial: null })),
    update: (state, args, call) => improve(state, args.map(orNull), call),
    merge: improve,
    finish: ([value]) => value,
  });
}

export const aggregateFunctions = [
  aggregate({
    name: "count",
    doc: "The number of rows in which no argument is null.",
    expects: "at least one value",
    resolve: (args) => (args.length > 0 ? { args: args.map((arg) => arg.type), returns: T.LONG } : undefined),
    neverNull: true,
    slots: () => [COUNTER],
    update: ([count]) => js`${count}++;`,
    merge: ([count], [other]) => js`${count} += ${other};`,
    finish: ([count]) => count,
  }),
  sum,
  lenient("try_sum", sum),
  avg,
  lenient("try_avg", avg),
  extreme("min", "The least value.", js`<`),
  extreme("max", "The greatest value.", js`>`),
  extremeBy("min_by", "least", js`<=`),
  extremeBy("max_by", "greatest", js`>=`),
  picking("first", ["first_value"], "the first", false),
  picking("last", ["last_value"], "the last", true),
  picking("any_value", [], "some", false),
  aggregate({
    name: "count_if",
    doc: "The number of rows in which the condition is true.",
    args: [T.BOOLEAN],
    returns: T.LONG,
    neverNull: true,
    slots: () => [COUNTER],
    update: ([count], [condition]) => js`if (${condition}) ${count}++;`,
    merge: ([count], [other]) => js`${count} += ${other};`,
    finish: ([count]) => count,
  }),
  folding("bool_and", ["every"], "Whether every value is true.", A_BOOLEAN, (a, b) => js`${a} && ${b}`),
  folding("bool_or", ["any", "some"], "Whether any value is true.", A_BOOLEAN, (a, b) => js`${a} || ${b}`),
  folding("bit_and", [], "The bits that are set in every value.", AN_INTEGER, (a, b) => bitwise(a, js`&`, b)),
  folding("bit_or", [], "The bits that are set in any value.", AN_INTEGER, (a, b) => bitwise(a, js`|`, b)),
  folding("bit_xor", [], "The bits that are set in an odd number of values.", AN_INTEGER, (a, b) =>
    bitwise(a, js`^`, b),
  ),
  folding("product", [], "The product.", { args: [T.DOUBLE], returns: T.DOUBLE }, (a, b) => js`${a} * ${b}`),
];
