// The aggregate functions. Each has a state, a way to add a row, a way to merge states, and a result.
import { type Code, js } from "../codegen/code.js";
import * as T from "../types/data-type.js";
import { addExact, type Exact } from "../values/exact.js";
import { retain } from "../values/value.js";
import { divideDecimals, fitDecimal, fitLong, numberType } from "./numbers.js";
import { compared } from "./comparison.js";
import { aggregate, type AggregateFunction, type Site, type Slot } from "./define.js";

/** A count is a double: exact up to 2^53 rows, and never a bigint. */
export const COUNTER: Slot = { type: T.DOUBLE, initial: 0 };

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
      args.length === 1 && args[0].type.kind !== "map" ? { args: [args[0].type], returns: args[0].type } : undefined,
    slots: ({ type }) => [{ type, initial: null }],
    update: ([best], [value], { type }) => improve(best, value, type),
    merge: ([best], [other], { type }) => js`if (${other} !== null) { ${improve(best, other, type)} }`,
    finish: ([best]) => best,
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
  aggregate({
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
  }),
  aggregate({
    name: "avg",
    aliases: ["mean"],
    doc: "The mean; null when there are no values.",
    expects: "a number",
    resolve: (args) => {
      const type = args.length === 1 ? numberType(args[0].type) : undefined;
      if (type?.kind === "decimal") return { args: [type], returns: widened(type, 4, 4) };
      return type && { args: [T.DOUBLE], returns: T.DOUBLE };
    },
    ...SUMMING,
    finish: ([total, count], { args: [{ type: from }], type, mode }) => {
      if (count === 0) return null;
      if (type.kind !== "decimal" || from.kind !== "decimal") return Number(total) / Number(count);
      return fitDecimal(divideDecimals(total as Exact, Number(count), type.scale - from.scale), type, mode.ansi);
    },
  }),
  extreme("min", "The least value.", js`<`),
  extreme("max", "The greatest value.", js`>`),
];
