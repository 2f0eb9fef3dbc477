// Runs minispark as a user does, through its command line, on a cluster of the benchmark's own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { MinisparkError } from "minispark";

const require = createRequire(import.meta.url);
const manifestPath = require.resolve("minispark/package.json");
export const manifest = require(manifestPath) as { version: string; bin: { minispark: string } };

export class Commands {
  /** `home` keeps this cluster apart from one that the user may be running. */
  constructor(private readonly home: string) {}

  /** Gives the command's output. `started` hears its process id. */
  async run(args: string[], started?: (pid: number) => void): Promise<string> {
    const child = spawn(process.execPath, [join(dirname(manifestPath), manifest.bin.minispark), ...args], {
      env: { ...process.env, MINISPARK_HOME: this.home },
      stdio: ["ignore", "pipe", "pipe"],
    });
    started?.(child.pid ?? 0);
    const [output, errors, [status]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, "close"),
    ]);
    if (status !== 0) throw new MinisparkError(`minispark ${args[0]} failed: ${errors.trim()}`);
    return output;
  }

  /** Calls `use` with the process ids of a new cluster, and stops it afterwards. */
  async withCluster<T>(executors: number, use: (pids: number[]) => Promise<T>): Promise<T> {
    await this.run(["cluster", "start", "--executors", String(executors), "--ui-port", "0"]);
    try {
      const status = JSON.parse(await this.run(["cluster", "status", "--json"])) as {
        driver: { pid: number };
        executors: { pid: number }[];
      };
      return await use([status.driver, ...status.executors].map(({ pid }) => pid));
    } finally {
      await this.run(["cluster", "stop"]);
    }
  }
}
