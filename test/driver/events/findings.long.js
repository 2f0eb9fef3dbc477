// Each finding on a real job that has its fault, and none on the same job once the remedy has been followed.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { col, SparkSession, StorageLevel, window } from "minispark";
import { afterAll, expect, test, vi } from "vitest";
import { fileWith, folderWith } from "../../support/files.js";
import { monitoringOf } from "../../support/monitoring.js";
import { withSettings } from "../../support/session.js";

const builder = SparkSession.builder().master("local[2]").config("spark.executor.memory", "64m");
const spark = await builder.config("spark.ui.port", 0).getOrCreate();
afterAll(() => spark.stop());
const { api, page } = await monitoringOf(spark);
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

async function findingsOf(work) {
  const before = (await api("findings")).map((finding) => JSON.stringify(finding));
  await work();
  return (await api("findings")).filter((finding) => !before.includes(JSON.stringify(finding)));
}

const finding = (kind, message, more) =>
  expect.objectContaining({
    kind,
    message: expect.stringMatching(message),
    remedy: expect.stringMatching(/\w\.$|\)\.$/),
    ...more,
  });

test("a skewed partition", async () => {
  const keyed = (key) => spark.range(100_000).selectExpr(`${key} AS key`).repartition(4, col("key"));
  const drain = (frame) =>
    frame.rdd.foreachPartition((rows) => new Promise((resolve) => setTimeout(resolve, 110, [...rows])));
  expect(await findingsOf(() => drain(keyed("if(id % 10 = 0, id, -1)")))).toEqual([
    finding("skew", /findings\.long\.js:\d+" gave partition \d 9\d,\d{3} of its 100,000 rows/),
  ]);
  expect(await findingsOf(() => drain(keyed("id")))).toEqual([]);
});

test("one task that does all the work", async () => {
  // The wait makes the task long, however fast the machine is.
  const slow = spark.sparkContext.range(0, 1_000_000, 1, 1).map((n) => {
    if (n === 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000);
    return n;
  });
  expect(await findingsOf(() => slow.count())).toEqual([finding("lone-task", /left 1,000,000 rows to one task/)]);
  expect(await findingsOf(() => spark.sparkContext.range(0, 1_000_000, 1, 2).count())).toEqual([]);
});

test("too many tiny tasks", async () => {
  const groups = () => spark.range(0, 1000, 1, 2).groupBy("id").count().collect();
  const settings = { "spark.sql.shuffle.partitions": 200, "spark.sql.adaptive.enabled": false };
  expect(await findingsOf(() => withSettings(spark, settings, groups))).toEqual([
    finding("tiny-tasks", /ran 200 tasks of about \d rows each on 2 executors/),
  ]);
  expect(await findingsOf(groups)).toEqual([]);
});

test("spilling", async () => {
  const sorted = (rows) =>
    spark.range(0, rows, 1, 2).sortWithinPartitions(col("id").desc()).selectExpr("first(id)").collect();
  const [spill, ...others] = await findingsOf(() => sorted(4_000_000));
  expect([spill, others]).toEqual([finding("spill", /wrote [\d.]+ MB to disk/), []]);
  expect((await api(`stages/${spill.stageId}/0`)).diskBytesSpilled).toBeGreaterThanOrEqual(4_000_000 * 8);
  expect(await findingsOf(() => sorted(100_000))).toEqual([]);
});

test("the same input read again and again, but not through a cache, and not for its first rows", async () => {
  const read = () => spark.read.text(fileWith("reviews.txt", "a review that is long enough to count\n".repeat(40_000)));
  const thrice = async (action) => {
    for (let i = 0; i < 3; i++) await action();
  };
  const [plain, cached, peeked] = [read(), read().cache(), read()];
  expect(await findingsOf(() => thrice(() => plain.count()))).toEqual([
    finding("repeated-read", /reviews\.txt \(1\.4 MB\) was read and parsed by 3 actions/),
  ]);
  expect(await findingsOf(() => thrice(() => cached.count()))).toEqual([]);
  expect(await findingsOf(() => thrice(() => peeked.limit(5).collect()))).toEqual([]);
  await cached.unpersist();
});

test.each([
  [StorageLevel.MEMORY_AND_DISK, [finding("cache-overflow", /MB of it went to disk/)]],
  [StorageLevel.MEMORY_ONLY, [finding("cache-overflow", /\d of its partitions had to be dropped/)]],
  [StorageLevel.DISK_ONLY, []],
])("a cache that outgrows memory, at %s", async (level, expected) => {
  const large = spark.range(0, 12_000_000, 1, 16).persist(level);
  expect(await findingsOf(() => large.count())).toEqual(expected);
  const [{ memoryUsed, diskUsed }] = await api("storage/rdd");
  expect(memoryUsed + diskUsed >= 12_000_000 * 8).toBe(level !== StorageLevel.MEMORY_ONLY);
  await large.unpersist();
});

/** A folder of files that each hold one event, to be taken in order, one to a batch. */
function eventsAt(...times) {
  const folder = folderWith();
  for (const [i, time] of times.entries())
    writeFileSync(join(folder, `${i}.json`), `{"at": "2024-01-01T${time}:00Z"}\n`);
  return spark.readStream.schema("at TIMESTAMP").option("maxFilesPerTrigger", 1).json(folder);
}

async function streamed(writer, batches) {
  const query = await writer.start();
  const stream = await eventually(async () => {
    const [latest] = await page("streams");
    expect(latest.runId).toBe(query.runId);
    expect(latest.rows).toBeGreaterThanOrEqual(batches);
    return latest;
  }).finally(() => query.stop());
  return stream;
}

test("a stream that falls behind, but not one that is working off a backlog", async () => {
  const [folder, trigger] = [folderWith({ "first.txt": "a\n" }), { processingTime: "10 milliseconds" }];
  const slowly = () => new Promise((resolve) => setTimeout(resolve, 20));
  const flooded = spark.readStream.option("maxFilesPerTrigger", 1).text(folder).writeStream.queryName("flooded");
  const twoMore = (_, batch) => {
    for (const name of ["a", "b"]) writeFileSync(join(folder, `${batch}${name}.txt`), "a\n");
    return slowly();
  };
  expect(await findingsOf(() => streamed(flooded.trigger(trigger).foreachBatch(twoMore), 8))).toEqual([
    finding("stream-behind", /"flooded" cannot keep up/),
  ]);
  const catchingUp = eventsAt(...Array(7).fill("10:00"))
    .writeStream.trigger(trigger)
    .foreachBatch(slowly);
  expect(await findingsOf(() => streamed(catchingUp, 7))).toEqual([]);
});

test("late rows; and the stream's record has its rows and watermark", async () => {
  const counts = eventsAt("10:00", "12:00", "12:01", "12:02", "09:00")
    .withWatermark("at", "1 minute")
    .groupBy(window("at", "10 minutes"))
    .count();
  let stream;
  const writer = counts.writeStream.outputMode("update").format("memory").queryName("windows");
  expect(await findingsOf(async () => (stream = await streamed(writer, 5)))).toEqual([
    finding("late-rows", /"windows" has dropped 1 row /),
  ]);
  expect(stream).toMatchObject({ rows: 5, lateRows: 1 });
  expect(stream.points.at(-1).watermark).toBe(Date.parse("2024-01-01T12:01:00Z"));
  const [{ name, description }] = await api("jobs");
  expect(`${name}: ${description}`).toMatch(/ at findings\.long\.js:\d+: windows, batch \d$/);
  await eventually(async () => expect((await page("streams"))[0].status).toBe("stopped"));
});

test("a lost executor, with its task, its blocks and its successor", async () => {
  const marker = join(folderWith(), "killed");
  const dying = spark.range(0, 100, 1, 1).cache();
  await dying.count();
  const [{ blocks }] = await page("storage");
  const fatal = () =>
    dying.rdd.foreachPartition(async () => {
      const { existsSync, writeFileSync } = process.getBuiltinModule("node:fs");
      if (existsSync(marker)) return console.log("the second try");
      writeFileSync(marker, "");
      process.kill(process.pid, "SIGKILL");
    });
  const victim = blocks[0].executor;
  expect(await findingsOf(fatal)).toEqual([
    finding("lost-executor", /was killed by SIGKILL.* its running task and 1 cached partition/, { executor: victim }),
  ]);
  const tasks = await api(`stages/${(await api("jobs"))[0].stageIds[0]}/0/taskList`);
  expect(tasks).toMatchObject([
    { attempt: 0, status: "FAILED", executorId: victim },
    { attempt: 1, status: "SUCCESS", executorId: "3" },
  ]);
  expect((await api("allexecutors")).filter(({ isActive }) => !isActive)).toMatchObject([
    { id: victim, failedTasks: 1 },
  ]);
  const successor = (await page("executors")).at(-1);
  expect(successor).toMatchObject({ id: "3", replaces: victim });
  expect(successor.log.at(-1).text).toContain("the second try");
  expect((await page("storage"))[0].blocks[0]).toMatchObject({ executor: "3", rows: 100 });
});
