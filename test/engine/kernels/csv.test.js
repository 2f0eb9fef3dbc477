import fc from "fast-check";
import { expect, test } from "vitest";
import { valuesOf } from "../../../engine/columns/read.ts";
import { CsvGrammar, sampleRecords } from "../../../engine/formats/csv/csv-grammar.ts";
import { CellDecoder } from "../../../engine/formats/text/cells.ts";
import { Workspace } from "../../../engine/kernels/workspace.ts";
import { parsePlainly } from "../../support/plain-csv.js";
import { plain } from "../../support/read-in-process.js";

const soup = fc.string({
  unit: fc.constantFrom('"', '"', '""', ",", ",", "\n", "\r\n", "\r", "\\", " ", "a", "é", "sixteen bytes ok", "😀"),
  maxLength: 60,
  size: "max",
});
const dialects = fc.constantFrom(
  { quote: '"', escape: null },
  { quote: '"', escape: "\\" },
  { quote: null, escape: null },
);
const asBytes = ({ quote, escape }) => ({
  delimiter: 44,
  quote: quote?.charCodeAt(0) ?? -1,
  escape: escape?.charCodeAt(0) ?? -1,
});

test("the index finds the fields that a plain parser finds, in any text", () => {
  fc.assert(
    fc.property(soup, dialects, (text, dialect) => {
      const { records, stuck } = sampleRecords(Buffer.from(text), true, asBytes(dialect), 64, 100);
      const found = records.map((record) => record.cells.map((cell) => cell.text || null));
      expect({ records: found, unclosed: stuck }).toEqual(parsePlainly(text, dialect));
    }),
    { numRuns: 3000 },
  );
});

test("text that is cut short gives only records that the whole text has", () => {
  fc.assert(
    fc.property(soup, dialects, fc.nat(200), (text, dialect, cut) => {
      const index = (bytes, atEnd) => sampleRecords(bytes, atEnd, asBytes(dialect), 64, 100).records;
      const early = index(Buffer.from(text).subarray(0, cut), false);
      expect(early).toEqual(index(Buffer.from(text), true).slice(0, early.length));
    }),
    { numRuns: 2000 },
  );
});

test("the index for unusual dialects agrees with the kernel, on whole text and on text that is cut short", () => {
  const unusual = { separator: ",", comment: -1, singleLine: false, trimStart: false, trimEnd: false };
  fc.assert(
    fc.property(soup, dialects, fc.boolean(), (text, dialect, atEnd) => {
      const index = (more) => sampleRecords(Buffer.from(text), atEnd, { ...asBytes(dialect), ...more }, 64, 100);
      expect(index({ unusual })).toEqual(index({}));
    }),
    { numRuns: 1500 },
  );
});

test("string columns hold the values of their cells, with a dictionary or without", () => {
  const pools = fc.array(fc.option(soup.filter(Boolean)), { minLength: 1, maxLength: 40 });
  let coded = 0;
  fc.assert(
    fc.property(pools, fc.array(fc.nat(), { minLength: 1, maxLength: 120, size: "max" }), (pool, picks) => {
      const values = picks.map((pick) => pool[pick % pool.length]);
      const text = Buffer.from(values.map((value) => `x,"${(value ?? "").replaceAll('"', '""')}"\n`).join(""));
      const column = Workspace.with((workspace) => {
        const [from, records, result] = [workspace.put(text), workspace.allocate(12 * 200), workspace.allocate(16)];
        const grammar = new CsvGrammar({ delimiter: 44, quote: 34, escape: -1 }, 2);
        const end = from + text.length;
        const count = grammar.index(workspace, {
          from,
          end,
          limit: end,
          atEnd: true,
          records,
          maxRecords: 200,
          result,
        });
        const decoder = new CellDecoder({ name: "c", type: { kind: "string" } }, { ansi: true, zone: "UTC" });
        return decoder.decode(grammar.cells(workspace, 1, count, text.length));
      });
      coded += Number(column.codes !== null);
      expect(plain(valuesOf(column))).toEqual(values);
    }),
    { numRuns: 300 },
  );
  expect(coded).toBeGreaterThan(30);
  expect(coded).toBeLessThan(270);
});
