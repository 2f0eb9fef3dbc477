// SparkContext: makes RDDs, broadcasts and accumulators, and hears what tasks have to tell.
import { fail } from "../../engine/errors.js";
import type { Relation } from "../../engine/plan/logical.js";
import { CHUNK_COLUMNS, chunkBatch } from "../../engine/script/chunks.js";
import { sessionStates } from "../../engine/script/closures/graph.js";
import { describe } from "../../engine/script/keys.js";
import type { ScriptSource, TaskNotes } from "../../engine/script/script.js";
import { standardErrorIdentity } from "../../engine/script/standard-error.js";
import type { MergeRule } from "../../engine/script/tally.js";
import { DESCRIPTION_SETTING, settingsFrom } from "../../engine/settings.js";
import { resolvePath } from "../../engine/stores/paths.js";
import { newPlan, type SessionContext, wholeNumber } from "../api/context.js";
import type { JobEvent } from "../scheduler/events.js";
import { configuredParallelism, type Flow, requireFunction } from "./flow.js";
import { Lineage } from "./lineage.js";
import { type Element, RDD } from "./rdd.js";
import { Accumulator, Broadcast, deliverUpdate } from "./shared-variables.js";
import { partitionCount } from "./shuffles.js";

function hear(event: JobEvent): void {
  if (event.kind !== "taskEnd" || !event.notes) return;
  const { updates, log } = event.notes as TaskNotes;
  if (log && log.shownOn !== standardErrorIdentity()) process.stderr.write(log.text);
  if (event.error === undefined) for (const update of updates) deliverUpdate(update, `${event.stageId}/${event.index}`);
}

/**
 * The way into RDDs and the variables that tasks share.
 *
 * @example
 * const total = await spark.sparkContext.parallelize([1, 2, 3]).map((n) => n * n).sum();
 */
export class SparkContext {
  /** @internal */
  constructor(private readonly context: SessionContext) {
    sessionStates.add(context);
    context.backend.listeners.add(hear);
  }

  /** The setting `spark.default.parallelism`, or else the number of executors. */
  get defaultParallelism(): number {
    return configuredParallelism(this.context) ?? this.context.backend.parallelism;
  }

  /**
   * Labels the session's jobs in the UI from the next action on, until it is set again. Null removes the label.
   *
   * @example
   * spark.sparkContext.setJobDescription("Count reviews by brand");
   */
  setJobDescription(description: string | null): void {
    if (description === null) delete this.context.conf[DESCRIPTION_SETTING];
    else this.context.conf[DESCRIPTION_SETTING] = String(description);
  }

  /**
   * The address of the UI, which a temporary cluster starts now if it has not yet. Undefined when `spark.ui.enabled`
   * keeps it from that.
   *
   * @example
   * console.error(`Follow this job at ${await spark.sparkContext.uiWebUrl()}`);
   */
  uiWebUrl(): Promise<string | undefined> {
    return this.context.backend.uiWebUrl();
  }

  /** Copies the values at once, and cuts them into runs of nearly equal length. */
  parallelize<T extends Element>(values: Iterable<T>, partitions = this.partitionsFor("parallelize")): RDD<T> {
    if (!(Symbol.iterator in Object(values)))
      fail(`parallelize() was given ${describe(values)}. Pass an array or another iterable.`);
    const all = [...values];
    const cut = (partition: number): number => Math.floor((all.length * partition) / partitions);
    // A relation of one row is one partition, so each task is sent its own values and no others.
    const children = Array.from({ length: partitionCount(partitions) }, (_, i) =>
      newPlan({ kind: "local", schema: CHUNK_COLUMNS, batch: chunkBatch([all.slice(cut(i), cut(i + 1))]) }),
    );
    return this.rdd("parallelize", partitions === 1 ? children[0] : { kind: "union", children }, "chunks", partitions);
  }

  emptyRDD<T = never>(): RDD<T> {
    return this.parallelize([], 1);
  }

  /** The whole numbers from `start` up to but not including `end`. With one argument, from 0 to that. */
  range(start: number, end?: number, step = 1, partitions = this.partitionsFor("range")): RDD<number> {
    const [from, to] = (end === undefined ? [0, start] : [start, end]).map((bound) =>
      wholeNumber(bound, -Infinity, "A bound of the range"),
    );
    if (wholeNumber(step, -Infinity, "The step") === 0) fail("The step is 0. Pass a step that moves towards the end.");
    partitionCount(partitions);
    return this.rdd("range", { kind: "range", start: from, end: to, step, partitions }, "firstColumn", partitions);
  }

  /** The lines of files, folders or globs, plain or gzipped. Their size decides the partitions; `minPartitions` is only checked. */
  textFile(paths: string | readonly string[], minPartitions = 1): RDD<string> {
    partitionCount(minPartitions);
    return this.rdd(
      "textFile",
      { kind: "read", format: "text", paths: [paths].flat().map(resolvePath), options: {} },
      "firstColumn",
    );
  }

  union<T>([first, ...others]: readonly RDD<T>[]): RDD<T> {
    return first ? first.union(...others) : this.emptyRDD();
  }

  broadcast<T>(value: T): Broadcast<T> {
    this.require("broadcast");
    return new Broadcast(value, settingsFrom(this.context.conf).maxResultBytes);
  }

  /** An accumulator of numbers; or of any values, with an associative and commutative `merge`. */
  accumulator(initial?: number): Accumulator<number>;
  accumulator(initial: bigint): Accumulator<bigint>;
  accumulator<T>(initial: T, merge: (total: T, more: T) => T): Accumulator<T>;
  accumulator(initial: unknown = 0, merge?: unknown): Accumulator<never, unknown> {
    this.require("accumulator");
    if (merge !== undefined || (typeof initial !== "number" && typeof initial !== "bigint"))
      requireFunction(merge, "accumulator");
    return new Accumulator(initial, (merge ?? "sum") as MergeRule);
  }

  longAccumulator(name?: string): Accumulator<number> {
    this.require("longAccumulator");
    return new Accumulator(0, "sum", name);
  }

  doubleAccumulator(name?: string): Accumulator<number> {
    return this.longAccumulator(name);
  }

  /** Collects the items that are added, in no fixed order. */
  collectionAccumulator<T>(name?: string): Accumulator<T, T[]> {
    this.require("collectionAccumulator");
    return new Accumulator<T, T[]>([], "list", name);
  }

  private require(call: string): void {
    this.context.backend.requireRdds(`sparkContext.${call}()`);
  }

  private partitionsFor(call: string): number {
    this.require(call);
    return this.defaultParallelism;
  }

  private rdd<T>(call: string, relation: Relation, source: ScriptSource, partitions?: number): RDD<T> {
    this.require(call);
    const flow: Flow = { plan: newPlan(relation), source, steps: [], partitions };
    return new RDD(new Lineage(this.context, [], () => () => flow));
  }
}
