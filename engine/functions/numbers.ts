// What every function of numbers shares: the types of operands and results, and what happens on overflow.
import { type Code, js } from "../codegen/code.js";
import { fail } from "../errors.js";
import type { Typed } from "../plan/typed.js";
import { asDecimal } from "../types/coercion.js";
import * as T from "../types/data-type.js";
import { divideHalfUp, fitsPrecision, rescale } from "../values/decimal.js";
import { type Exact, fitsLong, wrap } from "../values/exact.js";
import { INTEGER_BITS } from "./convert.js";
import type { Signature } from "./define.js";

const ANSI_OFF = "or set spark.sql.ansi.enabled to false";

export function overflow(type: T.DataType): never {
  return fail(`A result is too large for ${T.typeName(type)}. Cast the operands to a wider type, ${ANSI_OFF}.`);
}

export function divideByZero(): never {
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

/** `a / b` rounded half up, where the quotient of the unscaled values must gain `shift` digits. */
export function divideDecimals(a: Exact, b: Exact, shift: number): Exact {
  return shift >= 0 ? divideHalfUp(rescale(a, 0, shift), b) : divideHalfUp(a, rescale(b, 0, -shift));
}

/** The type that a function of any number reads `type` as. */
export function numberType(type: T.DataType): T.DataType | undefined {
  return T.isNumeric(type) ? type : type.kind === "string" || type.kind === "null" ? T.DOUBLE : undefined;
}

export function oneNumber(args: Typed[]): Signature | undefined {
  const type = args.length === 1 ? numberType(args[0].type) : undefined;
  return type && { args: [type], returns: type };
}
