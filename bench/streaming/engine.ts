// An engine under test, and minispark as one. Each scores JSON lines into CSV files, with a checkpoint.
import { mkdirSync, watch } from "node:fs";
import { join } from "node:path";
import type { Commands } from "../harness/commands.js";
import { HOST } from "../harness/pyspark.js";
import { SCHEMA, type Workload } from "./workload.js";

export interface Wiring {
  /** A folder of JSON files, or the port of a server on this machine. */
  source: { folder: string } | { port: number };
  out: string;
  checkpoint: string;
}

export interface Query {
  /** The process that runs it, if it has one of its own. */
  pid?: number;
  /** Rejects when the query fails. */
  failed: Promise<never>;
  stop(): Promise<void>;
}

export interface Engine {
  name: string;
  /** Calls `committed` with each file of id, prediction, sentiment and probability, once a reader may rely on it. */
  start(wiring: Wiring, committed: (path: string) => void): Promise<Query>;
}

/** Calls `appeared` once for each name that matches. Gives a function that ends the watch. */
export function watchNames(folder: string, pattern: RegExp, appeared: (path: string) => void): () => void {
  const seen = new Set<string>();
  mkdirSync(folder, { recursive: true });
  const watcher = watch(folder, (_, name) => {
    if (!name || !pattern.test(name) || seen.has(name)) return;
    seen.add(name);
    appeared(join(folder, name));
  });
  return () => watcher.close();
}

/** The command that users run, live view and all, on the cluster that is running. */
export function minisparkEngine(minispark: Commands, { model }: Workload): Engine {
  return {
    name: "minispark",
    async start({ source, out, checkpoint }, committed) {
      const address = "port" in source ? `socket://${HOST}:${source.port}` : source.folder;
      const flags = ["--model", model, "--out", out, "--checkpoint", checkpoint, "--schema", SCHEMA, "--keep", "id"];
      let pid = 0;
      const ended = minispark.run(["stream", address, ...flags, "--format", "csv"], (started) => (pid = started));
      const failed = ended.then(() => Promise.reject(new Error("minispark stream ended early")));
      let isRunning = true;
      failed.catch(() => (isRunning = false));
      // The command puts a new folder at --out, and has done so by the time that it has a checkpoint.
      let unwatch = (): void => {};
      await Promise.race([
        failed,
        new Promise((resolve) => (unwatch = watchNames(checkpoint, /^metadata/, resolve))),
      ]).finally(unwatch);
      unwatch = watchNames(out, /^part-/, committed);
      return {
        pid,
        failed,
        async stop() {
          if (isRunning) process.kill(pid, "SIGINT");
          await ended.finally(unwatch);
        },
      };
    },
  };
}
