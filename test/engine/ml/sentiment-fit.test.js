// Holds the kernels that fit the sentiment classifier to plain twins.
import fc from "fast-check";
import { expect, test } from "vitest";
import { fixedColumn, listColumn, structColumn } from "../../../engine/columns/column.ts";
import { mergeFolds, runFold } from "../../../engine/ml/folds.ts";
import { fitBlend } from "../../../engine/ml/sentiment/blend.ts";
import { fitIngredients } from "../../../engine/ml/sentiment/ingredients.ts";

const SIZE = 40;
const HELD_OUT = { from: 0.25, to: 0.5 };
const range = (length) => [...Array(length).keys()];
const total = (values) => values.reduce((a, b) => a + b, 0);
const near = (values) => values.map((value) => expect.closeTo(value, 8));
const number = fc.integer({ min: -300, max: 300 }).map((n) => n / 128);
const numbers = (length) => fc.array(number, { minLength: length, maxLength: length });
const reviews = fc.array(
  fc.record({
    quarter: fc.nat(3),
    words: fc.nat(30),
    features: fc.array(fc.nat(SIZE - 1), { maxLength: 11 }),
    label: fc.nat(2),
    weight: fc.constantFrom(0, 0.3, 1),
  }),
  { minLength: 1, maxLength: 150, size: "max" },
);

function batchOf(rows) {
  const column = (Type, pick) => fixedColumn(Type.from(rows.flatMap(pick)), null);
  const offsets = Int32Array.from(range(rows.length + 1), (end) =>
    total(rows.slice(0, end).map((row) => row.features.length)),
  );
  const members = [
    column(Int32Array, (row) => row.quarter << 30),
    column(Int32Array, (row) => row.words),
    listColumn(
      offsets,
      column(Int32Array, (row) => row.features),
      null,
    ),
  ];
  const targets = ["label", "weight"].map((name) => column(Float64Array, (row) => row[name]));
  return { length: rows.length, columns: [structColumn(rows.length, members, null), ...targets] };
}

/** A pass whose tasks each read some batches. */
const passOver = (...tasks) => {
  const batches = tasks.map((parts) => parts.map(batchOf));
  return async (fold) => mergeFolds(fold, await Promise.all(batches.map((own) => runFold(fold, own, () => {}))));
};
const spread = (rows) => passOver([rows.slice(5, 9), rows.slice(9)], [], [rows.slice(0, 5).reverse()]);

test("the counts, the held-out margins, the loss and its gradient", () => {
  const holds = async (all, weights) => {
    const rows = all.filter(({ quarter }) => quarter !== 1).map((row) => ({ ...row, value: (row.words + 5) ** -0.5 }));
    const byFeature = (some, term) =>
      range(SIZE).map((j) => total(some.map((row) => term(row) * row.features.filter((each) => each === j).length)));
    const run = async (fold) =>
      (await spread(all)({ heldOut: HELD_OUT, bound: 2000, ...fold })).map((array) => [...array]);

    const counted = rows.filter(({ weight }) => weight > 0);
    const classes = range(3).map((k) => counted.filter(({ label }) => label === k));
    expect(await run({ kind: "reviewCounts", classes: 3, size: SIZE })).toEqual([
      classes.map((own) => own.length),
      classes.flatMap((own) => byFeature(own, () => 1)),
      near(byFeature(counted, ({ value }) => value ** 2)),
    ]);

    const models = [weights, weights.toReversed()];
    const [margins] = await passOver([all.slice(0, 3), all.slice(3)])({
      kind: "reviewMargins",
      heldOut: HELD_OUT,
      models: models.map((model) => Float32Array.from(model)),
    });
    expect([...margins]).toEqual(
      near(
        all
          .filter(({ quarter, weight }) => quarter === 1 && weight > 0)
          .flatMap(({ label, weight, words, features }) => [
            label,
            weight,
            ...models.map((model) => total(features.map((j) => model[j])) / Math.sqrt(words + 5)),
          ]),
      ),
    );

    const chance = ({ value, features }) =>
      1 / (1 + Math.exp(-weights[SIZE] - value * total(features.map((j) => weights[j]))));
    const slope = (row) => row.weight * (chance(row) - Number(row.label === 2));
    const loss = (row) => -row.weight * Math.log(row.label === 2 ? chance(row) : 1 - chance(row));
    expect(await run({ kind: "reviewLoss", label: 2, model: Float32Array.from(weights), share: 1, rows: 150 })).toEqual(
      [
        near([total(rows.map(loss))]),
        near([...byFeature(rows, (row) => slope(row) * row.value), total(rows.map(slope))]),
      ],
    );
  };
  return fc.assert(fc.asyncProperty(reviews, numbers(SIZE + 1), holds), { numRuns: 8 });
});

test("a task that holds every review finds the ingredients that the driver finds, to the last bit", () => {
  const holds = async (rows) => {
    const shape = {
      rows: 150,
      classes: 3,
      size: SIZE,
      leastReviews: 1,
      bound: 2000,
      greatestWeight: 1,
      meanWeight: 0.5,
    };
    const fit = async (set) => fitIngredients(set, { from: 0, to: 0 }, await fitIngredients(set, HELD_OUT));
    expect(await fit({ shape, pass: passOver([rows.slice(0, 7), rows.slice(7)]), gathered: true })).toEqual(
      await fit({ shape, pass: spread(rows), gathered: false }),
    );
  };
  return fc.assert(fc.asyncProperty(reviews, holds), { numRuns: 2 });
});

test.each([2, 3, 4])("the blend of %i classes is where the gradient of its objective vanishes", (classes) => {
  const width = classes === 2 ? 1 : classes;
  const inputs = 3 * width + 1;
  const review = fc.tuple(fc.nat(classes - 1), fc.constantFrom(0.5, 1), numbers(inputs - 1));
  const holds = async (rows) => {
    const blend = await fitBlend({ values: Float64Array.from(rows.flat(2)), stride: inputs + 1, classes });
    // The pull is towards the mean of a class's two regressions.
    const gradient = [...blend].map((factor, at) => {
      const place = (at % inputs) - 3 * Math.floor(at / inputs);
      return 0.5 * (factor - (place === 0 || place === 1 ? 0.5 : 0));
    });
    for (const [label, weight, margins] of rows) {
      const x = [...margins, 1];
      const odds = range(width).map((k) => Math.exp(total(x.map((value, i) => value * blend[k * inputs + i]))));
      for (const k of range(width)) {
        const error = odds[k] / (total(odds) + classes - width) - Number(label === k + classes - width);
        x.forEach((value, i) => (gradient[k * inputs + i] += weight * error * value));
      }
    }
    expect(Math.max(...gradient.map(Math.abs))).toBeLessThan(1e-5);
  };
  return fc.assert(fc.asyncProperty(fc.array(review, { minLength: 1, maxLength: 20 }), holds), { numRuns: 3 });
});
