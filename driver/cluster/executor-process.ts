// Starts the process of one executor, and finds out why it died.
import { type ChildProcess, spawn } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { crashReportPath, type ExecutorSetup } from "../../proto/messages.js";
import { distPath } from "./dist.js";
import { outOfMemoryKills } from "./processes.js";
import { restoreScratch } from "./scratch.js";
import { EXECUTOR_TIERING } from "./tiering.js";

/** The parts of a Node.js diagnostic report that name a cause. */
interface CrashReport {
  header?: { event?: string };
  javascriptStack?: { message?: string };
}

const heapMegabytes = ({ memoryBytes }: ExecutorSetup): number => Math.max(256, Math.ceil(memoryBytes / 2 ** 20));

function takeCrashReport(setup: ExecutorSetup): CrashReport | undefined {
  try {
    const text = readFileSync(crashReportPath(setup), "utf8");
    rmSync(crashReportPath(setup));
    return JSON.parse(text) as CrashReport;
  } catch {
    return undefined;
  }
}

/** Completes the sentence "The executor ...". */
function causeOfDeath(
  setup: ExecutorSetup,
  code: number | null,
  signal: string | null,
  machineRanOut: boolean,
): string {
  const { header, javascriptStack } = takeCrashReport(setup) ?? {};
  const more =
    "raise --executor-memory (or spark.executor.memory), use more partitions, or keep less in your functions";
  if (/out of memory|allocation failed/i.test(header?.event ?? ""))
    return `ran out of memory (its JavaScript heap is limited to ${heapMegabytes(setup)} MB); ${more}`;
  // V8 ends this way, and with no report, when an array or a table outgrows its largest size.
  if (signal === "SIGTRAP" || signal === "SIGILL")
    return `crashed with ${signal}, most likely as one JavaScript array grew too large; use more partitions, or keep less in your functions`;
  if (signal === "SIGKILL" && machineRanOut)
    return "was killed as the machine ran out of memory; lower --executor-memory or --executors, or close other programs";
  if (signal) return `was killed by ${signal}`;
  if (javascriptStack?.message) return `crashed on an error that nothing caught (${javascriptStack.message})`;
  return `exited with status ${code}; if one of your functions calls process.exit(), throw an error instead`;
}

function workingFolder(scratch: string): string {
  try {
    return existsSync(process.cwd()) ? process.cwd() : scratch;
  } catch {
    return scratch;
  }
}

/** Since Node.js 24, a stray rejection otherwise seems to belong to the task that rejected it, not the one that made it. */
const PROMISE_OWNERS = ["--no-async-context-frame"].filter((flag) => process.allowedNodeEnvironmentFlags.has(flag));

/** `onEnd` hears why the process is gone, or never came to be. Throws when the system refuses it outright. */
export function spawnExecutor(setup: ExecutorSetup, onEnd: (cause: string) => void): ChildProcess {
  const heap = [
    `--max-old-space-size=${heapMegabytes(setup)}`,
    // Columns lie outside the heap but count against its limit, and from a small one V8 collects in full every few batches.
    "--initial-old-space-size=128",
  ];
  restoreScratch(setup.scratch);
  const child = spawn(process.execPath, [...heap, ...EXECUTOR_TIERING, ...PROMISE_OWNERS, distPath("executor.js")], {
    stdio: ["pipe", 2, 2],
    cwd: workingFolder(setup.scratch),
    // Its own process group keeps Ctrl-C from reaching it before the driver can stop in good order.
    detached: process.platform !== "win32",
    windowsHide: true,
  });
  const killsBefore = outOfMemoryKills();
  child.stdin?.on("error", () => {}).write(`${JSON.stringify(setup)}\n`);
  child.on("error", (error) => onEnd(`could not start (${error.message})`));
  child.on("exit", (code, signal) => onEnd(causeOfDeath(setup, code, signal, outOfMemoryKills() > killsBefore)));
  return child;
}
