// The arithmetic operators and their try_ forms, with Spark's result types.
import { type Code, js } from "../codegen/code.js";
import type { Typed } from "../plan/typed.js";
import type { Mode } from "../settings.js";
import { asDecimal, widerType } from "../types/coercion.js";
import * as T from "../types/data-type.js";
import { divideHalfUp, rescale } from "../values/decimal.js";
import { addExact, divideExact, type Exact, multiplyExact, remainderExact, subtractExact } from "../values/exact.js";
import { tryForm } from "./calling.js";
import { fitsInteger, INTEGER_BITS } from "./convert.js";
import {
  inAnsiMode,
  infix,
  type Operand,
  rewritten,
  scalar,
  type ScalarFunction,
  type Signature,
  type Site,
} from "./define.js";
import {
  boundedDecimal,
  decimalOperand,
  divideByZero,
  divideDecimals,
  fitDecimal,
  fitInteger,
  oneNumber,
} from "./numbers.js";

/** The type in which two operands meet; a decimal only says that both are exact and one is a decimal. */
function operandType([a, b]: Typed[], { ansi }: Mode): T.DataType | undefined {
  const asNumber = (type: T.DataType): T.DataType => (type.kind === "string" && !ansi ? T.DOUBLE : type);
  const type = widerType(asNumber(a.type), asNumber(b.type), ansi);
  return type?.kind === "null" ? T.DOUBLE : type && T.isNumeric(type) ? type : undefined;
}

type DecimalRule = (a: T.DecimalType, b: T.DecimalType) => T.DecimalType;

function binaryTyping(
  rule: DecimalRule,
  otherwise?: T.DataType,
): { expects: string; resolve: (args: Typed[], mode: Mode) => Signature | undefined } {
  return {
    expects: "two numbers",
    resolve: (args, mode) => {
      const common = args.length === 2 ? operandType(args, mode) : undefined;
      if (!common) return undefined;
      if (common.kind !== "decimal")
        return { args: [otherwise ?? common, otherwise ?? common], returns: otherwise ?? common };
      const [a, b] = args.map((arg) => (arg.type.kind === "null" ? common : decimalOperand(arg)));
      return { args: [a, b], returns: rule(a, b) };
    },
  };
}

const wholeDigits = (type: T.DecimalType): number => type.precision - type.scale;
const scaleOf = ({ type }: Operand): number => asDecimal(type).scale;

const sumType: DecimalRule = (a, b) => {
  const scale = Math.max(a.scale, b.scale);
  return boundedDecimal(Math.max(wholeDigits(a), wholeDigits(b)) + scale + 1, scale);
};

/** Applies `operation` to two decimals at their common scale. */
function aligned(operation: (a: Exact, b: Exact) => Exact, [a, b]: Operand[]): [value: Code, scale: number] {
  const scale = Math.max(scaleOf(a), scaleOf(b));
  return [
    js`${operation}(${rescale}(${a}, ${scaleOf(a)}, ${scale}), ${rescale}(${b}, ${scaleOf(b)}, ${scale}))`,
    scale,
  ];
}

interface Operation {
  /** The JavaScript operator, for floating-point numbers and integers too small to lose digits. */
  operator: Code;
  exact: (a: Exact, b: Exact) => Exact;
  decimal: (args: Operand[], result: T.DecimalType) => [value: Code, scale: number];
}

function compute(operation: Operation, [a, b]: Operand[], { type, mode }: Site["call"]): Code {
  const plain = js`(${a} ${operation.operator} ${b})`;
  if (T.isFloating(type)) return type.kind === "float" ? js`Math.fround${plain}` : plain;
  if (type.kind !== "decimal") {
    return fitInteger(type.kind === "long" || !mode.ansi ? js`${operation.exact}(${a}, ${b})` : plain, type, mode.ansi);
  }
  const [value, scale] = operation.decimal([a, b], type);
  return js`${fitDecimal}(${rescale}(${value}, ${scale}, ${type.scale}), ${type}, ${mode.ansi})`;
}

