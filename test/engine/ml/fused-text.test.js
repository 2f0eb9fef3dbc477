import fc from "fast-check";
import { expect, test } from "vitest";
import { columnOf } from "../../../engine/columns/builder.ts";
import { valuesOf } from "../../../engine/columns/read.ts";
import { take } from "../../../engine/columns/take.ts";
import { mergeFolds, runFold } from "../../../engine/ml/folds.ts";
import { FusedText } from "../../../engine/ml/features/fused-text.ts";
import { extendFusion, kernelSplits } from "../../../engine/ml/features/fusion.ts";
import { prepareTransform, runPlainly } from "../../../engine/ml/run-transform.ts";
import { Text } from "../../../engine/values/text.ts";
import { hasPlainTwin, plainly, withStrings } from "../../support/plain-features.js";
import { anyTexts } from "../../support/texts.js";

const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const numbers = (length) =>
  fc
    .array(fc.integer({ min: -300, max: 300 }), { minLength: 9, maxLength: 9 })
    .map((seeds) => new Float64Array(length).map((_, i) => (seeds[i % 9] * ((i % 7) - 1)) / 97));

const byPattern = (pattern, gaps, rest) => ({
  kind: "tokenize",
  into: "pattern",
  pattern,
  gaps,
  minLength: 1,
  lowerCase: true,
  ...rest,
});
const RUNS = [
  ...["\\s+", "\\W", "\\W+", "[^a-z]+", "[\\s.!]+", " ", "\\.", "\\p{Punct}+", "\\s+|!|[’é]+"].map((pattern) => [
    pattern,
    true,
  ]),
  ...["\\w+", "[A-Za-z']+", "\\p{L}+", "\\S+", "\\S{3,}"].map((pattern) => [pattern, false]),
];
const tokenizers = fc.oneof(
  fc.record({ kind: fc.constant("tokenize"), into: fc.constantFrom("words", "spaces") }),
  fc
    .tuple(fc.constantFrom(...RUNS), fc.record({ minLength: fc.constantFrom(1, 1, 2, 4), lowerCase: fc.boolean() }))
    .map(([[pattern, gaps], rest]) => byPattern(pattern, gaps, rest)),
);

const LONG = "averyveryverylongwordindeed";
const WORDS = ["the", "I", "not", "", "don't", "é", "很", LONG];
const TERMS = [...WORDS, "good", "Good", "42", "!", "not good", "the the", `${LONG}not`, `${LONG}the`, "w1", "w2 w3"];
const frequency = fc.constantFrom("count", "binary", "log");
const toFeatures = fc.oneof(
  fc.record({
    kind: fc.constant("hashTerms"),
    size: fc.constantFrom(1, 13, 64, 4096),
    frequency,
    algorithm: fc.constantFrom("words", "murmur3"),
  }),
  fc.record({
    kind: fc.constant("countTerms"),
    vocabulary: fc.shuffledSubarray(TERMS, { minLength: 6 }),
    frequency,
    minCount: fc.constant(1),
  }),
);
const vectorStages = toFeatures.chain((stage) => {
  const size = stage.size ?? stage.vocabulary.length;
  const margins = (width) =>
    fc.record({ kind: fc.constant("margins"), coefficients: numbers(size * width), intercepts: numbers(width) });
  return fc.tuple(
    fc.constant(stage),
    optional(numbers(size).map((weights) => ({ kind: "scale", weights }))),
    optional(fc.constant({ kind: "normalize", p: 2 })),
    optional(fc.constantFrom(1, 1, 3).chain(margins)),
  );
});

/** The stages as the optimizer joins them, or undefined when it would not. */
const fusionOf = ([first, ...rest]) =>
  rest.reduce((fused, next) => fused && extendFusion(fused, next), { kind: "fused", stages: [first] });

const pipelines = fc
  .tuple(
    tokenizers,
    optional(
      fc.record({ kind: fc.constant("removeStopWords"), words: fc.subarray(WORDS), caseSensitive: fc.boolean() }),
    ),
    optional(
      fc
        .constantFrom([1, 2], [2, 2], [1, 3], [3, 3], [1, 1], [8, 8])
        .map(([min, max]) => ({ kind: "ngrams", min, max })),
    ),
    fc.option(vectorStages, { freq: 5 }),
  )
  .map((stages) => fusionOf(stages.flat().filter(Boolean)))
  .filter(Boolean);

const textColumn = (texts) =>
  columnOf(
    { kind: "string" },
    texts.map((text) => (text === null ? null : Text.of(text))),
  );
const read = (column) => withStrings(valuesOf(column));

// A long text takes the kernel's other ways of counting and sorting.
const long = fc
  .tuple(anyTexts, fc.nat(400))
  .map(([text, words]) => `${text} ${Array.from({ length: words * 3 }, (_, i) => `w${i % words}`).join(" ")}`);
const phrases = fc.array(fc.constantFrom(...TERMS), { maxLength: 20 }).map((terms) => terms.join(" "));
const texts = fc.oneof({ weight: 12, arbitrary: anyTexts }, { weight: 6, arbitrary: phrases }, long);
const columns = fc
  .tuple(fc.array(fc.option(texts), { minLength: 1, maxLength: 6 }), fc.boolean())
  .map(([texts, coded]) =>
    coded ? take(textColumn(texts), Int32Array.from([0, ...texts.keys()]).reverse()) : textColumn(texts),
  );

