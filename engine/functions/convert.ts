// Converts one value from a type to another, by Spark's rules for CAST.
import * as T from "../types/data-type.js";
import { dateOf, formatDate, MICROS, parseDate, parseTimestamp, startOfDay } from "../values/calendar.js";
import { decimalToDouble, fitsPrecision, formatDecimal, parseDecimal, powerOfTen, rescale } from "../values/decimal.js";
import {
  bigEndianBytes,
  divideExact,
  type Exact,
  exact,
  fitsLong,
  floorDivide,
  MAX_LONG,
  MIN_LONG,
  multiplyExact,
  wrap,
} from "../values/exact.js";
import { formatValue } from "../values/format.js";
import { parseDouble, parseInteger, trimmed } from "../values/number-text.js";
import { Text } from "../values/text.js";
import type { Value } from "../values/value.js";
import type { Zone } from "../values/zone.js";
import { plainDay, plainWhole } from "./plain-casts.js";

/** Takes a present value of the source type. Null means that it has no equal in the target type. */
export type Converter = (value: never) => Value;

export interface Conversion {
  zone: Zone;
  /** ANSI mode is off: integers wrap around or saturate instead of having no equal. */
  legacy: boolean;
}

export const INTEGER_BITS: Record<string, number> = { byte: 8, short: 16, int: 32, long: 64 };

export function fitsInteger(value: Exact, bits: number): boolean {
  return bits === 64 ? fitsLong(value) : typeof value === "number" && (value << (32 - bits)) >> (32 - bits) === value;
}

export function truncate(value: number, bits: number, legacy: boolean): Exact | null {
  // Java saturates at the limits of int or long, and then drops the high bits for smaller types.
  const limit = bits === 64 ? 2 ** 63 : 2 ** 31;
  const within = bits === 64 ? Math.abs(value) <= limit : value > -limit - 1 && value < limit;
  if (!within && !legacy) return null;
  if (Number.isNaN(value)) return 0;
  if (value >= limit) return exact(BigInt(limit) - 1n);
  const whole = Math.trunc(Math.max(value, -limit)) + 0;
  return Number.isSafeInteger(whole) ? whole : BigInt(whole);
}

function toInteger(from: T.DataType, bits: number, { legacy }: Conversion): Converter | undefined {
  const fit = (value: Exact | null, wraps = legacy): Value =>
    value === null || fitsInteger(value, bits) ? value : wraps ? wrap(value, bits) : null;
  if (from.kind === "string")
    return (text: Text) => fit(plainWhole(text) ?? parseInteger(trimmed(text), legacy), false);
  if (from.kind === "boolean") return Number;
  if (from.kind === "timestamp") return (micros: Exact) => fit(floorDivide(micros, MICROS), false);
  if (from.kind === "decimal") return (value: Exact) => fit(divideExact(value, powerOfTen(from.scale)));
  if (T.isFloating(from)) return (value: number) => fit(truncate(value, bits, legacy));
  return T.isIntegral(from) ? (value: Exact) => fit(value) : undefined;
}

function toDouble(from: T.DataType): ((value: never) => number | null) | undefined {
  if (from.kind === "string") return (text: Text) => plainWhole(text) ?? parseDouble(trimmed(text));
  if (from.kind === "timestamp") return (micros: Exact) => Number(micros) / MICROS;
  if (from.kind === "decimal") return (value: Exact) => decimalToDouble(value, from.scale);
  return T.isNumeric(from) || from.kind === "boolean" ? Number : undefined;
}

function toDecimal(from: T.DataType, { precision, scale }: T.DecimalType): Converter | undefined {
  const fit = (value: Exact | null): Value => (value !== null && fitsPrecision(value, precision) ? value : null);
  if (from.kind === "string") return (text: Text) => fit(parseDecimal(trimmed(text), scale));
  if (from.kind === "boolean") return (value: boolean) => fit(rescale(Number(value), 0, scale));
  if (T.isFloating(from)) return (value: number) => fit(parseDecimal(String(value), scale));
  const source =
    from.kind === "decimal" ? from.scale : from.kind === "timestamp" ? 6 : T.isIntegral(from) ? 0 : undefined;
  return source === undefined ? undefined : (value: Exact) => fit(rescale(value, source, scale));
}

