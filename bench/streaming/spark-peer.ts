// Spark Structured Streaming as the peer. Its program is bench/python/stream.py.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { HOST, startPySpark } from "../harness/pyspark.js";
import type { Run } from "../harness/run.js";
import { type Engine, watchNames } from "./engine.js";
import { PIPELINE, SCHEMA, type Workload } from "./workload.js";

/** The ordinary settings that help Spark here, beside those that it has in every benchmark. */
const SPARK_SETTINGS = {
  "spark.sql.streaming.pollingDelay": "1ms",
  // Otherwise a batch of many files starts a job just to list them.
  "spark.sql.sources.parallelPartitionDiscovery.threshold": "100000",
};

export interface SparkPeer extends Engine {
  close(): Promise<void>;
}

/** Undefined when Spark is absent. */
export async function startSpark(run: Run, { training }: Workload): Promise<SparkPeer | undefined> {
  const given = { schema: SCHEMA, host: HOST };
  const python = await startPySpark(run, { name: "stream.py", memory: "2g", settings: SPARK_SETTINGS, given });
  if (!python) return undefined;
  await python.ask("fit", { training, ...PIPELINE }).catch(async (error: unknown) => {
    await python.close();
    throw error;
  });
  return {
    name: "Spark",
    async start(wiring, committed) {
      // Spark writes part files in place, and then lists the finished ones in a log. Some entries repeat all before.
      const seen = new Set<string>();
      const unwatch = watchNames(join(wiring.out, "_spark_metadata"), /^\d+(\.compact)?$/, (entry) => {
        for (const line of readFileSync(entry, "utf8").split("\n").slice(1).filter(Boolean)) {
          const { path } = JSON.parse(line) as { path: string };
          if (!seen.has(path)) committed(fileURLToPath(path));
          seen.add(path);
        }
      });
      await python.ask("start", wiring).catch((error: unknown) => (unwatch(), Promise.reject(error)));
      return { failed: python.failed, stop: () => python.ask("stop").finally(unwatch) };
    },
    close: python.close,
  };
}
