// Exact integers and decimals, held to plain BigInt arithmetic.
import fc from "fast-check";
import { expect, test } from "vitest";
import * as D from "../../../engine/values/decimal.ts";
import * as E from "../../../engine/values/exact.ts";

/** Integers of every size, and those beside the limits at which the representation changes. */
const integers = fc.oneof(
  fc.bigInt(-1000n, 1000n),
  fc.bigInt(-(2n ** 54n), 2n ** 54n),
  fc.bigInt(-(2n ** 126n), 2n ** 126n),
  fc
    .tuple(fc.constantFrom(31n, 32n, 53n, 63n), fc.constantFrom(1n, -1n), fc.bigInt(-2n, 2n))
    .map(([bits, sign, offset]) => sign * 2n ** bits + offset),
);
const positives = integers.map((value) => (value < 0n ? -value : value) + 1n);
const canonical = (value) => (Number.isSafeInteger(Number(value)) ? Number(value) : value);
const floor = (a, b) => (a - (((a % b) + b) % b)) / b;

test.each([
  ["addExact", E.addExact, integers, (a, b) => a + b],
  ["subtractExact", E.subtractExact, integers, (a, b) => a - b],
  ["multiplyExact", E.multiplyExact, integers, (a, b) => a * b],
  ["divideExact", E.divideExact, integers.filter(Boolean), (a, b) => a / b],
  ["remainderExact", E.remainderExact, integers.filter(Boolean), (a, b) => a % b],
  ["floorDivide", E.floorDivide, positives, floor],
  ["divideHalfUp", D.divideHalfUp, positives, (a, b) => (2n * a + (a < 0n ? -b : b)) / (2n * b)],
  [
    "divideHalfEven",
    D.divideHalfEven,
    fc.oneof(positives, fc.constant(2n)),
    (a, b) => {
      const up = floor(2n * a + b, 2n * b);
      return (2n * a + b) % (2n * b) === 0n && up % 2n !== 0n ? up - 1n : up;
    },
  ],
])("%s gives what BigInt does, in the one form that each value has", (_, compute, second, reference) => {
  fc.assert(
    fc.property(integers, second, (a, b) => {
      expect(compute(E.exact(a), E.exact(b))).toBe(canonical(reference(a, b)));
    }),
    { numRuns: 500 },
  );
});

test("wrap keeps the low bits", () => {
  fc.assert(
    fc.property(integers, fc.constantFrom(8, 16, 32, 64), (value, bits) => {
      expect(E.wrap(E.exact(value), bits)).toBe(canonical(BigInt.asIntN(bits, value)));
    }),
    { numRuns: 500 },
  );
});

test("an integer is stored as little-endian words, and read back", () => {
  fc.assert(
    fc.property(integers, (value) => {
      const words = new Int32Array(4);
      E.storeExact(words, 0, 4, E.exact(value));
      expect([...new BigInt64Array(words.buffer)]).toEqual([BigInt.asIntN(64, value), value >> 64n]);
      expect(E.loadExact(words, 0, 4)).toBe(canonical(value));
    }),
  );
});

test("a decimal's text reads back, rounded half up at a smaller scale, and as the nearest double", () => {
  fc.assert(
    fc.property(integers, fc.nat(38), fc.nat(38), (value, scale, dropped) => {
      const text = D.formatDecimal(E.exact(value), scale);
      const unit = 10n ** BigInt(dropped);
      expect(D.parseDecimal(text, scale - dropped)).toBe(
        canonical((2n * value + (value < 0n ? -unit : unit)) / (2n * unit)),
      );
      expect(D.decimalToDouble(E.exact(value), scale)).toBe(Number(text));
    }),
    { numRuns: 500 },
  );
});
