// The columns that a select list becomes.
import { fail } from "../errors.js";
import { type Expression, nodesOf } from "../plan/expression.js";
import { named, type Named, passThrough, type Typed } from "../plan/typed.js";
import type { Selected } from "./analyzed.js";
import { columnName } from "./display-name.js";
import { deferGenerator, jsonTuple } from "./generators.js";
import { nameParts } from "./names.js";
import { expandStar } from "./references.js";
import type { Scope } from "./scope.js";
import { GENERATOR } from "./special-calls.js";

/** The columns of `call`, if it is a generator. No `names` leaves them their own. */
export function generatedBy(call: Expression, names: string[], outer: boolean, scope: Scope): Named[] | undefined {
  const name = call.kind === "call" ? call.name.toLowerCase() : "";
  if (call.kind !== "call" || !GENERATOR.test(name)) return undefined;
  if (name === "json_tuple") return jsonTuple(scope.arguments(call.args), names, scope.analysis.mode);
  const [deferred, columns] = deferGenerator(name, scope.arguments(call.args), names, outer, scope.analysis.mode);
  scope.deferred.push(deferred);
  return columns;
}

/** With `lateral`, an item may name the aliases of those before it. */
export function selectList(expressions: Expression[], outside: Scope, lateral = true): Selected[] {
  const aliases: Named[] = [];
  const scope = lateral ? outside.under({ ...outside.rules, aliases }) : outside;
  const inputs = new Map(scope.names.columns.map((column) => [column.id, column]));
  const mentioned = new Set(
    nodesOf(expressions).flatMap((node) => (node.kind === "column" ? nameParts(node.name)[0].toLowerCase() : [])),
  );
  const passed = new Set<number>();
  // A column that is selected as it is keeps its identity, the first time.
  const column = (name: string, value: Typed, isAlias: boolean): Selected => {
    const source = value.kind === "reference" ? inputs.get(value.id) : undefined;
    if (!source || (isAlias && source.name !== name)) return named(name, value);
    if (source.name !== name || passed.has(source.id)) return { ...named(name, value), source };
    passed.add(source.id);
    return { ...passThrough(source), source };
  };
  return expressions.flatMap((expression): Selected[] => {
    if (expression.kind === "star") {
      return expandStar(expression, scope).map(({ attribute, expression: value }) =>
        column(attribute.name, value, false),
      );
    }
    const isAlias = expression.kind === "alias";
    const names = isAlias ? [expression.name, ...(expression.more ?? [])] : [];
    const generated = generatedBy(isAlias ? expression.child : expression, names, false, scope);
    if (generated) return generated;
    if (names.length > 1)
      fail(`Only a generator such as explode takes several names. Choose one of ${names.join(", ")}.`);
    const resolved = scope.resolve(expression);
    const value = isAlias && mentioned.has(expression.name.toLowerCase()) ? scope.shared(resolved) : resolved;
    const result = column(columnName(expression, scope.analysis), value, isAlias);
    if (isAlias) aliases.push(result);
    return [result];
  });
}
