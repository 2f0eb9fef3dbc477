// Runs minispark as a user does, through its command line.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { MinisparkError } from "minispark";

const require = createRequire(import.meta.url);
const manifestPath = require.resolve("minispark/package.json");
export const manifest = require(manifestPath) as { version: string; bin: { minispark: string } };
export const packageFolder = dirname(manifestPath);

export class Commands {
  /** `conf` has the settings for every job. */
  constructor(
    private readonly conf: Record<string, string>,
    private readonly interrupted: AbortSignal,
  ) {}

  /** Gives what the job printed. `started` hears its process id. */
  run([command, ...args]: string[], started?: (pid: number) => void): Promise<{ output: string; log: string }> {
    this.interrupted.throwIfAborted();
    const settings = Object.entries(this.conf).map(([key, value]) => `--conf=${key}=${value}`);
    return execute([command, ...settings, ...args], this.interrupted, started);
  }

  /** Calls `use` with the process ids of a new lasting cluster, and stops it afterwards. */
  async withCluster<T>(executors: number, use: (pids: number[]) => Promise<T>): Promise<T> {
    const memory = this.conf["spark.executor.memory"];
    const sizes = ["--executors", String(executors), ...(memory ? ["--executor-memory", memory] : [])];
    try {
      await execute(["cluster", "start", ...sizes, "--ui-port", "0"]);
      const status = JSON.parse((await execute(["cluster", "status", "--json"])).output) as {
        driver: { pid: number };
        executors: { pid: number }[];
      };
      return await use([status.driver, ...status.executors].map(({ pid }) => pid));
    } finally {
      await execute(["cluster", "stop"]);
    }
  }
}

async function execute(
  args: string[],
  interrupted?: AbortSignal,
  started?: (pid: number) => void,
): Promise<{ output: string; log: string }> {
  // In a group of its own, a command that starts or stops a cluster is not cut short by Ctrl-C.
  const child = spawn(process.execPath, [join(packageFolder, manifest.bin.minispark), ...args], {
    stdio: ["ignore", "pipe", "pipe"],
    detached: !interrupted,
    windowsHide: true,
  });
  const interrupt = (): void => void child.kill("SIGINT");
  interrupted?.addEventListener("abort", interrupt);
  started?.(child.pid ?? 0);
  const [output, log, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  interrupted?.removeEventListener("abort", interrupt);
  if (status === 0) return { output, log };
  const cause = log.slice(Math.max(0, log.search(/^Error: /m))).replace(/^Error: /, "");
  throw new MinisparkError(`minispark ${args[0]} failed: ${cause.trim()}`, status === 2 ? "usage" : undefined);
}
