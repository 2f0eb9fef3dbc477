// How an RDD comes from its parents. An action turns a lineage into a flow in two phases: it first packs every
// function, at once and before any task runs, and then builds the plan, which may take jobs of its own.
import { fail } from "../../engine/errors.js";
import type { LogicalPlan } from "../../engine/plan/logical.js";
import type { SessionContext } from "../api/context.js";
import { requireLevel, StorageLevel } from "../api/storage-level.js";
import { callSite } from "../backend/call-site.js";
import { chunkFlow, type Flow, packed } from "./flow.js";

/** Packs the functions, and gives the second phase. */
export type Recipe = () => (inputs: Flow[], run: Run) => Flow | Promise<Flow>;

type PendingFlow = () => Promise<Flow>;

function once(make: PendingFlow): PendingFlow {
  let made: Promise<Flow> | undefined;
  return () => (made ??= make());
}

/** One action, or one call of toDF(). */
export class Run {
  readonly prepared = new Map<Lineage, PendingFlow>();
  /** The lineages that more than one other is made from. */
  readonly shared = new Set<Lineage>();
  private readonly temporary: LogicalPlan[] = [];

  /** A run that nobody `ends` can cache nothing. */
  constructor(
    readonly context: SessionContext,
    private readonly ends: boolean,
  ) {}

  /** For a flow that two jobs are about to read. */
  reusable(flow: Flow): Flow {
    const isStored = flow.source === "chunks" && flow.steps.length === 0;
    if (!this.ends || isStored) return flow;
    const plan = packed(flow);
    this.keep(plan);
    return chunkFlow(plan, flow.partitions);
  }

  /** For a flow that two branches read, each of which would run the shuffle that it starts from. */
  shareShuffle({ plan, source }: Flow): void {
    if (this.ends && source === "chunks" && plan.kind === "repartition" && plan.direct) this.keep(plan);
  }

  private keep(plan: LogicalPlan): void {
    this.context.backend.cache(plan);
    this.temporary.push(plan);
  }

  async end(): Promise<void> {
    // A driver that cannot be reached holds nothing to free, and the action's own error says more.
    for (const plan of this.temporary.splice(0)) await this.context.backend.uncache(plan).catch(() => {});
  }
}

export class Lineage {
  private cache: { level: StorageLevel; flow?: PendingFlow; plan?: LogicalPlan } | undefined;

  constructor(
    readonly context: SessionContext,
    private readonly parents: Lineage[],
    private readonly recipe: Recipe,
  ) {
    if (parents.some((parent) => parent.context !== context))
      fail("These RDDs belong to different sessions. Make them all from one SparkContext.");
  }

  get storageLevel(): StorageLevel {
    return this.cache?.level ?? StorageLevel.NONE;
  }

  keep(level: StorageLevel): void {
    if (requireLevel(level) === StorageLevel.NONE) return;
    this.cache ??= { level };
    if (this.cache.level !== level)
      fail(
        `This RDD is already persisted as ${this.cache.level}. Await unpersist() before you persist it as ${level}.`,
      );
  }

  async forget(): Promise<void> {
    const plan = this.cache?.plan;
    this.cache = undefined;
    if (plan) await this.context.backend.uncache(plan);
  }

  prepare(run: Run): PendingFlow {
    let pending = this.cache?.flow ?? run.prepared.get(this);
    if (pending) run.shared.add(this);
    else {
      const inputs = this.parents.map((parent) => parent.prepare(run));
      const build = this.recipe();
      pending = once(async () => {
        const flow = await build(await Promise.all(inputs.map((input) => input())), run);
        if (run.shared.has(this) && !this.cache) run.shareShuffle(flow);
        return flow;
      });
      run.prepared.set(this, (pending = this.cached(pending)));
    }
    return pending;
  }

  /** Runs `work` on the flow, as one action. */
  async act<R>(work: (flow: Flow, run: Run) => Promise<R>): Promise<R> {
    const [run, site] = [new Run(this.context, true), callSite()];
    try {
      return await work({ ...(await this.prepare(run)()), callSite: site }, run);
    } finally {
      await run.end();
    }
  }

  private cached(pending: PendingFlow): PendingFlow {
    const { cache } = this;
    if (!cache) return pending;
    return (cache.flow = once(async () => {
      const flow = await pending().catch((error: unknown) => {
        cache.flow = undefined;
        throw error;
      });
      cache.plan = packed(flow);
      if (this.cache === cache) this.context.backend.cache(cache.plan, cache.level);
      return chunkFlow(cache.plan, flow.partitions);
    }));
  }
}
