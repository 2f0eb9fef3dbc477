// Operations on the bits of integers, in two's complement.
import { type Code, js } from "../codegen/code.js";
import { fail } from "../errors.js";
import { widestType } from "../types/coercion.js";
import * as T from "../types/data-type.js";
import { type Exact, exact, subtractExact, wrap } from "../values/exact.js";
import { calling, invoke } from "./calling.js";
import { INTEGER_BITS } from "./convert.js";
import { asGiven, infix, scalar, type ScalarFunction } from "./define.js";

const isSmall = (value: Code): Code => js`(typeof ${value} === "number" && (${value} | 0) === ${value})`;

/** `a OPERATOR b` on two integers of up to 64 bits. */
export const bitwise = (a: Code, operator: Code, b: Code): Code =>
  js`(${isSmall(a)} && ${isSmall(b)} ? ${a} ${operator} ${b} : ${exact}(BigInt(${a}) ${operator} BigInt(${b})))`;

function combining(name: string, doc: string, operator: Code): ScalarFunction {
  return scalar({
    name,
    doc,
    display: infix(name),
    expects: "two integers",
    resolve: (args, { ansi }) => {
      const wide =
        args.length === 2
          ? widestType(
              args.map((arg) => arg.type),
              ansi,
            )
          : undefined;
      const returns = wide?.kind === "null" ? T.INT : wide;
      return returns && T.isIntegral(returns) ? { args: [returns, returns], returns } : undefined;
    },
    emit: ([a, b]) => bitwise(a, operator, b),
  });
}

function shifting(
  name: string,
  symbol: string,
  doc: string,
  operator: Code,
  long: (value: bigint, by: bigint) => bigint,
): ScalarFunction {
  // A shuffle of ids shifts each of them to the right, which needs no bigint.
  const divides = symbol === ">>";
  const shiftLong = (value: Exact, by: number): Exact =>
    divides && typeof value === "number" && (by & 63) < 31
      ? Math.floor(value / (1 << by))
      : wrap(long(BigInt(value), BigInt(by & 63)), 64);
  return scalar({
    name,
    aliases: [symbol],
    doc,
    display: (args, called) => (called === symbol ? infix(symbol)(args) : `${name}(${args.join(", ")})`),
    expects: "an integer and a number of bits",
    resolve: (args) => {
      const returns = args[0]?.type.kind === "long" ? T.LONG : T.INT;
      return args.length === 2 ? { args: [returns, T.INT], returns } : undefined;
    },
    emit: ([value, by]) =>
      value.type.kind === "long" ? invoke(shiftLong, value, by) : js`(${value} ${operator} ${by}) | 0`,
  });
}

export const unsigned = (value: Exact): bigint => BigInt.asUintN(64, BigInt(value));

function bitAt(value: Exact, position: number, bits: number): number {
  if (position < 0 || position >= bits) fail(`There is no bit ${position}. Give a position from 0 to ${bits - 1}.`);
  return Number((BigInt(value) >> BigInt(position)) & 1n);
}

export const bitFunctions = [
  combining("&", "The bits that are set in both.", js`&`),
  combining("|", "The bits that are set in either.", js`|`),
  combining("^", "The bits that are set in only one.", js`^`),
  scalar({
    name: "~",
    doc: "The integer with every bit flipped.",
    display: ([value]) => `~${value}`,
    ...asGiven("an integer", [1, 1], ([type]) => (type.kind === "null" ? T.INT : T.isIntegral(type) && type)),
    emit: ([value]) => invoke(subtractExact, -1, value),
  }),
  shifting("shiftleft", "<<", "The bits moved left.", js`<<`, (value, by) => value << by),
  shifting("shiftright", ">>", "The bits moved right, keeping the sign.", js`>>`, (value, by) => value >> by),
  shifting(
    "shiftrightunsigned",
    ">>>",
    "The bits moved right, with zeros moved in.",
    js`>>>`,
    (value, by) => unsigned(value) >> by,
  ),
  scalar({
    name: "bit_count",
    doc: "The number of bits that are set, with the integer taken as 64 bits.",
    ...asGiven(
      "an integer or a boolean",
      [1, 1],
      ([type]) => (T.isIntegral(type) || type.kind === "boolean" || type.kind === "null") && T.INT,
    ),
    emit: calling((value: Exact) => unsigned(value).toString(2).replaceAll("0", "").length),
  }),
  scalar({
    name: "bit_get",
    aliases: ["getbit"],
    doc: "The bit at a position, counted from 0 at the lowest.",
    ...asGiven("an integer and a position", [2, 2], (types) => types.every(T.isIntegral) && T.BYTE),
    throws: true,
    emit: ([value, position]) => invoke(bitAt, value, position, INTEGER_BITS[value.type.kind]),
  }),
];
