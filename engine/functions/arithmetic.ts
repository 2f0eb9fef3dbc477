// + - * / % and negation, with Spark's result types and overflow rules.
import { type Code, js } from "../codegen/code.js";
import { fail } from "../errors.js";
import type { Typed } from "../plan/typed.js";
import type { Mode } from "../settings.js";
import { asDecimal, widerType } from "../types/coercion.js";
import * as T from "../types/data-type.js";
import { divideHalfUp, fitsPrecision, rescale } from "../values/decimal.js";
import { addExact, type Exact, fitsLong, multiplyExact, remainderExact, subtractExact, wrap } from "../values/exact.js";
import { INTEGER_BITS } from "./convert.js";
import { infix, type Operand, scalar, type ScalarFunction, type Signature, type Site } from "./define.js";

const ANSI_OFF = "or set spark.sql.ansi.enabled to false";

function overflow(type: T.DataType): never {
  return fail(`A result is too large for ${T.typeName(type)}. Cast the operands to a wider type, ${ANSI_OFF}.`);
}

function divideByZero(): never {
  return fail(`A division by zero occurred. Filter out the rows whose divisor is 0, ${ANSI_OFF} to get null.`);
}

function checkedLong(value: Exact): Exact {
  return fitsLong(value) ? value : overflow(T.LONG);
}

export function wrappedLong(value: Exact): Exact {
  return fitsLong(value) ? value : wrap(value, 64);
}

function checkedSmall(value: number, shift: number, type: T.DataType): number {
  return (value << shift) >> shift === value ? value | 0 : overflow(type);
}

/** Null when the value does not fit and ANSI mode is off. */
export function fitDecimal(value: Exact, type: T.DecimalType, ansi: boolean): Exact | null {
  return fitsPrecision(value, type.precision) ? value : ansi ? overflow(type) : null;
}

export function fitLong(value: Exact, ansi: boolean): Exact {
  return ansi ? checkedLong(value) : wrappedLong(value);
}

/** Brings an exact integer result into the range of `type`. */
export function fitInteger(value: Code, type: T.DataType, ansi: boolean): Code {
  if (type.kind === "long") return js`${ansi ? checkedLong : wrappedLong}(${value})`;
  const bits = INTEGER_BITS[type.kind];
  return ansi ? js`${checkedSmall}(Number(${value}), ${32 - bits}, ${type})` : js`${wrap}(${value}, ${bits})`;
}

/** Past 38 digits Spark gives up fractional digits, but keeps six. */
export function boundedDecimal(precision: number, scale: number): T.DecimalType {
  if (precision <= T.MAX_PRECISION) return T.decimal(precision, scale);
  return T.decimal(T.MAX_PRECISION, Math.max(T.MAX_PRECISION - (precision - scale), Math.min(scale, 6)));
}

/** An integer literal beside a decimal takes only the digits that it has. */
export function decimalOperand(operand: Typed): T.DecimalType {
  if (operand.kind !== "literal" || !T.isIntegral(operand.type) || operand.type.kind === "byte")
    return asDecimal(operand.type);
  return T.decimal(String(operand.value).replace("-", "").length, 0);
}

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

function operator(name: string, doc: string, rule: DecimalRule, operation: Operation): ScalarFunction {
  return scalar({
    name,
    doc,
    display: infix(name),
    ...binaryTyping(rule),
    throws: true,
    givesNull: ({ type }) => type.kind === "decimal",
    emit: (args, { call }) => compute(operation, args, call),
  });
}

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
    throws: true,
    givesNull: true,
    emit: (args, { call }) =>
      js`${args[1]} === 0 ? ${call.mode.ansi ? js`${divideByZero}()` : js`null`} : ${compute(operation, args, call)}`,
  });
}

export const quotientType: DecimalRule = (a, b) => {
  const scale = Math.max(6, a.scale + b.precision + 1);
  return boundedDecimal(wholeDigits(a) + b.scale + scale, scale);
};

/** `a / b` rounded half up, where the quotient of the unscaled values must gain `shift` digits. */
export function divideDecimals(a: Exact, b: Exact, shift: number): Exact {
  return shift >= 0 ? divideHalfUp(rescale(a, 0, shift), b) : divideHalfUp(a, rescale(b, 0, -shift));
}

export const arithmeticFunctions = [
  operator("+", "The sum.", sumType, { operator: js`+`, exact: addExact, decimal: (args) => aligned(addExact, args) }),
  operator("-", "The difference.", sumType, {
    operator: js`-`,
    exact: subtractExact,
    decimal: (args) => aligned(subtractExact, args),
  }),
  operator("*", "The product.", (a, b) => boundedDecimal(a.precision + b.precision + 1, a.scale + b.scale), {
    operator: js`*`,
    exact: multiplyExact,
    decimal: ([a, b]) => [js`${multiplyExact}(${a}, ${b})`, scaleOf(a) + scaleOf(b)],
  }),
  division("/", "The quotient, as a double or a decimal.", binaryTyping(quotientType, T.DOUBLE), {
    operator: js`/`,
    exact: divideHalfUp,
    decimal: ([a, b], { scale }) => [js`${divideDecimals}(${a}, ${b}, ${scale + scaleOf(b) - scaleOf(a)})`, scale],
  }),
  division(
    "%",
    "The remainder, with the sign of the dividend.",
    binaryTyping((a, b) =>
      boundedDecimal(Math.min(wholeDigits(a), wholeDigits(b)) + Math.max(a.scale, b.scale), Math.max(a.scale, b.scale)),
    ),
    { operator: js`%`, exact: remainderExact, decimal: (args) => aligned(remainderExact, args) },
  ),
  scalar({
    name: "negative",
    doc: "The number with its sign changed.",
    display: ([value]) => `(- ${value})`,
    expects: "a number",
    resolve: oneNumber,
    throws: true,
    emit: ([value], { call: { type, mode } }) => {
      if (T.isFloating(type)) return js`-${value}`;
      const negated = js`${subtractExact}(0, ${value})`;
      return type.kind === "decimal" ? negated : fitInteger(negated, type, mode.ansi);
    },
  }),
];

/** The type that a function of any number reads `type` as. */
export function numberType(type: T.DataType): T.DataType | undefined {
  return T.isNumeric(type) ? type : type.kind === "string" || type.kind === "null" ? T.DOUBLE : undefined;
}

export function oneNumber(args: Typed[]): Signature | undefined {
  const type = args.length === 1 ? numberType(args[0].type) : undefined;
  return type && { args: [type], returns: type };
}
