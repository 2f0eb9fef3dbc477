// A pivot as one aggregation, with a filtered copy of each aggregate for each value.
import { valueAt } from "../columns/read.js";
import { fail } from "../errors.js";
import { aliased, callOf, columnNamed, constant, type Expression, mapOperands, nodesOf } from "../plan/expression.js";
import type { PivotRequest } from "../plan/logical.js";
import type { Plan } from "../plan/resolved.js";
import { named, type Typed } from "../plan/typed.js";
import { INT, isNumeric } from "../types/data-type.js";
import { formatValue } from "../values/format.js";
import { compareValues, retain } from "../values/value.js";
import { sessionZone } from "../values/zone.js";
import type { Analysis } from "./analysis.js";
import { type Analyzed, shown } from "./analyzed.js";
import { constantValue, resolveConstant } from "./constants.js";
import { columnName } from "./display-name.js";
import { isAggregateCall } from "./filter-and-sort.js";
import { resolveSelect } from "./grouping.js";
import { findColumn } from "./lookup.js";
import { Scope } from "./scope.js";

const MAX_VALUES = 10_000;

async function distinctValues(child: Plan, column: Typed, { environment }: Analysis): Promise<Expression[]> {
  const key = named("value", column);
  const distinct: Plan = { kind: "aggregate", child, keys: [key], calls: [] };
  const batches = await environment.collect({ kind: "limit", child: distinct, count: MAX_VALUES + 1 });
  const values = batches.flatMap(({ length, columns }) =>
    Array.from({ length }, (_, row) => retain(valueAt(columns[0], row))),
  );
  if (values.length > MAX_VALUES)
    fail(`The pivot column has more than ${MAX_VALUES} values. List the ones that you want.`);
  return values.sort(compareValues).map((value) => constant(value, column.type));
}

function otherColumns(input: Analyzed, mentions: Expression[]): Expression[] {
  const used = nodesOf(mentions).map((node) => node.kind === "column" && findColumn(input.columns, node)?.column);
  return shown(input.columns)
    .filter((column) => !used.includes(column))
    .map(({ qualifier, name }) => columnNamed(...qualifier, name));
}

export async function resolvePivot(input: Analyzed, request: PivotRequest, analysis: Analysis): Promise<Analyzed> {
  const { column, aggregates } = request;
  const pivot = new Scope(input, analysis, { place: "as the pivot column" }).resolve(column);
  const keys = request.keys ?? otherColumns(input, [column, ...aggregates]);
  if (!aggregates.every((each) => nodesOf([each]).some((node) => isAggregateCall(node, analysis)))) {
    fail("A pivot computes aggregates, and one of these is none. Put it in an aggregate such as first.");
  }
  const trial = await resolveSelect(input, aggregates, { keys: [] }, analysis);
  // Spark leaves a cell without rows null, even for a count, as long as all results are of these types.
  const leavesNull = trial.columns.every(({ type }) => isNumeric(type) || type.kind === "boolean");

  const cells = (request.values ?? (await distinctValues(input.plan, pivot, analysis))).flatMap((value) => {
    const given = resolveConstant(value, "as a pivot value", analysis);
    const label =
      value.kind === "alias"
        ? value.name
        : formatValue(constantValue(given), given.type, sessionZone(analysis.mode.zone));
    const matches = callOf("<=>", column, { kind: "cast", child: value, type: pivot.type, lenient: false });
    const restrict = (node: Expression): Expression =>
      node.kind === "call" && isAggregateCall(node, analysis)
        ? { ...node, filter: node.filter ? callOf("and", node.filter, matches) : matches }
        : mapOperands(node, restrict);
    const hasRows = callOf(">", restrict(callOf("count", constant(1, INT))), constant(0, INT));
    return aggregates.map((aggregate) =>
      aliased(
        leavesNull ? callOf("when", hasRows, restrict(aggregate)) : restrict(aggregate),
        aggregates.length === 1 ? label : `${label}_${columnName(aggregate, analysis)}`,
      ),
    );
  });
  return { ...(await resolveSelect(input, [...keys, ...cells], { keys }, analysis)), withResults: undefined };
}
