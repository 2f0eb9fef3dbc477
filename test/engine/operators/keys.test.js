// The quick ways to number keys and to keep the first rows, against plain JavaScript.
import fc from "fast-check";
import { expect, test } from "vitest";
import { compileAggregate, Groups } from "../../../engine/codegen/aggregate-loop.ts";
import { compileBuckets, compileKeyNumbers } from "../../../engine/codegen/key-loop.ts";
import { columnOf } from "../../../engine/columns/builder.ts";
import { withDictionaries } from "../../../engine/columns/dictionary.ts";
import { Key, KeyTable } from "../../../engine/columns/key-table.ts";
import { valuesOf } from "../../../engine/columns/read.ts";
import { sliced } from "../../../engine/columns/regroup.ts";
import { screened } from "../../../engine/operators/rank-screen.ts";
import { newAttribute, reference } from "../../../engine/plan/typed.ts";
import * as T from "../../../engine/types/data-type.ts";
import { exact } from "../../../engine/values/exact.ts";
import { Text } from "../../../engine/values/text.ts";
import { compareValues } from "../../../engine/values/value.ts";

const inputOf = (types) => types.map((type) => newAttribute(T.field("", type)));
const batchOf = (types, rows) => ({
  length: rows.length,
  columns: types.map((type, i) =>
    columnOf(
      type,
      rows.map((row) => row[i]),
    ),
  ),
});
const nameOf = (row) => JSON.stringify(row.map((value) => (value === null ? null : String(value))));

/** Interns the first batches, and finds the rows of all, in step with a Map. */
function expectNumbered(types, interned, sought, expected = 0) {
  const [input, table, known] = [inputOf(types), new KeyTable(expected), new Map()];
  const [intern, find] = ["intern", "find"].map((action) => compileKeyNumbers(input, input.map(reference), action));
  const namesIn = ({ length, columns }) => {
    const values = columns.map((column) => valuesOf(column));
    return Array.from({ length }, (_, row) => nameOf(values.map((own) => own[row])));
  };
  const expectFound = (batch) =>
    expect(find(batch, table).join()).toBe(
      namesIn(batch)
        .map((name) => known.get(name) ?? -1)
        .join(),
    );
  for (const batch of interned) {
    expectFound(batch);
    const numbers = namesIn(batch).map((name) => known.get(name) ?? known.set(name, known.size).size - 1);
    expect(intern(batch, table).join()).toBe(numbers.join());
  }
  [...interned, ...sought].forEach(expectFound);
}

const EDGES = [0n, -300n, 2n ** 31n - 300n, -(2n ** 31n) - 300n, 2n ** 32n - 9n, 2n ** 53n - 9n, 2n ** 63n - 300n];
/** Ids upwards, downwards, scattered, and dense in no order. */
const runs = fc
  .tuple(fc.constantFrom(0n, ...EDGES), fc.constantFrom(1, -1, 3, 257, 100_003), fc.nat(700), fc.constantFrom(1, 1237))
  .map(([start, step, length, stride]) =>
    Array.from({ length }, (_, i) => start + BigInt(step * ((i * stride) % 2003))),
  );

test.each([
  ["int", T.INT, 32],
  ["bigint", T.LONG, 64],
])("%s keys are numbered as first seen, however they are spread", (_, type, bits) => {
  const batch = (ids) => batchOf([type], [...ids.map((id) => [exact(BigInt.asIntN(bits, id))]), [null]]);
  fc.assert(
    fc.property(fc.array(runs, { maxLength: 4 }), runs, fc.constantFrom(0, 2000), (interned, sought, expected) =>
      expectNumbered([type], interned.map(batch), [batch(sought)], expected),
    ),
    { numRuns: 15 },
  );
  const shuffled = Array.from({ length: 5003 }, (_, i) => BigInt(((i * 3001) % 5003) - 2500));
  expectNumbered([type], [batch(shuffled), batch([2600n, -4000n]), batch([2n ** 30n])], [batch(EDGES)]);
});

const texts = fc
  .constantFrom("", "\0", "a", "é", "eleven byte", "eleven bytes", "eleven bytez", "eleven bytes and more")
  .map(Text.of);

