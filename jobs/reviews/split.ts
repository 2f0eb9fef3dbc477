// Divides labelled texts into training and test rows, so that equal texts never fall on both sides.
// Frames here have two columns: `text`, trimmed, and `label`.
import { col, crc32, type DataFrame, lit } from "minispark";
import { jobError } from "./profile.js";

const FOLDS = 5;

export interface Split {
  train: DataFrame;
  test: DataFrame;
  /** The number of training rows with label 0, and with label 1. */
  trainCounts: [number, number];
  testRows: number;
}

interface Cell {
  fold: number;
  label: number;
  count: number;
}

const total = (cells: Cell[]): number => cells.reduce((sum, { count }) => sum + count, 0);

function classCounts(cells: Cell[]): [number, number] {
  return [total(cells.filter(({ label }) => label === 0)), total(cells.filter(({ label }) => label === 1))];
}

/** Keeps the first row of each text, in the cache, and counts the rows of each fold and label. */
async function distinctTexts(rows: DataFrame): Promise<[DataFrame, Cell[]]> {
  const texts = rows.dropDuplicates("text").cache();
  return [texts, await texts.groupBy("fold", "label").count().collect<Cell>()];
}

/**
 * Holds out the texts whose CRC-32 is a multiple of 5, which no order of rows or number of
 * executors changes. Only if that leaves a side wanting, as with a handful of rows, is another remainder used.
 */
export async function holdOut(rows: DataFrame): Promise<Split> {
  const [texts, cells] = await distinctTexts(rows.withColumn("fold", crc32("text").mod(FOLDS)));
  for (let fold = 0; fold < FOLDS; fold++) {
    const trainCounts = classCounts(cells.filter((cell) => cell.fold !== fold));
    const testRows = total(cells.filter((cell) => cell.fold === fold));
    if (testRows === 0 || trainCounts.includes(0)) continue;
    return {
      train: texts.filter(col("fold").notEqual(fold)),
      test: texts.filter(col("fold").equalTo(fold)),
      trainCounts,
      testRows,
    };
  }
  return jobError(
    `There are only ${total(cells)} different texts, too few to train on both classes and to test; add more reviews.`,
  );
}

/** Tests on every row of `test`, and trains on the texts of `rows` that are not among them. */
export async function againstTestSet(rows: DataFrame, test: DataFrame, testRows: number): Promise<Split> {
  // The test rows come first, so theirs is the copy of a shared text that is kept.
  const [texts, cells] = await distinctTexts(test.withColumn("fold", lit(0)).union(rows.withColumn("fold", lit(1))));
  const trainCounts = classCounts(cells.filter(({ fold }) => fold === 1));
  if (trainCounts.includes(0))
    jobError(
      "Without the texts that are also in --test, a class has no training rows; use a test set of other reviews.",
    );
  return { train: texts.filter(col("fold").equalTo(1)), test, trainCounts, testRows };
}
