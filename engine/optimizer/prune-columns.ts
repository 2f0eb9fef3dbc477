// Drops every column that nothing above reads, as early as possible: readers never decode it,
// and shuffles never carry it.
import { isStateful } from "../functions/registry.js";
import { expressionsOf, mapChildren, outputOf, type Plan, type RunScript } from "../plan/resolved.js";
import { type Attribute, passThrough, referencesIn } from "../plan/typed.js";

/** A plan that gives exactly the `wanted` columns, in the order in which `plan` gives them. */
function only(plan: Plan, wanted: Set<number>, drawnFrom: boolean): Plan {
  return narrowed(prune(plan, wanted, drawnFrom), wanted);
}

function narrowed(pruned: Plan, wanted: Set<number>): Plan {
  const output = outputOf(pruned);
  const kept = output.filter((column) => wanted.has(column.id));
  return kept.length === output.length ? pruned : { kind: "project", child: pruned, columns: kept.map(passThrough) };
}

/** A member that is no column may be a method, which sees them all. Two columns of one name must meet their error. */
function seenBy({ child, script: { reads } }: RunScript): Set<number> {
  const columns = outputOf(child);
  const names = new Set(columns.map(({ name }) => name));
  const isKnown = reads !== undefined && names.size === columns.length && reads.every((name) => names.has(name));
  return new Set(columns.filter(({ name }) => !isKnown || reads.includes(name)).map(({ id }) => id));
}

/** A plan that gives at least the `wanted` columns. `drawnFrom` says that random numbers are drawn for rows above it. */
function prune(plan: Plan, wanted: Set<number>, drawnFrom: boolean): Plan {
  const drawn = drawnFrom || expressionsOf(plan).some(isStateful);
  const isWanted = ({ attribute }: { attribute: Attribute }): boolean => wanted.has(attribute.id);
  const read = (node: Plan): Set<number> => referencesIn(expressionsOf(node));
  const wantedOrRead = (): Set<number> => referencesIn(expressionsOf(plan), new Set(wanted));
  switch (plan.kind) {
    case "scan":
    case "local":
    case "cached": {
      const needed = wantedOrRead();
      const keep = (_: unknown, i: number): boolean => needed.has(plan.output[i].id);
      return { ...plan, output: plan.output.filter(keep), columns: plan.columns.filter(keep) };
    }
    case "project": {
      const narrow = { ...plan, columns: plan.columns.filter(isWanted) };
      return { ...narrow, child: prune(plan.child, read(narrow), drawn) };
    }
    case "aggregate": {
      // The size of its states decides when they are handed on, and so may change the partitions that follow.
      const narrow = drawnFrom ? plan : { ...plan, calls: plan.calls.filter(isWanted) };
      return { ...narrow, child: prune(plan.child, read(narrow), drawn) };
    }
    case "window": {
      // It stays even with no call left, because the order of rows must not depend on which columns are read.
      const narrow = { ...plan, calls: plan.calls.filter(isWanted) };
      return { ...narrow, child: only(plan.child, referencesIn(expressionsOf(narrow), new Set(wanted)), drawn) };
    }
    case "expand": {
      const keep = (_: unknown, i: number): boolean => wanted.has(plan.output[i].id);
      const projections = plan.projections.map((projection) => projection.filter(keep));
      const child = prune(plan.child, referencesIn(projections.flat()), drawn);
      return { ...plan, output: plan.output.filter(keep), projections, child };
    }
    case "join":
    case "generate":
      // The planner reads from the projection above them which columns they need not copy.
      return narrowed(
        mapChildren(plan, (child) => only(child, wantedOrRead(), drawn)),
        wanted,
      );
    case "apply":
      if (!wanted.has(plan.result.id)) return prune(plan.child, wanted, drawn);
      return narrowed({ ...plan, child: only(plan.child, wantedOrRead(), drawn) }, wanted);
    case "script":
      return { ...plan, child: only(plan.child, seenBy(plan), drawn) };
    case "union": {
      const keep = (_: unknown, i: number): boolean => wanted.has(plan.output[i].id);
      const children = plan.children.map((child) =>
        only(
          child,
          new Set(
            outputOf(child)
              .filter(keep)
              .map((column) => column.id),
          ),
          drawn,
        ),
      );
      return { ...plan, output: plan.output.filter(keep), children };
    }
    default:
      return mapChildren(plan, (child) => (plan.kind === "filter" ? prune : only)(child, wantedOrRead(), drawn));
  }
}

export function pruneColumns(plan: Plan): Plan {
  return only(plan, new Set(outputOf(plan).map((column) => column.id)), false);
}
