// A piece of a plan that is ready to run, up to its nearest shuffles.
//
// Invariant: partitions and the order of rows never depend on which columns are read. Seeded
// random numbers rely on it, or the two sides of a randomSplit could overlap.
import {
  blocksOf,
  type Fragment,
  type Operator,
  type Sink,
  type Split,
  type Storage,
} from "../../engine/plan/physical.js";
import type { Settings } from "../../engine/settings.js";
import type { Stage, StageInputs } from "../scheduler/stage.js";

export interface Planned {
  operator: Operator;
  parents: Stage[];
  splits(inputs: StageInputs): Split[];
  /** Whether there is known to be exactly one partition. */
  single: boolean;
  /** The size of the files below, as a rough measure of the rows. */
  bytes: number;
  /** For the whole of a cached plan: where its blocks lie. */
  storage?: Storage;
}

export interface PlanningContext {
  settings: Settings;
  executors: number;
  /** Whether small partitions may share a task. */
  sharesTasks?: boolean;
  /** A number that no other stage, fragment or cache of the cluster has. */
  newId(): number;
  cache(cacheId: number): Planned;
}

/** The first thing that a stage reads, to name the stage by. */
export function sourceName(operator: Operator): string {
  if (operator.kind === "scan") return `scan ${operator.format}`;
  if (operator.kind === "aggregate" && operator.phase === "final") return "aggregate";
  if (operator.kind === "shuffleRead") return "shuffle";
  return operator.kind !== "cache" && "child" in operator ? sourceName(operator.child) : operator.kind;
}

export function fragmentOf({ operator }: Planned, context: PlanningContext): Fragment {
  return { id: context.newId(), settings: context.settings, root: operator };
}

/** A stage with one task for each partition of `planned`. */
export function stageOf(
  planned: Planned,
  verb: string,
  sink: (inputs: StageInputs) => (split: Split) => Sink,
  context: PlanningContext,
): Stage {
  const fragment = fragmentOf(planned, context);
  return {
    id: fragment.id,
    name: `${sourceName(planned.operator)}, ${verb}`,
    parents: planned.parents,
    fragment,
    tasks(inputs) {
      const sinkOf = sink(inputs);
      return planned
        .splits(inputs)
        .map((split) => ({ work: { kind: "query", split, sink: sinkOf(split) }, blocks: blocksOf(split) }));
    },
  };
}

/** Cuts `items` into runs of neighbours, each as heavy as `target` allows. There is always at least one. */
export function packed<T>(items: T[], weightOf: (item: T) => number, target: number): T[][] {
  const runs: T[][] = [[]];
  let weight = 0;
  for (const item of items) {
    if (weight > 0 && weight + weightOf(item) > target) {
      runs.push([]);
      weight = 0;
    }
    runs[runs.length - 1].push(item);
    weight += weightOf(item);
  }
  return runs;
}

/** Cuts `count` things into `parts` runs of nearly equal length, and gives the start and end of each. */
export function evenRuns(count: number, parts: number): [start: number, end: number][] {
  const cut = (part: number): number => Number((BigInt(count) * BigInt(part)) / BigInt(parts));
  return Array.from({ length: parts }, (_, part) => [cut(part), cut(part + 1)]);
}
