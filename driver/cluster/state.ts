// How clients find a cluster: a file with its address and token, which only its owner can read.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { availableParallelism, homedir, tmpdir, totalmem } from "node:os";
import { dirname, join, resolve } from "node:path";
import { errorCode, MinisparkError } from "../../engine/errors.js";

export interface ClusterState {
  /** Of this file's format. */
  version: 1;
  /** The release that the driver runs. Plans are not compatible across releases. */
  release: string;
  pid: number;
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
  /** With no port there is no UI. With `uiPortIsFixed`, a busy port is an error instead of a reason to try the next. */
  uiPort?: number;
  uiPortIsFixed?: boolean;
  /** Whether the driver tells its standard error about executors and jobs. */
  logs: boolean;
}

export const MAX_EXECUTORS = 256;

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
  const problem = master.startsWith("sc://")
    ? "Spark Connect is not supported in this release"
    : `The master "${master}" is not valid`;
  throw new MinisparkError(`${problem}; use local[N] with N from 1 to ${MAX_EXECUTORS}, or local[*].`, "usage");
}

export function temporaryOptions(executors: number, executorMemory = defaultExecutorMemory(executors)): ClusterOptions {
  const scratch = newScratchFolder();
  return { executors, executorMemory, scratch, stateFile: join(scratch, "state.json"), logs: false };
}

export function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // A process that has exited still answers until its parent collects it, which some containers never do.
    return !existsSync(`/proc/${pid}/stat`) || !/\) Z [^)]*$/.test(readFileSync(`/proc/${pid}/stat`, "latin1"));
  } catch {
    return false;
  }
}

export function writeState(path: string, state: ClusterState): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  writeFileSync(`${path}.${state.pid}`, JSON.stringify(state), { mode: 0o600 });
  renameSync(`${path}.${state.pid}`, path);
}

export function readState(path: string): ClusterState | undefined {
  try {
    return JSON.parse(readFileSync(path, "utf8")) as ClusterState;
  } catch (error) {
    if (errorCode(error) === "ENOENT" || error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** The cluster that `cluster start` left running. */
export function runningCluster(): ClusterState | undefined {
  const state = readState(sharedStateFile());
  return state && isAlive(state.pid) && existsSync(state.scratch) ? state : undefined;
}
