// LIKE on bytes and the translation of regular expressions, held to JavaScript's RegExp where it means the same.
import fc from "fast-check";
import { col, like } from "minispark";
import { expect, test } from "vitest";
import { javaRegex } from "../../../engine/values/java-regex.ts";
import { sharedSession } from "../../support/session.js";

const spark = await sharedSession("local[1]");
const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });

test("LIKE matches what the equivalent RegExp does, with a new pattern in every row", async () => {
  const cases = fc.record({ text: textOf("a", "é", "😀", "\n"), pattern: textOf("a", "é", "%", "%", "_") });
  const rows = await spark
    .createDataFrame(fc.sample(cases, 3000))
    .withColumn("fits", like(col("text"), col("pattern")))
    .collect();
  const fits = ({ text, pattern }) =>
    new RegExp(`^${pattern.replaceAll("%", ".*").replaceAll("_", ".")}$`, "su").test(text);
  expect(rows.filter((row) => row.fits !== fits(row))).toEqual([]);
  expect(rows.filter(fits).length).toBeGreaterThan(100);
});

test("syntax that Java and JavaScript share keeps its meaning", () => {
  const atom = fc.constantFrom("a", "B", ".", "\\d", "\\W", "[^a1]", "[\\Db]", "(a|1)", "(?:b )", "\\.");
  const piece = fc.oneof(
    fc.tuple(atom, fc.constantFrom("", "*", "+?", "?", "{2}")).map((parts) => parts.join("")),
    fc.constantFrom("^", "$", "\\b", "|", "(?=a)", "(?<!b)"),
  );
  fc.assert(
    fc.property(
      fc.array(piece, { maxLength: 4 }),
      textOf("a", "A", "b", "1", " ", "."),
      fc.boolean(),
      (pieces, text, anyCase) => {
        const source = pieces.join("");
        const ours = javaRegex(anyCase ? `(?i)${source}` : source);
        expect(text.replace(ours, "<$&>")).toBe(text.replace(new RegExp(source, anyCase ? "gi" : "g"), "<$&>"));
      },
    ),
    { numRuns: 2000 },
  );
});

test.each([
  ["a++", /possessive/],
  ["(?>a)", /atomic/],
  ["\\Ga", /\\G, which is not supported/],
  ["\\p{InGreek}", /InGreek, which is not supported/],
  ["(a", /malformed/],
  ["[b-a]", /malformed/],
  ["a**", /malformed/],
])("%s is refused", (pattern, reason) => {
  expect(() => javaRegex(pattern)).toThrow(reason);
});
