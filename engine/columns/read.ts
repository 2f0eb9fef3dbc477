// Reads single values out of a column, for nested types and for the edges of the engine.
import { loadExact } from "../values/exact.js";
import { Text } from "../values/text.js";
import type { Value } from "../values/value.js";
import type { BytesColumn, Column } from "./column.js";
import { isValid } from "./validity.js";

/** Points `text` at a row that is known to have a value. */
export function textAt(column: BytesColumn, row: number, text: Text): Text {
  const entry = column.codes === null ? row : column.codes[row];
  return text.point(column.bytes, column.offsets[entry], column.offsets[entry + 1]);
}

export function valueAt(column: Column, row: number): Value {
  if (!isValid(column.validity, row)) return null;
  switch (column.layout) {
    case "fixed":
      return column.boolean ? column.values[row] !== 0 : column.values[row];
    case "wide":
      return loadExact(column.words, row * column.width, column.width);
    case "bytes":
      return textAt(column, row, new Text());
    case "list":
      return valuesOf(column.items, column.offsets[row], column.offsets[row + 1]);
    case "struct":
      return column.members.map((member) => valueAt(member, row));
  }
}

export function valuesOf(column: Column, start = 0, end = column.length): Value[] {
  const values: Value[] = [];
  for (let row = start; row < end; row++) values.push(valueAt(column, row));
  return values;
}
