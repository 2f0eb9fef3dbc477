// The rows that fit a pipeline in minispark and in Spark, with the quality of each model on held-out rows.
import type { PipelineModel } from "minispark/ml";
import { requireSame } from "../harness/answers.js";
import type { Variant } from "../harness/measure.js";
import { formatCount } from "../report/figures.js";
import {
  BAYES,
  evaluate,
  type Evaluation,
  FOREST,
  LABELLED,
  pipelineOf,
  qualityOf,
  rankingOf,
  type Recipe,
  REGRESSION,
  requireBothClasses,
  SVM,
} from "../work/pipelines.js";
import { equalQuality, QUALITY_MARGINS, type Row, timesSpark } from "./targets.js";

/** One row in this many is held out. */
const STRIDE = 11;
/** A fit on fewer rows than this is no quicker in Spark, so there is nothing to save by warming up on a part. */
const MIN_PART_ROWS = 10_000;

const METHOD =
  "A fit is Pipeline.fit on cached texts and labels (4 stars or more): Tokenizer, StopWordsRemover, HashingTF and IDF, and then " +
  "LogisticRegression (10 iterations, regParam 0.01), NaiveBayes or LinearSVC (50 iterations, regParam 0.3). " +
  "The forest (20 trees, depth 10, 100 bins) has a CountVectorizer of 10,000 words in place of HashingTF. " +
  `Every ${STRIDE}th row is held out. Quality is equal unless ours is below Spark's by ${QUALITY_MARGINS.accuracy} in accuracy, ` +
  `${QUALITY_MARGINS.macroF1} in macro-F1, or ${QUALITY_MARGINS.areaUnderRoc} in the area under the ROC curve.`;

function fitRow(id: string, title: string, recipe: Recipe, wantedRows: number): Row {
  return {
    id,
    method: [METHOD],
    async measure(contest) {
      const { run, reviews } = contest;
      const file = await reviews.file("csv", (wantedRows * STRIDE) / (STRIDE - 1));
      const rows = file.rows - Math.floor(file.rows / STRIDE);
      const [train, test] = [`train_${rows}`, `test_${rows}`];
      const part = rows / 10 >= MIN_PART_ROWS ? `${train}_part` : train;
      const where = (condition: string) => (view: string) => `SELECT ${LABELLED} FROM ${view} WHERE ${condition}`;
      for (const engine of await contest.sparkLike()) {
        await contest.cache(engine, train, file, where(`review_id % ${STRIDE} > 0`));
        await contest.cache(engine, test, file, where(`review_id % ${STRIDE} = 0`));
        if (engine.name === "Spark") await contest.cache(engine, part, file, where(`review_id % ${STRIDE} = 1`));
      }
      const [spark, python] = [await run.session(), await contest.python()];
      await requireBothClasses(spark.table(train));

      const variants: Variant<PipelineModel | void>[] = [
        { name: "minispark", worker: run, run: () => pipelineOf(recipe).fit(spark.table(train)) },
      ];
      if (python) {
        const fit = (table: string): Promise<void> => python.ask("fit", { table, ...recipe });
        variants.push({ name: "Spark", worker: python, run: () => fit(train), warmUp: () => fit(part) });
      }
      const { measurements, results } = await run.stopwatch.measure(variants);

      const ranking = rankingOf(recipe);
      const evaluations = [await evaluate(results[0] as PipelineModel, spark.table(test), ranking)];
      if (python) evaluations.push(await python.ask<Evaluation>("evaluate", { table: test, ranking }));
      const sides = measurements.map((measured, i) => ({ ...measured, quality: qualityOf(evaluations[i]) }));
      requireSame(
        [{ name: "the held-out rows" }, ...sides],
        [file.rows - rows, ...sides.map(({ quality }) => quality.rows)].map((count) => [[count]]),
      );
      const work = `Fit ${title}, ${formatCount(rows)} rows`;
      return [{ work, peers: ["Spark"], sides, checks: [timesSpark(sides, 5), equalQuality(sides)] }];
    },
  };
}

export const FIT_ROWS = [
  fitRow("regression", "regression", REGRESSION, 1_000_000),
  fitRow("bayes", "naive Bayes", BAYES, 1_000_000),
  fitRow("svm", "SVM", SVM, 1_000_000),
  fitRow("forest", "forest", FOREST, 100_000),
];
