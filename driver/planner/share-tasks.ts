// Lets neighbouring partitions of few rows share a task, since a task costs as much as thousands of rows. It is only
// for a stage whose rows go on to a shuffle or to the client, where nobody can tell which partition they were in.
//
// It goes by counts of rows and columns alone, which are the same when a lost input has been computed again.
import { isStateful } from "../../engine/functions/registry.js";
import type { Part } from "../../engine/formats/format.js";
import type { Operator, Side, Split } from "../../engine/plan/physical.js";
import { childrenOf, expressionsOf, type Plan } from "../../engine/plan/resolved.js";
import { evenRuns, packed, type Planned, type PlanningContext } from "./planned.js";

const MAX_TASK_ROWS = 20_000;
/** Fewer rows are not worth spreading over the executors, unless they are wide or a join may multiply them. */
const MIN_TASK_ROWS = 4096;
const WIDE_BYTES = 16 << 20;

/**
 * Whether anything in a plan, such as rand(seed), a UDF or an RDD, can tell partitions apart. Ask before the plan is optimized,
 * so that the answer does not depend on which columns are read.
 */
export const seesPartitions = (plan: Plan): boolean =>
  plan.kind === "script" || expressionsOf(plan).some(isStateful) || childrenOf(plan).some(seesPartitions);

/** Whether it gives for two partitions together the rows that it gives for each, at a cost that follows their rows. */
function canShare(operator: Operator): boolean {
  switch (operator.kind) {
    case "shuffleRead":
      return true;
    case "join":
      return operator.sharedKeys > 0 && operator.children.every(canShare);
    case "map":
    case "aggregate":
    case "deduplicate":
    case "window":
    case "limit":
      return canShare(operator.child);
    default:
      return false;
  }
}

const joinIn = (operator: Operator): Extract<Operator, { kind: "join" }> | undefined =>
  operator.kind === "join" ? operator : "child" in operator ? joinIn(operator.child) : undefined;

/** The sides of a split that are its own, and not broadcast to all. */
function ownSides(operator: Operator): [Side, Operator][] {
  const { children: [left, right] = [], broadcast } = joinIn(operator) ?? {};
  return Object.entries({ left, right }).filter(([side, child]) => child && side !== broadcast) as [Side, Operator][];
}

function rowsOf(split: Split, operator: Operator): number {
  if (split.kind === "segments") return split.segments.reduce((sum, { rows }) => sum + rows, 0);
  if (split.kind !== "pair") return MAX_TASK_ROWS;
  return ownSides(operator).reduce((sum, [side, child]) => sum + rowsOf(split[side], child), 0);
}

function together(splits: Split[], operator: Operator, index: number): Split {
  const pairs = splits.filter((split) => split.kind === "pair");
  if (pairs.length === 0)
    return { kind: "segments", index, segments: splits.flatMap((each) => ("segments" in each ? each.segments : [])) };
  // Where the splits may differ in the side that they hold, either will do.
  const whole = { ...(pairs.find(({ build }) => build === "right") ?? pairs[0]), index };
  for (const [side, child] of ownSides(operator))
    whole[side] = together(
      pairs.map((pair) => pair[side]),
      child,
      index,
    );
  return whole;
}

/** A filter may rule out all files but a few neighbours, which must then not fall to one task. */
function partReadBy(operator: Operator): number | undefined {
  if (operator.kind === "map") return partReadBy(operator.child);
  return operator.kind === "scan" && operator.filters.length === 0 ? operator.partRead : undefined;
}

/** Files are cut by their whole size. A task that sums up a few of their columns can take on that many more. */
function widenedScan(planned: Planned, partRead: number, executors: number): Planned {
  return {
    ...planned,
    splits(inputs) {
      const splits = planned.splits(inputs);
      const count = executors * Math.max(1, Math.ceil((splits.length * partRead) / executors));
      if (count >= splits.length) return splits;
      return evenRuns(splits.length, count).map(([from, to], index) => ({
        kind: "parts",
        index,
        parts: splits.slice(from, to).flatMap((split) => ("parts" in split ? (split.parts as Part[]) : [])),
      }));
    },
  };
}

export function sharingTasks(planned: Planned, { sharesTasks, executors }: PlanningContext): Planned {
  const { operator, single, bytes } = planned;
  if (!sharesTasks || single) return planned;
  const partRead =
    operator.kind === "aggregate" && operator.phase === "partial" ? partReadBy(operator.child) : undefined;
  if (partRead !== undefined) return widenedScan(planned, partRead, executors);
  if (!canShare(operator)) return planned;
  const least = joinIn(operator) || bytes > WIDE_BYTES ? 0 : MIN_TASK_ROWS;
  return {
    ...planned,
    splits(inputs) {
      const weighed = planned.splits(inputs).map((split) => ({ split, rows: rowsOf(split, operator) }));
      const total = weighed.reduce((sum, { rows }) => sum + rows, 0);
      // The margin keeps a last few rows from making a task of their own.
      const target = Math.min(MAX_TASK_ROWS, Math.max(least, (total / executors) * 1.1));
      return packed(weighed, ({ rows }) => rows, target).map((run, index) =>
        together(
          run.map(({ split }) => split),
          operator,
          index,
        ),
      );
    },
  };
}
