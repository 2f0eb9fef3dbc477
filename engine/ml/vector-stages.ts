// The stages that take vectors.
import type { Column } from "../columns/column.js";
import { isValid } from "../columns/validity.js";
import {
  denseVectors,
  indicesOfValues,
  sizeAt,
  sparseVectors,
  type Vectors,
  vectorsOf,
  withValues,
} from "../columns/vectors.js";
import { fail } from "../errors.js";
import type { Condense, Margins, Normalize, Scale } from "./transform.js";

/** The vectors of a column, after checking that each has `size` components. */
export function vectorsOfSize(column: Column, size: number): Vectors {
  const vectors = vectorsOf(column);
  for (let row = 0; row < vectors.length; row++) {
    if (isValid(vectors.validity, row) && sizeAt(vectors, row) !== size) {
      fail(
        `A vector has ${sizeAt(vectors, row)} features where ${size} are expected. Make all features with the same stages.`,
      );
    }
  }
  return vectors;
}

export function scale({ weights }: Scale, column: Column): Column {
  const vectors = vectorsOfSize(column, weights.length);
  const indices = indicesOfValues(vectors);
  return withValues(
    column,
    vectors.values.map((value, at) => value * weights[indices[at]]),
  );
}

function normOf(values: Float64Array, p: number): number {
  if (p === 2) return Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
  if (p === Infinity) return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return values.reduce((sum, value) => sum + Math.abs(value) ** p, 0) ** (1 / p);
}

export function normalize({ p }: Normalize, column: Column): Column {
  const { offsets, values, length } = vectorsOf(column);
  const normalized = values.slice();
  for (let row = 0; row < length; row++) {
    const norm = normOf(values.subarray(offsets[row], offsets[row + 1]), p);
    if (norm !== 0) for (let at = offsets[row]; at < offsets[row + 1]; at++) normalized[at] /= norm;
  }
  return withValues(column, normalized);
}

/** Adds the intercepts to the dot products of each row. */
export function marginVectors({ intercepts }: Margins, dots: Float64Array, validity: Uint8Array | null): Column {
  if (intercepts.length > 1)
    return denseVectors(
      intercepts.length,
      dots.map((dot, at) => dot + intercepts[at % intercepts.length]),
      validity,
    );
  const pairs = new Float64Array(dots.length * 2);
  for (let row = 0; row < dots.length; row++) pairs[2 * row] = -(pairs[2 * row + 1] = dots[row] + intercepts[0]);
  return denseVectors(2, pairs, validity);
}

export function margins(stage: Margins, column: Column): Column {
  const {
    coefficients,
    intercepts: { length: width },
  } = stage;
  const size = coefficients.length / width;
  const vectors = vectorsOfSize(column, size);
  const { offsets, values } = vectors;
  const indices = indicesOfValues(vectors);
  const dots = new Float64Array(vectors.length * width);
  for (let row = 0; row < vectors.length; row++) {
    for (let margin = 0; margin < width; margin++) {
      let dot = 0;
      for (let at = offsets[row]; at < offsets[row + 1]; at++)
        dot += values[at] * coefficients[margin * size + indices[at]];
      dots[row * width + margin] = dot;
    }
  }
  return marginVectors(stage, dots, column.validity);
}

export function logistic(column: Column): Column {
  const { offsets, values, length, validity } = vectorsOf(column);
  const probabilities = new Float64Array(values.length);
  for (let row = 0; row < length; row++) {
    if (!isValid(validity, row)) continue;
    const at = offsets[row];
    probabilities[at + 1] = 1 - (probabilities[at] = 1 / (1 + Math.exp(-values[at])));
  }
  return withValues(column, probabilities);
}

export function condense({ places, shifts, factors }: Condense, column: Column): Column {
  const vectors = vectorsOfSize(column, places.length);
  const { offsets, values, length } = vectors;
  const indices = indicesOfValues(vectors);
  const [ends, kept, scaled] = [
    new Int32Array(length + 1),
    new Int32Array(values.length),
    new Float64Array(values.length),
  ];
  let stored = 0;
  for (let row = 0; row < length; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      const place = places[indices[at]];
      if (place < 0 || values[at] === 0) continue;
      kept[stored] = place;
      scaled[stored++] = (values[at] - shifts[place]) * factors[place];
    }
    ends[row + 1] = stored;
  }
  return sparseVectors(factors.length, ends, kept.subarray(0, stored), scaled.subarray(0, stored), column.validity);
}
