// split() in the kernel, against the same call row by row.
import fc from "fast-check";
import { expect, test } from "vitest";
import { hasColumnForm } from "../../../engine/codegen/column-forms.ts";
import { compileKeyNumbers } from "../../../engine/codegen/key-loop.ts";
import { compileMap } from "../../../engine/codegen/map-loop.ts";
import { columnOf } from "../../../engine/columns/builder.ts";
import { KeyTable } from "../../../engine/columns/key-table.ts";
import { valuesOf } from "../../../engine/columns/read.ts";
import { callScalar } from "../../../engine/functions/registry.ts";
import { literal, newAttribute, reference } from "../../../engine/plan/typed.ts";
import { field, INT, STRING } from "../../../engine/types/data-type.ts";
import { Text } from "../../../engine/values/text.ts";

const input = [newAttribute(field("text", STRING))];
const text = reference(input[0]);
const call = (name, ...args) =>
  callScalar(
    name,
    args.map((arg) => (typeof arg === "string" ? literal(Text.of(arg), STRING) : arg)),
    { ansi: true, zone: "UTC" },
  );
const batchOf = (texts) => ({
  length: texts.length,
  columns: [
    columnOf(
      STRING,
      texts.map((one) => (one === null ? null : Text.of(one))),
    ),
  ],
});
const listsIn = ({ columns }) => valuesOf(columns[0]).map((pieces) => pieces && pieces.map(String));

const unit = fc.constantFrom(
  ..."aZ@[9_ ,;|$.\t\n\0",
  "  ",
  "É",
  "İ",
  "Σ",
  "\u00a0",
  "\u212a",
  "😀",
  "x".repeat(31),
  " ".repeat(33),
);
const batches = fc.array(fc.array(fc.option(fc.string({ unit, maxLength: 14 })), { maxLength: 5 }), { maxLength: 3 });

test.each([
  " ",
  "\\s",
  "\\s+",
  " +",
  "\\W+",
  "\\W",
  "[^a-z']+",
  "\\P{L}+",
  "[\\W_]+",
  "[$]",
  "\\|",
  ",|;",
  ".",
  "(?i)z",
])("the pattern '%s' gives what it gives row by row", (pattern) => {
  for (const argument of [text, call("lower", text), call("trim", text)]) {
    const [quick, plain] = [call("split", argument, pattern), call("split", argument, call("concat", pattern, ""))];
    expect([quick, plain].map(hasColumnForm)).toEqual([true, false]);
    const [inKernel, byRow] = [quick, plain].map((split) => compileMap(input, [], [split], 0));
    fc.assert(
      fc.property(batches, (all) => {
        for (const batch of all.map(batchOf)) expect(listsIn(inKernel(batch))).toEqual(listsIn(byRow(batch)));
      }),
      { numRuns: 12 },
    );
  }
});

test("other patterns, limits and arguments that may fail are left to the rows", () => {
  const calls = [
    ...["", " *", ", ", " +?", "\\b", "é", "(", " {2}"].map((pattern) => call("split", text, pattern)),
    call("split", text, " ", literal(2, INT)),
    call("size", call("split", call("regexp_extract", text, "a"), " ")),
  ];
  expect(calls.filter(hasColumnForm)).toEqual([]);
});

test("a filter and two splits share a loop", () => {
  const condition = call(">", call("size", call("split", text, ",")), literal(1, INT));
  const map = compileMap(input, [{ kind: "filter", condition }], [call("split", text, " "), text], 0);
  expect(listsIn(map(batchOf(["a b", "a,b c", null])))).toEqual([["a,b", "c"]]);
  expect(listsIn(map(batchOf(["c a,b,", "c"])))).toEqual([["c", "a,b,"]]);
});

test("words keep their numbers while their dictionary grows, fills up and starts afresh", () => {
  const split = compileMap(input, [], [call("split", text, " ")], 0);
  const [intern, table, known] = [compileKeyNumbers(input, [text], "intern"), new KeyTable(), new Map()];
  for (const count of [3, 100, 200, 5000, 7000, 140_000, 50]) {
    const words = Array.from({ length: count }, (_, i) => (count + i).toString(36));
    const { items } = split(batchOf([words.join(" ")])).columns[0];
    const numbers = intern({ length: count, columns: [items] }, table);
    expect(words.every((word, i) => numbers[i] === (known.get(word) ?? known.set(word, known.size).size - 1))).toBe(
      true,
    );
  }
});

test("a batch that is too large for the kernel is split all the same", () => {
  const long = "x".repeat(17 << 20);
  const [[first, second], none] = listsIn(
    compileMap(input, [], [call("split", call("lower", text), " ")], 0)(batchOf([`A ${long}`, null])),
  );
  expect([first, second === long, none]).toEqual(["a", true, null]);
});