test("keys of dictionary codes and small integers are numbered as first seen", () => {
  const types = [T.STRING, T.LONG, T.BOOLEAN];
  const row = fc.tuple(
    fc.option(texts),
    fc.option(fc.constantFrom(0, 1, 63, 64, -1, 2 ** 32, 2n ** 60n)),
    fc.option(fc.boolean()),
  );
  const rows = fc
    .array(row, { minLength: 1, maxLength: 20 })
    .map((few) => Array.from({ length: 260 }, (_, i) => few[i % few.length]));
  fc.assert(
    fc.property(rows, rows, rows, (...tables) => {
      const [first, second, last] = tables.map((table) => withDictionaries(batchOf(types, table)));
      expect(first.columns[0].codes).not.toBeNull();
      expect(valuesOf(first.columns[0]).map(String)).toEqual(tables[0].map(([text]) => String(text)));
      expectNumbered(types, [...sliced(first, 7), batchOf(types, tables[1].slice(0, 2)), second], [last]);
    }),
    { numRuns: 5 },
  );
});

test("an integer goes to the bucket that its words do", () => {
  const [input, key] = [inputOf([T.LONG]), new Key()];
  const bucketsOf = compileBuckets(input, input.map(reference), 200, 0);
  for (const value of EDGES.map(exact)) {
    key.addInt(1);
    key.addExact(value, 2);
    expect([...bucketsOf(batchOf([T.LONG], [[value]]))]).toEqual([key.bucket(200)]);
  }
});

test.each([
  ["int", T.INT, fc.integer({ min: -50, max: 50 })],
  ["double", T.DOUBLE, fc.constantFrom(NaN, Infinity, -Infinity, 0, -0, 1.5, -2)],
  [
    "bigint",
    T.LONG,
    fc.tuple(fc.constantFrom(...EDGES, -(2n ** 62n)), fc.bigInt(0n, 20n)).map(([a, b]) => exact(a + b)),
  ],
  ["decimal", T.decimal(38, 0), fc.bigInt(-(10n ** 30n), 10n ** 30n).map(exact)],
  ["string", T.STRING, texts],
])("screening by a %s key keeps the first rows, in their order", (_, type, values) => {
  const [types, keys] = [[type, T.INT], fc.array(fc.option(values, { freq: 20 }), { maxLength: 150, size: "max" })];
  const order = fc.record({ column: fc.constant(0), descending: fc.boolean(), nullsFirst: fc.boolean() });
  const property = fc.asyncProperty(
    keys,
    order,
    fc.constantFrom(1, 5, 40),
    fc.constantFrom(3, 50),
    async (all, key, limit, size) => {
      const batches = sliced(
        batchOf(
          types,
          all.map((value, id) => [value, id]),
        ),
        size,
      );
      const kept = [];
      for await (const { columns } of screened(batches, inputOf(types), key, limit)) kept.push(...valuesOf(columns[1]));
      const compare = (a, b) =>
        (a === null || b === null ? (key.nullsFirst ? 1 : -1) : key.descending ? -1 : 1) * compareValues(a, b);
      const first = (ids) => ids.toSorted((a, b) => compare(all[a], all[b])).slice(0, limit);
      expect(first(kept)).toEqual(first([...all.keys()]));
    },
  );
  return fc.assert(property, { numRuns: 25 });
});

test.each([[[T.STRING]], [[T.STRING, T.INT]]])("groups by the columns %j sum what a Map sums", (keyTypes) => {
  const types = [...keyTypes, T.DOUBLE];
  const input = inputOf(types);
  const [keys, value] = [input.slice(0, -1).map(reference), reference(input.at(-1))];
  const attribute = newAttribute(T.field("", T.DOUBLE));
  const calls = [{ attribute, name: "sum", args: [value], distinct: false, mode: { ansi: true, zone: "UTC" } }];
  const words = fc.constantFrom(null, ...["", "a", "b", "é"].map((word) => Text.of(word)));
  const parts = [words, fc.constantFrom(null, 1, 5, 64, -1)].slice(0, keyTypes.length);
  const rows = fc.array(fc.tuple(...parts, fc.option(fc.nat(9))), { minLength: 1, maxLength: 300, size: "max" });
  const property = fc.property(fc.array(fc.tuple(rows, fc.boolean()), { maxLength: 4 }), (sets) => {
    const [update, groups] = [compileAggregate({ input, steps: [], keys, calls }, 0), new Groups(keys, calls, 0)];
    const sums = new Map();
    for (const [own, isCoded] of sets) {
      for (const batch of sliced(isCoded ? withDictionaries(batchOf(types, own)) : batchOf(types, own), 70))
        update(batch, groups);
      for (const row of own) {
        const [name, number] = [nameOf(row.slice(0, -1)), row.at(-1)];
        sums.set(name, (sums.get(name) ?? 0) + number);
      }
    }
    expect([...groups.states[0][0]].slice(0, groups.table.size).map(Number)).toEqual([...sums.values()]);
  });
  fc.assert(property, { seed: 7, numRuns: 60 });
});
