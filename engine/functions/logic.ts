// Three-valued logic, null tests and conditionals. These evaluate only the arguments that they need.
import { type Code, js } from "../codegen/code.js";
import type { Typed } from "../plan/typed.js";
import { widestType } from "../types/coercion.js";
import { BOOLEAN, DOUBLE } from "../types/data-type.js";
import { anyNullable, infix, Operand, scalar, type ScalarFunction } from "./define.js";

/** `decisive` is the value of either side that settles the result: false for AND, true for OR. */
function connective(name: string, doc: string, decisive: Code): ScalarFunction {
  return scalar({
    name,
    doc,
    display: infix(name.toUpperCase()),
    args: [BOOLEAN, BOOLEAN],
    returns: BOOLEAN,
    nullable: anyNullable,
    control: (out, { call }) => {
      const result = out.variable(BOOLEAN);
      out.assign(result, out.evaluate(call.args[0]));
      out.block(js`if (${result.isNull} || ${result} !== ${decisive})`, () => {
        const right = out.evaluate(call.args[1]);
        out.block(js`if (${right.isNull ?? js`false`} || ${right} === ${decisive})`, () => out.assign(result, right));
      });
      return result;
    },
  });
}

function nullTest(name: string, words: string, whenNull: boolean): ScalarFunction {
  return scalar({
    name,
    doc: `Whether the value ${words.toLowerCase()}.`,
    display: ([value]) => `(${value} ${words})`,
    expects: "one value",
    resolve: (args) => (args.length === 1 ? { args: [args[0].type], returns: BOOLEAN } : undefined),
    nullable: () => false,
    control: (out, { call }) => {
      const isNull = out.evaluate(call.args[0]).isNull ?? js`false`;
      return new Operand(whenNull ? isNull : js`(!${isNull})`, undefined, BOOLEAN);
    },
  });
}

/** In `when`, conditions and results alternate, and an odd last argument is the result of ELSE. */
const isCondition = (args: readonly unknown[], i: number): boolean => i % 2 === 0 && i < args.length - 1;
export const resultsOf = (args: Typed[]): Typed[] => args.filter((_, i) => !isCondition(args, i));

export const logicFunctions = [
  connective("and", "True when both are true, false when either is false, and otherwise null.", js`false`),
  connective("or", "True when either is true, false when both are false, and otherwise null.", js`true`),
  scalar({
    name: "not",
    aliases: ["!"],
    doc: "The opposite.",
    display: ([value]) => `(NOT ${value})`,
    args: [BOOLEAN],
    returns: BOOLEAN,
    emit: ([value]) => js`!${value}`,
  }),
  nullTest("isnull", "IS NULL", true),
  nullTest("isnotnull", "IS NOT NULL", false),
  scalar({
    name: "isnan",
    doc: "Whether the number is NaN; false for null.",
    args: [DOUBLE],
    returns: BOOLEAN,
    nullable: () => false,
    control: (out, { call }) => {
      const value = out.evaluate(call.args[0]);
      return new Operand(js`(!${value.isNull ?? js`false`} && ${value} !== ${value})`, undefined, BOOLEAN);
    },
  }),
  scalar({
    name: "when",
    doc: "The result that follows the first true condition, else the last argument, else null.",
    display: (args) =>
      `CASE ${args.map((arg, i) => `${isCondition(args, i) ? "WHEN" : i % 2 ? "THEN" : "ELSE"} ${arg}`).join(" ")} END`,
    expects: "boolean conditions, and results of one type",
    resolve: (args, { ansi }) => {
      const returns =
        args.length >= 2
          ? widestType(
              resultsOf(args).map((arg) => arg.type),
              ansi,
            )
          : undefined;
      return returns && { args: args.map((_, i) => (isCondition(args, i) ? BOOLEAN : returns)), returns };
    },
    nullable: (args) => args.length % 2 === 0 || anyNullable(resultsOf(args)),
    control: (out, { call: { args, type } }) => {
      const [result, done] = [out.variable(type), out.fresh()];
      out.block(js`${done}:`, () => {
        for (let i = 0; i + 1 < args.length; i += 2) {
          const condition = out.evaluate(args[i]);
          out.block(js`if (!${condition.isNull ?? js`false`} && ${condition})`, () => {
            out.assign(result, out.evaluate(args[i + 1]));
            out.line(js`break ${done};`);
          });
        }
        if (args.length % 2 === 1) out.assign(result, out.evaluate(args[args.length - 1]));
      });
      return result;
    },
  }),
  scalar({
    name: "coalesce",
    doc: "The first value that is not null.",
    expects: "values of one type",
    resolve: (args, { ansi }) => {
      const returns =
        args.length > 0
          ? widestType(
              args.map((arg) => arg.type),
              ansi,
            )
          : undefined;
      return returns && { args: args.map(() => returns), returns };
    },
    nullable: (args) => args.every((arg) => arg.nullable),
    control: (out, { call }) => {
      const result = out.variable(call.type);
      for (const arg of call.args) out.block(js`if (${result.isNull})`, () => out.assign(result, out.evaluate(arg)));
      return result;
    },
  }),
];
