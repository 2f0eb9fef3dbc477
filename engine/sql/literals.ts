// Numbers and typed literals, with the types that Spark gives them.
import { callOf, constant, type Expression } from "../plan/expression.js";
import * as T from "../types/data-type.js";
import { formatTimestamp, parseDate, parseTimestamp } from "../values/calendar.js";
import { parseDecimal } from "../values/decimal.js";
import { exact } from "../values/exact.js";
import { Text } from "../values/text.js";
import { UTC } from "../values/zone.js";
import type { Cursor } from "./cursor.js";

const INTEGERS: Record<string, [bits: number, type: T.DataType][]> = {
  "": [
    [32, T.INT],
    [64, T.LONG],
  ],
  Y: [[8, T.BYTE]],
  S: [[16, T.SHORT]],
  L: [[64, T.LONG]],
};

export const textLiteral = (text: string): Expression => constant(Text.of(text), T.STRING);

function decimalLiteral(digits: string): Expression | undefined {
  const [mantissa, exponent = "0"] = digits.split("E");
  const scale = Math.max(0, (mantissa.split(".")[1] ?? "").length - Number(exponent));
  const value = scale > T.MAX_PRECISION ? null : parseDecimal(digits, scale);
  const precision = Math.max(scale, String(value).replace("-", "").length);
  return value === null || precision > T.MAX_PRECISION ? undefined : constant(value, T.decimal(precision, scale));
}

function numberLiteral(digits: string, suffix: string): Expression | undefined {
  if (suffix === "D" || suffix === "F" || (suffix === "" && digits.includes("E"))) {
    const [value, type] = suffix === "F" ? [Math.fround(Number(digits)), T.FLOAT] : [Number(digits), T.DOUBLE];
    // The wire format has no negative zero.
    if (Object.is(value, -0)) {
      return { kind: "spelled", child: callOf("negative", constant(0, type)), spelling: ["-0.0"] };
    }
    return Number.isFinite(value) ? constant(value, type) : undefined;
  }
  if (suffix !== "BD" && /^-?\d+$/.test(digits)) {
    const value = BigInt(digits);
    const fitting = INTEGERS[suffix].find(([bits]) => BigInt.asIntN(bits, value) === value);
    if (fitting) return constant(exact(value), fitting[1]);
  }
  return suffix === "" || suffix === "BD" ? decimalLiteral(digits) : undefined;
}

/** The sign is part of the literal, so that the least int is an int. */
export function readNumber(cursor: Cursor, sign: "" | "-"): Expression {
  const token = cursor.next();
  const [digits, suffix = ""] = token.text.toUpperCase().split(/(BD|[LSYDF])$/);
  return (
    numberLiteral(sign + digits, suffix) ??
    cursor.reject(
      `the number ${sign}${token.text} does not fit its type. Use a wider one; past 38 digits, a double such as 1e40.`,
      token,
    )
  );
}

/** A literal such as DATE '2024-01-31', if one comes next. */
export function readTypedLiteral(cursor: Cursor): Expression | undefined {
  const token = cursor.peek(1);
  if (token.kind !== "string") return undefined;
  if (cursor.sees("TIMESTAMP_NTZ") || cursor.sees("TIME")) {
    cursor.unsupported(`the type ${cursor.peek().key}`, "Use TIMESTAMP.");
  }
  const type = cursor.acceptOneOf("DATE", "TIMESTAMP", "TIMESTAMP_LTZ", "X");
  if (!type) return undefined;
  const text = cursor.next().text.trim();
  const invalid = (example: string): never =>
    cursor.reject(`this is not a valid ${type} literal. Write it like ${type} '${example}'.`, token);
  if (type === "DATE") return constant(parseDate(text) ?? invalid("2024-01-31"), T.DATE);
  if (type === "X") {
    if (!/^[\da-f]*$/i.test(text)) invalid("1F");
    return constant(Text.over(new Uint8Array(Buffer.from(text.length % 2 ? `0${text}` : text, "hex"))), T.BINARY);
  }
  // A cast, because the instant depends on the session's time zone.
  const shown = formatTimestamp(parseTimestamp(text, UTC) ?? invalid("2024-01-31 12:00:00"), UTC);
  const child: Expression = { kind: "cast", child: textLiteral(text), type: T.TIMESTAMP, lenient: false };
  return { kind: "spelled", child, spelling: [`TIMESTAMP '${shown}'`] };
}
