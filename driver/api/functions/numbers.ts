// Functions of numbers and their bits.
import { call, type Column, columnExpression, type ColumnOrName, valueExpression } from "../column.js";
import { type Numeric, over, overNone, taking } from "./builder.js";

export const abs = over("abs");
export const negate = over("negative");
export const negative = over("negative");
export const positive = over("positive");
export const signum = over("signum");
export const sign = over("sign");
export const sqrt = over("sqrt");
export const cbrt = over("cbrt");
export const exp = over("exp");
export const expm1 = over("expm1");
export const ln = over("ln");
export const log10 = over("log10");
export const log2 = over("log2");
export const log1p = over("log1p");
export const factorial = over("factorial");
/**
 * The natural logarithm, or the logarithm to a base that is given first.
 *
 * @example
 * reviews.select(log("votes"), log(2, "votes"));
 */
export const log = taking<[value: Numeric] | [base: Numeric, value: Numeric]>("log");
export const pow = taking<[base: Numeric, exponent: Numeric]>("power");
export const power = taking<[base: Numeric, exponent: Numeric]>("power");
export const hypot = taking<[x: Numeric, y: Numeric]>("hypot");
export const pmod = taking<[dividend: Numeric, divisor: Numeric]>("pmod");
export const widthBucket = taking<[value: Numeric, from: Numeric, to: Numeric, buckets: Numeric]>("width_bucket");
export const pi = overNone("pi");
export const e = overNone("e");

/** Halves go away from zero. */
export const round = (value: ColumnOrName, scale = 0): Column =>
  call("round", columnExpression(value), valueExpression(scale));
/** Halves go to the even digit. */
export const bround = taking<[value: ColumnOrName, scale?: number]>("bround");
export const ceil = taking<[value: ColumnOrName, scale?: number]>("ceil");
export const ceiling = taking<[value: ColumnOrName, scale?: number]>("ceiling");
export const floor = taking<[value: ColumnOrName, scale?: number]>("floor");
export const rint = over("rint");

export const sin = over("sin");
export const cos = over("cos");
export const tan = over("tan");
export const cot = over("cot");
export const sec = over("sec");
export const csc = over("csc");
export const asin = over("asin");
export const acos = over("acos");
export const atan = over("atan");
export const sinh = over("sinh");
export const cosh = over("cosh");
export const tanh = over("tanh");
export const asinh = over("asinh");
export const acosh = over("acosh");
export const atanh = over("atanh");
export const degrees = over("degrees");
export const radians = over("radians");
export const atan2 = taking<[y: Numeric, x: Numeric]>("atan2");

/**
 * The try forms give null on overflow or division by zero.
 *
 * @example
 * reviews.select(tryDivide("helpful", "votes"));
 */
export const tryDivide = taking<[left: Numeric, right: Numeric]>("try_divide");
export const tryMod = taking<[left: Numeric, right: Numeric]>("try_mod");
export const tryAdd = taking<[left: Numeric, right: Numeric]>("try_add");
export const trySubtract = taking<[left: Numeric, right: Numeric]>("try_subtract");
export const tryMultiply = taking<[left: Numeric, right: Numeric]>("try_multiply");

export const bitwiseNot = over("~");
export const bitCount = over("bit_count");
export const bitGet = taking<[value: ColumnOrName, position: Numeric]>("bit_get");
export const getbit = taking<[value: ColumnOrName, position: Numeric]>("getbit");
export const shiftleft = taking<[value: ColumnOrName, bits: Numeric]>("shiftleft");
export const shiftright = taking<[value: ColumnOrName, bits: Numeric]>("shiftright");
export const shiftrightunsigned = taking<[value: ColumnOrName, bits: Numeric]>("shiftrightunsigned");
export const bin = over("bin");
export const hex = over("hex");
export const unhex = over("unhex");
export const conv = taking<[digits: ColumnOrName, fromBase: number, toBase: number]>("conv");