const isDayCount = (type: T.DataType): boolean => type.kind === "null" || (T.isIntegral(type) && type.kind !== "long");

/** Days may be added to a date on either side, and subtracted from it. */
function dateSignature(name: string, args: Typed[]): Signature | undefined {
  const at = args.findIndex((arg) => arg.type.kind === "date");
  const fits =
    args.length === 2 && (at === 0 ? name !== "*" : at === 1 && name === "+") && isDayCount(args[1 - at].type);
  return fits ? { args: args.map((_, i) => (i === at ? T.DATE : T.INT)), returns: T.DATE } : undefined;
}

/** The try_ forms also give null for a string that is no number. */
function leniently({ expects, resolve }: ReturnType<typeof binaryTyping>): ReturnType<typeof binaryTyping> {
  return {
    expects,
    resolve: (args, mode) => {
      const signature = resolve(args, mode);
      return signature && { ...signature, casts: "lenient" };
    },
  };
}

const integerOrNull = (value: Exact, bits: number): Exact | null => (fitsInteger(value, bits) ? value : null);

/** An operator, and its form that gives null on overflow. */
function operator(
  name: string,
  tryName: string,
  doc: string,
  rule: DecimalRule,
  operation: Operation,
): ScalarFunction[] {
  const numbers = binaryTyping(rule);
  const typing = {
    expects: name === "*" ? numbers.expects : "two numbers, or a date and a number of days",
    resolve: (args: Typed[], mode: Mode) => dateSignature(name, args) ?? numbers.resolve(args, mode),
  };
  const emit = ([a, b]: Operand[], call: Site["call"]): Code =>
    call.type.kind === "date" ? js`(${a} ${operation.operator} ${b}) | 0` : compute(operation, [a, b], call);
  return [
    scalar({
      name,
      doc,
      display: infix(name),
      ...typing,
      throws: ({ type, mode }) => mode.ansi && !T.isFloating(type),
      givesNull: ({ type }) => type.kind === "decimal",
      emit: (args, { call }) => emit(args, call),
    }),
    scalar({
      name: tryName,
      doc: `As \`${name}\`, with null on overflow.`,
      ...leniently(typing),
      givesNull: true,
      emit: ([a, b], { call }) =>
        T.isIntegral(call.type)
          ? js`${integerOrNull}(${operation.exact}(${a}, ${b}), ${INTEGER_BITS[call.type.kind]})`
          : emit([a, b], { ...call, mode: { ...call.mode, ansi: false } }),
    }),
  ];
}

const unlessZero = (divisor: Code, { mode }: Site["call"], result: Code): Code =>
  js`${divisor} === 0 ? ${mode.ansi ? js`${divideByZero}()` : js`null`} : ${result}`;

function division(
  name: string,
  doc: string,
  typing: ReturnType<typeof binaryTyping>,
  operation: Operation,
): ScalarFunction {
  return scalar({
    name,
    doc,
    display: infix(name),
    ...typing,
    throws: inAnsiMode,
    givesNull: true,
    emit: (args, { call }) => unlessZero(args[1], call, compute(operation, args, call)),
  });
}

const quotientType: DecimalRule = (a, b) => {
  const scale = Math.max(6, a.scale + b.precision + 1);
  return boundedDecimal(wholeDigits(a) + b.scale + scale, scale);
};

const remainderType: DecimalRule = (a, b) => {
  const scale = Math.max(a.scale, b.scale);
  return boundedDecimal(Math.min(wholeDigits(a), wholeDigits(b)) + scale, scale);
};

function positiveRemainder(a: Exact, b: Exact): Exact {
  const rest = remainderExact(a, b);
  return rest < 0 ? remainderExact(addExact(rest, b), b) : rest;
}

