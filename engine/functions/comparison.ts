// Comparisons, in Spark's order of values.
import { type Code, js } from "../codegen/code.js";
import type { Typed } from "../plan/typed.js";
import type { Mode } from "../settings.js";
import { comparisonType, isOrderable, widestType } from "../types/coercion.js";
import { BOOLEAN, type DataType, isBytes, isFloating, isNested, isNumeric } from "../types/data-type.js";
import { compareText, equalText } from "../values/text.js";
import { compareNumbers, compareValues } from "../values/value.js";
import { anyNullable, infix, Operand, scalar, type ScalarFunction, type Signature } from "./define.js";

/** `a OPERATOR b` for two present values of `type`. */
export function compared(a: Code, operator: Code, b: Code, type: DataType): Code {
  const order = isBytes(type)
    ? compareText
    : isNested(type)
      ? compareValues
      : isFloating(type)
        ? compareNumbers
        : undefined;
  return order ? js`${order}(${a}, ${b}) ${operator} 0` : js`${a} ${operator} ${b}`;
}

export function equal(a: Operand, b: Operand): Code {
  return isBytes(a.type) ? js`${equalText}(${a}, ${b})` : compared(a, js`===`, b, a.type);
}

const COMPARABLE = {
  expects: "two values of comparable types",
  resolve: (args: Typed[], { ansi }: Mode): Signature | undefined => {
    const type = args.length === 2 ? comparisonType(args[0].type, args[1].type, ansi) : undefined;
    return type && isOrderable(type) ? { args: [type, type], returns: BOOLEAN } : undefined;
  },
};

/** With ANSI mode off, a boolean equals the number 1 or 0. */
const EQUATABLE = {
  ...COMPARABLE,
  resolve: (args: Typed[], mode: Mode): Signature | undefined => {
    const number = args.find((arg) => isNumeric(arg.type))?.type;
    return !mode.ansi && number && args.length === 2 && args.some((arg) => arg.type.kind === "boolean")
      ? { args: [number, number], returns: BOOLEAN, casts: "explicit" }
      : COMPARABLE.resolve(args, mode);
  },
};

function ordering(name: string, doc: string, operator: Code): ScalarFunction {
  return scalar({ name, doc, display: infix(name), ...COMPARABLE, emit: ([a, b]) => compared(a, operator, b, a.type) });
}

export const comparisonFunctions = [
  scalar({
    name: "=",
    aliases: ["=="],
    doc: "Whether the values are equal.",
    display: infix("="),
    ...EQUATABLE,
    emit: ([a, b]) => equal(a, b),
  }),
  ordering("<", "Whether the first is less.", js`<`),
  ordering("<=", "Whether the first is less or equal.", js`<=`),
  ordering(">", "Whether the first is greater.", js`>`),
  ordering(">=", "Whether the first is greater or equal.", js`>=`),
  scalar({
    name: "<=>",
    doc: "Whether the values are equal or both null.",
    display: infix("<=>"),
    ...EQUATABLE,
    nullable: () => false,
    control: (out, { call }) => {
      const [a, b] = call.args.map((arg) => out.evaluate(arg));
      const [aNull, bNull, result] = [a.isNull ?? js`false`, b.isNull ?? js`false`, out.fresh()];
      out.line(js`const ${result} = ${aNull} || ${bNull} ? ${aNull} && ${bNull} : ${equal(a, b)};`);
      return new Operand(result, undefined, BOOLEAN);
    },
  }),
  scalar({
    name: "in",
    doc: "Whether the first value equals any of the others; null when it does not and one of them is null.",
    display: ([value, ...list]) => `(${value} IN (${list.join(", ")}))`,
    expects: "values of one type",
    resolve: (args, { ansi }) => {
      const type =
        args.length > 0
          ? widestType(
              args.map((arg) => arg.type),
              ansi,
            )
          : undefined;
      return type && { args: args.map(() => type), returns: BOOLEAN };
    },
    nullable: anyNullable,
    control: (
      out,
      {
        call: {
          args: [first, ...list],
        },
      },
    ) => {
      const [value, result, done] = [out.evaluate(first), out.variable(BOOLEAN), out.fresh()];
      out.block(js`${done}: if (!${list.length === 0 ? js`false` : (value.isNull ?? js`false`)})`, () => {
        out.line(js`${result.isNull} = false;`);
        for (const item of list.map((candidate) => out.evaluate(candidate))) {
          out.line(js`if (${item.isNull ?? js`false`}) ${result.isNull} = true;`);
          out.line(js`else if (${equal(value, item)}) { ${result} = true; ${result.isNull} = false; break ${done}; }`);
        }
      });
      return result;
    },
  }),
];
