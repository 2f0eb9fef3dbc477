// Spark's rules for the type in which values of two different types meet.
import * as T from "./data-type.js";

const PRECEDENCE = ["byte", "short", "int", "long", "float", "double"];
const INTEGRAL_DIGITS: Record<string, number> = { byte: 3, short: 5, int: 10, long: 20 };

/** The decimal type that holds every value of an integral or decimal type. */
export function asDecimal(type: T.DataType): T.DecimalType {
  return type.kind === "decimal" ? type : T.decimal(INTEGRAL_DIGITS[type.kind], 0);
}

function widerNumber(a: T.DataType, b: T.DataType, ansi: boolean): T.DataType {
  if (a.kind === "decimal" || b.kind === "decimal") {
    if (T.isFloating(a) || T.isFloating(b)) return T.DOUBLE;
    const [x, y] = [asDecimal(a), asDecimal(b)];
    const whole = Math.max(x.precision - x.scale, y.precision - y.scale);
    const scale = Math.max(0, Math.min(Math.max(x.scale, y.scale), T.MAX_PRECISION - whole));
    return T.decimal(whole + scale, scale);
  }
  const wider = PRECEDENCE.indexOf(a.kind) > PRECEDENCE.indexOf(b.kind) ? a : b;
  return ansi && wider.kind === "float" ? T.DOUBLE : wider;
}

function withString(other: T.DataType, ansi: boolean): T.DataType | undefined {
  if (T.isNested(other)) return undefined;
  if (!ansi) return other.kind === "boolean" || other.kind === "binary" ? undefined : T.STRING;
  if (T.isIntegral(other)) return T.LONG;
  return T.isNumeric(other) ? T.DOUBLE : other;
}

/** The common type of the branches of a conditional, or undefined when they have none. */
export function widerType(a: T.DataType, b: T.DataType, ansi: boolean): T.DataType | undefined {
  if (T.sameType(a, b) || b.kind === "null") return a;
  if (a.kind === "null") return b;
  if (T.isNumeric(a) && T.isNumeric(b)) return widerNumber(a, b, ansi);
  if (T.isTemporal(a) && T.isTemporal(b)) return T.TIMESTAMP;
  if (a.kind === "string") return withString(b, ansi);
  if (b.kind === "string") return withString(a, ansi);
  if (a.kind === "array" && b.kind === "array") {
    const element = widerType(a.element, b.element, ansi);
    return element && T.arrayOf(element);
  }
  if (a.kind === "map" && b.kind === "map") {
    const [key, value] = [widerType(a.key, b.key, ansi), widerType(a.value, b.value, ansi)];
    return key && value && T.mapOf(key, value);
  }
  if (a.kind === "struct" && b.kind === "struct" && a.fields.length === b.fields.length) {
    const members = a.fields.flatMap(({ name, type }, i) => {
      const wide = name.toLowerCase() === b.fields[i].name.toLowerCase() && widerType(type, b.fields[i].type, ansi);
      return wide ? T.field(name, wide) : [];
    });
    return members.length === a.fields.length ? T.structOf(members) : undefined;
  }
  return undefined;
}

export function widestType(types: T.DataType[], ansi: boolean): T.DataType | undefined {
  return types.reduce<T.DataType | undefined>((wide, type) => wide && widerType(wide, type, ansi), T.NULL);
}

/** Whether values of the type can be compared and sorted. */
export function isOrderable(type: T.DataType): boolean {
  if (type.kind === "array") return isOrderable(type.element);
  return type.kind === "struct" ? type.fields.every((member) => isOrderable(member.type)) : type.kind !== "map";
}

/** The type in which two values are compared. Structs are compared by position, whatever their members' names. */
export function comparisonType(a: T.DataType, b: T.DataType, ansi: boolean): T.DataType | undefined {
  if (a.kind === "struct" && b.kind === "struct" && a.fields.length === b.fields.length)
    return widerType(a, T.structOf(b.fields.map((member, i) => ({ ...member, name: a.fields[i].name }))), ansi);
  if (!ansi && (a.kind === "string") !== (b.kind === "string")) {
    const other = a.kind === "string" ? b : a;
    if (other.kind === "decimal") return T.DOUBLE;
    if (other.kind !== "null" && !T.isNested(other)) return other;
  }
  return widerType(a, b, ansi);
}

/** Whether a function that wants `to` accepts `from` without an explicit cast. */
export function castsImplicitly(from: T.DataType, to: T.DataType): boolean {
  if (from.kind === "null" || T.sameType(from, to)) return true;
  if (T.isNested(from) || T.isNested(to)) return false;
  if (from.kind === "string" || to.kind === "string") return true;
  return (T.isNumeric(from) && T.isNumeric(to)) || (T.isTemporal(from) && T.isTemporal(to));
}
