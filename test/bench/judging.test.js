// The parts of the benchmarks that judge: the comparison of answers, the stopwatch, targets and advice.
import { afterEach, describe, expect, test, vi } from "vitest";
import { answerFrom, requireSame } from "../../bench/harness/answers.ts";
import { Stopwatch } from "../../bench/harness/measure.ts";
import * as targets from "../../bench/peers/targets.ts";
import { withoutCredentials } from "../../bench/report/report.ts";
import { adviceFor } from "../../bench/work/partition-advice.ts";
import { qualityOf } from "../../bench/work/pipelines.ts";

const timed = (name, median, more) => ({ name, seconds: { median, min: median * 0.99, max: median * 1.01 }, ...more });

describe("answers", () => {
  const names = [{ name: "ours" }, { name: "second" }, { name: "third" }];
  const rows = (text) => JSON.parse(text);
  const right = rows('[["a", 2, 4.5], [null, 1, 3]]');

  test.each([
    ['[[null, 1, 3], ["a", 2, 4.5000000000001]]', {}],
    ['[["a", 2, 4.505], [null, 1, 3]]', { tolerance: 0.01 }],
  ])("%s is the same, given %j", (other, likeness) => {
    expect(() => requireSame(names, [right, right, rows(other)], likeness)).not.toThrow();
  });

  test.each([
    ['[["a", 2, 4.5]]', {}, "third gave 1 rows where ours gave 2"],
    ['[["a", 2, 4.5001], [null, 1, 3]]', {}, 'third gave ["a",2,4.5001] where ours gave ["a",2,4.5]'],
    ['[["a", 3, 4.5], [null, 1, 3]]', { tolerance: 0.01 }, '["a",3,4.5]'],
    ['[["a", "2", 4.5], [null, 1, 3]]', {}, '["a","2",4.5]'],
    ['[["a", 2, 4.5], ["", 1, 3]]', {}, "third gave"],
    ['[["a", 2, 4.5, 0], [null, 1, 3]]', {}, '["a",2,4.5,0]'],
    ['[[null, 1, 3], ["a", 2, 4.5]]', { isOrdered: true }, "third gave [null,1,3]"],
  ])("%s differs, given %j", (other, likeness, complaint) => {
    expect(() => requireSame(names, [right, right, rows(other)], likeness)).toThrow(complaint);
  });

  test("no rows and NaN agree with nothing", () => {
    expect(() => requireSame(names, [[], []])).toThrow("ours gave no rows");
    expect(() => requireSame(names, [[[NaN]], [[NaN]]])).toThrow("differ");
  });

  test("every engine's values get one spelling", () => {
    expect(answerFrom([{ n: 3n, at: new Date(0), gap: undefined }])).toEqual([[3, "1970-01-01T00:00:00.000Z", null]]);
  });
});

describe("the stopwatch", () => {
  afterEach(() => vi.restoreAllMocks());

  /** Each variant takes its given seconds on a clock of the test's own, and preparing takes a minute. */
  async function measure(settings, durations, more = {}) {
    let now = 0;
    vi.spyOn(performance, "now").mockImplementation(() => now);
    const [worker, order] = [{ pids: () => [] }, []];
    const variants = Object.entries(durations).map(([name, seconds]) => ({
      name,
      worker,
      before: () => (now += 60_000),
      run: async () => ((now += 1000 * (Array.isArray(seconds) ? seconds.shift() : seconds)), order.push(name)),
      ...more,
    }));
    const { measurements } = await new Stopwatch(new AbortController().signal, ...settings).measure(variants);
    return { measurements, order: order.join("") };
  }

  test("leaves out the warm-up and the preparation, and gives the median and the range", async () => {
    const [{ seconds, runs, warmUps }] = (await measure([4], { a: [9, 4, 1, 30, 2] })).measurements;
    expect({ seconds, runs, warmUps }).toEqual({
      seconds: { median: 3, min: 1, max: 30 },
      runs: [4, 1, 30, 2],
      warmUps: 1,
    });
  });

  test("repeats quick work more and slow work less", async () => {
    const { measurements } = await measure([], { a: 0.001, b: 0.125, c: 2, d: 8, e: 90 });
    expect(measurements.map(({ runs }) => runs.length)).toEqual([31, 8, 5, 3, 1]);
  });

  test("lets variants take turns to go first", async () => {
    expect((await measure([3], { a: 1, b: 1 }, { warmUp: null })).order).toBe("abbaab");
  });
});

describe("targets", () => {
  const sides = [
    timed("minispark", 2, { peakMemoryBytes: 30 }),
    timed("Spark", 18, { peakMemoryBytes: 100 }),
    timed("DuckDB", 1),
  ];

  test("are met or missed by the ratio of medians", () => {
    expect(targets.timesSpark(sides, 5)).toMatchObject({ value: 9, met: true });
    expect(targets.timesSpark(sides, 10)).toMatchObject({ measured: "9.00× Spark's speed", met: false });
    expect(targets.withinDuckDb(sides, 3)).toMatchObject({ value: 2, met: true });
    expect(targets.withinDuckDb(sides, 1.5).met).toBe(false);
    expect(targets.aheadOfSpark([timed("minispark", 2), timed("Spark", 1.9)]).met).toBe(false);
    expect(targets.quarterOfSparksMemory(sides)).toMatchObject({ value: 0.3, met: false });
  });

  test("are never met for want of a peer", () => {
    const absent = targets.aheadOfSpark([sides[0], sides[2]]);
    const verdicts = [3, 1].map((times) => targets.verdictOf({ checks: [targets.withinDuckDb(sides, times), absent] }));
    expect(verdicts).toEqual(["unknown", "missed"]);
  });

  test("ask of a model that it is no worse than Spark's", () => {
    const theirs = { accuracy: 0.9, macroF1: 0.8, areaUnderRoc: 0.9 };
    const isEqual = (change) => targets.equalQuality([{ quality: { ...theirs, ...change } }, { quality: theirs }]).met;
    const changes = [
      { accuracy: 0.95 },
      { accuracy: 0.895 },
      { accuracy: 0.88 },
      { macroF1: 0.7 },
      { areaUnderRoc: 0.5 },
    ];
    expect(changes.map(isEqual)).toEqual([true, true, false, false, false]);
  });

  test("quality follows from the confusion matrix", () => {
    const { accuracy, macroF1 } = qualityOf({ cells: JSON.parse("[[1, 1, 6], [1, 0, 2], [0, 1, 1], [0, 0, 1]]") });
    expect(accuracy).toBeCloseTo(0.7);
    expect(macroF1).toBeCloseTo((12 / 15 + 2 / 5) / 2);
  });
});

test.each([
  [[1, 3, 1, 2], 2, true, "keep the default"],
  [[2, 1.05, 1, 4], 1, false, "use 1 partition (--conf spark.sql.shuffle.partitions=1)"],
  [[2, 4, 3, 1], 10, false, "The slowest count, 1, takes 4.00 times as long as 10."],
])("from the times %j, the recommended count is %i", (times, recommended, keepDefault, words) => {
  const trials = [null, 1, 2, 10].map((partitions, i) => timed("", times[i], { partitions }));
  expect(adviceFor(trials)).toEqual({ recommended, keepDefault, advice: expect.stringContaining(words) });
});

test("a report shows no credentials of a URL", () => {
  expect(withoutCredentials("hdfs://ann:p@ss@host/reviews.csv?delegation=abc")).toBe("hdfs://host/reviews.csv");
});
