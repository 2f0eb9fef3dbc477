import fc from "fast-check";
import { expect, test } from "vitest";
import { decode, encode, travelShort } from "../../engine/wire.ts";

const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);

test("an array that travels without its repeats arrives whole, in a fraction of the bytes", () => {
  const value = fc.oneof(fc.constantFrom(0, -0, NaN, -Infinity), fc.double());
  const runs = fc.array(fc.tuple(fc.oneof(fc.nat(70), fc.nat(40_000)), value), { maxLength: 30 });
  const holds = (starts, extra) => {
    const array = new Float64Array(2 ** 15 + 1 + extra).subarray(1);
    for (const [start, each] of starts.toSorted(([a], [b]) => a - b)) array.fill(each, start);
    expect(encode(array).length).toBeGreaterThan(array.byteLength);
    travelShort(array);
    const bytes = encode({ parts: [array, Float64Array.of(1)] });
    const { parts } = decode(bytes);
    expect(bytes.length).toBeLessThan(array.byteLength / 30);
    expect(parts[0]).toBeInstanceOf(Float64Array);
    expect(bytesOf(parts[0]).equals(bytesOf(array))).toBe(true);
    expect(parts[1]).toEqual(Float64Array.of(1));
  };
  fc.assert(fc.property(runs, fc.nat(40), holds), { numRuns: 20 });
});

test.each([1, 2, 3])("so does one that changes every %i places, also after an edit", (period) => {
  const array = new Float64Array(2 ** 15 + 1).map((_, i) => Math.floor(i / period));
  travelShort(array);
  for (const change of [1, 2]) {
    array[7] = -change;
    expect(bytesOf(decode(encode(array))).equals(bytesOf(array))).toBe(true);
  }
});
