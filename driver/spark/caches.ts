// The DataFrames that a session has cached. Spark hears of one when an action first may read it.
import type { LogicalPlan } from "../../engine/plan/logical.js";
import type { Message } from "../../proto/spark/messages.js";
import type { StorageLevel } from "../api/storage-level.js";
import { nodesOf } from "../catalog/plan-walk.js";
import { table } from "./build.js";
import type { SparkServer } from "./server.js";
import type { Translator } from "./translator.js";

interface Cached {
  level: StorageLevel;
  /** The relation that Spark was told to keep. */
  kept?: Promise<Message>;
}

function levelToSpark(level: StorageLevel): Message {
  const useOffHeap = level === "OFF_HEAP";
  return {
    useDisk: useOffHeap || level.includes("DISK"),
    useMemory: useOffHeap || level.includes("MEMORY"),
    useOffHeap,
    deserialized: level.includes("MEMORY") && !level.includes("_SER"),
    replication: Number(/\d$/.exec(level)?.[0] ?? 1),
  };
}

export class SparkCaches {
  private readonly plans = new Map<LogicalPlan, Cached>();

  constructor(
    private readonly server: SparkServer,
    private readonly translator: Translator,
  ) {}

  add(plan: LogicalPlan, level: StorageLevel): void {
    if (!this.plans.has(plan)) this.plans.set(plan, { level });
  }

  levelOf(plan: LogicalPlan): StorageLevel {
    return this.plans.get(plan)?.level ?? "NONE";
  }

  /** Tells Spark of those that `reader` may read. Through a view, or with no plan to look at, that is any of them. */
  async announce(reader?: LogicalPlan): Promise<void> {
    if (this.plans.size === 0) return;
    const nodes = new Set(reader ? nodesOf(reader) : []);
    const mayReadAny = !reader || [...nodes].some(({ kind }) => kind === "table");
    // Older plans first, so that a cache is filled from the one beneath it.
    for (const [plan, cached] of [...this.plans].sort(([a], [b]) => a.id - b.id)) {
      if (!mayReadAny && !nodes.has(plan)) continue;
      await (cached.kept ??= this.persist(plan, cached.level)).catch((error: unknown) => {
        cached.kept = undefined;
        // An action is not failed for a plan that it does not read.
        if (nodes.has(plan)) throw error;
      });
    }
  }

  async remove(plan: LogicalPlan): Promise<void> {
    const relation = await this.take(plan);
    if (relation) await this.server.connection.ask("AnalyzePlan", { unpersist: { relation } });
  }

  /** After Spark has freed them all by itself. */
  forget(): void {
    this.plans.clear();
  }

  /** Spark's cache belongs to the whole server, and would outlive the session. */
  async release(): Promise<void> {
    for (const plan of [...this.plans.keys()]) {
      const relation = await this.take(plan);
      if (relation) this.server.connection.tidy("AnalyzePlan", { unpersist: { relation } });
    }
  }

  private async take(plan: LogicalPlan): Promise<Message | undefined> {
    const kept = this.plans.get(plan)?.kept;
    this.plans.delete(plan);
    const relation = await kept?.catch(() => undefined);
    this.translator.standIns.delete(plan);
    return relation;
  }

  private async persist(plan: LogicalPlan, level: StorageLevel): Promise<Message> {
    let relation = await this.translator.relationOf(plan);
    // Spark finds a cache by comparing plans, and the stages of ML differ each time that it resolves them. A view is
    // resolved once. It would hide the names of aliases, though.
    const kinds = nodesOf(plan).map(({ kind }) => kind);
    if (kinds.includes("transform") && !kinds.includes("alias")) {
      relation = table(await this.translator.hiddenView(relation));
      this.translator.standIns.set(plan, relation);
    }
    await this.server.connection.ask("AnalyzePlan", { persist: { relation, level: levelToSpark(level) } });
    return relation;
  }
}
