// Reaching into structs, arrays and maps: `a.b` and `a[b]`.
import { fail } from "../errors.js";
import { callScalar } from "../functions/registry.js";
import { literal, type Typed } from "../plan/typed.js";
import type { Mode } from "../settings.js";
import { type DataType, type Field, INT, STRING, typeName } from "../types/data-type.js";
import { Text } from "../values/text.js";
import { requireField } from "./names.js";

/** The members of a struct, or of the structs in an array. */
export function membersOf(type: DataType): Field[] | undefined {
  const holder = type.kind === "array" ? type.element : type;
  return holder.kind === "struct" ? holder.fields : undefined;
}

export function memberOf(value: Typed, name: string, mode: Mode): Typed {
  const { type } = value;
  if (type.kind === "map") return callScalar("[]", [value, literal(Text.of(name), STRING)], mode);
  const members =
    membersOf(type) ?? fail(`A value of type ${typeName(type)} has no member "${name}". Only structs have members.`);
  const index = literal(members.indexOf(requireField(members, name)), INT);
  return callScalar(type.kind === "array" ? "[].member" : "[]", [value, index], mode);
}

/** Whether `value[key]` names a member, rather than an item or a map's key. */
export const namesMember = ({ type }: Typed, key: Typed): boolean =>
  type.kind === "struct" || (membersOf(type) !== undefined && key.kind === "literal" && key.type.kind === "string");

export function extractFrom(value: Typed, key: Typed, mode: Mode): Typed {
  if (!namesMember(value, key)) return callScalar("[]", [value, key], mode);
  return key.kind === "literal"
    ? memberOf(value, String(key.value), mode)
    : fail("A struct's member must be named by a constant string.");
}