const divide = division("/", "The quotient, as a double or a decimal.", binaryTyping(quotientType, T.DOUBLE), {
  operator: js`/`,
  exact: divideHalfUp,
  decimal: ([a, b], { scale }) => [js`${divideDecimals}(${a}, ${b}, ${scale + scaleOf(b) - scaleOf(a)})`, scale],
});

const remainder = division("%", "The remainder, with the sign of the dividend.", binaryTyping(remainderType), {
  operator: js`%`,
  exact: remainderExact,
  decimal: (args) => aligned(remainderExact, args),
});

export const arithmeticFunctions = [
  ...operator("+", "try_add", "The sum.", sumType, {
    operator: js`+`,
    exact: addExact,
    decimal: (args) => aligned(addExact, args),
  }),
  ...operator("-", "try_subtract", "The difference.", sumType, {
    operator: js`-`,
    exact: subtractExact,
    decimal: (args) => aligned(subtractExact, args),
  }),
  ...operator(
    "*",
    "try_multiply",
    "The product.",
    (a, b) => boundedDecimal(a.precision + b.precision + 1, a.scale + b.scale),
    {
      operator: js`*`,
      exact: multiplyExact,
      decimal: ([a, b]) => [js`${multiplyExact}(${a}, ${b})`, scaleOf(a) + scaleOf(b)],
    },
  ),
  divide,
  { ...tryForm("try_divide", divide), ...leniently(binaryTyping(quotientType, T.DOUBLE)) },
  {
    ...remainder,
    aliases: ["mod"],
    display: (args: string[], called?: string): string =>
      called === "mod" ? `mod(${args.join(", ")})` : infix("%")(args),
  },
  { ...tryForm("try_mod", remainder), ...leniently(binaryTyping(remainderType)) },
  scalar({
    name: "pmod",
    doc: "The remainder, which is not negative when the divisor is positive.",
    ...binaryTyping(remainderType),
    throws: inAnsiMode,
    givesNull: true,
    emit: ([a, b], { call }) => {
      if (call.type.kind === "decimal") return unlessZero(b, call, aligned(positiveRemainder, [a, b])[0]);
      if (T.isIntegral(call.type)) return unlessZero(b, call, js`${positiveRemainder}(${a}, ${b})`);
      const shifted = call.type.kind === "float" ? js`Math.fround(${a} % ${b} + ${b})` : js`(${a} % ${b} + ${b})`;
      return unlessZero(b, call, js`${a} % ${b} < 0 ? ${shifted} % ${b} : ${a} % ${b}`);
    },
  }),
  scalar({
    name: "div",
    doc: "The whole part of the quotient, as a bigint.",
    display: infix("div"),
    expects: "two integers or decimals",
    resolve: (args, mode) => {
      const signature = binaryTyping(sumType, T.LONG).resolve(args, mode);
      const common = signature && operandType(args, mode);
      return signature && common && !T.isFloating(common) ? { ...signature, returns: T.LONG } : undefined;
    },
    throws: inAnsiMode,
    givesNull: true,
    emit: (args, { call }) =>
      unlessZero(args[1], call, fitInteger(aligned(divideExact, args)[0], T.LONG, call.mode.ansi)),
  }),
  rewritten({
    name: "positive",
    doc: "The number itself.",
    display: ([value]) => `(+ ${value})`,
    expects: "a number",
    resolve: oneNumber,
    rewrite: ([value]) => value,
  }),
  scalar({
    name: "negative",
    doc: "The number with its sign changed.",
    display: ([value]) => `(- ${value})`,
    expects: "a number",
    resolve: oneNumber,
    throws: inAnsiMode,
    emit: ([value], { call: { type, mode } }) => {
      if (T.isFloating(type)) return js`-${value}`;
      const negated = js`${subtractExact}(0, ${value})`;
      return type.kind === "decimal" ? negated : fitInteger(negated, type, mode.ansi);
    },
  }),
];
