// One query of one engine, with the feeder that sends it rows and the check of what comes out. Both ends are timed
// here, by one clock and in the same way for each engine.
import { once } from "node:events";
import { linkSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { join } from "node:path";
import { MinisparkError } from "minispark";
import { HOST } from "../harness/pyspark.js";
import { Answers } from "./answers.js";
import type { Engine, Query } from "./engine.js";
import type { Workload } from "./workload.js";

export type SourceKind = "folder" | "socket";

export interface Setting {
  workload: Workload;
  folder: string;
  interrupted: AbortSignal;
}

const STALL_MILLIS = 120_000;

export class Trial {
  readonly answers: Answers;
  /** Hears of each row that comes out, with the time at which its file was committed. */
  onRow?: (id: number, time: number) => void;
  /** When the last file was committed. */
  lastOutput = 0;
  query!: Query;
  private readonly folder: string;
  private readonly server = createServer();
  private socket?: Socket;
  private files = 0;
  private wake: (error?: unknown) => void = () => {};
  private failure: unknown;

  private constructor(
    private readonly engine: Engine,
    private readonly setting: Setting,
  ) {
    this.answers = new Answers(engine.name, setting.workload.expected);
    this.folder = mkdtempSync(join(setting.folder, "trial-"));
  }

  /** The query has stopped by the time that this gives the result of `use`. */
  static async run<T>(
    engine: Engine,
    kind: SourceKind,
    setting: Setting,
    use: (trial: Trial) => Promise<T>,
  ): Promise<T> {
    const trial = new Trial(engine, setting);
    try {
      await trial.start(kind);
      return await use(trial);
    } finally {
      await trial.close();
    }
  }

  private async start(kind: SourceKind): Promise<void> {
    const [folder, out, checkpoint] = ["in", "out", "checkpoint"].map((name) => join(this.folder, name));
    mkdirSync(folder);
    if (kind === "socket") await once(this.server.listen(0, HOST), "listening");
    this.server.on("connection", (socket) => {
      this.socket = socket.setNoDelay().on("error", () => {});
      this.wake();
    });
    const source = kind === "socket" ? { port: (this.server.address() as AddressInfo).port } : { folder };
    this.query = await this.engine.start({ source, out, checkpoint }, (path) => this.take(path));
    this.query.failed.catch((error: unknown) => this.wake((this.failure = error)));
    await this.until(() => kind === "folder" || this.socket !== undefined);
  }

  private take(path: string): void {
    const time = (this.lastOutput = performance.now());
    const { onRow } = this;
    this.answers.add(readFileSync(path), onRow && ((id) => onRow(id, time)));
    rmSync(path);
    this.wake();
  }

  /** Looks again whenever something comes out. */
  async until(isDone: () => boolean): Promise<void> {
    for (const since = performance.now(); !isDone();) {
      this.check();
      if (performance.now() - Math.max(since, this.lastOutput) > STALL_MILLIS)
        throw new MinisparkError(
          `${this.engine.name} wrote ${this.answers.rows} rows, and then nothing for ${STALL_MILLIS / 1000} s.`,
        );
      let timer: NodeJS.Timeout | undefined;
      await new Promise((resolve) => (timer = setTimeout((this.wake = resolve), 500)));
      clearTimeout(timer);
    }
  }

  check(): void {
    if (this.setting.interrupted.aborted) throw new MinisparkError("The benchmark was interrupted.");
    if (this.failure) throw this.failure;
  }

  /** Gives the time of arrival. A file is moved into the folder once it is whole. */
  private moveIn(make: (path: string) => void): number {
    const draft = join(this.folder, "draft");
    make(draft);
    const time = performance.now();
    renameSync(draft, join(this.folder, "in", `reviews-${this.files++}.json`));
    return time;
  }

  send(lines: string): number {
    if (!this.socket) return this.moveIn((path) => writeFileSync(path, lines));
    const time = performance.now();
    this.socket.write(lines);
    return time;
  }

  /** A link takes no time to write, so the feeder leaves the cores to the engine. */
  sendAgain(file: string): void {
    this.moveIn((path) => linkSync(file, path));
  }

  private async close(): Promise<void> {
    try {
      await (this.query as Query | undefined)?.stop();
    } finally {
      this.socket?.destroy();
      this.server.close();
      rmSync(this.folder, { recursive: true, force: true });
    }
  }
}
