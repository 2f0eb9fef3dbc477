// Divides labelled texts into training and test rows, so that equal texts never fall on both sides.
// Where there are too many, those with the lowest hashes are kept, so no order of rows or number of executors matters.
import {
  col,
  type Column,
  count,
  crc32,
  type DataFrame,
  hash,
  lit,
  max,
  minBy,
  monotonicallyIncreasingId,
  struct,
  when,
} from "minispark";
import { jobError, sum } from "./profile.js";

const FOLDS = 5;
/** The fold of the texts of a separate test set. */
const TEST_SET = FOLDS;
const HASHES = 2 ** 32;
/** On Spark each partition sends a whole gradient in every iteration, so it should have work to show for it. */
const TEXTS_A_PARTITION = 20_000;

export interface Split {
  /** `text` (trimmed), `label`, and perhaps `title`. Where classes were sampled at different rates, `weight` undoes that. */
  train: DataFrame;
  test: DataFrame;
  /** The number of training rows of each label. */
  trainCounts: number[];
  testRows: number;
  /** Set when not every text is used: how many there were, to train on by label and to test on. */
  sampledFrom?: { train: number[]; test: number };
  onSpark: boolean;
  /** Frees the cached texts. */
  release(): Promise<unknown>;
}

export interface Texts {
  /** `text`, `label`, and perhaps `title`. */
  rows: DataFrame;
  hasTitle: boolean;
  onSpark?: boolean;
  /** The number of rows of each label. */
  classRows: number[];
}

interface Cell {
  fold: number;
  label: number;
  texts: number;
  drawn: number;
}

/**
 * How many different texts each stratum has. There is one stratum for the training texts of each label, and a last one
 * for the test texts, which are sampled alike whatever their label so that scores need no correction.
 */
interface Strata {
  testFold: number;
  sizes: number[];
}

/** Equal shares of `cap` for the classes. One that needs less stays whole, and leaves the rest to the others. */
function quotasOf({ sizes }: Strata, cap: number): number[] {
  const quotas = sizes.slice(0, -1);
  let left = cap;
  [...quotas.keys()]
    .sort((a, b) => sizes[a] - sizes[b])
    .forEach((label, i) => (left -= quotas[label] = Math.min(sizes[label], Math.floor(left / (quotas.length - i)))));
  return [...quotas, Math.min(sizes[quotas.length], Math.ceil(cap / (FOLDS - 1)))];
}

/** The value of each row's stratum. */
function byStratum(testFold: number, values: number[]): Column {
  const isTest = when(col("fold").equalTo(testFold), values[values.length - 1]);
  return values.slice(0, -1).reduce((cases, value, label) => cases.when(col("label").equalTo(label), value), isTest);
}

/** The first row of each text. Spark's dropDuplicates keeps any one, which might put a test text into training. */
function firstOfEach(rows: DataFrame, others: string[], onSpark: boolean): DataFrame {
  if (!onSpark) return rows.dropDuplicates("crc", "rank").drop("crc");
  return rows
    .withColumn("position", monotonicallyIncreasingId())
    .groupBy("crc", "rank")
    .agg(minBy(struct(...others), "position").as("first"))
    .select("rank", "first.*");
}

/**
 * The first row of each text, with `text` null unless its hash is low enough for it to be needed. A text is known by
 * two 32-bit hashes, so the others take a few bytes each, and still decide which label came first.
 */
function draw(
  keyed: DataFrame,
  contents: string[],
  strata: Strata,
  cap: number,
  headroom: number,
  onSpark: boolean,
): DataFrame {
  const limits = quotasOf(strata, cap).map((quota, i) =>
    Math.ceil(Math.min(1, ((quota + 100) * headroom) / strata.sizes[i]) * HASHES),
  );
  const isDrawn = col("fold")
    .notEqual(TEST_SET)
    .and(col("rank").lt(byStratum(strata.testFold, limits)));
  const rows = keyed.select(
    "crc",
    "rank",
    "fold",
    "label",
    contents.map((name) => when(isDrawn, col(name)).as(name)),
  );
  return firstOfEach(rows, ["fold", "label", ...contents], onSpark).cache();
}

function countsOf(cells: Cell[], testFold: number, classes: number, what: "texts" | "drawn"): number[] {
  const stratumOf = ({ fold, label }: Cell): number => (fold === testFold ? classes : label);
  const own = cells.filter(({ fold }) => fold !== TEST_SET);
  return Array.from({ length: classes + 1 }, (_, i) =>
    sum(own.map((cell) => (stratumOf(cell) === i ? cell[what] : 0))),
  );
}

