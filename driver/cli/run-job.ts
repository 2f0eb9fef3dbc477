// Runs a job. When it needs a temporary cluster, this process becomes the driver and the job gets
// one of its own, so that Ctrl-C is cleaned up after even while the job is stuck in a loop.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { remove } from "../../engine/formats/staging.js";
import { type Conf, settingsFrom } from "../../engine/settings.js";
import { type Submission, SUBMISSION_VARIABLE, temporaryClusterFor } from "../backend/find-cluster.js";
import { distPath } from "../cluster/dist.js";
import type { Driver } from "../cluster/driver.js";
import type { ClusterOptions } from "../cluster/state.js";
import { optimizeLater } from "../cluster/tiering.js";
import { loadJob } from "./load-job.js";

/** How long a job that handles a signal itself, as a stream does, gets before it is killed. A second Ctrl-C cuts it short. */
const GRACE_MILLIS = 8000;

/** Gives the job's exit status. */
async function runBesideDriver(file: string, args: string[], options: ClusterOptions): Promise<number> {
  let interrupted: NodeJS.Signals | undefined;
  let isImpatient = false;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(signal, () => {
      job.kill(isImpatient ? "SIGKILL" : signal);
      interrupted ??= signal;
      // npm passes a signal on, so one Ctrl-C may arrive twice.
      setTimeout(() => (isImpatient = true), 500).unref();
      setTimeout(() => job.kill("SIGKILL"), GRACE_MILLIS).unref();
    });
  }
  const job = spawn(process.execPath, [distPath("job.js"), file, ...args], { stdio: "inherit" });
  const exited = once(job, "exit") as Promise<[number | null, NodeJS.Signals | null]>;
  let driver: Driver | undefined;
  try {
    driver = await (await import("../cluster/driver.js")).startDriver(options, () => {});
    optimizeLater();
    // The job's first command reports this failure.
    driver.ready.catch(() => {});
    const [status, signal] = await exited;
    return status ?? 128 + constants.signals[interrupted ?? signal ?? "SIGKILL"];
  } finally {
    job.kill("SIGKILL");
    await driver?.stop();
    remove(options.scratch);
  }
}

/** The job's exit status becomes this process's. With `needsCluster` off, none is started for it. */
export async function runJob(file: string, args: string[], conf: Conf, needsCluster: boolean): Promise<void> {
  settingsFrom(conf);
  const options = needsCluster ? temporaryClusterFor(conf) : undefined;
  const submission: Submission = { conf, stateFile: options?.stateFile };
  process.env[SUBMISSION_VARIABLE] = JSON.stringify(submission);
  if (options) process.exitCode = await runBesideDriver(file, args, options);
  else await loadJob(file, args);
}
