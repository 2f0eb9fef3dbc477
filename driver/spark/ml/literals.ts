// Parameters as Spark's ML commands take them, and what its models answer as plain arrays.
import { STRING, VECTOR } from "../../../engine/types/data-type.js";
import type { Message } from "../../../proto/spark/messages.js";
import { typeToSpark } from "../types.js";

export type ParamValue = string | number | boolean | readonly string[] | Float64Array;
export type Params = Record<string, ParamValue | undefined>;

/** A literal that the server sent. A number that is zero is there all the same, as each is a member of a `oneof`. */
export interface Answer {
  byte?: number;
  int?: number;
  long?: string;
  double?: number;
  boolean?: boolean;
  string?: string;
  array?: { items: Answer[] };
  struct?: { members: Answer[] };
  packed?: { ints?: { values: number[] }; doubles?: { values: number[] } };
}

/** A Float64Array is a dense vector. Spark converts a number to the type that its parameter has. */
export function literalOf(value: ParamValue): Message {
  if (typeof value === "string") return { string: value };
  if (typeof value === "boolean") return { boolean: value };
  if (typeof value === "number") return Number.isSafeInteger(value) ? { long: value } : { double: value };
  if (!(value instanceof Float64Array))
    return { array: { element: typeToSpark(STRING), items: value.map((string) => ({ string })) } };
  const none = { null: { null: {} } };
  const members = [{ byte: 1 }, none, none, { packed: { doubles: { values: Array.from(value) } } }];
  return { struct: { type: typeToSpark(VECTOR), members } };
}

/** Those that are undefined keep Spark's defaults. */
export function paramsOf(params: Params): Message {
  const given = Object.entries(params).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, literalOf(value)]],
  );
  return { values: Object.fromEntries(given) };
}

export const numberOf = ({ byte, int, long, double }: Answer): number => Number(double ?? int ?? long ?? byte);

export const numbersOf = ({ array }: Answer): Float64Array => Float64Array.from(array?.items ?? [], numberOf);

export const stringsOf = ({ array }: Answer): string[] => (array?.items ?? []).map(({ string = "" }) => string);

const packed = ({ packed }: Answer): number[] => (packed?.ints ?? packed?.doubles)?.values ?? [];

export function vectorOf({ struct }: Answer): Float64Array {
  const [isDense, size, indices, values] = struct?.members ?? [];
  if (numberOf(isDense)) return Float64Array.from(packed(values));
  const [vector, stored] = [new Float64Array(numberOf(size)), packed(values)];
  packed(indices).forEach((index, at) => (vector[index] = stored[at]));
  return vector;
}

/** Row after row. Spark's own layout is column after column, unless it calls the matrix transposed. */
export function matrixOf({ struct }: Answer): Float64Array {
  const [isDense, height, width, starts, places, values, isTransposed] = struct?.members ?? [];
  const [rows, columns, stored] = [numberOf(height), numberOf(width), packed(values)];
  const matrix = new Float64Array(rows * columns);
  const [lines, length] = isTransposed.boolean ? [rows, columns] : [columns, rows];
  const cell = (line: number, place: number): number =>
    isTransposed.boolean ? line * columns + place : place * columns + line;
  const [from, within] = [packed(starts), packed(places)];
  for (let line = 0; line < lines; line++) {
    if (numberOf(isDense)) for (let i = 0; i < length; i++) matrix[cell(line, i)] = stored[line * length + i];
    else for (let at = from[line]; at < from[line + 1]; at++) matrix[cell(line, within[at])] = stored[at];
  }
  return matrix;
}
