// The kernels' encoders against hyparquet's decoders, and the kernels' decoders on what has thus been proved.
import fc from "fast-check";
import { deltaBinaryUnpack } from "hyparquet/src/delta.js";
import { readRleBitPackedHybrid } from "hyparquet/src/encoding.js";
import { snappyUncompress } from "hyparquet/src/snappy.js";
import { expect, test } from "vitest";
import { Workspace } from "../../../engine/kernels/workspace.ts";

const readerOf = (bytes) => ({ view: new DataView(bytes.buffer), offset: 0 });
const same = (a, b) => Buffer.from(a.buffer).equals(Buffer.from(b.buffer));

/** What `pack` writes for `values`, which must fit into `most` bytes. */
function packed(values, most, pack) {
  return Workspace.with((workspace) => {
    const [from, to] = [workspace.put(values), workspace.allocateFilled(most, 0xa5)];
    const length = pack(workspace.kernels, from, to) - to;
    expect(length).toBeLessThanOrEqual(most);
    return workspace.copyBytes(to, length);
  });
}

/** The `size` bytes that `unpack` writes, or undefined if it refuses. It must leave what lies behind them alone. */
function unpacked(bytes, size, unpack) {
  return Workspace.with((workspace) => {
    const [from, to, guard] = [workspace.put(bytes), workspace.allocate(size), workspace.allocateFilled(256, 7)];
    const isValid = unpack(workspace.kernels, from, from + bytes.length, to);
    expect(new Set(workspace.copyBytes(guard, 256))).toEqual(new Set([7]));
    return isValid ? workspace.copyBytes(to, size) : undefined;
  });
}

const unsnap = (bytes, size) =>
  unpacked(bytes, size, (kernels, from, end, to) => kernels.unpackSnappy(from, end - from, to, size));

function expectRefusalOfDamage(bytes, place, unpack) {
  expect(unpack(bytes.subarray(0, place % bytes.length))).toBeUndefined();
  // Changed bytes may still be valid, but must not make it write elsewhere.
  unpack(bytes.with(place % bytes.length, place >> 8));
}

test("Snappy keeps literals, short and long repeats, and several blocks", () => {
  const piece = fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 80, size: "max" }), fc.constantFrom(1, 1, 2, 9, 900));
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 12 }), fc.nat(), (pieces, place) => {
      const parts = pieces.map(([bytes, times]) => Buffer.alloc(bytes.length * times, bytes));
      const plain = new Uint8Array(Buffer.concat([...parts, ...parts.toReversed()]));
      const { length } = plain;
      const bytes = packed(plain, 32 + length + Math.ceil(length / 6), (k, from, to) => k.packSnappy(from, length, to));
      const theirs = new Uint8Array(length);
      if (length > 0) snappyUncompress(bytes, theirs);
      expect(same(theirs, plain) && same(unsnap(bytes, length), plain)).toBe(true);
      if (length > 20_000) expect(bytes.length).toBeLessThan(length / 4);
      if (length > 0) expectRefusalOfDamage(bytes, place, (damaged) => unsnap(damaged, length));
    }),
    { numRuns: 60 },
  );
});

test("Snappy's long forms of tag are read, and a copy from before the start is refused", () => {
  const literal = [63 << 2, 1, 0, 0, 0, 97, 98];
  expect(String(Buffer.from(unsnap(Uint8Array.of(5, ...literal, (2 << 2) | 3, 2, 0, 0, 0), 5)))).toBe("ababa");
  for (const distance of [0, 3])
    expect(unsnap(Uint8Array.of(5, ...literal, (2 << 2) | 2, distance, 0), 5)).toBeUndefined();
});

test("runs keep levels and codes of every width", () => {
  const runs = fc.array(fc.tuple(fc.nat(), fc.constantFrom(1, 1, 1, 3, 8, 17, 40, 600), fc.boolean()), {
    minLength: 1,
  });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 15 }), runs, fc.nat(), (width, all, place) => {
      const numbers = all.flatMap(([value, length, varies]) =>
        Array.from({ length }, (_, i) => (value + (varies ? i * 37 : 0)) % 2 ** width),
      );
      const values = (width <= 8 && place % 2 ? Uint8Array : Uint16Array).from(numbers);
      const { length, BYTES_PER_ELEMENT: size } = values;
      const bytes = packed(values, length * size + (length >> 3) + 32, (k, from, to) =>
        k.packRuns(from, length, size, width, to),
      );
      const theirs = new Array(length);
      readRleBitPackedHybrid(readerOf(bytes), width, theirs, bytes.length);
      expect(theirs.join()).toBe(numbers.join());
      const unpack = (stored, bound = 2 ** width) =>
        unpacked(stored, length * 4, (k, from, end, to) => k.unpackRuns(from, end, width, length, bound, to));
      expect(same(unpack(bytes), Int32Array.from(numbers))).toBe(true);
      expect(unpack(bytes, Math.max(...numbers))).toBeUndefined();
      // The padding of the last group may be missing.
      if (bytes.length > width) expectRefusalOfDamage(bytes.subarray(0, -width), place, unpack);
    }),
    { numRuns: 200 },
  );
});

test.each([32, 64])("deltas keep integers of %i bits, however far apart", (bits) => {
  const any = fc.array(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), { minLength: 1, maxLength: 8 });
  fc.assert(
    fc.property(any, fc.nat(bits), fc.integer({ min: 1, max: 300 }), fc.nat(), (seeds, shift, length, place) => {
      const wide = Array.from(
        { length },
        (_, i) => BigInt.asIntN(bits, seeds[i % seeds.length] * BigInt(1 + (i >> 3))) >> BigInt(shift),
      );
      const values = bits === 64 ? BigInt64Array.from(wide) : Int32Array.from(wide, Number);
      const size = bits / 8;
      const bytes = packed(values, (length + 128) * (size + 1), (k, from, to) => k.packDeltas(from, length, size, to));
      const theirs = new BigInt64Array(length);
      deltaBinaryUnpack(readerOf(bytes), length, theirs);
      expect(theirs.map((value) => BigInt.asIntN(bits, value)).join()).toBe(wide.join());
      const unpack = (stored) =>
        unpacked(stored, length * size, (k, from, end, to) => k.unpackDeltas(from, end, length, size, to));
      expect(same(unpack(bytes), values)).toBe(true);
      if (bytes.length > 256) expectRefusalOfDamage(bytes.subarray(0, -256), place, unpack);
    }),
    { numRuns: 150 },
  );
});
