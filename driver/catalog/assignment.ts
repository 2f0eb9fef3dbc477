// Spark's ANSI store assignment: which values a column accepts, and how they are converted.
import { fail } from "../../engine/errors.js";
import type { Expression } from "../../engine/plan/expression.js";
import * as T from "../../engine/types/data-type.js";
import { called, textLiteral } from "./plans.js";

function isAssignable(from: T.DataType, to: T.DataType): boolean {
  if (from.kind === "null") return true;
  if (from.kind === "array" && to.kind === "array") return isAssignable(from.element, to.element);
  if (from.kind === "map" && to.kind === "map")
    return isAssignable(from.key, to.key) && isAssignable(from.value, to.value);
  if (from.kind === "struct" && to.kind === "struct") {
    const members = to.fields;
    return (
      from.fields.length === members.length && from.fields.every(({ type }, i) => isAssignable(type, members[i].type))
    );
  }
  return (
    from.kind === to.kind ||
    (to.kind === "string" && !T.isNested(from)) ||
    (T.isNumeric(from) && T.isNumeric(to)) ||
    (T.isTemporal(from) && T.isTemporal(to))
  );
}

/** A cast that fails on a value that does not fit, even when ANSI mode is off. */
export function strictCast(value: Expression, { name, type }: T.Field, ansi: boolean): Expression {
  const cast: Expression = { kind: "cast", child: value, type, lenient: !ansi };
  if (ansi) return cast;
  const lost = called("and", called("isnotnull", value), called("isnull", cast));
  const message = `A value does not fit the ${T.typeName(type)} column "${name}". Filter it out, or use try_cast.`;
  return called("if", lost, called("raise_error", textLiteral(message)), cast);
}

/** `value`, which has the type `from`, as a value of `column`. */
export function assigned(value: Expression, from: T.DataType, column: T.Field, ansi: boolean): Expression {
  if (T.sameType(from, column.type)) return value;
  if (!isAssignable(from, column.type)) {
    const [given, wanted] = [from, column.type].map(T.typeName);
    fail(
      `The column "${column.name}" is ${wanted}, and a ${given} cannot safely be stored in it. Cast the value to ${wanted}.`,
    );
  }
  return strictCast(value, column, ansi || from.kind === "null" || column.type.kind === "string");
}
