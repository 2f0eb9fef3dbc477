// Splits a grouped select into an aggregation, and a projection of its keys and results.
import { fail } from "../errors.js";
import type { Expression } from "../plan/expression.js";
import { outputOf, type Plan } from "../plan/resolved.js";
import { type AggregateCall, fingerprint, reference, substitute, type Typed } from "../plan/typed.js";
import type { Mode } from "../settings.js";
import { Scope } from "./scope.js";

/** A select with no keys and no aggregate call is a plain projection, unless `grouped` says otherwise. */
export function resolveSelect(
  child: Plan,
  keyList: Expression[],
  results: Expression[],
  grouped: boolean,
  mode: Mode,
): Plan {
  const input = outputOf(child);
  const calls: AggregateCall[] = [];
  const columns = new Scope(input, mode, calls).select(results);
  if (!grouped && calls.length === 0) return { kind: "project", child, columns };

  const keys = new Scope(input, mode).select(keyList);
  const byFingerprint = new Map(keys.map((key) => [fingerprint(key.expression), reference(key.attribute)]));
  const overGroups = (node: Typed): Typed | undefined => {
    const key = byFingerprint.get(fingerprint(node));
    if (key || node.kind !== "reference" || calls.some((call) => call.attribute.id === node.id)) return key;
    return fail(
      `The column "${node.name}" is neither grouped nor aggregated. Add it to groupBy, or put it in an aggregate such as max.`,
    );
  };
  return {
    kind: "project",
    child: { kind: "aggregate", child, keys, calls },
    columns: columns.map(({ attribute, expression }) => ({
      attribute,
      expression: substitute(expression, overGroups),
    })),
  };
}
