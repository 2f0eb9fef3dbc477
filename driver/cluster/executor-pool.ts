// The executor processes: carries messages to them, ends one that is frozen or will not stop its task, and replaces
// every one that ends.
import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { toFailure } from "../../engine/errors.js";
import { PartSender } from "../../engine/ml/shared-parts.js";
import type { Fragment, Work } from "../../engine/plan/physical.js";
import { encode } from "../../engine/wire.js";
import type { ExecutorSetup, Finished, FromExecutor, Release } from "../../proto/messages.js";
import type { AttachCall } from "../../proto/transport.js";
import { spawnExecutor } from "./executor-process.js";
import { checkMillis, CHECKS_PER_TIMEOUT, FreezeDetector, SILENCE_MILLIS } from "./processes.js";
import { Reaper } from "./reaper.js";
import { restoreScratch } from "./scratch.js";

/** After this many failed starts in a row, an executor is tried only now and then. */
const MAX_FAILED_STARTS = 4;
const RETRY_MILLIS = 5000;
/** The most that an executor keeps of the models of past stages, in bytes and as a share of its memory. */
const KEPT_PARTS = { bytes: 64 << 20, share: 1 / 32 };
const RETIRED = "was retired, to free the modules of past jobs";

export interface PoolListener {
  added(id: string, pid: number): void;
  /** `successor` has been started in its place. There is none for one that never attached. */
  lost(id: string, reason: string, retired: boolean, successor?: string): void;
  finished(id: string, message: Finished): void;
  /** One executor keeps failing to start. */
  cannotStart(reason: string): void;
}

interface Executor {
  process?: ChildProcess;
  stream?: AttachCall;
  /** The fragments that it has been sent. */
  fragments: Set<number>;
  parts: PartSender;
  /** The last attempt that it was sent. */
  attempt?: number;
  /** How many of its predecessors in a row died before they attached. */
  failedStarts: number;
  /** Set while it owes an answer: it is killed for `reason` when the checks run out. */
  deadline?: { checks: number; reason: string };
  killedBecause?: string;
  worn?: boolean;
}

export class ExecutorPool {
  private readonly executors = new Map<string, Executor>();
  private readonly checkMillis = checkMillis();
  private readonly freezes = new FreezeDetector();
  private readonly watch = setInterval(() => this.check(), this.checkMillis).unref();
  private readonly reaper: Reaper;
  private lastId = 0;
  private stopping = false;

  constructor(
    private readonly setup: Omit<ExecutorSetup, "id">,
    private readonly listener: PoolListener,
  ) {
    this.reaper = new Reaper(setup.scratch);
  }

  get attached(): { id: string; pid: number }[] {
    return [...this.executors].flatMap(([id, { stream, process }]) => (stream ? { id, pid: process?.pid ?? 0 } : []));
  }

  /** Whether there is no executor, and no reason to expect one. */
  get isBroken(): boolean {
    return [...this.executors.values()].every(
      ({ stream, failedStarts }) => !stream && failedStarts >= MAX_FAILED_STARTS,
    );
  }

  start(failedStarts = 0): string {
    const id = String(++this.lastId);
    const deadline = { checks: SILENCE_MILLIS / this.checkMillis, reason: "never finished starting" };
    const parts = new PartSender(Math.min(KEPT_PARTS.bytes, this.setup.memoryBytes * KEPT_PARTS.share));
    const executor: Executor = { fragments: new Set(), parts, failedStarts, deadline };
    this.executors.set(id, executor);
    const spawn = (): void => {
      if (this.stopping) return;
      try {
        executor.process = spawnExecutor({ ...this.setup, id }, (cause) => this.ended(id, cause));
        this.reaper.guard(this.pids);
      } catch (error) {
        setImmediate(() => this.ended(id, `could not start (${toFailure(error).message})`));
      }
    };
    if (failedStarts < MAX_FAILED_STARTS) spawn();
    else setTimeout(spawn, RETRY_MILLIS).unref();
    return id;
  }

