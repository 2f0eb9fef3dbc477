// Runs the programs of bench/python/ in local Spark. MINISPARK_PYTHON names the interpreter that has pyspark.
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { MinisparkError } from "minispark";
import { packageFolder } from "./commands.js";
import type { Worker } from "./measure.js";
import { familyOf } from "./processes.js";
import type { Run } from "./run.js";

export const HOST = "127.0.0.1";
const REPLY = "minispark-reply ";

const SETTINGS = {
  "spark.driver.host": HOST,
  "spark.driver.bindAddress": HOST,
  "spark.ui.enabled": "false",
  "spark.ui.showConsoleProgress": "false",
  "spark.sql.session.timeZone": "UTC",
  // This spares each file a checksum file.
  "spark.hadoop.fs.file.impl": "org.apache.hadoop.fs.RawLocalFileSystem",
};

export interface SparkProgram {
  /** A file of bench/python/. */
  name: string;
  /** The JVM's heap, such as 2g. */
  memory: string;
  settings?: Record<string, string>;
  /** The program finds these in `given`. */
  given: object;
}

export interface PySpark extends Worker {
  /** Calls a function of the program. */
  ask<Reply = void>(action: string, args?: object): Promise<Reply>;
  /** Rejects when the program ends. */
  failed: Promise<never>;
  close(): Promise<void>;
}

/** `ended` gives the end of the log, once the JVM has gone too. */
function launch(
  run: Run,
  { name, memory, settings, given }: SparkProgram,
): { child: ChildProcessWithoutNullStreams; ended: Promise<string> } {
  run.interrupted.throwIfAborted();
  const named = process.env.MINISPARK_PYTHON || "python3";
  const python = basename(named) === named ? named : resolve(named);
  const cwd = mkdtempSync(join(run.folder, "spark-"));
  const all = {
    ...SETTINGS,
    "spark.driver.memory": memory,
    "spark.sql.shuffle.partitions": String(run.executors),
    "spark.local.dir": cwd,
    "spark.driver.extraJavaOptions": "-Djava.io.tmpdir=.",
    ...settings,
  };
  const variables = { SPARK_LOCAL_IP: HOST, PYSPARK_PYTHON: python, PYTHONDONTWRITEBYTECODE: "1", TZ: "UTC" };
  const request = JSON.stringify({ ...given, master: `local[${run.executors}]`, settings: all });
  const child = spawn(python, [join(packageFolder, "dist", "python", name), request], {
    cwd,
    env: { ...process.env, ...variables, TMPDIR: cwd },
  });
  let log = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => (log = (log + text).slice(-4000)));
  child.stdin.on("error", () => {});
  const interrupt = (): void => void child.kill();
  run.interrupted.addEventListener("abort", interrupt);
  const ended = once(child, "close")
    .then(
      () => log.trim(),
      (error: Error) => error.message,
    )
    .finally(() => run.interrupted.removeEventListener("abort", interrupt));
  return { child, ended };
}

/** Runs a program from its start to its exit. */
export async function runPySpark(run: Run, program: SparkProgram): Promise<void> {
  const { child, ended } = launch(run, program);
  child.stdout.resume();
  const log = await ended;
  if (child.exitCode !== 0) throw new MinisparkError(`Spark has failed: ${log}`);
}

/** Starts a program that serves requests. Undefined when Spark is absent, which the report then says. */
export async function startPySpark(run: Run, program: SparkProgram): Promise<PySpark | undefined> {
  const { child, ended } = launch(run, program);
  const failed = ended.then((log) => Promise.reject(new MinisparkError(`Spark has failed: ${log}`)));
  failed.catch(() => {});
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  async function reply<Reply>(): Promise<Reply> {
    for (;;) {
      const line = await Promise.race([lines.next(), failed]);
      if (line.done) return failed;
      if (!line.value.startsWith(REPLY)) continue;
      const { answer, error } = JSON.parse(line.value.slice(REPLY.length)) as { answer: Reply; error?: string };
      if (error !== undefined) throw new MinisparkError(`Spark has failed: ${error}`);
      return answer;
    }
  }

  const versions = await reply<Record<string, string>>().catch(() => undefined);
  if (!versions) {
    const cause = (await ended).split("\n").at(-1);
    run.interrupted.throwIfAborted();
    run.report.absent.Spark = `${cause}; install Java and pyspark, and name that Python in MINISPARK_PYTHON`;
    return undefined;
  }
  Object.assign(run.report.versions, versions);
  const pid = child.pid ?? 0;
  run.peerPids.add(pid);
  return {
    failed,
    pids: () => familyOf(pid),
    ask(action, args = {}) {
      child.stdin.write(`${JSON.stringify([action, args])}\n`);
      return reply();
    },
    async close() {
      child.stdin.end();
      await ended;
      run.peerPids.delete(pid);
    },
  };
}
