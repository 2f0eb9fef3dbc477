// Rounding to whole numbers and to decimal places.
import { type Code, js } from "../codegen/code.js";
import type { Typed } from "../plan/typed.js";
import { asDecimal } from "../types/coercion.js";
import * as T from "../types/data-type.js";
import { decimalToDouble, divideHalfEven, divideHalfUp, parseDecimal, powerOfTen, rescale } from "../values/decimal.js";
import { type Exact, floorDivide, subtractExact } from "../values/exact.js";
import { calling, invoke } from "./calling.js";
import { truncate } from "./convert.js";
import { constantOf, inCapitals, type Operand, scalar, type ScalarFunction, type Site } from "./define.js";
import { fitDecimal, fitInteger, numberType, overflow } from "./numbers.js";

/** Divides by a power of ten, rounding in one way or another. */
type Divide = (value: Exact, by: Exact) => Exact;

const ceilDivide: Divide = (value, by) => subtractExact(0, floorDivide(subtractExact(0, value), by));

/** More digits than a double prints with. */
const GUARD_DIGITS = 20;

/** Rounds the digits that the number prints as, so 2.675 gives 2.68. */
function roundDouble(value: number, scale: number, divide: Divide): number {
  const scaled = value * 10 ** scale;
  // Away from a half, the error of the product cannot change the result.
  if (scale >= 0 && scale <= 15 && Math.abs(scaled) < 1e12 && Math.abs(Math.abs(scaled % 1) - 0.5) > 1e-3)
    return decimalToDouble(Math.round(scaled) + 0, scale);
  const digits = parseDecimal(String(value), scale + GUARD_DIGITS);
  return digits === null ? value : Number(`${divide(digits, powerOfTen(GUARD_DIGITS))}e${-scale}`);
}

function roundedType(type: T.DataType, scale: number): T.DataType {
  if (type.kind !== "decimal") return type;
  const whole = type.precision - type.scale + 1;
  const kept = Math.min(type.scale, Math.max(scale, 0));
  return T.decimal(Math.min(T.MAX_PRECISION, scale < 0 ? Math.max(whole, 1 - scale) : whole + kept), kept);
}

/** Undefined unless the second argument is missing or a constant integer. */
function placesOf(args: Typed[]): number | undefined {
  if (args.length === 1) return 0;
  const places =
    args.length === 2 && (T.isIntegral(args[1].type) || args[1].type.kind === "null") ? constantOf(args[1]) : undefined;
  return places === undefined ? undefined : Number(places);
}

function roundExact(value: Operand, { args, type, mode }: Site["call"], divide: Divide): Code {
  const own = asDecimal(value.type).scale;
  const places = Math.max(-99, Math.min(placesOf(args) ?? 0, own));
  const rounded = invoke(rescale, invoke(divide, value, powerOfTen(own - places)), places, asDecimal(type).scale);
  return type.kind === "decimal" ? invoke(fitDecimal, rounded, type, mode.ansi) : fitInteger(rounded, type, mode.ansi);
}

function toNearest(name: string, halves: string, divide: Divide): ScalarFunction {
  return scalar({
    name,
    doc: `The number rounded to some decimal places, 0 by default. Halves go ${halves}.`,
    display: ([value, scale = "0"]) => `${name}(${value}, ${scale})`,
    expects: "a number, and a constant number of places",
    resolve: (args) => {
      const places = placesOf(args);
      const type = places === undefined ? undefined : numberType(args[0].type);
      return type && { args: [type, args[1]?.type], returns: roundedType(type, places ?? 0) };
    },
    throws: ({ type, mode }) => mode.ansi && !T.isFloating(type),
    givesNull: true,
    emit: ([value], { call }) => {
      if (!T.isFloating(call.type)) return roundExact(value, call, divide);
      const rounded = invoke(roundDouble, value, placesOf(call.args), divide);
      return call.type.kind === "float" ? js`Math.fround(${rounded})` : rounded;
    },
  });
}

/** The decimal type that Spark reads a number as when it is rounded up or down to some places. */
function decimalFor(type: T.DataType): T.DecimalType {
  return type.kind === "float" ? T.decimal(14, 7) : type.kind === "double" ? T.decimal(30, 15) : asDecimal(type);
}

const toLong = (value: number, ansi: boolean): Exact =>
  truncate(value, 64, !ansi || Number.isNaN(value)) ?? overflow(T.LONG);

function directed(
  name: string,
  aliases: string[],
  direction: string,
  whole: (value: number) => number,
  divide: Divide,
): ScalarFunction {
  return scalar({
    name,
    aliases,
    doc: `The number rounded ${direction}, to a whole number or to some decimal places.`,
    display: (args, called = name) =>
      args.length === 1 ? inCapitals(name)(args, called) : `${called}(${args.join(", ")})`,
    expects: "a number, and a constant number of places",
    resolve: (args) => {
      const places = placesOf(args);
      const type = places === undefined ? undefined : numberType(args[0].type);
      if (!type) return undefined;
      if (args.length === 2)
        return { args: [decimalFor(type), args[1].type], returns: roundedType(decimalFor(type), places ?? 0) };
      return {
        args: [type],
        returns: type.kind !== "decimal" ? T.LONG : type.scale === 0 ? type : roundedType(type, 0),
      };
    },
    throws: ({ args, mode }) => mode.ansi && (args.length === 2 || T.isFloating(args[0].type)),
    givesNull: ({ args }) => args.length === 2,
    emit: ([value], { call }) =>
      T.isFloating(value.type) ? invoke(toLong, invoke(whole, value), call.mode.ansi) : roundExact(value, call, divide),
  });
}

function nearestEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

export const roundingFunctions = [
  toNearest("round", "away from zero", divideHalfUp),
  toNearest("bround", "to the even digit", divideHalfEven),
  directed("ceil", ["ceiling"], "up", Math.ceil, ceilDivide),
  directed("floor", [], "down", Math.floor, floorDivide),
  scalar({
    name: "rint",
    doc: "The nearest whole double. Halves go to the even one.",
    args: [T.DOUBLE],
    returns: T.DOUBLE,
    emit: calling(nearestEven),
  }),
];
