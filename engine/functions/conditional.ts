// Functions that choose among their arguments, and those that stop a query.
import { js } from "../codegen/code.js";
import { fail } from "../errors.js";
import { literal } from "../plan/typed.js";
import { isOrderable, widestType } from "../types/coercion.js";
import * as T from "../types/data-type.js";
import { Text } from "../values/text.js";
import { onStrings } from "./calling.js";
import { compared } from "./comparison.js";
import { asGiven, rewritten, scalar, type ScalarFunction } from "./define.js";

const NOTHING = literal(null, T.NULL);

/** A rewrite has the type of what it becomes, so only the number of arguments is checked. */
const taking = (expects: string, count: number): ReturnType<typeof asGiven> =>
  asGiven(expects, [count, count], () => T.NULL);

function extreme(name: string, operator: "<" | ">"): ScalarFunction {
  return scalar({
    name,
    doc: `The ${name} of the values that are not null.`,
    expects: "two or more values of one type that can be ordered",
    resolve: (args, { ansi }) => {
      const types = args.map((arg) => arg.type);
      const returns = args.length > 1 ? widestType(types, ansi) : undefined;
      const kinds = new Set(types.filter((type) => type.kind !== "null").map((type) => type.kind === "string"));
      return returns && isOrderable(returns) && kinds.size < 2 ? { args: args.map(() => returns), returns } : undefined;
    },
    nullable: (args) => args.every((arg) => arg.nullable),
    control: (out, { call: { args, type } }) => {
      const best = out.variable(type);
      for (const value of args.map((arg) => out.evaluate(arg))) {
        const better = compared(value, operator === "<" ? js`<` : js`>`, best, type);
        out.block(js`if (!${value.isNull ?? js`false`} && (${best.isNull} || ${better}))`, () =>
          out.assign(best, value),
        );
      }
      return best;
    },
  });
}

export const conditionalFunctions = [
  rewritten({
    name: "if",
    doc: "The second argument when the first is true, and otherwise the third.",
    display: (args) => `(IF(${args.join(", ")}))`,
    ...taking("a condition and two values", 3),
    rewrite: (args, call) => call("when", ...args),
  }),
  rewritten({
    name: "nvl",
    aliases: ["ifnull"],
    doc: "The first value, or the second when the first is null.",
    ...taking("two values", 2),
    rewrite: (args, call) => call("coalesce", ...args),
  }),
  rewritten({
    name: "nvl2",
    doc: "The second value when the first is not null, and otherwise the third.",
    ...taking("three values", 3),
    rewrite: ([tested, ...results], call) => call("when", call("isnotnull", tested), ...results),
  }),
  rewritten({
    name: "nullif",
    doc: "Null when the values are equal, and otherwise the first.",
    ...taking("two values", 2),
    rewrite: ([a, b], call) => call("when", call("=", a, b), NOTHING, a),
  }),
  rewritten({
    name: "nullifzero",
    doc: "Null for 0, and otherwise the number.",
    ...taking("a number", 1),
    rewrite: ([value], call) => call("nullif", value, literal(0, T.INT)),
  }),
  rewritten({
    name: "zeroifnull",
    doc: "0 for null, and otherwise the number.",
    ...taking("a number", 1),
    rewrite: ([value], call) => call("coalesce", value, literal(0, T.INT)),
  }),
  rewritten({
    name: "nanvl",
    doc: "The first number, or the second when the first is NaN.",
    expects: "two numbers",
    resolve: (args) => {
      const returns =
        args[0]?.type.kind === "float" && ["float", "null"].includes(args[1]?.type.kind) ? T.FLOAT : T.DOUBLE;
      return args.length === 2 ? { args: [returns, returns], returns } : undefined;
    },
    rewrite: ([a, b], call) => call("when", call("isnan", a), b, a),
  }),
  rewritten({
    name: "equal_null",
    doc: "As `<=>`.",
    ...taking("two values", 2),
    rewrite: (args, call) => call("<=>", ...args),
  }),
  extreme("greatest", ">"),
  extreme("least", "<"),
  rewritten({
    name: "typeof",
    doc: "The name of the value's type.",
    ...taking("one value", 1),
    rewrite: ([{ type }]) => literal(Text.of(T.typeName(type)), T.STRING),
  }),
  scalar({
    name: "raise_error",
    doc: "Stops the query with the message.",
    args: [T.STRING],
    returns: T.NULL,
    throws: true,
    givesNull: true,
    emit: onStrings(fail),
  }),
  rewritten({
    name: "assert_true",
    doc: "Null when the condition is true; otherwise it stops the query with the message.",
    display: ([condition, message = `'${condition}' is not true!`]) => `assert_true(${condition}, ${message})`,
    args: [T.BOOLEAN, T.STRING],
    defaults: ["The condition of assert_true is not true for a row."],
    returns: T.NULL,
    rewrite: ([condition, message], call) => call("when", condition, NOTHING, call("raise_error", message)),
  }),
];
