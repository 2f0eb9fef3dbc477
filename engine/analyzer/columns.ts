// The operations that add, rename or drop some columns, and keep the others.
import { fail } from "../errors.js";
import { aliased, type Expression } from "../plan/expression.js";
import type { LogicalPlan } from "../plan/logical.js";
import { named, reference } from "../plan/typed.js";
import type { Analysis } from "./analysis.js";
import { type Analyzed, extended, projected, selected, shown, visible } from "./analyzed.js";
import { findColumn } from "./lookup.js";
import { sameName } from "./names.js";
import { Scope } from "./scope.js";
import { generatedBy, selectList } from "./select-list.js";

export async function withColumns(
  input: Analyzed,
  values: [string, Expression][],
  analysis: Analysis,
): Promise<Analyzed> {
  const expressions = values.map(([name, value]) => aliased(value, name));
  const scope = await new Scope(input, analysis, { place: "in withColumn", windows: true }).prepare(expressions);
  const added = selectList(expressions, scope, false);
  const replaced = new Set<unknown>();
  const kept = shown(input.columns).map((column) => {
    const replacement = added.find(({ attribute }) => sameName(attribute.name, column.name));
    if (!replacement) return selected(column);
    replaced.add(replacement);
    return named(replacement.attribute.name, replacement.expression);
  });
  const child = scope.attach(
    input.plan,
    added.map(({ expression }) => expression),
  );
  return projected(input, [...kept, ...added.filter((column) => !replaced.has(column))], child);
}

export function renamed(input: Analyzed, from: string, to: string): Analyzed {
  return projected(
    input,
    shown(input.columns).map((column) =>
      sameName(column.name, from) ? named(to, reference(column)) : selected(column),
    ),
  );
}

export function renamedAll(input: Analyzed, names: string[]): Analyzed {
  const columns = shown(input.columns);
  if (names.length !== columns.length) {
    fail(
      `${names.length} names were given for the ${columns.length} columns ${columns.map(({ name }) => name).join(", ")}. Give one for each.`,
    );
  }
  return {
    ...projected(
      input,
      columns.map((column, i) => named(names[i], reference(column))),
    ),
    beneath: undefined,
  };
}

/** As in Spark, what matches no column drops nothing. */
export function dropped(input: Analyzed, names: string[], expressions: Expression[]): Analyzed {
  const matches = expressions.map((each) => (each.kind === "column" ? findColumn(input.columns, each) : undefined));
  const kept = shown(input.columns).filter(
    (column) =>
      !names.some((name) => sameName(name, column.name)) &&
      !matches.some((match) => match?.column === column && match.path.length === 1),
  );
  return projected(input, kept.map(selected));
}

export async function generated(
  input: Analyzed,
  { generator, outer, qualifier, names }: Extract<LogicalPlan, { kind: "generate" }>,
  analysis: Analysis,
): Promise<Analyzed> {
  const scope = await new Scope(input, analysis, { place: "in a generator" }).prepare([generator]);
  const added =
    generatedBy(generator, names, outer, scope) ??
    fail(
      `${generator.kind === "call" ? generator.name : "This"} is not supported as a table function. Use range, explode, posexplode, inline or stack.`,
    );
  return {
    plan: extended(
      scope.attach(
        input.plan,
        added.map(({ expression }) => expression),
      ),
      added,
    ),
    columns: [...input.columns, ...added.map(({ attribute }) => ({ ...visible(attribute), qualifier }))],
  };
}
