// The kernel numbers keys, predicts them, and passes over records that it has seen the like of. None of it may show.
import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { field, LONG, typeName } from "../../../engine/types/data-type.ts";
import { fileWith } from "../../support/files.js";
import { readInProcess } from "../../support/read-in-process.js";

const path = fileWith("keys.json", "");
const KEYS = ["a", "ab", "\\u0061", 'a\\"', "", "é", ...[15, 16, 55, 56, 70].map((length) => "k".repeat(length))];

test("each value reaches its column, whatever the order, length and spelling of the keys", async () => {
  const member = fc.tuple(fc.constantFrom(...KEYS), fc.constantFrom(":", " : "), fc.option(fc.nat(99)));
  const line = fc.array(member, { maxLength: 5 }).map((all) => `{${all.map(([k, colon, v]) => `"${k}"${colon}${v}`)}}`);
  const names = [...new Set(KEYS.map((key) => JSON.parse(`"${key}"`)))];
  await fc.assert(
    fc.asyncProperty(fc.array(line, { minLength: 1 }), fc.subarray(names), async (lines, some) => {
      const all = [...lines, ...lines, ...lines.toReversed()];
      writeFileSync(path, all.join("\n"));
      const schema = some.map((name) => field(name, LONG));
      if (schema.length === 0) return;
      const { rows } = await readInProcess("json", path, { schema, batchRows: 3, partBytes: 700 });
      expect(rows).toEqual(all.map((text) => some.map((name) => JSON.parse(text)[name] ?? null)));
    }),
    { numRuns: 30 },
  );
});

test("one late record changes a type, also behind more keys than get a number", async () => {
  const wide = JSON.stringify(Object.fromEntries(Array.from({ length: 1100 }, (_, i) => [`w${i}`, i])));
  const usual = '{"n":1,"big":1,"deep":{"n":1},"after":1}\n{"n":1,"big":1.5,"w1099":1}\n'.repeat(20);
  const late = ['{"n":1.5}', '{"big":9007199254740993}', '{"deep":{"n":true},"after":"x"}', '{"w1099":0.5}'];
  writeFileSync(path, `${usual.replaceAll("w1099", "w0")}${wide}\n${usual}${late.join("\n")}`);
  const { fields, rows } = await readInProcess("json", path, { batchRows: 16 });
  const types = Object.fromEntries(fields.map(({ name, type }) => [name, typeName(type)]));
  expect(types).toMatchObject({ n: "double", big: "string", deep: "struct<n:string>", after: "string" });
  expect(types).toMatchObject({ w1098: "bigint", w1099: "double" });
  expect(rows.at(-1)[fields.findIndex(({ name }) => name === "w1099")]).toBe(0.5);
});

test("with a schema, cuts at any byte lose no line, and malformed ones are counted once", async () => {
  writeFileSync(path, '{"a":1}\r\n\r\n  {"a":2}  \r{"a":\n \n{"a":3}');
  for (const partBytes of [Infinity, 1, 2, 5]) {
    const { rows, malformed } = await readInProcess("json", path, { schema: [field("a", LONG)], partBytes });
    expect({ rows, malformed }).toEqual({ rows: [[1], [2], [null], [3]], malformed: [23] });
  }
});