/** Spark reads a time without a date as that time today. */
function withDate(text: string, zone: Zone): string {
  if (!/^(T\d|\d\d?:)/.test(text)) return text;
  return `${formatDate(dateOf(Date.now() * 1000, zone))}T${text.replace(/^T/, "")}`;
}

function toTimestamp(from: T.DataType, { zone, legacy }: Conversion): Converter | undefined {
  if (from.kind === "string") return (text: Text) => parseTimestamp(withDate(trimmed(text), zone), zone);
  if (from.kind === "date") return (days: number) => startOfDay(days, zone);
  if (from.kind === "decimal")
    return (value: Exact) => divideExact(multiplyExact(value, MICROS), powerOfTen(from.scale));
  if (T.isFloating(from))
    return (seconds: number) => truncate(seconds * MICROS, 64, legacy && Number.isFinite(seconds));
  if (!T.isIntegral(from)) return undefined;
  return (seconds: Exact) => {
    const micros = multiplyExact(seconds, MICROS);
    return micros > MAX_LONG ? MAX_LONG : micros < MIN_LONG ? MIN_LONG : micros;
  };
}

function parseBoolean(text: Text): boolean | null {
  const word = trimmed(text);
  return /^(t|true|y|yes|1)$/i.test(word) ? true : /^(f|false|n|no|0)$/i.test(word) ? false : null;
}

/** As Java's BigDecimal prints itself: with an exponent below 0.000001. */
function scientificDecimal(value: Exact, scale: number): string {
  const digits = String(value).replace("-", "");
  const exponent = digits.length - 1 - scale;
  return exponent < -6 ? `${formatDecimal(value, digits.length - 1)}E${exponent}` : formatDecimal(value, scale);
}

/** The casts that ANSI mode refuses, or makes differently. */
function legacyConverter(from: T.DataType, to: T.DataType): Converter | undefined {
  if (from.kind === "decimal" && to.kind === "string")
    return (value: Exact) => Text.of(scientificDecimal(value, from.scale));
  if (from.kind === "date" && (to.kind === "boolean" || T.isNumeric(to))) return () => null;
  if (from.kind === "timestamp" && to.kind === "boolean") return (micros: Exact) => micros !== 0;
  if (from.kind === "boolean" && to.kind === "timestamp") return Number;
  if (!T.isIntegral(from) || to.kind !== "binary") return undefined;
  return (value: Exact) => Text.over(bigEndianBytes(value, INTEGER_BITS[from.kind] / 8));
}

/** Between two types that are not nested, or from any type to string. Undefined when Spark has no such cast. */
export function converter(from: T.DataType, to: T.DataType, conversion: Conversion): Converter | undefined {
  if (from.kind === "null" || T.sameType(from, to) || (T.isBytes(from) && T.isBytes(to))) return (value) => value;
  const legacy = conversion.legacy ? legacyConverter(from, to) : undefined;
  if (legacy) return legacy;
  switch (to.kind) {
    case "string":
      return (value) => Text.of(formatValue(value, from, conversion.zone));
    case "boolean":
      return from.kind === "string" ? parseBoolean : T.isNumeric(from) ? (value: Exact) => value !== 0 : undefined;
    case "double":
      return toDouble(from);
    case "float": {
      const wide = toDouble(from);
      return (
        wide &&
        ((value) => {
          const number = wide(value);
          return number === null ? null : Math.fround(number);
        })
      );
    }
    case "decimal":
      return toDecimal(from, to);
    case "date":
      if (from.kind === "string") return (text: Text) => plainDay(text) ?? parseDate(trimmed(text));
      return from.kind === "timestamp" ? (micros: Exact) => dateOf(micros, conversion.zone) : undefined;
    case "timestamp":
      return toTimestamp(from, conversion);
    default:
      return T.isIntegral(to) ? toInteger(from, INTEGER_BITS[to.kind], conversion) : undefined;
  }
}