  attach(call: AttachCall): void {
    let id = "";
    call.on("data", (message: FromExecutor) => {
      if (message.kind === "hello") id = message.hello;
      const executor = this.executors.get(id);
      // What it says after it was killed would only bring it another task.
      if (!executor || executor.killedBecause) return;
      executor.deadline = undefined;
      if (message.kind === "finished") {
        executor.worn = message.finished.worn;
        return this.listener.finished(id, message.finished);
      }
      executor.stream = call;
      this.listener.added(id, executor.process?.pid ?? 0);
    });
    call.on("cancelled", () => this.executors.get(id)?.process?.kill("SIGKILL"));
  }

  /** Throws when the task cannot be encoded. */
  launch(id: string, attempt: number, fragment: Fragment, work: Work): void {
    const executor = this.executors.get(id);
    if (!executor) return;
    const task = encode(work);
    // Last of all that can throw: the parts that it adds count as sent.
    const body = executor.fragments.has(fragment.id) ? undefined : executor.parts.encode(fragment);
    const launch = { attempt, fragmentId: fragment.id, fragment: body, work: task };
    executor.fragments.add(fragment.id);
    executor.attempt = attempt;
    executor.stream?.write({ kind: "launch", launch });
  }

  /** A task that is in users' code cannot hear this, and then its executor has to go. */
  abort(id: string, attempt: number): void {
    const executor = this.executors.get(id);
    if (executor?.attempt !== attempt) return;
    executor.deadline = { checks: CHECKS_PER_TIMEOUT, reason: "was killed, as it did not stop a cancelled task" };
    executor.stream?.write({ kind: "abort", abort: attempt });
  }

  release(release: Release): void {
    for (const { stream, fragments } of this.executors.values()) {
      const fragmentIds = release.fragmentIds.filter((id) => fragments.delete(id));
      if (fragmentIds.length + release.cacheIds.length > 0)
        stream?.write({ kind: "release", release: { ...release, fragmentIds } });
    }
  }

  /** Replaces each worn executor that `canGo` lets go. */
  renew(canGo: (id: string) => boolean): void {
    for (const [id, executor] of this.executors) {
      if (!executor.worn || !canGo(id)) continue;
      executor.killedBecause = RETIRED;
      executor.process?.kill("SIGKILL");
    }
  }

  /** Executors hold nothing that must be saved, so they are simply killed. */
  async stop(): Promise<void> {
    this.stopping = true;
    clearInterval(this.watch);
    await Promise.all(
      [...this.executors.values()].map(
        ({ process: child }) => child?.pid && child.kill("SIGKILL") && once(child, "exit"),
      ),
    );
    await this.reaper.dismiss();
  }

  private get pids(): number[] {
    return [...this.executors.values()].flatMap(({ process }) => process?.pid ?? []);
  }

  private check(): void {
    restoreScratch(this.setup.scratch);
    const frozen = this.freezes.check(this.pids);
    for (const executor of this.executors.values()) {
      const { process: child, deadline } = executor;
      if (!child?.pid || executor.killedBecause) continue;
      if (frozen.includes(child.pid)) executor.killedBecause = "was frozen (stopped by a signal), and so was killed";
      else if (deadline && --deadline.checks < 0) executor.killedBecause = deadline.reason;
      if (executor.killedBecause) child.kill("SIGKILL");
    }
  }

  private ended(id: string, cause: string): void {
    const executor = this.executors.get(id);
    this.executors.delete(id);
    this.reaper.guard(this.pids);
    if (!executor || this.stopping) return;
    // What cannot be removed now goes with the whole scratch folder at the end.
    rm(join(this.setup.scratch, `executor-${id}`), { recursive: true, force: true }).catch(() => {});
    const reason = executor.killedBecause ?? cause;
    const failedStarts = executor.stream ? 0 : executor.failedStarts + 1;
    const successor = this.start(failedStarts);
    this.listener.lost(id, reason, reason === RETIRED, executor.stream && successor);
    if (failedStarts >= MAX_FAILED_STARTS) this.listener.cannotStart(reason);
  }
}
