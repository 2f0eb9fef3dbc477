// The work of `bench partitions` and of `bench apis`, beside the same calls in PySpark.
import { type Answer, requireSame } from "../harness/answers.js";
import type { Variant } from "../harness/measure.js";
import { counted, formatCount, formatPercent } from "../report/figures.js";
import { APIS, APIS_METHOD, meanStars, moodsFrom } from "../work/mean-stars.js";
import {
  brandsFrom,
  PARTITION_COUNTS,
  partitionedJoin,
  PARTITIONS_METHOD,
  ratingsFrom,
  SMALL_ROWS,
} from "../work/partitioned-join.js";
import { WARM_UP_ROWS } from "../work/scoring.js";
import type { Contest } from "./contest.js";
import { check, type Line, type Row, timesSpark } from "./targets.js";

interface Case {
  work: string;
  ours(): Promise<Answer>;
  /** An action of peer.py, its arguments, and those to warm up with. */
  theirs: [action: string, args: object, warmUpArgs?: object];
}

/** A line for each case. All take turns, and all must give one answer. */
async function compare(contest: Contest, cases: Case[], times: number): Promise<Line[]> {
  const { run } = contest;
  const python = await contest.python();
  const variants: Variant<Answer>[] = cases.map(({ ours }) => ({ name: "minispark", worker: run, run: ours }));
  for (const [action, args, lesser = args] of cases.map(({ theirs }) => theirs)) {
    if (!python) break;
    const ask = (given: object): Promise<Answer> => python.ask(action, given);
    variants.push({ name: "Spark", worker: python, run: () => ask(args), warmUp: () => ask(lesser) });
  }
  const { measurements, results } = await run.stopwatch.measure(variants);
  requireSame(
    variants.map(({ name }, i) => ({ name: `${name} (${cases[i % cases.length].work})` })),
    results,
  );
  return cases.map(({ work }, own) => {
    const sides = measurements.filter((_, i) => i % cases.length === own);
    return { work, peers: ["Spark"], sides, checks: [timesSpark(sides, times)] };
  });
}

export const PARTITIONS_ROW: Row = {
  id: "partitions",
  method: [PARTITIONS_METHOD],
  async measure(contest) {
    const file = await contest.reviews.csv(SMALL_ROWS);
    for (const engine of await contest.sparkLike()) {
      await contest.cache(engine, "ratings", file, ratingsFrom);
      await contest.cache(engine, "brands", file, brandsFrom);
    }
    const spark = await contest.run.session();
    const cases = PARTITION_COUNTS.map((count): Case => ({
      work: `Join ${formatCount(file.rows)} rows, ${count ? counted(count, "partition") : "default partitions"}`,
      ours: () => partitionedJoin(spark, count),
      theirs: ["partitioned_join", { count }],
    }));
    return compare(contest, cases, 10);
  },
};

export const APIS_ROW: Row = {
  id: "apis",
  method: [APIS_METHOD],
  async measure(contest) {
    const { reviews } = contest;
    const part = reviews.rows > WARM_UP_ROWS ? "moods_part" : "moods";
    for (const engine of await contest.sparkLike()) {
      await contest.cache(engine, "moods", await reviews.file("csv"), moodsFrom);
      if (engine.name === "Spark")
        await contest.cache(engine, part, await reviews.file("csv", WARM_UP_ROWS), moodsFrom);
    }
    const spark = await contest.run.session();
    const cases = APIS.map((api): Case => ({
      work: `Mean stars, ${api}`,
      ours: () => meanStars(spark, api),
      theirs: ["mean_stars", { api, table: "moods" }, { api, table: api === "RDD" ? part : "moods" }],
    }));
    const lines = await compare(contest, cases, 5);
    const [, frame, sql] = lines.map(({ sides }) => sides[0].seconds.median);
    const gap = Math.max(frame, sql) / Math.min(frame, sql) - 1;
    const describe = (value: number): string => `${formatPercent(value)} from our DataFrame`;
    lines[2].checks.push(check("within 5% of our DataFrame", gap, describe, (value) => value <= 0.05));
    return lines;
  },
};
