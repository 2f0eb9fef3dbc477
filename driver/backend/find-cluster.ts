// Chooses the cluster of a session: the one that the command line prepared, the running one, or a new temporary one.
import { once } from "node:events";
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { bug, fail } from "../../engine/errors.js";
import { type Conf, parseBytes } from "../../engine/settings.js";
import { packageVersion } from "../cluster/dist.js";
import { launchDriver } from "../cluster/launch.js";
import { watchForFreeze } from "../cluster/processes.js";
import {
  type ClusterOptions,
  type ClusterState,
  executorsOf,
  readState,
  runningCluster,
  temporaryOptions,
} from "../cluster/state.js";

export interface Cluster {
  state: ClusterState;
  /** Stops the cluster if it was started for this session. */
  leave(): Promise<void>;
}

/** What the command line tells the job that it runs. */
export interface Submission {
  conf: Conf;
  /** The state file of the temporary cluster that the command is starting, which may not be there yet. */
  stateFile?: string;
}

export const SUBMISSION_VARIABLE = "MINISPARK_SUBMISSION";

export function submission(): Submission {
  return JSON.parse(process.env[SUBMISSION_VARIABLE] ?? '{"conf":{}}') as Submission;
}

/** The connection string of the Spark Connect server that `conf` names, if it names one. */
export function sparkMaster(conf: Conf): string | undefined {
  return /^sc:/i.test(conf["spark.master"] ?? "") ? conf["spark.master"] : undefined;
}

/** The options of the temporary cluster that `conf` calls for; undefined when it should use the running one, or Spark. */
export function temporaryClusterFor(conf: Conf): ClusterOptions | undefined {
  const [master, memory] = [conf["spark.master"], conf["spark.executor.memory"]];
  if (master === undefined ? runningCluster() : sparkMaster(conf)) return undefined;
  return temporaryOptions(
    executorsOf(master ?? "local[*]"),
    memory === undefined ? undefined : parseBytes(memory, "The setting spark.executor.memory"),
  );
}

async function hosted(stateFile: string): Promise<ClusterState> {
  for (;;) {
    const state = readState(stateFile);
    if (state) return state;
    if (!existsSync(dirname(stateFile)))
      fail("The temporary cluster stopped before the job could reach it. Run the command again.");
    await sleep(3);
  }
}

async function startTemporary(options: ClusterOptions): Promise<Cluster> {
  const driver = await launchDriver({ options, temporary: true }, process.stderr.fd);
  // A program that forgets to stop its session still exits, and the driver then follows.
  driver.unref();
  driver.channel?.unref();
  return {
    state: readState(options.stateFile) ?? bug("The driver started without writing its state"),
    async leave() {
      driver.ref();
      if (!driver.connected) return;
      driver.disconnect();
      const endWatch = watchForFreeze(driver.pid ?? 0, () => driver.kill("SIGKILL"));
      await once(driver, "exit").finally(endWatch);
    },
  };
}

export async function findCluster(conf: Conf): Promise<Cluster> {
  const { conf: submitted, stateFile } = submission();
  const asSubmitted = ["spark.master", "spark.executor.memory"].every((key) => conf[key] === submitted[key]);
  if (stateFile && asSubmitted) return { state: await hosted(stateFile), leave: async () => {} };
  const options = temporaryClusterFor(conf);
  if (options) return startTemporary(options);
  const state = runningCluster() ?? fail("The cluster stopped just now. Run the job again.");
  if (state.release !== packageVersion()) {
    fail(
      `The running cluster is minispark ${state.release} and this is ${packageVersion()}; stop the cluster and start it again.`,
    );
  }
  return { state, leave: async () => {} };
}
