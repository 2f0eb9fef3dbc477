// Finds columns by name.
import { fail } from "../errors.js";
import { suggest } from "../suggest.js";
import type { Field } from "../types/data-type.js";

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
