// Grouping sets as one aggregation, over a copy of each row for each set.
import { fail } from "../errors.js";
import { type Aggregate, outputOf } from "../plan/resolved.js";
import {
  fingerprint,
  literal,
  type Named,
  newAttribute,
  passThrough,
  reference,
  referencesIn,
  substitute,
  type Typed,
} from "../plan/typed.js";
import { field, INT } from "../types/data-type.js";
import { exact } from "../values/exact.js";
import type { GroupingCall } from "./aggregate-calls.js";

/** In each copy, the keys outside its set are null. The set's number keeps those apart from nulls in the data. */
export function expandSets(
  { child, keys, calls }: Aggregate,
  sets: Set<Named>[],
  groupings: GroupingCall[],
): Aggregate {
  const keyFor = (arg: Typed): Named =>
    keys.find((key) => fingerprint(key.expression) === fingerprint(arg)) ??
    fail("An argument of grouping or grouping_id is not a grouping key. Pass only keys.");
  const bits = (args: Typed[], set: Set<Named>): bigint =>
    (args.length > 0 ? args.map(keyFor) : keys).reduce((id, key) => id * 2n + (set.has(key) ? 0n : 1n), 0n);

  const read = referencesIn(calls.flatMap((call) => call.args));
  const carried = outputOf(child).filter(({ id }) => read.has(id));
  const copies = new Map(carried.map((column) => [column.id, newAttribute(column)]));
  const copyOf = (node: Typed): Typed | undefined => {
    const copy = node.kind === "reference" ? copies.get(node.id) : undefined;
    return copy && reference(copy);
  };
  const groupedBy = [
    ...[...keys, ...groupings].map(({ attribute }) => attribute),
    newAttribute(field("set", INT, false)),
  ];
  const projections = sets.map((set, index) => [
    ...keys.map((key) => (set.has(key) ? key.expression : literal(null, key.attribute.type))),
    ...groupings.map(({ attribute, args }) => literal(exact(bits(args, set)), attribute.type)),
    literal(index, INT),
    ...carried.map(reference),
  ]);
  return {
    kind: "aggregate",
    child: { kind: "expand", child, projections, output: [...groupedBy, ...copies.values()] },
    keys: groupedBy.map(passThrough),
    calls: calls.map((call) => ({ ...call, args: call.args.map((arg) => substitute(arg, copyOf)) })),
  };
}
