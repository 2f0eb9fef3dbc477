// Vector columns whose rows must all have one size.
import type { Column } from "../columns/column.js";
import { isValid } from "../columns/validity.js";
import { sizeAt, type Vectors, vectorsOf } from "../columns/vectors.js";
import { fail } from "../errors.js";

export function failOnSize(size: number, expected: number): never {
  return fail(`A vector has ${size} features where ${expected} are expected. Make all features with the same stages.`);
}

/** The vectors of a column, after checking that each has `size` components. */
export function vectorsOfSize(column: Column, size: number): Vectors {
  const vectors = vectorsOf(column);
  for (let row = 0; row < vectors.length; row++) {
    if (isValid(vectors.validity, row) && sizeAt(vectors, row) !== size) failOnSize(sizeAt(vectors, row), size);
  }
  return vectors;
}

/** The size of the first vector that is not null. */
export function firstSize(column: Column): number | undefined {
  const vectors = vectorsOf(column);
  for (let row = 0; row < vectors.length; row++) if (isValid(vectors.validity, row)) return sizeAt(vectors, row);
  return undefined;
}
