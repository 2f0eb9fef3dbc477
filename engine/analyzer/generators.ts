// The functions that give several rows for one: explode, posexplode, inline, their outer forms, stack and json_tuple.
import { fail } from "../errors.js";
import { callScalar } from "../functions/registry.js";
import { literal, named, type Named, newAttribute, reference, type Typed } from "../plan/typed.js";
import type { Mode } from "../settings.js";
import { field, INT, NULL, STRING, typeName } from "../types/data-type.js";
import { Text } from "../values/text.js";
import type { Deferred } from "./deferred.js";
import { structOfColumns } from "./special-calls.js";

/** The array of structs whose rows `stack(count, ...values)` gives. */
function stacked([count, ...values]: Typed[], mode: Mode): Typed {
  const rows = count?.kind === "literal" && count.type.kind === "int" ? Number(count.value) : 0;
  if (rows < 1 || values.length === 0)
    fail("stack takes a constant number of rows above 0, and then values. Change the call.");
  const width = Math.ceil(values.length / rows);
  const row = (index: number): Typed =>
    structOfColumns(
      Array.from({ length: width }, (_, i) => [`col${i}`, values[index * width + i] ?? literal(null, NULL)]),
      mode,
    );
  return callScalar(
    "array",
    Array.from({ length: rows }, (_, index) => row(index)),
    mode,
  );
}

function withNames(generator: string, columns: [string, Typed][], names: string[]): Named[] {
  if (names.length > 0 && names.length !== columns.length) {
    fail(`${generator} gives ${columns.length} columns here, but has ${names.length} names. Give a name for each.`);
  }
  return columns.map(([own, value], i) => named(names[i] ?? own, value));
}

/** It gives exactly one row for each, so it needs no node. */
export function jsonTuple([json, ...keys]: Typed[], names: string[], mode: Mode): Named[] {
  if (keys.length === 0) fail("json_tuple takes JSON text and at least one key. Add a key.");
  const columns = keys.map((key, i): [string, Typed] => {
    if (key.kind !== "literal" || !(key.value instanceof Text) || /^\*?$|['?]/.test(String(key.value))) {
      return fail("json_tuple with a key that is not a plain constant string is not supported. Use from_json.");
    }
    return [
      `c${i}`,
      callScalar("get_json_object", [json, literal(Text.of(`$['${String(key.value)}']`), STRING)], mode),
    ];
  });
  return withNames("json_tuple", columns, names);
}

/** The node of a generator, and its columns. `names` replace their own, unless there are none. */
export function deferGenerator(
  name: string,
  args: Typed[],
  names: string[],
  keepsEmpty: boolean,
  mode: Mode,
): [Deferred, Named[]] {
  const inputs = name === "stack" ? [stacked(args, mode)] : args;
  const [outer, withPosition] = [keepsEmpty || name.endsWith("_outer"), name.startsWith("pos")];
  const spreads = !name.includes("explode");
  const type = inputs.length === 1 ? inputs[0].type : NULL;
  const items =
    type.kind === "array"
      ? [field("col", type.element)]
      : type.kind === "map"
        ? [field("key", type.key, outer), field("value", type.value)]
        : [];
  if (items.length === 0 || (spreads && (type.kind !== "array" || type.element.kind !== "struct"))) {
    const given = args.map((arg) => typeName(arg.type)).join(", ");
    fail(
      `${name} takes ${spreads ? "an array of structs" : "an array or a map"}, but was given (${given}). Change the argument.`,
    );
  }
  const generated = [...(withPosition ? [field("pos", INT, outer)] : []), ...items].map(newAttribute);
  const [item] = generated;
  const columns: [string, Typed][] =
    spreads && item.type.kind === "struct"
      ? item.type.fields.map((member, i) => [member.name, callScalar("[]", [reference(item), literal(i, INT)], mode)])
      : generated.map((column) => [column.name, reference(column)]);
  const deferred: Deferred = {
    attributes: generated,
    inputs,
    rank: "3",
    attach: (child, [input]) => ({ kind: "generate", child, input, generated, withPosition, outer }),
  };
  return [deferred, withNames(name, columns, names)];
}
