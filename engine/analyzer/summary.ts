// describe and summary: one aggregation of every statistic of every column, stacked into a row for each statistic.
import { fail } from "../errors.js";
import { callOf, columnNamed, constant, type Expression } from "../plan/expression.js";
import { DOUBLE, INT, isNumeric, STRING } from "../types/data-type.js";
import { Text } from "../values/text.js";
import type { Analysis } from "./analysis.js";
import { type Analyzed, shown } from "./analyzed.js";
import { resolveSelect } from "./grouping.js";

const OF_ANY_VALUE = ["count", "min", "max", "approx_count_distinct"];

function statisticOf(statistic: string, column: Expression, number: Expression): Expression {
  const name = statistic.toLowerCase();
  if (OF_ANY_VALUE.includes(name)) return callOf(name, column);
  if (name === "count_distinct") return { kind: "call", name: "count", args: [column], distinct: true };
  if (name === "mean" || name === "stddev") return callOf(name, number);
  const share = /^[\d.]+%$/.test(name) ? Number(name.slice(0, -1)) / 100 : NaN;
  if (share <= 1) return callOf("percentile_approx", number, constant(share, DOUBLE));
  return fail(
    `There is no statistic "${statistic}". Choose from: ${OF_ANY_VALUE.join(", ")}, count_distinct, mean, stddev, or a percentile such as 75%.`,
  );
}

export async function resolveSummary(
  whole: Analyzed,
  statistics: string[],
  names: string[] | undefined,
  analysis: Analysis,
): Promise<Analyzed> {
  const chosen = names?.map((name): Expression => ({ kind: "column", name }));
  const input = chosen ? await resolveSelect(whole, chosen, undefined, analysis) : whole;
  const columns = shown(input.columns).filter(({ type }) => isNumeric(type) || type.kind === "string");
  const cells = statistics.flatMap((statistic) => [
    constant(Text.of(statistic), STRING),
    ...columns.map(({ qualifier, name, type }): Expression => {
      const column = columnNamed(...qualifier, name);
      const number: Expression =
        type.kind === "string" ? { kind: "cast", child: column, type: DOUBLE, lenient: true } : column;
      return { kind: "cast", child: statisticOf(statistic, column, number), type: STRING, lenient: false };
    }),
  ]);
  const child = callOf("stack", constant(statistics.length, INT), ...cells);
  const rows: Expression = { kind: "alias", child, name: "summary", more: columns.map(({ name }) => name) };
  return { ...(await resolveSelect(input, [rows], { keys: [] }, analysis)), withResults: undefined };
}
