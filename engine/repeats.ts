// Doubles without their repeats. Most features of a hashed model never occur, so its arrays are long runs of one value.

/** A bit for each place that differs from the one before it, and the values at those places. Before the first is 0. */
export type WithoutRepeats = [length: number, changes: Int32Array, values: Float64Array];

const wordsOf = (array: Float64Array): Int32Array => new Int32Array(array.buffer, array.byteOffset, array.length * 2);

/** Undefined when over half of the values would remain. Values are compared bit by bit. */
export function withoutRepeats(array: Float64Array): WithoutRepeats | undefined {
  const { length } = array;
  const [changes, values] = [new Int32Array((length + 31) >>> 5), new Float64Array(length >>> 1)];
  const [words, kept] = [wordsOf(array), wordsOf(values)];
  let used = 0;
  for (let place = 0, low = 0, high = 0; place < length; place++) {
    if (words[2 * place] === low && words[2 * place + 1] === high) continue;
    if (used === kept.length) return undefined;
    kept[used++] = low = words[2 * place];
    kept[used++] = high = words[2 * place + 1];
    changes[place >>> 5] |= 1 << place;
  }
  return [length, changes, values.slice(0, used / 2)];
}

export function withRepeats([length, changes, values]: WithoutRepeats): Float64Array {
  const array = new Float64Array(length);
  for (let place = 0, next = 0, value = 0; place < length; place++) {
    if (changes[place >>> 5] & (1 << place)) value = values[next++];
    array[place] = value;
  }
  return array;
}
