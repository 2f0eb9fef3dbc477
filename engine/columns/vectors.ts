// Vector columns as flat arrays, for the code that computes on whole batches of them.
import * as C from "./column.js";

export interface Vectors {
  length: number;
  validity: Uint8Array | null;
  /** 1 for a dense row, which has no indices. */
  dense: C.NumberArray;
  /** The size of each sparse row. */
  sizes: C.NumberArray;
  indexOffsets: Int32Array;
  indices: Int32Array;
  offsets: Int32Array;
  values: Float64Array;
}

const numbers = (column: C.Column): C.NumberArray => C.expectLayout(column, "fixed").values;

export function vectorsOf(column: C.Column): Vectors {
  const { members, length, validity } = C.expectLayout(column, "struct");
  const [indices, values] = [C.expectLayout(members[2], "list"), C.expectLayout(members[3], "list")];
  return {
    length,
    validity,
    dense: numbers(members[0]),
    sizes: numbers(members[1]),
    indexOffsets: indices.offsets,
    indices: numbers(indices.items) as Int32Array,
    offsets: values.offsets,
    values: numbers(values.items) as Float64Array,
  };
}

export function sizeAt(vectors: Vectors, row: number): number {
  return vectors.dense[row] ? vectors.offsets[row + 1] - vectors.offsets[row] : vectors.sizes[row];
}

/** The index of every stored value, dense rows included, so that one loop serves both forms. */
export function indicesOfValues(vectors: Vectors): Int32Array {
  if (vectors.indices.length === vectors.values.length) return vectors.indices;
  const all = new Int32Array(vectors.values.length);
  for (let row = 0; row < vectors.length; row++) {
    const start = vectors.offsets[row];
    for (let at = start; at < vectors.offsets[row + 1]; at++) {
      all[at] = vectors.dense[row] ? at - start : vectors.indices[vectors.indexOffsets[row] + at - start];
    }
  }
  return all;
}

const list = (offsets: Int32Array, items: C.NumberArray, validity: Uint8Array | null = null): C.Column =>
  C.listColumn(offsets, C.fixedColumn(items, null), validity);

export function sparseVectors(
  size: number,
  offsets: Int32Array,
  indices: Int32Array,
  values: Float64Array,
  validity: Uint8Array | null,
): C.Column {
  const length = offsets.length - 1;
  const members = [C.fixedColumn(new Int8Array(length), null), C.fixedColumn(new Int32Array(length).fill(size), null)];
  return C.structColumn(length, [...members, list(offsets, indices), list(offsets, values)], validity);
}

/** `values` holds `size` numbers for every row, null rows too. */
export function denseVectors(size: number, values: Float64Array, validity: Uint8Array | null): C.Column {
  const length = values.length / size;
  const offsets = new Int32Array(length + 1);
  for (let row = 0; row <= length; row++) offsets[row] = row * size;
  const absent = new Uint8Array((length + 7) >> 3);
  const members = [C.fixedColumn(new Int8Array(length).fill(1), null), C.fixedColumn(new Int32Array(length), absent)];
  return C.structColumn(
    length,
    [...members, list(new Int32Array(length + 1), new Int32Array(0), absent), list(offsets, values)],
    validity,
  );
}

/** The same vectors with other stored values. */
export function withValues(column: C.Column, values: Float64Array): C.Column {
  const { members, length, validity } = C.expectLayout(column, "struct");
  return C.structColumn(length, members.with(3, list(C.expectLayout(members[3], "list").offsets, values)), validity);
}
