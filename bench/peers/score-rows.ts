// The rows that score a CSV file into Parquet: beside Spark, on one executor and two, and at two sizes.
import { type Answer, requireSame } from "../harness/answers.js";
import { PeakMemory, settle } from "../harness/processes.js";
import { counted, formatNumber } from "../report/figures.js";
import { LABELLED, REGRESSION } from "../work/pipelines.js";
import {
  checkScored,
  MEMORY_METHOD,
  scorerIn,
  SCORING_METHOD,
  scoringBy,
  TRAINING_ROWS,
  WARM_UP_ROWS,
} from "../work/scoring.js";
import { check, quarterOfSparksMemory, type Row, type Side, timesSpark } from "./targets.js";

/** Each engine fits its own model, and ten iterations leave two optimizers at slightly different points. */
const MODELS_TOLERANCE = 0.01;

export const SCORE_ROW: Row = {
  id: "score",
  method: [SCORING_METHOD, MEMORY_METHOD],
  async measure(contest) {
    const { run, reviews, heaps } = contest;
    const files = [await reviews.file("csv"), await reviews.file("csv", WARM_UP_ROWS)];
    const training = await reviews.file("csv", TRAINING_ROWS);
    const model = await contest.scorer();
    // Neither side is charged the memory that its fit took.
    await run.endSession();
    const spark = await run.session();
    const variants = [scoringBy(run, { name: "minispark", worker: run }, files, scorerIn(spark, model))];
    const python = await contest.python(heaps.modest);
    if (python) {
      await python.ask("view", { name: "unlabelled", file: training });
      await python.ask("query", { sql: `CREATE TEMPORARY VIEW labelled AS SELECT ${LABELLED} FROM unlabelled` });
      await python.ask("fit", { table: "labelled", ...REGRESSION });
      await python.ask("collect_garbage");
      await settle(python.pids());
      variants.push(
        scoringBy(run, { name: "Spark", worker: python }, files, (file, out) => python.ask("score", { file, out })),
      );
    }

    const peaks = variants.map(({ worker }) => new PeakMemory(worker.pids()));
    const { measurements } = await run.stopwatch.measure(variants);
    const sides = measurements.map((measured, i) => ({ ...measured, peakMemoryBytes: peaks[i].finish() }));
    const answers: Answer[] = [];
    for (const variant of variants) answers.push(await checkScored(spark, variant));
    requireSame(variants, answers, { tolerance: MODELS_TOLERANCE });
    const checks = [timesSpark(sides, 10), quarterOfSparksMemory(sides)];
    return [{ work: "Score CSV to Parquet", peers: ["Spark"], sides, checks }];
  },
};

export const EXECUTORS_ROW: Row = {
  id: "executors",
  method: [SCORING_METHOD],
  async measure(contest) {
    const { run, reviews } = contest;
    const [model, files] = [await contest.scorer(), [await reviews.csv(), await reviews.csv(WARM_UP_ROWS)]];
    await contest.reset();
    const [sides, answers] = [[] as Side[], [] as Answer[]];
    for (const executors of [1, 2]) {
      const spark = await run.session(executors);
      const scoring = scoringBy(
        run,
        { name: counted(executors, "executor"), worker: run },
        files,
        scorerIn(spark, model),
      );
      sides.push(...(await run.stopwatch.measure([scoring])).measurements);
      answers.push(await checkScored(spark, scoring));
    }
    requireSame(sides, answers);
    const gain = sides[0].seconds.median / sides[1].seconds.median;
    const checks = [
      check(
        "1.8× the speed",
        gain,
        (value) => `${formatNumber(value)}× the speed`,
        (value) => value >= 1.8,
      ),
    ];
    return [{ work: "Score, two executors against one", peers: [], sides, checks }];
  },
};

export const TENFOLD_ROW: Row = {
  id: "tenfold",
  method: [SCORING_METHOD],
  async measure(contest) {
    const { run, reviews } = contest;
    const [model, tenth] = [await contest.scorer(), Math.floor(reviews.rows / 10)];
    const [small, large] = [await reviews.csv(tenth), await reviews.csv(tenth * 10)];
    const part = await reviews.csv(Math.min(tenth, WARM_UP_ROWS));
    await contest.reset();
    const spark = await run.session();
    const variants = [small, large].map((file) =>
      scoringBy(run, { name: counted(file.rows, "row"), worker: run }, [file, part], scorerIn(spark, model)),
    );
    const { measurements: sides } = await run.stopwatch.measure(variants);
    for (const variant of variants) await checkScored(spark, variant);
    const growth = sides[1].seconds.median / sides[0].seconds.median;
    const checks = [
      check(
        "at most 11× the time",
        growth,
        (value) => `${formatNumber(value)}× the time`,
        (value) => value <= 11,
      ),
    ];
    return [{ work: "Score ten times the rows", peers: [], sides, checks }];
  },
};
