// Packed values and functions, without a cluster.
import { runInThisContext } from "node:vm";
import { transformSync } from "esbuild";
import fc from "fast-check";
import { expect, test } from "vitest";
import { packValues } from "../../../engine/script/closures/pack.js";
import { unpackValues } from "../../../engine/script/closures/unpack.js";
import { Tally } from "../../../engine/script/tally.js";

const copyOf = (value) => unpackValues(packValues([value], "It"), { tally: new Tally() })[0];

test("any data comes back equal", () => {
  const anything = fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withNullPrototype: true,
    stringUnit: "binary",
    maxDepth: 3,
  });
  fc.assert(
    fc.property(anything, (value) => void expect(copyOf(value)).toEqual(value)),
    { numRuns: 500 },
  );
});

test("many shapes of object in one chunk come back equal", () => {
  const values = Array.from({ length: 20_000 }, (_, i) => ({ [`k${i % 5000}`]: i, inner: { [i % 300]: [i] } }));
  expect(JSON.stringify(copyOf(values))).toBe(JSON.stringify(values));
});

test.each([{ keepNames: true }, { minify: true }, { target: "es2017", keepNames: true }])(
  "a function works after esbuild has rewritten it with %o",
  (options) => {
    const source = `(() => {
    enum Size { Small = 1 }
    class Box { static made = "box"; items: number[] = [Size.Small]; constructor(private label: string) {} get text() { return Box.made + this.label; } }
    const defaults = { unit: "kg" };
    function twice(n: number) { const add = (a: number) => a + n; return add(n); }
    return (n: number, ...rest: number[]) => { const { unit, ...others } = { ...defaults, n }; return [twice(n), unit, others, new Box("!").text, new Box("").items, rest?.[0]]; };
  })()`;
    const { code } = transformSync(`globalThis.made = ${source}`, { loader: "ts", ...options });
    const f = runInThisContext(`((globalThis) => { ${code}; return globalThis.made; })({})`);
    expect(copyOf(f)(4, 5)).toEqual([8, "kg", { n: 4 }, "box!", [1], 5]);
  },
);

test("a variable that is filled on first use may travel", () => {
  let table;
  const lookUp = (key) => (table ??= new Map([[1, "one"]])).get(key);
  expect(copyOf(lookUp)(1)).toBe("one");
});

test("what only looks like an assignment to a captured variable may travel", () => {
  const [i, limit, row] = [1, 2, { n: 0 }];
  const f = (cells, { limit: own = limit } = {}) => {
    cells[i] = limit <= own && limit >= own && limit == own; // eslint-disable-line eqeqeq
    row.limit = ++row.n;
    return [cells, row, [i].map((limit = 0) => limit)];
  };
  expect(copyOf(f)([0])).toEqual([[0, true], { n: 1, limit: 1 }, [1]]);
});
