// A feature vector, as rows hold it.
import { fail } from "../errors.js";

/**
 * A vector of numbers, dense or sparse.
 *
 * @example
 * Vector.sparse(4, [1, 3], [0.5, 2]).toArray(); // [0, 0.5, 0, 2]
 */
export class Vector {
  private constructor(
    readonly size: number,
    /** The places of `values`, in rising order; undefined for a dense vector. */
    readonly indices: readonly number[] | undefined,
    readonly values: readonly number[],
  ) {}

  static dense(values: Iterable<number>): Vector {
    const all = [...values];
    return new Vector(all.length, undefined, all);
  }

  static sparse(size: number, indices: readonly number[], values: readonly number[]): Vector {
    const rising = indices.every(
      (index, i) => Number.isInteger(index) && index > (indices[i - 1] ?? -1) && index < size,
    );
    if (!rising || indices.length !== values.length)
      fail("A sparse vector needs one value for each index, and rising indices below its size.");
    return new Vector(size, indices, values);
  }

  toArray(): number[] {
    if (!this.indices) return [...this.values];
    const all = new Array<number>(this.size).fill(0);
    this.indices.forEach((index, i) => (all[index] = this.values[i]));
    return all;
  }
}
