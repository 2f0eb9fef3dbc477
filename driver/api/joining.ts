// The arguments of DataFrame.join and DataFrame.hint, as plan nodes.
import { fail } from "../../engine/errors.js";
import type { JoinType, LogicalPlan, Relation } from "../../engine/plan/logical.js";
import { suggest } from "../../engine/suggest.js";
import { Column, type ColumnOrName, requireColumn } from "./column.js";
import type { DataFrame } from "./data-frame.js";

/** The columns that must be equal, or conditions that must all hold. */
export type JoinKeys = string | Column | readonly string[] | readonly Column[];

const TYPES = new Map<string, JoinType>(
  Object.entries({
    inner: "inner",
    cross: "inner",
    left: "left",
    leftouter: "left",
    right: "right",
    rightouter: "right",
    outer: "full",
    full: "full",
    fullouter: "full",
    semi: "semi",
    leftsemi: "semi",
    anti: "anti",
    leftanti: "anti",
  } as const),
);

export function joinOf(left: LogicalPlan, right: LogicalPlan, on: JoinKeys | undefined, how: string): Relation {
  const type =
    TYPES.get(how.toLowerCase().replaceAll("_", "")) ??
    fail(`There is no join type "${how}". ${suggest(how, [...TYPES.keys()])}`);
  const keys: (string | Column)[] = [on ?? []].flat();
  if (keys.every((key) => typeof key === "string"))
    return { kind: "join", left, right, type, using: keys.length > 0 ? keys : undefined };
  const conditions = keys.map((key) => new Column(requireColumn(key, "A join with a condition")));
  return { kind: "join", left, right, type, condition: conditions.reduce((a, b) => a.and(b)).expression };
}

/** Other hints only advise, and are passed over as Spark passes over those it does not know. */
export function hinted(frame: DataFrame, name: string, [first, ...keys]: (number | ColumnOrName)[]): DataFrame {
  const hint = name.toLowerCase();
  if (["broadcast", "broadcastjoin", "mapjoin"].includes(hint))
    return frame.derive({ kind: "broadcast", child: frame.plan });
  if (hint === "coalesce") return frame.coalesce(Number(first));
  return hint === "repartition" && first !== undefined
    ? frame.repartition(first, ...keys.filter((key) => typeof key !== "number"))
    : frame;
}

/**
 * Asks a join to send this side whole to every task, whatever its size.
 *
 * @example
 * reviews.join(broadcast(brands), "brand");
 */
export const broadcast = (frame: DataFrame): DataFrame => frame.hint("broadcast");
