// Runs a job in a process of its own. When it needs a temporary cluster, this process is the driver,
// so it can clean up after Ctrl-C even while the job is stuck in a loop.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { remove } from "../../engine/formats/commit.js";
import { type Conf, settingsFrom } from "../../engine/settings.js";
import { type Submission, SUBMISSION_VARIABLE, temporaryClusterFor } from "../backend/find-cluster.js";
import { distPath } from "../cluster/dist.js";
import type { Driver } from "../cluster/driver.js";
import type { ClusterOptions } from "../cluster/state.js";

/** How long a job that handles a signal itself gets before it is killed. */
const GRACE_MILLIS = 2000;

async function hostDriver(options: ClusterOptions): Promise<Driver> {
  const driver = await (await import("../cluster/driver.js")).startDriver(options, () => {});
  // The job's first command reports this failure.
  driver.ready.catch(() => {});
  return driver;
}

/** Gives the job's exit status. With `needsCluster` off, nothing is started for it. */
export async function runJob(file: string, args: string[], conf: Conf, needsCluster: boolean): Promise<number> {
  settingsFrom(conf);
  let interrupted: NodeJS.Signals | undefined;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(signal, () => {
      interrupted ??= signal;
      job.kill(signal);
      setTimeout(() => job.kill("SIGKILL"), GRACE_MILLIS).unref();
    });
  }
  const options = needsCluster ? temporaryClusterFor(conf) : undefined;
  const submission: Submission = { conf, stateFile: options?.stateFile };
  const job = spawn(process.execPath, [distPath("job.js"), file, ...args], {
    stdio: "inherit",
    env: { ...process.env, [SUBMISSION_VARIABLE]: JSON.stringify(submission) },
  });
  const exited = once(job, "exit") as Promise<[number | null, NodeJS.Signals | null]>;
  let driver: Driver | undefined;
  try {
    driver = options && (await hostDriver(options));
    const [status, signal] = await exited;
    return status ?? 128 + constants.signals[interrupted ?? signal ?? "SIGKILL"];
  } finally {
    job.kill("SIGKILL");
    await driver?.stop();
    if (options) remove(options.scratch);
  }
}
