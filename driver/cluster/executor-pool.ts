// The executor processes: starts them, replaces one that dies, and carries messages to them.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { remove } from "../../engine/formats/commit.js";
import type { Fragment, Work } from "../../engine/plan/physical.js";
import { encode } from "../../engine/wire.js";
import type { ExecutorSetup, Finished, FromExecutor, Release } from "../../proto/messages.js";
import type { AttachCall } from "../../proto/transport.js";
import { distPath } from "./dist.js";

/** This many executors in a row that die before they attach means that none ever will. */
const MAX_FAILED_STARTS = 3;

export interface PoolListener {
  added(id: string, pid: number): void;
  lost(id: string, reason: string): void;
  finished(id: string, message: Finished): void;
  /** Executors cannot be started at all. */
  broken(reason: string): void;
}

interface Executor {
  process: ChildProcess;
  stream?: AttachCall;
  /** The fragments that it has been sent. */
  fragments: Set<number>;
}

export class ExecutorPool {
  private readonly executors = new Map<string, Executor>();
  private lastId = 0;
  private failedStarts = 0;
  private stopping = false;

  constructor(
    private readonly setup: Omit<ExecutorSetup, "id">,
    private readonly listener: PoolListener,
  ) {}

  get attached(): { id: string; pid: number }[] {
    return [...this.executors].flatMap(([id, executor]) =>
      executor.stream ? { id, pid: executor.process.pid ?? 0 } : [],
    );
  }

  start(): void {
    const id = String(++this.lastId);
    const heap = [
      `--max-old-space-size=${Math.max(256, Math.ceil(this.setup.memoryBytes / 2 ** 20))}`,
      // Columns lie outside the heap but count against its limit, and from a small one V8 collects in full every few batches.
      "--initial-old-space-size=128",
    ];
    // Its own process group keeps Ctrl-C from reaching it before the driver can stop in good order.
    const child = spawn(process.execPath, [...heap, distPath("executor.js")], {
      stdio: ["pipe", 2, 2],
      detached: true,
      windowsHide: true,
    });
    this.executors.set(id, { process: child, fragments: new Set() });
    child.stdin?.on("error", () => {}).write(`${JSON.stringify({ ...this.setup, id })}\n`);
    child.on("error", (error) => this.ended(id, `could not start (${error.message})`));
    child.on("exit", (code, signal) =>
      this.ended(id, signal ? `was killed by ${signal}` : `exited with status ${code}`),
    );
  }

  attach(call: AttachCall): void {
    let id = "";
    call.on("data", (message: FromExecutor) => {
      if (message.kind === "finished") return this.listener.finished(id, message.finished);
      const executor = this.executors.get((id = message.hello));
      if (!executor) return void call.end();
      executor.stream = call;
      this.failedStarts = 0;
      this.listener.added(id, executor.process.pid ?? 0);
    });
    call.on("cancelled", () => this.executors.get(id)?.process.kill("SIGKILL"));
  }

  launch(id: string, attempt: number, fragment: Fragment, work: Work): void {
    const executor = this.executors.get(id);
    const body = executor?.fragments.has(fragment.id) ? undefined : encode(fragment);
    executor?.fragments.add(fragment.id);
    executor?.stream?.write({
      kind: "launch",
      launch: { attempt, fragmentId: fragment.id, fragment: body, work: encode(work) },
    });
  }

  abort(id: string, attempt: number): void {
    this.executors.get(id)?.stream?.write({ kind: "abort", abort: attempt });
  }

  release(release: Release): void {
    for (const { stream, fragments } of this.executors.values()) {
      const fragmentIds = release.fragmentIds.filter((id) => fragments.delete(id));
      if (fragmentIds.length + release.cacheIds.length > 0)
        stream?.write({ kind: "release", release: { ...release, fragmentIds } });
    }
  }

  /** Executors hold nothing that must be saved, so they are simply killed. */
  async stop(): Promise<void> {
    this.stopping = true;
    await Promise.all(
      [...this.executors.values()].map(({ process: child }) => child.kill("SIGKILL") && once(child, "exit")),
    );
  }

  private ended(id: string, reason: string): void {
    const executor = this.executors.get(id);
    this.executors.delete(id);
    if (!executor || this.stopping) return;
    remove(join(this.setup.scratch, `executor-${id}`));
    if (executor.stream) this.listener.lost(id, reason);
    else if (++this.failedStarts >= MAX_FAILED_STARTS) return this.listener.broken(reason);
    this.start();
  }
}
