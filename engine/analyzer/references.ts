// What a name or a star in an expression refers to: an input column, an alias, a dropped column or an outer one.
import { fail } from "../errors.js";
import { columnNamed, type Expression } from "../plan/expression.js";
import { fingerprint, named, type Named, reference, type Typed } from "../plan/typed.js";
import { typeName } from "../types/data-type.js";
import { type Selected, selected, shown, type Visible } from "./analyzed.js";
import { type ColumnExpression, failToFind, findColumn, qualifiedBy } from "./lookup.js";
import { memberOf } from "./members.js";
import { nameParts, requireField, sameName } from "./names.js";
import type { Scope } from "./scope.js";
import { callOrLower, CLOCKS } from "./special-calls.js";

function findAlias(aliases: Named[], name: string): Named | undefined {
  const matches = aliases.filter(({ attribute }) => sameName(attribute.name, name));
  if (new Set(matches.map(({ expression }) => fingerprint(expression))).size > 1) {
    fail(`The name "${name}" is ambiguous: ${matches.length} columns of the select list have it. Rename all but one.`);
  }
  return matches[0];
}

/** The columns to try after those of the input, from the nearest outwards. */
function farther({ names, rules, analysis }: Scope): Visible[][] {
  const tiers = [];
  for (let tier = rules.reachesBeneath && names.beneath; tier; tier = tier.beneath) tiers.push(tier.columns);
  return [...tiers, ...analysis.outer];
}

export function resolveColumn(expression: ColumnExpression, scope: Scope): Typed {
  const { analysis, names, rules } = scope;
  const follow = (root: Typed, path: string[], spelling = path.join(".")): Typed => {
    analysis.spellings.set(expression, spelling);
    if (path[0] === expression.name) analysis.wholeNames.add(expression);
    return path.slice(1).reduce((value, part) => memberOf(value, part, analysis.mode), root);
  };
  const parts = nameParts(expression.name);
  const aliases = (expression.planId === undefined && rules.aliases) || [];
  const namesakes = parts.length === 1 ? shown(names.columns).filter(({ name }) => sameName(name, parts[0])) : [];
  const outranks = namesakes.length > 1 || (namesakes.length === 1 && rules.prefersAlias?.(namesakes[0]));
  const preferred = rules.prefersAlias && outranks ? findAlias(aliases, parts[0]) : undefined;

  const own = preferred ? undefined : findColumn(names.columns, expression);
  if (own) return follow(reference(own.column), own.path);
  const alias = preferred ?? findAlias(aliases, parts[0]);
  if (alias) return follow(alias.expression, parts, `lateralAliasReference(${parts.join(".")})`);
  for (const columns of farther(scope)) {
    const match = findColumn(columns, expression);
    if (match) return follow(reference(match.column), match.path);
  }
  const clock = expression.name.toLowerCase();
  if (!CLOCKS.includes(clock)) return failToFind(names.columns, expression);
  analysis.spellings.set(expression, `${clock}()`);
  return callOrLower(clock, [], analysis);
}

function membersOf(path: string[], scope: Scope): Selected[] {
  const value = scope.resolve(columnNamed(...path));
  if (value.type.kind !== "struct") {
    fail(`${path.join(".")}.* needs a table or a struct, but this is ${typeName(value.type)}. Name the column alone.`);
  }
  return value.type.fields.map(({ name }) => named(name, memberOf(value, name, scope.analysis.mode)));
}

export function expandStar(star: Extract<Expression, { kind: "star" }>, scope: Scope): Selected[] {
  const { qualifier, except = [], planId } = star;
  const { columns } = scope.names;
  let owned = shown(columns);
  if (qualifier) owned = qualifiedBy(columns, qualifier);
  else if (planId !== undefined) owned = columns.filter(({ origins }) => origins.includes(planId));
  const all = qualifier && owned.length === 0 ? membersOf(qualifier, scope) : owned.map(selected);
  const attributes = all.map(({ attribute }) => attribute);
  const omitted = except.map((name) => requireField(attributes, name));
  const kept = all.filter(({ attribute }) => !omitted.includes(attribute));
  scope.analysis.spellings.set(star, kept.map(({ attribute }) => attribute.name).join(", "));
  return kept;
}
