// Runs the passes of a training loop as jobs. An executor folds all of its partitions in one task,
// so a pass sends one result for each executor, however many partitions there are.
import type { FoldResult } from "../../engine/ml/fold-results.js";
import { mergeFolds } from "../../engine/ml/folds.js";
import type { Pass, Trainer } from "../../engine/ml/trainer.js";
import { blocksOf, type Split } from "../../engine/plan/physical.js";
import { outputOf, type Plan, wholeLeaf } from "../../engine/plan/resolved.js";
import { throughCache } from "../planner/leaves.js";
import { coalesced } from "../planner/plan-stages.js";
import { fragmentOf, type Planned, sourceName } from "../planner/planned.js";
import type { StageInputs } from "../scheduler/stage.js";
import { collect } from "./execute.js";
import type { Query } from "./query.js";

/** The indices of the splits that each task takes: those that one executor holds, and an even share of the rest. */
function groupByOwner(splits: Split[], { ownerOf }: StageInputs, executors: number): number[][] {
  const owners = splits.map((split) => blocksOf(split).map(ownerOf).find(Boolean));
  const groups = [...new Set(owners)]
    .filter(Boolean)
    .map((owner) => [...owners.keys()].filter((i) => owners[i] === owner));
  while (groups.length < executors) groups.push([]);
  for (const i of owners.keys())
    if (!owners[i]) groups.reduce((least, group) => (group.length < least.length ? group : least)).push(i);
  return groups.filter((group) => group.length > 0);
}

function passesOver(plan: Plan, cache: boolean, action: string, query: Query): Pass {
  const whole = query.plan(plan);
  const rows = cache
    ? throughCache(whole, { cacheId: query.temporaryCache(), ...wholeLeaf(whole.operator.output) })
    : whole;
  const grouping = (): Planned => {
    // Chosen anew for each pass, but kept within it, even if the stage is planned again after a loss.
    let groups: number[][] | undefined;
    return coalesced(rows, (splits, inputs) =>
      (groups ??= groupByOwner(splits, inputs, query.executors)).map((group) => group.map((i) => splits[i])),
    );
  };
  const fragment = fragmentOf(grouping(), query);
  return async (fold) => {
    const grouped = grouping();
    const results = await query.gather<FoldResult>(action, {
      id: query.newId(),
      name: `${sourceName(rows.operator)}, ${fold.kind}`,
      parents: rows.parents,
      fragment,
      tasks: (inputs) =>
        grouped
          .splits(inputs)
          .map((split) => ({ work: { kind: "query", split, sink: { kind: "fold", fold } }, blocks: blocksOf(split) })),
    });
    return mergeFolds(fold, results);
  };
}

export function trainerFor(action: string, query: Query): Trainer {
  return {
    mode: query.settings.mode,
    passesOver: (plan, cache) => passesOver(plan, cache, action, query),
    readTwice(plan) {
      const cacheId = query.temporaryCache(query.plan(plan));
      return { kind: "cached", cacheId, transient: true, ...wholeLeaf(outputOf(plan)) };
    },
    collect: (plan) => collect(plan, query),
  };
}
