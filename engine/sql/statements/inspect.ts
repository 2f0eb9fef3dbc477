// Parses SHOW, DESCRIBE and EXPLAIN.
import type { Cursor } from "../cursor.js";
import { readQuery, seesQuery } from "../parse.js";
import { readDatabaseName, readTableName } from "./clauses.js";
import type { Inspection } from "./statement.js";

const readPattern = (cursor: Cursor): string | undefined =>
  cursor.accept("LIKE") || cursor.peek().kind === "string" ? cursor.string("a pattern in quotes") : undefined;

const readIn = (cursor: Cursor): string | undefined =>
  cursor.acceptOneOf("FROM", "IN") ? readDatabaseName(cursor) : undefined;

export function readShow(cursor: Cursor): Inspection {
  if (cursor.acceptOneOf("DATABASES", "SCHEMAS", "NAMESPACES"))
    return { kind: "showDatabases", pattern: readPattern(cursor) };
  if (cursor.accept("TABLES")) return { kind: "showTables", database: readIn(cursor), pattern: readPattern(cursor) };
  if (cursor.accept("VIEWS")) return { kind: "showViews", database: readIn(cursor), pattern: readPattern(cursor) };
  if (cursor.accept("PARTITIONS")) return { kind: "showPartitions", name: readTableName(cursor) };
  if (cursor.accept("TBLPROPERTIES")) return { kind: "showProperties", name: readTableName(cursor) };
  if (cursor.accept("FUNCTIONS") || cursor.accept("ALL", "FUNCTIONS"))
    return {
      kind: "showFunctions",
      pattern: readPattern(cursor) ?? (cursor.seesIdentifier() ? cursor.identifier() : undefined),
    };
  if (cursor.accept("COLUMNS")) {
    if (!cursor.acceptOneOf("FROM", "IN")) cursor.expected("FROM or IN");
    const name = readTableName(cursor);
    const database = name.length === 1 ? readIn(cursor) : undefined;
    return { kind: "showColumns", name: database === undefined ? name : [database, ...name] };
  }
  const known = "DATABASES, TABLES, VIEWS, COLUMNS, PARTITIONS, TBLPROPERTIES or FUNCTIONS";
  return cursor.peek().kind === "word"
    ? cursor.unsupported(`SHOW ${cursor.peek().key}`, `Show ${known}, or use DESCRIBE EXTENDED.`)
    : cursor.expected(known);
}

export function readDescribe(cursor: Cursor): Inspection {
  // Each of these words may also be the name of a table.
  const accept = (...keys: string[]): boolean =>
    cursor.peek(1).kind !== "end" && ![";", "."].includes(cursor.peek(1).key) && !!cursor.acceptOneOf(...keys);
  if (accept("DATABASE", "SCHEMA", "NAMESPACE")) {
    accept("EXTENDED");
    return { kind: "describeDatabase", database: readDatabaseName(cursor) };
  }
  if (accept("FUNCTION")) {
    accept("EXTENDED");
    return { kind: "describeFunction", name: cursor.peek().kind === "end" ? cursor.identifier() : cursor.next().text };
  }
  if (!accept("TABLE") && (accept("QUERY") || seesQuery(cursor)))
    return { kind: "describeQuery", query: readQuery(cursor) };
  const extended = accept("EXTENDED", "FORMATTED");
  const name = readTableName(cursor);
  if (cursor.sees("PARTITION", "(")) cursor.unsupported("DESCRIBE of a partition", "Use SHOW PARTITIONS.");
  return { kind: "describeTable", name, extended, column: cursor.seesIdentifier() ? cursor.identifier() : undefined };
}

export function readExplain(cursor: Cursor): Inspection {
  if (cursor.sees("CODEGEN") || cursor.sees("COST")) cursor.unsupported(`EXPLAIN ${cursor.peek().key}`);
  const extended = cursor.acceptOneOf("EXTENDED", "FORMATTED") !== "FORMATTED";
  if (!seesQuery(cursor)) cursor.unsupported("EXPLAIN of anything but a query", "Explain the SELECT alone.");
  return { kind: "explain", extended, query: readQuery(cursor) };
}
