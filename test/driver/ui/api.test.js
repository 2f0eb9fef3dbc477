// What the server says of real jobs, held against what those jobs are known to have done, and against Spark's shapes.
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { SparkSession } from "minispark";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { serveUi } from "../../../driver/ui/server.ts";
import { ROUTES, shapeOf } from "../../peers/monitoring-cases.js";
import { fileWith, folderWith, ROOT } from "../../support/files.js";
import { getJson, monitoringOf } from "../../support/monitoring.js";
import { withSettings } from "../../support/session.js";

const NAME = 'a "quoted" \\ <b>name</b>\nin two lines';
const spark = await SparkSession.builder().master("local[2]").appName(NAME).config("spark.ui.port", 0).getOrCreate();
afterAll(() => spark.stop());
const { url, id, api, page } = await monitoringOf(spark);
const token = new URL(url).searchParams.get("token");

const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const lastJob = async () => (await api("jobs"))[0];
const stagesOf = (job) => Promise.all(job.stageIds.map((stage) => api(`stages/${stage}/0`)));
const lineOf = (mark) =>
  readFileSync(import.meta.filename, "utf8")
    .split("\n")
    .findIndex((line) => line.endsWith(`// ${mark}`)) + 1;

const csv = fileWith("reviews.csv", Array.from({ length: 3000 }, (_, i) => `brand${i % 7},${(i % 5) + 1}\n`).join(""));
const reviews = spark.read.schema("brand STRING, stars INT").option("header", false).csv(csv);

