// CAST and TRY_CAST. The target is the type of the call, so the analyzer builds these calls itself.
import { js } from "../codegen/code.js";
import { bug, fail } from "../errors.js";
import type { Typed } from "../plan/typed.js";
import type { Mode } from "../settings.js";
import { asDecimal } from "../types/coercion.js";
import * as T from "../types/data-type.js";
import { formatValue } from "../values/format.js";
import type { Value } from "../values/value.js";
import { sessionZone } from "../values/zone.js";
import { converter, INTEGER_BITS } from "./convert.js";
import { scalar, type ScalarFunction } from "./define.js";

type Caster = (value: Value) => Value;

function nestedCaster(from: T.DataType, to: T.DataType, mode: Mode, lenient: boolean): Caster | undefined {
  const [source, target] = [T.storageType(from), T.storageType(to)];
  if (from.kind !== to.kind) return undefined;
  // A key that cannot be cast would become null, which no key may be.
  if (
    from.kind === "map" &&
    to.kind === "map" &&
    (lenient || !mode.ansi) &&
    from.key.kind === "string" &&
    !T.isBytes(to.key)
  )
    return undefined;
  if (source.kind === "array" && target.kind === "array") {
    const item = caster(source.element, target.element, mode, lenient);
    return item && ((items) => items && (items as Value[]).map(item));
  }
  if (source.kind !== "struct" || target.kind !== "struct" || source.fields.length !== target.fields.length)
    return undefined;
  const members = source.fields.flatMap((member, i) => caster(member.type, target.fields[i].type, mode, lenient) ?? []);
  if (members.length < source.fields.length) return undefined;
  return (struct) => struct && (struct as Value[]).map((member, i) => members[i](member));
}

/** A cast of single values, null included. Undefined when the types allow none. */
export function caster(from: T.DataType, to: T.DataType, mode: Mode, lenient: boolean): Caster | undefined {
  if (T.isNested(to) && from.kind !== "null") return nestedCaster(from, to, mode, lenient);
  const zone = sessionZone(mode.zone);
  const convert = converter(from, to, { zone, legacy: !mode.ansi && !lenient });
  if (!convert) return undefined;
  return function cast(value) {
    if (value === null) return null;
    const converted = convert(value as never);
    if (converted !== null || lenient || !mode.ansi) return converted;
    if (to.kind === "decimal" && typeof value === "number" && !Number.isFinite(value)) return null;
    const shown = formatValue(value, from, zone).slice(0, 100);
    return fail(
      `The ${T.typeName(from)} value "${shown}" cannot be cast to ${T.typeName(to)}${T.isNumeric(to) && from.kind !== "string" ? ": it is out of range" : ""}. ` +
        "Correct the value, or use try_cast to get null in its place.",
    );
  };
}

/** Whether every value of `from` has an equal in `to`. */
function alwaysSucceeds(from: T.DataType, to: T.DataType): boolean {
  if (to.kind === "string" || from.kind === "null" || (T.isTemporal(from) && T.isTemporal(to))) return true;
  if (T.isIntegral(from) && T.isIntegral(to)) return INTEGER_BITS[from.kind] <= INTEGER_BITS[to.kind];
  if (to.kind === "decimal" && (from.kind === "decimal" || T.isIntegral(from))) {
    const { precision, scale } = asDecimal(from);
    return scale <= to.scale && precision - scale <= to.precision - to.scale;
  }
  return (T.isNumeric(from) && T.isFloating(to)) || (from.kind === "boolean" && T.isIntegral(to));
}

function mayFailToCast({ args, type }: { args: Typed[]; type: T.DataType }): boolean {
  return !alwaysSucceeds(args[0].type, type);
}

function defineCast(name: string, doc: string, lenient: boolean): ScalarFunction {
  return scalar({
    name,
    doc,
    expects: "the form CAST(value AS type)",
    resolve: () => undefined,
    throws: (call) => !lenient && call.mode.ansi && mayFailToCast(call),
    givesNull: mayFailToCast,
    emit: ([value], { call: { type, mode } }) => {
      const from = value.type;
      if (T.isIntegral(from) && T.isIntegral(type) && alwaysSucceeds(from, type)) return value;
      if ((T.isIntegral(from) || T.isFloating(from)) && type.kind === "double") return js`Number(${value})`;
      if (from.kind === "boolean" && T.isIntegral(type)) return js`(${value} ? 1 : 0)`;
      const general = js`${caster(from, type, mode, lenient) ?? bug("An unchecked cast reached code generation")}(${value})`;
      const mayBeInt = type.kind === "int" && (T.isFloating(from) || from.kind === "long");
      return mayBeInt
        ? js`(typeof ${value} === "number" && (${value} | 0) === ${value} ? ${value} | 0 : ${general})`
        : general;
    },
  });
}

export const cast = defineCast("cast", "The value as another type.", false);
export const tryCast = defineCast("try_cast", "The value as another type, or null when it has no equal there.", true);

export const castFunctions = [cast, tryCast];

/** `value` as the type `to`; the same node when it has that type already. */
export function castTo(value: Typed, to: T.DataType, mode: Mode, lenient = false): Typed {
  if (T.sameType(value.type, to)) return value;
  if (!caster(value.type, to, mode, lenient)) {
    fail(
      `A value of type ${T.typeName(value.type)} cannot be cast to ${T.typeName(to)}. Convert it with a function instead.`,
    );
  }
  const args = [value];
  const nullable = value.nullable || mayFailToCast({ args, type: to });
  return { kind: "call", name: lenient ? "try_cast" : "cast", args, type: to, nullable, mode };
}