test("one pass gives what the stages give one by one, and those what plain strings give, batch after batch", () => {
  fc.assert(
    fc.property(pipelines, fc.array(columns, { minLength: 2, maxLength: 2 }), (pipeline, batches) => {
      const fused = prepareTransform(pipeline);
      expect(fused).toBeInstanceOf(FusedText);
      const twins = pipeline.stages.filter(hasPlainTwin);
      for (const column of batches) {
        const [actual, expected] = [read(fused.run(column)), read(runPlainly(pipeline, column))];
        // Margins add their terms in another order.
        const nearly = (row) =>
          row &&
          row.with(
            3,
            row[3].map((margin) => expect.closeTo(margin, 7)),
          );
        expect(actual).toEqual(pipeline.stages.at(-1).kind === "margins" ? expected.map(nearly) : expected);
        expect(read(runPlainly({ kind: "fused", stages: twins }, column))).toEqual(
          read(column).map((text) => plainly(twins, text)),
        );
      }
      fused.dispose();
    }),
    { numRuns: 300 },
  );
});

test("the documents of each feature are counted alike from texts and from their vectors", () => {
  const FOLD = { kind: "documentFrequency" };
  const LIST = { kind: "listFeatures" };
  const counted = async (lists) =>
    mergeFolds(FOLD, [
      await runFold(
        FOLD,
        lists.map((list) => ({ length: list.length, columns: [list] })),
      ),
    ]).map((array) => [...array]);
  const vectorizers = pipelines
    .map(({ stages }) => stages.slice(0, 1 + stages.findIndex(({ kind }) => kind.endsWith("Terms"))))
    .filter((stages) => stages.length > 0);
  const holds = async (stages, batches) => {
    const vectors = batches.map((column) => runPlainly(fusionOf(stages), column));
    const rows = vectors.flatMap(read).filter(Boolean);
    const expected = Array(rows[0]?.[1]).fill(0);
    for (const [, , features] of rows) for (const feature of features) expected[feature]++;
    const fused = prepareTransform(fusionOf([...stages, LIST]));
    for (const lists of [batches.map((column) => fused.run(column)), vectors.map((column) => runPlainly(LIST, column))])
      expect(await counted(lists)).toEqual(rows.length > 0 ? [[rows.length], expected] : []);
    fused.dispose();
  };
  return fc.assert(fc.asyncProperty(vectorizers, fc.array(columns, { minLength: 2, maxLength: 2 }), holds), {
    numRuns: 30,
  });
});

test("tokens keep their features when they begin alike, or take each other's place in the kernel's table", () => {
  const alike = ["x", "\0", "é"].flatMap((unit) => Array.from({ length: 20 }, (_, i) => `a${unit.repeat(i)}`));
  const many = Array.from({ length: 20_000 }, (_, i) => i.toString(36));
  const lengths = [15, 16, 17, 63, 64, 65, 127, 128, 129, 130, 600];
  const texts = [alike, many, ...lengths.map((length) => many.slice(0, length)), alike.toReversed()];
  const column = textColumn(texts.map((tokens) => tokens.join(" ")));
  const stages = [
    { kind: "tokenize", into: "spaces" },
    { kind: "removeStopWords", words: ["ax", alike[15], alike[17], "zz"], caseSensitive: false },
    { kind: "hashTerms", size: 1 << 22, frequency: "count", algorithm: "murmur3" },
  ];
  const [fused, expected] = [prepareTransform(fusionOf(stages)), read(runPlainly(fusionOf(stages), column))];
  for (let run = 0; run < 2; run++) expect(JSON.stringify(read(fused.run(column)))).toBe(JSON.stringify(expected));
  fused.dispose();
});

test("the kernel takes the patterns of runs, and no others", () => {
  expect(RUNS.filter(([pattern, gaps]) => !kernelSplits(byPattern(pattern, gaps)))).toEqual([]);
  const others = [
    ...["\\s*", "\\b", "ab", ",|;;", "[a][b]", "(?U)\\W+", ".", "\\s+?", "é", "[A-Z]"].map((pattern) =>
      byPattern(pattern, true),
    ),
    ...["\\w", "\\w{2,3}", "\\w+|!+"].map((pattern) => byPattern(pattern, false)),
    byPattern("\\s+", true, { minLength: 0 }),
  ];
  expect(others.filter(kernelSplits)).toEqual([]);
});

test("a batch too large for one run gives the same terms", () => {
  const stages = [{ kind: "tokenize", into: "spaces" }];
  const texts = ["One two", `a${"b".repeat(3 << 20)} C`, null, `É${"d".repeat(2 << 20)}`, ""];
  expect(read(runPlainly(stages[0], textColumn(texts)))).toEqual(texts.map((text) => plainly(stages, text)));
});

test("stages that the kernel would get wrong stay apart", () => {
  const spaces = { kind: "tokenize", into: "spaces" };
  const counts = (rest) => ({ kind: "countTerms", vocabulary: ["a"], frequency: "count", minCount: 1, ...rest });
  const scale = (weight) => ({ kind: "scale", weights: Float64Array.of(weight) });
  const margins = (coefficient, domain) => ({
    kind: "margins",
    coefficients: Float64Array.of(coefficient),
    intercepts: Float64Array.of(0),
    domain,
  });
  const fuses = (...stages) => fusionOf([spaces, ...stages]) !== undefined;
  expect(fuses(counts(), scale(2), margins(1, "nonnegative"))).toBe(true);
  expect(fuses(counts(), scale(-2), margins(1, "nonnegative"))).toBe(false);
  expect(fuses(counts({ frequency: "binary" }), margins(1, "binary"))).toBe(true);
  expect(fuses(counts(), margins(1, "binary"))).toBe(false);
  expect(fuses(counts(), margins(-Infinity))).toBe(false);
  expect(fuses(counts({ minCount: 2 }))).toBe(false);
});
