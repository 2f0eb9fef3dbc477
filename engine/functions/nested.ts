// Reaching into structs, arrays, maps and vectors. The analyzer writes these calls for `a.b` and `a[b]`.
import { type Code, js } from "../codegen/code.js";
import type { ListColumn, StructColumn } from "../columns/column.js";
import { valueAt } from "../columns/read.js";
import { isValid } from "../columns/validity.js";
import { sizeAt, type Vectors, vectorsOf } from "../columns/vectors.js";
import { fail } from "../errors.js";
import { arrayOf, DOUBLE, INT } from "../types/data-type.js";
import { compareValues, type Value } from "../values/value.js";
import { asGiven, constantOf, Operand, scalar, type Site, type Statements } from "./define.js";

function outside(index: number, size: number, ansi: boolean): null {
  return ansi ? fail(`The index ${index} is outside a value of ${size} items. Check its size first.`) : null;
}

function itemOf(items: Value[], index: number, ansi: boolean): Value {
  return index >= 0 && index < items.length ? items[index] : outside(index, items.length, ansi);
}

export function valueFor(entries: Value[][], key: Value): Value {
  return entries.find((entry) => compareValues(entry[0], key) === 0)?.[1] ?? null;
}

function componentOf(
  [dense, size, indices, values]: [number, number, number[], number[]],
  index: number,
  ansi: boolean,
): Value {
  if (dense) return itemOf(values, index, ansi);
  return index >= 0 && index < size ? (values[indices.indexOf(index)] ?? 0) : outside(index, size, ansi);
}

function itemAt({ offsets, items }: ListColumn, row: number, index: number, ansi: boolean): Value {
  const size = offsets[row + 1] - offsets[row];
  return index >= 0 && index < size ? valueAt(items, offsets[row] + index) : outside(index, size, ansi);
}

function memberAt({ members }: StructColumn, row: number, index: number): Value {
  return valueAt(members[index], row);
}

function componentAt(vectors: Vectors, row: number, index: number, ansi: boolean): number | null {
  if (index < 0 || index >= sizeAt(vectors, row)) return outside(index, sizeAt(vectors, row), ansi);
  if (vectors.dense[row]) return vectors.values[vectors.offsets[row] + index];
  const place = vectors.indices.subarray(vectors.indexOffsets[row], vectors.indexOffsets[row + 1]).indexOf(index);
  return place < 0 ? 0 : vectors.values[vectors.offsets[row] + place];
}

/** When the container is null, and how to read a part of it. A column is read in place. */
function access(out: Statements, { args: [container], mode }: Site["call"], key: Operand): [isNull: Code, part: Code] {
  const { kind } = container.type;
  const column = kind === "map" ? undefined : out.column(container);
  if (column) {
    const source = kind === "vector" ? out.hoist(js`${vectorsOf}(${column})`) : column;
    const read = kind === "vector" ? componentAt : kind === "array" ? itemAt : memberAt;
    let part = js`${read}(${source}, i, ${key}, ${mode.ansi})`;
    if (kind === "vector") {
      const [dense, offsets, values] = [js`dense`, js`offsets`, js`values`].map((name) =>
        out.hoist(js`${source}.${name}`),
      );
      part = js`${dense}[i] === 1 && ${key} >= 0 && ${offsets}[i] + ${key} < ${offsets}[i + 1] ? ${values}[${offsets}[i] + ${key}] : ${part}`;
    }
    return [js`!${isValid}(${column}.validity, i)`, part];
  }
  const value = out.evaluate(container);
  const read = kind === "vector" ? componentOf : kind === "map" ? valueFor : itemOf;
  return [value.isNull ?? js`false`, js`${read}(${value}, ${key}, ${mode.ansi})`];
}

/** What `a.b` means when `a` is an array of structs. */
export const memberOfEach = scalar({
  name: "[].member",
  doc: "One member of each struct in an array.",
  ...asGiven(
    "an array of structs and a constant index",
    [2, 2],
    ([type], [, index]) =>
      type.kind === "array" &&
      type.element.kind === "struct" &&
      arrayOf(type.element.fields[Number(constantOf(index))].type),
  ),
  emit: ([structs, index]) => js`${structs}.map((struct) => struct && struct[${index}])`,
});

export const nestedFunctions = [
  scalar({
    name: "[]",
    doc: "The item of an array or vector at an index from 0, the value of a map for a key, or the member of a struct.",
    expects: "an array and an index, or a map and a key",
    resolve: ([{ type }, key]) => {
      if (type.kind === "array") return { args: [type, INT], returns: type.element };
      if (type.kind === "vector") return { args: [type, INT], returns: DOUBLE };
      if (type.kind === "map") return { args: [type, type.key], returns: type.value };
      if (type.kind === "struct" && key.kind === "literal")
        return { args: [type, INT], returns: type.fields[Number(key.value)].type };
      return undefined;
    },
    throws: true,
    nullable: () => true,
    control: (out, { call }) => {
      const key = out.evaluate(call.args[1]);
      const [isNull, part] = access(out, call, key);
      const [result, value] = [out.variable(call.type), out.fresh()];
      out.block(js`if (!(${isNull} || ${key.isNull ?? js`false`}))`, () => {
        out.line(js`const ${value} = ${part};`);
        out.block(js`if (${value} !== null)`, () => out.assign(result, new Operand(value, undefined, call.type)));
      });
      return result;
    },
  }),
];
