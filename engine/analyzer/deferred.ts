// Subqueries, window calls and generators are plan nodes. In an expression each stands as a reference to the column
// that its node will add, and the node is put in place once it is known where the expression is computed.
import { outputOf, type Plan } from "../plan/resolved.js";
import { type Attribute, referencesIn, type Typed } from "../plan/typed.js";

/** Rewrites an expression over the input rows as one over the rows where it is computed, such as groups. */
export type Adapt = (expression: Typed) => Typed;

export interface Deferred {
  attributes: Attribute[];
  inputs: Typed[];
  /** Nodes are added in the order of their ranks. */
  rank: string;
  /** `inputs` have been adapted, and `child` gives all that they name. */
  attach(child: Plan, inputs: Typed[], adapt: Adapt): Plan;
}

/** `child` with the nodes whose columns `expressions` name. */
export function attachDeferred(
  child: Plan,
  all: Deferred[],
  expressions: Typed[],
  adapt: Adapt = (same) => same,
): Plan {
  if (all.length === 0) return child;
  const wanted = referencesIn(expressions);
  const needed = all
    .filter(({ attributes }) => attributes.some(({ id }) => wanted.has(id)))
    .sort((a, b) => Number(a.rank > b.rank) - Number(a.rank < b.rank));
  if (needed.length === 0) return child;
  const inputs = needed.map((deferred) => deferred.inputs.map(adapt));
  return needed.reduce(
    (plan, deferred, i) =>
      outputOf(plan).some(({ id }) => id === deferred.attributes[0].id)
        ? plan
        : deferred.attach(plan, inputs[i], adapt),
    attachDeferred(child, all, inputs.flat(), adapt),
  );
}