/** The texts whose CRC-32 is a multiple of 5. Only if that leaves a side wanting, as with a handful of rows, another remainder. */
function chooseFold(cells: Cell[], classes: number, hasTestSet: boolean): number {
  if (hasTestSet) {
    if (!countsOf(cells, TEST_SET, classes, "texts").slice(0, -1).includes(0)) return TEST_SET;
    jobError(
      "Without the texts that are also in --test, a class has no training rows; use a test set of other reviews.",
    );
  }
  for (let fold = 0; fold < FOLDS; fold++) if (!countsOf(cells, fold, classes, "texts").includes(0)) return fold;
  return jobError(
    `There are only ${sum(cells.map(({ texts }) => texts))} different texts, too few to train on every class and to test; add more reviews.`,
  );
}

/** Keeps the `quotas` lowest hashes of each stratum, in a cache of their own. */
async function cut(drawn: DataFrame, { testFold, sizes }: Strata, quotas: number[]): Promise<[DataFrame, number[]]> {
  const rows = drawn.filter(col("text").isNotNull()).withColumn("stratum", byStratum(testFold, [...sizes.keys()]));
  const limits: number[] = [];
  for (const [i, quota] of quotas.entries()) {
    const lowest = rows
      .filter(col("stratum").equalTo(i))
      .select("rank")
      .orderBy("rank")
      .limit(quota + 1);
    const last = quota < sizes[i] ? await lowest.agg(max("rank").as("rank")).first<{ rank: number }>() : undefined;
    limits.push(last?.rank ?? HASHES);
  }
  const kept = rows
    .filter(col("rank").lt(byStratum(testFold, limits)))
    .drop("rank")
    .cache();
  const counts = await kept.groupBy("stratum").count().collect<{ stratum: number; count: number }>();
  await drawn.unpersist();
  return [kept, sizes.map((_, i) => counts.find(({ stratum }) => stratum === i)?.count ?? 0)];
}

/**
 * Trains on at most `cap` different texts, and tests on at most a quarter as many others. With `testSet`, it tests on
 * every row of that, and trains on the texts that are not among them.
 */
export async function splitTexts(texts: Texts, cap: number, testSet?: Texts): Promise<Split> {
  const { rows, hasTitle, classRows, onSpark = false } = texts;
  const [classes, contents] = [classRows.length, hasTitle ? ["text", "title"] : ["text"]];
  const withKeys = (frame: DataFrame, fold: Column): DataFrame =>
    frame
      .withColumns({
        crc: crc32("text"),
        rank: hash("text")
          .cast("bigint")
          .plus(HASHES / 2),
      })
      .withColumn("fold", fold.cast("int"));
  const own = withKeys(rows, col("crc").mod(FOLDS));
  // The test rows come first, so theirs is the copy of a shared text that is kept.
  const keyed = testSet ? withKeys(testSet.rows, lit(TEST_SET)).union(own) : own;

  // The first draw takes every row for a different text. If repeats leave it short, the next knows the true numbers.
  let strata: Strata = testSet
    ? { testFold: TEST_SET, sizes: [...classRows, 0] }
    : { testFold: 0, sizes: [...classRows.map((rows) => rows - rows / FOLDS), sum(classRows) / FOLDS] };
  for (let headroom = 1.25; ; headroom *= 1.25) {
    const drawn = draw(keyed, contents, strata, cap, headroom, onSpark);
    const cells = await drawn
      .groupBy("fold", "label")
      .agg(count("*").as("texts"), count("text").as("drawn"))
      .collect<Cell>();
    const testFold = chooseFold(cells, classes, testSet !== undefined);
    const sizes = countsOf(cells, testFold, classes, "texts");
    strata = { testFold, sizes };
    const quotas = quotasOf(strata, cap);
    if (countsOf(cells, testFold, classes, "drawn").some((drawn, i) => drawn < Math.min(sizes[i], quotas[i] + 1))) {
      await drawn.unpersist();
      continue;
    }

    const isSampled = quotas.some((quota, i) => quota < sizes[i]);
    const [kept, counts] = isSampled ? await cut(drawn, strata, quotas) : [drawn, sizes];
    const trainCounts = counts.slice(0, -1);
    const weights = sizes.map((size, i) => size / Math.max(1, counts[i]));
    const isEven = weights.slice(0, -1).every((weight) => weight === weights[0]);
    const weight = isEven ? [] : [byStratum(testFold, weights).cast("double").as("weight")];
    const train = kept.filter(col("fold").notEqual(testFold)).select(contents, "label", weight);
    return {
      train: onSpark ? train.repartition(Math.ceil(sum(trainCounts) / TEXTS_A_PARTITION), col("text")) : train,
      onSpark,
      test: testSet?.rows ?? kept.filter(col("fold").equalTo(testFold)).select(contents, "label"),
      trainCounts,
      release: () => kept.unpersist(),
      testRows: testSet ? sum(testSet.classRows) : counts[classes],
      sampledFrom: isSampled
        ? { train: sizes.slice(0, -1), test: testSet ? sum(testSet.classRows) : sizes[classes] }
        : undefined,
    };
  }
}
