// One run of a benchmark: its scratch folder and cluster, and its results, which are saved as they come.
// However the run ends, it leaves no process behind and no file but its results.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmdirSync, rmSync, statSync } from "node:fs";
import { availableParallelism, constants, tmpdir } from "node:os";
import { join } from "node:path";
import { MinisparkError, SparkSession, storage } from "minispark";
import { markdownOf, printable } from "../report/markdown.js";
import { pageOf } from "../report/page.js";
import { newReport, type Report, type View } from "../report/report.js";
import { Commands, manifest } from "./commands.js";
import { type RunFlags, submitted, usageError } from "./flags.js";
import { Stopwatch, type Worker } from "./measure.js";
import { familyOf } from "./processes.js";

const BUSY_SHARE = 0.15;
/** When cleaning up has taken this long, a second Ctrl-C cuts it short. */
const PATIENCE_MILLIS = 5000;

export function progress(message: string): void {
  console.error(`[${process.uptime().toFixed(1).padStart(6)}s] ${printable(message)}`);
}

/** As a worker, it is minispark: this process, which is the client, and its cluster. */
export class Run implements Worker {
  readonly executors: number;
  readonly commands: Commands;
  readonly stopwatch: Stopwatch;
  readonly report: Report;
  /** The children of this process that are not minispark's. */
  readonly peerPids = new Set<number>();
  private cluster: { spark: SparkSession; executors: number } | undefined;
  /** The benchmark's own part of the JSON, once there is any. */
  private figures: object | undefined;

  constructor(
    name: string,
    flags: RunFlags,
    readonly folder: string,
    private readonly out: string,
    readonly interrupted: AbortSignal,
  ) {
    const { conf } = submitted();
    this.executors = flags.executors;
    this.commands = new Commands(conf, interrupted);
    this.stopwatch = new Stopwatch(interrupted, flags.repeats, flags.maxSeconds);
    this.report = newReport(name, manifest.version, flags.executors, conf);
    interrupted.addEventListener("abort", () => this.cluster?.spark.interruptAll());
    if (flags.executors > availableParallelism())
      this.warn(`There are more executors (${flags.executors}) than cores (${availableParallelism()}).`);
  }

  pids(): number[] {
    return familyOf(process.pid, this.peerPids);
  }

  /** The session on the running cluster. One of another size is replaced. */
  async session(executors = this.executors): Promise<SparkSession> {
    this.interrupted.throwIfAborted();
    if (this.cluster?.executors === executors) return this.cluster.spark;
    await this.endSession();
    const builder = SparkSession.builder().appName("bench").master(`local[${executors}]`);
    this.cluster = { spark: await builder.config("spark.ui.showConsoleProgress", false).getOrCreate(), executors };
    return this.cluster.spark;
  }

  /** The next session gets new processes, which have cached nothing and used no memory. */
  async endSession(): Promise<void> {
    const { cluster } = this;
    this.cluster = undefined;
    await cluster?.spark.stop();
  }

  warn(message: string): void {
    if (this.report.warnings.includes(message)) return;
    this.report.warnings.push(message);
    console.error(`Warning: ${printable(message)}`);
  }

  /** Saves all that has been measured so far. `figures` become members of the JSON. */
  async publish(figures: object, view: View): Promise<void> {
    this.figures = figures;
    Object.assign(this.report, view);
    await this.save();
  }

  /** Saves and prints whatever there is. */
  async finish(isComplete: boolean, asJson: boolean): Promise<void> {
    if (!this.figures) return;
    const share = this.stopwatch.foreignShare ?? 0;
    if (share > BUSY_SHARE)
      this.warn(
        `Other programs took ${Math.round(Math.min(1, share) * 100)}% of the machine during the timed runs; repeat this when it is idle.`,
      );
    this.report.complete = isComplete;
    // A full disk must not lose the results.
    await this.save().finally(() =>
      console.log(asJson ? JSON.stringify({ ...this.report, ...this.figures }) : markdownOf(this.report)),
    );
    progress(`Wrote results.json, results.md and report.html to ${this.out}`);
  }

  private async save(): Promise<void> {
    const { report, figures, out } = this;
    report.elapsedSeconds = Math.round(process.uptime());
    await storage.write(join(out, "results.json"), `${JSON.stringify({ ...report, ...figures }, null, 2)}\n`);
    await storage.write(join(out, "results.md"), `${markdownOf(report)}\n`);
    await storage.write(join(out, "report.html"), pageOf(report));
  }
}

/** Makes the folder that a flag names, which must be on this machine. */
export function makeFolder(flag: string, path: string): void {
  if (/^\w+:\/\//.test(path)) usageError(`--${flag} is a URL; name a folder on this machine.`);
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory() === false)
    throw new MinisparkError(`${path} is a file; give --${flag} the name of a folder.`);
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw new MinisparkError(`${path} cannot be made (${(error as Error).message}); choose another --${flag}.`);
  }
}

/** Without --out, earlier results are kept by numbering the folders. */
function chooseOut(name: string, { out, overwrite }: RunFlags): string {
  if (out !== undefined) return out;
  let numbered = `bench-${name}-out`;
  for (let i = 2; !overwrite && existsSync(numbered); i++) numbered = `bench-${name}-out-${i}`;
  return numbered;
}

export async function runBenchmark(name: string, flags: RunFlags, work: (run: Run) => Promise<void>): Promise<void> {
  const out = chooseOut(name, flags);
  const isNew = !existsSync(out);
  makeFolder("out", out);
  if (!flags.overwrite && readdirSync(out).length > 0)
    throw new MinisparkError(`${out} already exists; choose another --out, or replace its results with --overwrite.`);

  const interruption = new AbortController();
  let isImpatient = false;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(signal, () => {
      const status = 128 + constants.signals[signal];
      if (isImpatient) process.exit(status);
      interruption.abort(status);
      setTimeout(() => (isImpatient = true), PATIENCE_MILLIS).unref();
    });
  }
  const folder = mkdtempSync(join(tmpdir(), "minispark-bench-"));
  // The user's cluster, tables and history stay as they are.
  process.env.MINISPARK_HOME = join(folder, "home");
  const run = new Run(name, flags, folder, out, interruption.signal);
  let isComplete = false;
  try {
    await work(run);
    isComplete = true;
  } catch (error) {
    if (!interruption.signal.aborted) throw error;
    progress("Interrupted");
    process.exitCode = interruption.signal.reason as number;
  } finally {
    await run.endSession().catch(() => {});
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    await run.finish(isComplete, flags.json);
    if (isNew && readdirSync(out).length === 0) rmdirSync(out);
  }
}
