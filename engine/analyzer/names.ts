// Finds columns by name, and names the columns that expressions become.
import { fail } from "../errors.js";
import { functionNamed } from "../functions/registry.js";
import type { Expression } from "../plan/expression.js";
import { suggest } from "../suggest.js";
import { type Field, typeName } from "../types/data-type.js";
import { formatValue } from "../values/format.js";
import { UTC } from "../values/zone.js";

export const sameName = (a: string, b: string): boolean => a === b || a.toLowerCase() === b.toLowerCase();

/** The field of that name, whatever its case. An exact spelling settles a tie. */
export function findField<F extends Field>(fields: F[], name: string): F | undefined {
  const matches = fields.filter((candidate) => sameName(candidate.name, name));
  const exact = matches.length > 1 ? matches.filter((candidate) => candidate.name === name) : matches;
  if (matches.length > 1 && exact.length !== 1) {
    fail(`The name "${name}" is ambiguous: ${matches.length} columns have it. Rename all but one of them.`);
  }
  return exact[0];
}

export function requireField<F extends Field>(fields: F[], name: string): F {
  return (
    findField(fields, name) ??
    fail(
      `There is no column "${name}". ${suggest(
        name,
        fields.map((candidate) => candidate.name),
      )}`,
    )
  );
}

/** Splits at dots. Backticks quote a part, and a doubled backtick stands for one. */
export function nameParts(name: string): string[] {
  const parts = name.match(/`(?:[^`]|``)*`|[^.]+/g) ?? [name];
  return parts.map((part) => (/^`.*`$/s.test(part) ? part.slice(1, -1).replaceAll("``", "`") : part));
}

/** The name that Spark gives to the column of an expression. `nameOf` spells a column reference. */
export function displayName(expression: Expression, nameOf: (column: string) => string): string {
  const inner = (child: Expression): string => displayName(child, nameOf);
  switch (expression.kind) {
    case "column":
      return nameOf(expression.name);
    case "star":
      return "1";
    case "alias":
      return expression.name;
    case "literal":
      return formatValue(expression.value, expression.type, UTC, "NULL");
    case "cast":
      return `${expression.lenient ? "TRY_CAST" : "CAST"}(${inner(expression.child)} AS ${typeName(expression.type).toUpperCase()})`;
    case "extract":
      return `${inner(expression.child)}[${inner(expression.key)}]`;
    case "udf":
      return `${expression.udf.name}(${expression.args.map(inner).join(", ")})`;
    case "call": {
      const args = expression.args.map(inner);
      const plain = `${expression.name.toLowerCase()}(${expression.distinct ? "DISTINCT " : ""}${args.join(", ")})`;
      return functionNamed(expression.name).display?.(args) ?? plain;
    }
  }
}