describe("figures", () => {
  test("a job has the caller's line, and its stages the rows and bytes that passed", async () => {
    spark.sparkContext.setJobDescription("by brand");
    const counts = reviews.filter("stars >= 4").repartition(4).groupBy("brand").count();
    spark.conf.set("spark.sql.adaptive.enabled", false);
    await counts.collect(); // the call
    spark.conf.unset("spark.sql.adaptive.enabled");
    spark.sparkContext.setJobDescription(null);
    const job = await lastJob();
    const name = `collect at api.test.js:${lineOf("the call")}`;
    expect(job).toMatchObject({ name, description: "by brand", status: "SUCCEEDED", numCompletedStages: 3 });
    const [scan, middle, last] = await stagesOf(job);
    // Two stars of five pass the filter, and each of the four partitions has all seven brands.
    expect(scan).toMatchObject({ inputRecords: 3000, inputBytes: statSync(csv).size, shuffleWriteRecords: 1200 });
    expect(middle).toMatchObject({
      numTasks: 4,
      numCompleteTasks: 4,
      shuffleReadRecords: 1200,
      shuffleWriteRecords: 28,
    });
    expect(last).toMatchObject({ shuffleReadRecords: 28, shuffleReadBytes: middle.shuffleWriteBytes });
    expect(scan.shuffleWriteBytes).toBeGreaterThan(1200);
    expect(middle.shuffleReadBytes).toBe(scan.shuffleWriteBytes);
    expect(job.numCompletedTasks).toBe(sum([scan, middle, last].map(({ tasks }) => Object.keys(tasks).length)));

    const { nodes } = await page(`queries/${(await page("queries"))[0].id}`);
    const rows = (name) => nodes.filter((node) => node.name === name).map((node) => node.rows);
    expect(["Scan csv", "Shuffle read", "Aggregate", "Collect"].map(rows)).toEqual([[1200], [1200, 28], [7], [7]]);
    // The graph is one chain, across both shuffles.
    const chain = nodes.filter(({ name }) => !name.startsWith("Survey"));
    expect(chain.map(({ inputs }) => inputs)).toEqual(chain.map((_, i) => (i === 0 ? [] : [chain[i - 1].id])));
  });

  test("a task's time goes to the operator that spent it, and its parts add up to its duration", async () => {
    const slow = spark.sparkContext.range(0, 4, 1, 4).map((n) => {
      if (n === 2) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 150);
      return n;
    });
    await slow.collect();
    const [stageId] = (await lastJob()).stageIds;
    const { tasks, nodes, quantiles } = await page(`stages/${stageId}`);
    for (const { started, ended, figures: f } of tasks)
      expect(f.waitingMillis + f.readingMillis + f.computingMillis + f.shufflingMillis).toBeCloseTo(ended - started, 1);
    expect(tasks.find(({ index }) => index === 2).figures.computingMillis).toBeGreaterThan(148);
    expect(nodes.find(({ name }) => name === "JavaScript").millis).toBeGreaterThan(148);
    const durations = tasks.map(({ started, ended }) => ended - started).sort((a, b) => a - b);
    expect(quantiles.durationMillis[4]).toBeCloseTo(durations[3], 1);
    const summary = await api(`stages/${stageId}/0/taskSummary?quantiles=0,0.5,1`);
    expect(summary.duration).toEqual([durations[0], durations[2], durations[3]]);
    const slowest = await api(`stages/${stageId}/0/taskList?sortBy=-runtime&offset=1&length=2`);
    expect(slowest.map(({ duration }) => duration)).toEqual([durations[2], durations[1]]);
  });

  test("the rows of an RDD are its values, and an action that is awaited later still has its line", async () => {
    const pairs = spark.sparkContext.range(0, 10_000, 1, 2).map((n) => [n % 3, new RegExp(n)]);
    const later = pairs.groupByKey(2).keys().collect(); // not awaited
    expect(await later).toHaveLength(3);
    const job = await lastJob();
    expect(job.name).toBe(`collect at api.test.js:${lineOf("not awaited")}`);
    expect(await stagesOf(job)).toMatchObject([{ shuffleWriteRecords: 10_000 }, { shuffleReadRecords: 10_000 }]);
  });

  test("a cache shows where its partitions are, skips the stage below it, and goes when it is freed", async () => {
    const cached = spark.range(0, 900, 1, 2).repartition(3).cache();
    await cached.count();
    const [, filling] = await stagesOf(await lastJob());
    await cached.count();
    const job = await lastJob();
    expect(job).toMatchObject({ numSkippedStages: 1, numSkippedTasks: 2 });
    const { stages } = await page(`jobs/${job.jobId}`);
    expect(stages.map(({ status }) => status)).toEqual(["skipped", "succeeded", "succeeded"]);
    expect(stages[1].figures).toMatchObject({ cacheHits: 3, otherRowsRead: 900, shuffleRowsRead: 0 });
    const [rdd] = await api("storage/rdd");
    expect(rdd).toMatchObject({ id: stages[1].cacheIds[0], numCachedPartitions: 3, diskUsed: 0 });
    expect(rdd.memoryUsed).toBeGreaterThanOrEqual(900 * 8);
    for (const { index, executorId } of Object.values(filling.tasks))
      expect(rdd.partitions[index].executors).toEqual([executorId]);
    expect(sum((await api("executors")).map(({ memoryUsed }) => memoryUsed))).toBe(rdd.memoryUsed);
    await cached.unpersist();
    expect(await api("storage/rdd")).toEqual([]);
  });

  test("a stage whose files were lost is not skipped after all, and its tasks count their attempts", async () => {
    const cached = spark.range(0, 900, 1, 2).repartition(3).cache();
    // This writes the shuffle files, and fills no block.
    await cached.rdd.getNumPartitions();
    const [stageId] = (await lastJob()).stageIds;
    const scratch = readdirSync(process.env.TMPDIR).find((name) => name.startsWith("minispark-"));
    rmSync(join(process.env.TMPDIR, scratch, `stage-${stageId}`), { recursive: true });
    expect(await cached.count()).toBe(900);
    const job = await lastJob();
    expect(job).toMatchObject({ status: "SUCCEEDED", numSkippedStages: 0, numActiveTasks: 0, numCompletedStages: 3 });
    const [rewritten, reader] = await stagesOf(job);
    expect(Object.values(rewritten.tasks).map(({ attempt }) => attempt)).toEqual([0, 0, 1, 1]);
    expect(rewritten).toMatchObject({ numTasks: 2, numCompletedIndices: 2, numCompleteTasks: 4 });
    expect(reader).toMatchObject({ numCompletedIndices: 3, numFailedTasks: 1, shuffleReadRecords: 900 });
    await cached.unpersist();
  });

  test("a job that stops at its limit has succeeded, and a statement has the line that issued it", async () => {
    await spark.range(0, 1e6, 1, 50).limit(1).collect();
    expect(await lastJob()).toMatchObject({ status: "SUCCEEDED", numActiveTasks: 0, numFailedStages: 0 });
    const statement = spark.sql("CREATE TABLE five USING csv AS SELECT id FROM range(5)"); // the statement
    await statement;
    const job = await lastJob();
    expect(job.name).toBe(`write csv at api.test.js:${lineOf("the statement")}`);
    expect((await stagesOf(job)).at(-1).outputRecords).toBe(5);
  });

  test("a write has the size of its files", async () => {
    const out = join(folderWith(), "out");
    await reviews.repartition(3).write.parquet(out);
    const parts = readdirSync(out).filter((name) => name.startsWith("part-"));
    const outputBytes = sum(parts.map((name) => statSync(join(out, name)).size));
    expect((await stagesOf(await lastJob())).at(-1)).toMatchObject({ outputRecords: 3000, outputBytes });
  });

  test("a failure is told with its cause on the job, the stage, the task and the query", async () => {
    await expect(spark.range(0, 9, 1, 1).selectExpr("1 div (id - 3) AS n").repartition(2).collect()).rejects.toThrow();
    const [job] = await api("jobs?status=failed");
    const [failed, never] = await stagesOf(job);
    expect([failed.status, never.status]).toEqual(["FAILED", "SKIPPED"]);
    const [query] = await page("queries");
    for (const cause of [failed.failureReason, Object.values(failed.tasks)[0].errorMessage, query.error])
      expect(cause).toMatch(/division by zero/i);
    await expect(reviews.select("absent").collect()).rejects.toThrow();
    expect((await page("queries"))[0]).toMatchObject({ status: "failed", jobCount: 0 });
  });

  test("with recording off, a job leaves no trace", async () => {
    const before = await api("jobs");
    expect(await withSettings(spark, { "minispark.recording.enabled": false }, () => reviews.count())).toBe(3000);
    expect(await api("jobs")).toEqual(before);
  });

  test("Prometheus gets the same totals, and names as escaped text", async () => {
    const jobs = await api("jobs");
    const text = await (await fetch(new URL("/metrics", url))).text();
    const succeeded = jobs.filter(({ status }) => status === "SUCCEEDED").length;
    expect(text).toContain(`minispark_jobs_total{outcome="succeeded"} ${succeeded}\n`);
    const tasks = sum(jobs.map(({ numCompletedTasks }) => numCompletedTasks));
    expect(text).toContain(`minispark_tasks_total{outcome="succeeded"} ${tasks}\n`);
    const executors = await (await fetch(new URL("/metrics/executors/prometheus", url))).text();
    expect(sum([...executors.matchAll(/^metrics_executor_completedTasks_total.* (\d+)$/gm)].map(([, n]) => +n))).toBe(
      tasks,
    );
    expect(executors).toContain(`application_name=${JSON.stringify(NAME)}`);
    for (const line of (text + executors).trimEnd().split("\n"))
      expect(line).toMatch(/^(# (HELP|TYPE) \w+ .+|\w+(\{(\w+="([^"\\]|\\[\\"n])*",?)+\})? \d[\d.e+-]*)$/);
  });
});

/** The places where `ours` has a name that Spark's answer lacks, or another type. */
function departures(ours, theirs, path) {
  if (typeof ours === "string" || typeof theirs !== "object") return ours === theirs ? [] : [path];
  if (Array.isArray(ours) !== Array.isArray(theirs)) return [path];
  if (Array.isArray(theirs) && theirs.length === 0) return [];
  return Object.keys(ours).flatMap((name) => departures(ours[name], theirs[name], `${path} ${name}`));
}

test("every name and type in the monitoring API is Spark's", async () => {
  const recorded = JSON.parse(readFileSync(join(ROOT, "test/peers/recorded/monitoring.json"), "utf8"));
  spark.sparkContext.setJobDescription("groups");
  await spark.range(0, 1000, 1, 2).cache().selectExpr("id % 10 AS key").groupBy("key").count().collect();
  spark.sparkContext.setJobDescription(null);
  const [{ jobId, stageIds }, [rdd], [query]] = [await lastJob(), await api("storage/rdd"), await page("queries")];
  const names = { app: `applications/${id}`, job: jobId, stage: stageIds[0], rdd: rdd.id, query: query.id };
  // The recorded run had no failure, and the lists here also hold those of earlier tests.
  const filters = { "{app}/jobs": "?status=succeeded", "{app}/stages": "?status=complete" };
  for (const route of ROUTES) {
    const answer = await getJson(
      url,
      `/api/v1/${route.replace(/\{(\w+)\}/g, (_, name) => names[name])}${filters[route] ?? ""}`,
    );
    expect(Object.keys(answer), route).not.toEqual([]);
    expect(departures(shapeOf(answer), recorded[route], route)).toEqual([]);
  }
  // Spark gives these figures for the same job.
  expect(await api(`stages/${stageIds[0]}/0`)).toMatchObject({
    numTasks: 2,
    inputRecords: 1000,
    shuffleWriteRecords: 20,
  });
});

describe("the server", () => {
  const cancel = (job, authorization) =>
    fetch(new URL(`/api/v1/applications/${id}/jobs/${job}/cancel`, url), {
      method: "POST",
      headers: { authorization },
    });

  test("cancels a job only for the holder of the token, and the action then fails", async () => {
    const outcome = spark
      .range(0, 1e15, 1, 2)
      .selectExpr("max(id % 7)")
      .collect()
      .catch((error) => error.message);
    const { jobId } = await eventually(async () => {
      const [job] = await api("jobs?status=running");
      expect(job.numActiveTasks).toBe(2);
      return job;
    });
    for (const wrong of ["", `Bearer ${"0".repeat(token.length)}`])
      expect((await cancel(jobId, wrong)).status).toBe(401);
    await expect(api(`jobs/${jobId}/cancel?token=${token}`)).rejects.toThrow("405");
    expect((await lastJob()).status).toBe("RUNNING");
    expect((await cancel(jobId, `Bearer ${token}`)).status).toBe(200);
    expect(await outcome).toBe("The job was cancelled from the UI.");
    expect(await lastJob()).toMatchObject({ status: "FAILED", numActiveTasks: 0, numKilledTasks: 2 });
    expect((await page("queries"))[0].status).toBe("cancelled");
    expect((await cancel(jobId, `Bearer ${token}`)).status).toBe(409);
    expect(await spark.range(3).count()).toBe(3);
  });

  test.each([
    ["example.com", 403],
    ["127.0.0.1.example.com", 403],
    ["localhost:8080", 200],
  ])("answers the Host %s with %i", async (host, status) => {
    const response = await new Promise((resolve) => request(url, { headers: { host } }, resolve).end());
    expect(response.resume().statusCode).toBe(status);
    expect(response.headers["content-security-policy"]).toMatch(/^default-src 'none'(?!.*unsafe)/);
  });

  test.each([
    ["jobs/99999", "404 There is no job 99999"],
    ["jobs/first", "404 There is no job first"],
    ["jobs/%", "400"],
    ["jobs?status=done", '400 The status "DONE" is unknown. Use one of RUNNING'],
    ["sql?length=-1", '400 length is "-1"'],
  ])("refuses %s with a sentence", (path, message) => expect(api(path)).rejects.toThrow(message));

  test("takes the next port when the first is busy, unless that one was asked for", async () => {
    const options = { port: Number(new URL(url).port), home: folderWith() };
    await expect(serveUi({ ...options, portIsFixed: true })).rejects.toThrow(`Port ${options.port} is in use`);
    const next = await serveUi({ ...options, portIsFixed: false });
    onTestFinished(next.close);
    expect(await getJson(next.url, "/api/v1/applications")).toEqual([]);
  });
});

test("a stray rejection does not fail the task that happens to run when it comes", async () => {
  const each = (work) => spark.sparkContext.range(0, 2, 1, 2).foreachPartition(work);
  await each(() => void new Promise((_, reject) => (globalThis.rejectStray = reject)));
  const count = spark.sparkContext.accumulator(0);
  await each(async () => {
    if (globalThis.rejectStray) count.add(1);
    globalThis.rejectStray?.(new Error("an earlier task's"));
    await new Promise((resolve) => setTimeout(resolve, 5));
  });
  expect(count.value).toBeGreaterThan(0);
});

test("the stored log holds no secret, is private, and answers as the live application did", async () => {
  const settings = { "fs.s3a.secret.key": "hunter2-key", "my.uri": "mongodb://ann:hunter2@127.0.0.1/shop" };
  await withSettings(spark, settings, async () => {
    const leak = spark.sparkContext.range(0, 1, 1, 1).map(() => {
      throw new Error("refused hunter2-key at https://ann:hunter2@127.0.0.1/");
    });
    await expect(leak.collect()).rejects.toThrow("refused");
    await reviews.filter("brand = 'password=hunter2'").count();
  });
  expect((await api("environment")).sparkProperties).toContainEqual([
    "my.uri",
    "mongodb://ann:*********@127.0.0.1/shop",
  ]);
  const paths = ["jobs", "stages", "queries", "storage", "executors", "environment"];
  const live = await Promise.all([...paths.map(page), api("stages?details=true"), api("sql")]);
  await spark.stop();

  const home = process.env.MINISPARK_HOME;
  const log = join(home, "events", `${id}.jsonl`);
  expect(readFileSync(log, "utf8")).toContain("refused *********");
  expect(readFileSync(log, "utf8")).not.toContain("hunter2");
  expect([log, join(home, "events")].map((path) => statSync(path).mode & 0o077)).toEqual([0, 0]);
  const stored = await serveUi({ port: 0, portIsFixed: true, home });
  onTestFinished(stored.close);
  const routes = [...paths.map((path) => ["ui", path]), ["v1", "stages?details=true"], ["v1", "sql"]];
  expect(
    await Promise.all(routes.map(([api, path]) => getJson(stored.url, `/api/${api}/applications/${id}/${path}`))),
  ).toEqual(live);
  expect(await getJson(stored.url, "/api/v1/applications?status=completed")).toMatchObject([{ id, name: NAME }]);
});
