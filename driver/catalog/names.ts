// Finds what a name means: a temporary view of the session, or an entry of the catalog.
import { fail } from "../../engine/errors.js";
import type { LogicalPlan } from "../../engine/plan/logical.js";
import { CATALOG_NAME } from "../../engine/sql/statements/clauses.js";
import { suggest } from "../../engine/suggest.js";
import { type Entry, fullName, type Metadata, type TableEntry } from "./metadata.js";

export interface TemporaryView {
  kind: "temporary";
  name: string;
  comment?: string;
  plan: LogicalPlan;
  /**
   * Set for a view made in SQL. As in Spark, its text is looked up anew at each use: in the database
   * of that time, with the names that were temporary views then meaning the present views of those names.
   */
  madeIn?: { database: string; views: ReadonlySet<string> };
}

/** What a session's names mean at one moment. It never changes, so a DataFrame can hold on to it. */
export interface Names {
  readonly database: string;
  readonly views: ReadonlyMap<string, TemporaryView>;
}

export type Address = Pick<Entry, "database" | "name">;

export function addressOf(parts: string[], currentDatabase: string): Address {
  const [name, database = currentDatabase, catalog = CATALOG_NAME] = parts.map((part) => part.toLowerCase()).reverse();
  if (parts.length > 3 || catalog !== CATALOG_NAME)
    fail(`The name ${parts.join(".")} has too many parts. Write it as table or database.table.`);
  return { database, name };
}

export const entryAt = ({ entries }: Metadata, { database, name }: Address): Entry | undefined =>
  entries.find((entry) => entry.database === database && entry.name === name);

export const temporaryView = (parts: string[], { views }: Names): TemporaryView | undefined =>
  parts.length === 1 ? views.get(parts[0].toLowerCase()) : undefined;

export function databaseNamed<D extends { name: string }>(databases: D[], name: string): D {
  const known = databases.map((database) => database.name);
  return databases[known.indexOf(name.toLowerCase())] ?? fail(`There is no database ${name}. ${suggest(name, known)}`);
}

export const requireDatabase = ({ databases }: Metadata, name: string): Metadata["databases"][number] =>
  databaseNamed(databases, name);

export function requireEntry(parts: string[], names: Names, metadata: Metadata): Entry {
  const address = addressOf(parts, names.database);
  const found = entryAt(metadata, address);
  if (found) return found;
  requireDatabase(metadata, address.database);
  const elsewhere = metadata.entries.find(({ name }) => name === address.name);
  const near = metadata.entries.filter(({ database }) => database === address.database).map(({ name }) => name);
  const known = [...(parts.length === 1 ? names.views.keys() : []), ...near];
  const advice = elsewhere
    ? `Did you mean "${fullName(elsewhere)}"?`
    : known.length > 0
      ? suggest(address.name, known)
      : "Create it first.";
  return fail(`There is no table or view ${parts.join(".")}. ${advice}`);
}

/** `verb` says what cannot be done to a view. */
export function requireTable(parts: string[], names: Names, metadata: Metadata, verb: string): TableEntry {
  const found = temporaryView(parts, names) ?? requireEntry(parts, names, metadata);
  return found.kind === "table" ? found : fail(`${parts.join(".")} is a view, which cannot be ${verb}. Name a table.`);
}
