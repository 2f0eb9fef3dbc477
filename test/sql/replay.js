// Replays the corpus under one set of settings, as a test for each file.
import { test } from "vitest";
import { folderWith } from "../support/files.js";
import { sharedSession, withSettings } from "../support/session.js";
import { measured } from "../support/spilling.js";
import { answerOf, complaint, complaintOnSpark, isQuery } from "./answers.js";
import { SHARED_TABLES, TOPICS } from "./corpus.js";
import { writeTpch } from "./tpch-data.js";

/** Enough queries at once to keep the client, the driver and the executors all busy. */
const AT_ONCE = 6;

/** Runs of statements that may run at once: queries under the same settings. */
function runsOf(entries) {
  const runs = [];
  const alike = (a, b) => isQuery(a.sql) && isQuery(b.sql) && JSON.stringify(a.settings) === JSON.stringify(b.settings);
  for (const entry of entries) {
    const run = runs.at(-1);
    if (run && run.length < AT_ONCE && alike(run[0], entry)) run.push(entry);
    else runs.push([entry]);
  }
  return runs;
}

/**
 * `tpchSettings` outrank `settings` for the TPC-H tables, which are a thousand times as large as the others.
 * Gives an object that the tests fill with the bytes that each topic spilled.
 */
export async function replay(settings, tpchSettings = {}) {
  const spark = await sharedSession();
  const spilledBytes = {};
  const optimized = settings["minispark.optimizer.enabled"] !== false;
  for (const { sql } of SHARED_TABLES) await (await spark.sql(sql)).collect();

  test.each(Object.keys(TOPICS))("%s", async (topic) => {
    if (topic === "tpch") {
      for (const { name, path, schema } of writeTpch(folderWith()))
        await spark.read.schema(schema).options({ sep: "|", header: false }).csv(path).createOrReplaceTempView(name);
    }
    const entries = TOPICS[topic];
    const failures = [];
    for (const run of runsOf(entries)) {
      const all = { ...settings, ...(topic === "tpch" && tpchSettings), ...run[0].settings };
      const { result: answers, ...metrics } = await measured(spark, () =>
        withSettings(spark, all, () => Promise.all(run.map(({ sql }) => answerOf(spark, sql)))),
      );
      spilledBytes[topic] = (spilledBytes[topic] ?? 0) + metrics.spilledBytes;
      for (const [i, entry] of run.entries()) {
        const wrong = (spark.isRemote ? complaintOnSpark : complaint)(entry, answers[i], optimized);
        if (wrong) failures.push(`${entry.place} ${entry.sql.replace(/\s+/g, " ").slice(0, 200)}\n    ${wrong}`);
      }
    }
    if (failures.length === 0) return;
    const error = new Error(`${failures.length} of ${entries.length} are wrong\n${failures.join("\n")}`);
    throw Object.assign(error, { stack: "" });
  });
  return spilledBytes;
}
