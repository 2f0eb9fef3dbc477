// How clients find a cluster: a file with its address and token, which only its owner can read.
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, homedir, tmpdir, totalmem } from "node:os";
import { dirname, join, resolve } from "node:path";
import { errorCode, fail, MinisparkError } from "../../engine/errors.js";
import { hideSecrets } from "../../engine/secrets.js";
import { checkMillis, isAlive } from "./processes.js";

export interface ClusterState {
  /** Of this file's format. */
  version: 1;
  /** The release that the driver runs. Plans are not compatible across releases. */
  release: string;
  pid: number;
  /** Tells the driver from a later process with the same pid. */
  started?: string;
  address: string;
  token: string;
  executors: number;
  scratch: string;
}

export interface ClusterOptions {
  executors: number;
  executorMemory: number;
  scratch: string;
  stateFile: string;
  /** The driver runs in another folder, where a relative MINISPARK_HOME would mean something else. */
  home: string;
  /** With no port, the UI starts only once the cluster has been in use for a while. */
  uiPort?: number;
  /** A busy port is an error instead of a reason to try the next. */
  uiPortIsFixed?: boolean;
  /** Whether the driver tells its standard error about executors and jobs. */
  logs: boolean;
}

export const MAX_EXECUTORS = 256;
export const DEFAULT_UI_PORT = 4040;

export const homeFolder = (): string => resolve(process.env.MINISPARK_HOME || join(homedir(), ".minispark"));
const clusterFolder = (): string => join(homeFolder(), "cluster");
export const sharedStateFile = (): string => join(clusterFolder(), "state.json");
export const sharedLogFile = (): string => join(clusterFolder(), "cluster.log");

export const newScratchFolder = (): string => mkdtempSync(join(tmpdir(), "minispark-"));

/** Half of the machine, shared among the executors. */
export function defaultExecutorMemory(executors: number): number {
  return Math.floor(Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 / executors);
}

/** The number of executors that a `local` master asks for. */
export function executorsOf(master: string): number {
  const match = /^local(?:\[(\*|[1-9]\d*)\])?$/.exec(master);
  const count = match?.[1] === "*" ? availableParallelism() : Number(match?.[1] ?? 1);
  if (match && count <= MAX_EXECUTORS) return count;
  throw new MinisparkError(
    `The master "${hideSecrets(master)}" is not valid; use local[N] with N from 1 to ${MAX_EXECUTORS}, local[*], or sc://host:port for Spark Connect.`,
    "usage",
  );
}

export function temporaryOptions(executors: number, executorMemory = defaultExecutorMemory(executors)): ClusterOptions {
  // A bad timeout is refused before there is anything to clean up.
  checkMillis();
  const scratch = newScratchFolder();
  return {
    executors,
    executorMemory,
    scratch,
    stateFile: join(scratch, "state.json"),
    home: homeFolder(),
    logs: false,
  };
}

/** Only one driver can do this, so two that start at once never both stay. */
export function writeState(path: string, state: ClusterState): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  try {
    writeFileSync(path, JSON.stringify(state), { mode: 0o600, flag: "wx" });
  } catch (error) {
    if (errorCode(error) !== "EEXIST") throw error;
    fail('Another cluster has just started; use it, or stop it first with "minispark cluster stop".');
  }
}

/** A file that is half written, or damaged, counts as none. */
export function readState(path: string): ClusterState | undefined {
  try {
    const state = JSON.parse(readFileSync(path, "utf8")) as Partial<ClusterState> | null;
    const isWhole = [state?.address, state?.token, state?.scratch].every((value) => typeof value === "string");
    return isWhole ? (state as ClusterState) : undefined;
  } catch (error) {
    if (errorCode(error) === "ENOENT" || error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** The cluster that `cluster start` left running. */
export function runningCluster(): ClusterState | undefined {
  const state = readState(sharedStateFile());
  return state && isAlive(state.pid, state.started) ? state : undefined;
}
