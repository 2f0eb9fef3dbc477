// minispark bench caching: a query and a fit over a CSV file, without a cache, while filling one, and from it.
import { availableParallelism } from "node:os";
import { avg, count, type DataFrame } from "minispark";
import { type Answer, answerOf, requireSame } from "./harness/answers.js";
import { benchArguments, withDataFlags } from "./harness/flags.js";
import type { Measurement } from "./harness/measure.js";
import { read, Reviews } from "./harness/reviews.js";
import { progress, type Run, runBenchmark } from "./harness/run.js";
import { formatNumber } from "./report/figures.js";
import { TIME_COLUMNS, timeBar, timeCells, type View } from "./report/report.js";
import { LABELLED, pipelineOf, REGRESSION, requireBothClasses } from "./work/pipelines.js";

const ROWS = 1_000_000;
/** Two models count as the same when they give these many reviews the same probabilities. */
const PROBED_ROWS = 100;

const about = "Times a query and a fit without a cache, at its first use and on reuse, and says when caching pays.";
const flags = await withDataFlags(benchArguments("caching", about, availableParallelism()), ROWS).parse();

interface Result {
  work: string;
  /** Uncached, first use and reuse. */
  variants: Measurement[];
  /** The number of uses from which caching takes less time in all; null if reuse is not clearly faster. */
  paysFromUse: number | null;
}

/** Times `use` on the rows in each state of their cache. `answer` is not timed. */
async function measure<Outcome>(
  run: Run,
  work: string,
  rows: DataFrame,
  use: (rows: DataFrame) => Promise<Outcome>,
  answer: (outcome: Outcome) => Promise<Answer> | Answer,
): Promise<Result> {
  progress(work);
  const { measurements: variants, results } = await run.stopwatch.measure([
    { name: "uncached", worker: run, before: () => rows.unpersist(), run: () => use(rows) },
    { name: "first use", worker: run, before: () => rows.unpersist(), run: () => use(rows.cache()) },
    { name: "reuse", worker: run, before: () => rows.cache().count(), run: () => use(rows) },
  ]);
  await rows.unpersist();
  requireSame(variants, await Promise.all(results.map(answer)));
  const [uncached, first, reuse] = variants.map(({ seconds }) => seconds);
  const extraUses = Math.max(0, Math.floor((first.median - uncached.median) / (uncached.median - reuse.median)) + 1);
  return { work, variants, paysFromUse: reuse.median < uncached.min ? 1 + extraUses : null };
}

function findingOf({ work, variants, paysFromUse }: Result): string {
  const [uncached, first, reuse] = variants.map(({ seconds }) => seconds.median);
  if (paysFromUse === null)
    return `${work}: reuse is not clearly faster than reading the file again, so do not cache for this.`;
  const advice =
    paysFromUse === 1 ? "Caching pays even for one use." : `Cache rows that you use ${paysFromUse} times or more.`;
  return `${work}: the first use takes ${formatNumber(first / uncached)} times as long as without a cache, and reuse is ${formatNumber(uncached / reuse)} times as fast. ${advice}`;
}

function viewOf(results: Result[]): View {
  const rows = results.flatMap(({ work, variants }) =>
    variants.map((each, i) => [
      i === 0 ? work : "",
      each.name,
      ...timeCells(each),
      formatNumber(each.seconds.median / variants[0].seconds.median),
    ]),
  );
  return {
    tables: [{ title: "Caching", columns: ["Work", "Cache", ...TIME_COLUMNS, "Times uncached"], rows }],
    charts: results.map(({ work, variants }) => ({
      title: work,
      unit: "seconds",
      bars: variants.map((each) => timeBar(each)),
    })),
    findings: results.map(findingOf),
  };
}

await runBenchmark("caching", flags, async (run) => {
  const reviews = await Reviews.open(run, flags, ROWS);
  run.report.method = [
    "The query counts reviews and averages stars by brand, with whole rows cached. Training fits Tokenizer, StopWordsRemover, " +
      "HashingTF, IDF and LogisticRegression, with texts and labels cached; a fit caches its own features either way.",
    "Uncached runs read a CSV file, which the operating system probably holds in memory. First use does the same and fills the cache.",
    run.stopwatch.method,
    "The variants take turns on a warm cluster, and must give the same rows, or models with the same probabilities.",
  ];
  const spark = await run.session();
  const all = read(spark, await reviews.csv());
  const byBrand = (rows: DataFrame): Promise<Answer> => answerOf(rows.groupBy("brand").agg(count("*"), avg("stars")));
  const results = [await measure(run, "Query", all, byBrand, (answer) => answer)];
  await run.publish({ results }, viewOf(results));

  const [labelled, probes] = [all.selectExpr(LABELLED), read(spark, await reviews.csv(PROBED_ROWS))];
  await requireBothClasses(labelled);
  results.push(
    await measure(
      run,
      "Training",
      labelled,
      (rows) => pipelineOf(REGRESSION).fit(rows),
      (model) => answerOf(model.transform(probes).selectExpr("review_id", "vector_to_array(probability)[1]")),
    ),
  );
  await run.publish({ results }, viewOf(results));
});
