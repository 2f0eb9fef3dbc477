// Tells of the JSON members that arrive in a stream whose columns were found from its first files.
import type { DataType, Field } from "../../types/data-type.js";
import { holdsValue, type Shape } from "./json-shape.js";

const MAX_NAMED = 20;

/** The dotted paths of the members that hold a value and have no place in `type`. A string takes any JSON as its text. */
function pathsOutside({ item, members }: Shape, type: DataType): string[] {
  if (type.kind === "array") return item ? pathsOutside(item, type.element) : [];
  if (type.kind !== "struct") return [];
  const known = new Map(type.fields.map((each) => [each.name, each.type]));
  return [...(members ?? [])].flatMap(([name, member]) => {
    const own = known.get(name);
    if (own) return pathsOutside(member, own).map((path) => `${name}.${path}`);
    return holdsValue(member) ? [name] : [];
  });
}

/** No warning names a file, so that a session, which gives each warning once, does not repeat it for every batch. */
export function warnOfLaterMembers(
  shape: Shape,
  fields: Field[],
  folder: string,
  warn: (message: string) => void,
): void {
  const paths = pathsOutside(shape, { kind: "struct", fields }).sort();
  const remedy = "Give the stream a schema (--schema) to choose its columns.";
  for (const path of paths.slice(0, MAX_NAMED))
    warn(`${folder}: the member ${JSON.stringify(path)} is left out, as the stream's first files lacked it. ${remedy}`);
  if (paths.length > MAX_NAMED) warn(`${folder}: still more members are left out. ${remedy}`);
}
