// Spark's ANSI store assignment: which values a column accepts, and how they are converted.
import { fail } from "../../engine/errors.js";
import { textLiteral } from "../../engine/sql/literals.js";
import { callOf, type Expression } from "../../engine/plan/expression.js";
import { widerType } from "../../engine/types/coercion.js";
import * as T from "../../engine/types/data-type.js";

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

const castOf = (child: Expression, type: T.DataType, lenient = false): Expression => ({
  kind: "cast",
  child,
  type,
  lenient,
});

/** A cast of a single value that fails when it does not fit, even with ANSI mode off, and names the column. */
export function strictCast(value: Expression, { name, type }: T.Field): Expression {
  const cast = castOf(value, type, true);
  const lost = callOf("and", callOf("isnotnull", value), callOf("isnull", cast));
  const rest = ` does not fit the ${T.typeName(type)} column "${name}". Filter it out, or use try_cast.`;
  const message = callOf("concat", textLiteral("The value "), castOf(value, T.STRING), textLiteral(rest));
  return callOf("if", lost, callOf("raise_error", message), cast);
}

const leavesOf = (type: T.DataType): T.DataType[] => {
  const stored = T.storageType(type);
  if (stored.kind === "array") return leavesOf(stored.element);
  return stored.kind === "struct" ? stored.fields.flatMap((member) => leavesOf(member.type)) : [stored];
};

/** Whether a number somewhere inside `from` becomes a number of a type that is not simply wider. */
function mayOverflow(from: T.DataType, to: T.DataType): boolean {
  const [given, wanted] = [from, to].map(leavesOf);
  if (given.length !== wanted.length) return given.some(T.isNumeric);
  return given.some(
    (leaf, i) =>
      T.isNumeric(leaf) && T.isNumeric(wanted[i]) && !T.sameType(widerType(leaf, wanted[i], false) ?? leaf, wanted[i]),
  );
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
  if (!T.isNested(from))
    return T.isNumeric(from) && T.isNumeric(column.type) ? strictCast(value, column) : castOf(value, column.type);
  if (!ansi && mayOverflow(from, column.type))
    fail(
      `Numbers inside the column "${column.name}" could overflow unseen with ANSI mode off. Cast the value to ${T.typeName(column.type)}.`,
    );
  return castOf(value, column.type);
}
