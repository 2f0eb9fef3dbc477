// The way into the parser for text that may be any statement.
import type { LogicalPlan } from "../../plan/logical.js";
import { Cursor, type SqlParameters } from "../cursor.js";
import { readQuery, seesQuery } from "../parse.js";
import { readDatabaseName, readPartitionSpec, readTableName } from "./clauses.js";
import { readCreate } from "./create.js";
import { readDescribe, readExplain, readShow } from "./inspect.js";
import { parseSetting } from "./settings.js";
import type { Insert, Statement } from "./statement.js";

export type Parsed = Statement | { kind: "query"; query: LogicalPlan };

const REWRITE = "Rewrite the table with INSERT OVERWRITE.";

/** Statements of Spark and Hive that are refused, each with what to do instead. */
const UNSUPPORTED = new Map([
  ["ALTER", "Make a new table or view with CREATE OR REPLACE."],
  ["UPDATE", REWRITE],
  ["DELETE", REWRITE],
  ["MERGE", REWRITE],
  ["LOAD", "Create an external table over the files."],
  ["ANALYZE", "Sizes are taken from the files; leave the statement out."],
  ["ADD", "No jar is needed for the serdes that are built in; leave the statement out."],
  ["DECLARE", "Pass parameters to spark.sql."],
  ["EXECUTE", "Pass the text to spark.sql."],
]);

function readInsert(cursor: Cursor): Insert {
  const overwrite = (cursor.acceptOneOf("INTO", "OVERWRITE") ?? cursor.expected("INTO or OVERWRITE")) === "OVERWRITE";
  if (cursor.sees("LOCAL", "DIRECTORY") || (cursor.sees("DIRECTORY") && cursor.peek(1).kind === "string"))
    cursor.unsupported("INSERT OVERWRITE DIRECTORY", "Create a table with LOCATION and AS SELECT.");
  cursor.accept("TABLE");
  const name = readTableName(cursor);
  const partition = readPartitionSpec(cursor);
  const listsColumns = cursor.sees("(") && cursor.seesIdentifier(1) && [",", ")"].includes(cursor.peek(2).key);
  const columns = listsColumns
    ? cursor.parenthesized(() => cursor.list(() => cursor.identifier("a column name")))
    : cursor.accept("BY", "NAME")
      ? "by name"
      : undefined;
  return { kind: "insert", name, overwrite, partition, columns, query: readQuery(cursor) };
}

function readDrop(cursor: Cursor): Statement {
  const what =
    cursor.acceptOneOf("TABLE", "VIEW", "DATABASE", "SCHEMA", "NAMESPACE") ??
    cursor.expected("TABLE, VIEW or DATABASE");
  const ifExists = cursor.accept("IF", "EXISTS");
  if (what !== "TABLE" && what !== "VIEW") {
    const database = readDatabaseName(cursor);
    return {
      kind: "dropDatabase",
      database,
      ifExists,
      cascade: cursor.acceptOneOf("CASCADE", "RESTRICT") === "CASCADE",
    };
  }
  const name = readTableName(cursor);
  if (what === "TABLE") cursor.accept("PURGE");
  return { kind: "drop", what: what === "TABLE" ? "table" : "view", name, ifExists };
}

function readCache(cursor: Cursor): Statement {
  const lazy = cursor.accept("LAZY");
  cursor.expect("TABLE");
  const name = readTableName(cursor);
  if (cursor.sees("OPTIONS")) cursor.unsupported("A storage level", "Leave it out: a cache overflows to disk.");
  return { kind: "cache", name, lazy, query: cursor.accept("AS") || seesQuery(cursor) ? readQuery(cursor) : undefined };
}

function refuseInsertAfterWith(cursor: Cursor): void {
  for (let ahead = 1; cursor.peek(ahead).kind !== "end"; ahead++) {
    const [before, token, after] = [-1, 0, 1].map((step) => cursor.peek(ahead + step));
    if (before.key === ")" && token.key === "INSERT" && ["INTO", "OVERWRITE"].includes(after.key))
      cursor.unsupported("WITH before INSERT", "Put it after the table: INSERT INTO t WITH ... SELECT ...", token);
  }
}

function readStatement(cursor: Cursor, resolvePath: (path: string) => string): Parsed {
  if (cursor.sees("WITH")) refuseInsertAfterWith(cursor);
  if (seesQuery(cursor)) return { kind: "query", query: readQuery(cursor) };
  if (cursor.accept("CREATE")) return readCreate(cursor, resolvePath);
  if (cursor.accept("INSERT")) return readInsert(cursor);
  if (cursor.accept("DROP")) return readDrop(cursor);
  if (cursor.accept("SHOW")) return readShow(cursor);
  if (cursor.acceptOneOf("DESCRIBE", "DESC")) return readDescribe(cursor);
  if (cursor.accept("EXPLAIN")) return readExplain(cursor);
  if (cursor.accept("CACHE")) return readCache(cursor);
  if (cursor.accept("CLEAR", "CACHE")) return { kind: "clearCache" };
  if (cursor.accept("UNCACHE", "TABLE"))
    return { kind: "uncache", ifExists: cursor.accept("IF", "EXISTS"), name: readTableName(cursor) };
  if (cursor.accept("TRUNCATE", "TABLE"))
    return { kind: "truncate", name: readTableName(cursor), partition: readPartitionSpec(cursor) };
  // Partitions are found whenever a table is read, so all that is left to repair is a cache.
  if (cursor.accept("REFRESH", "TABLE") || cursor.accept("MSCK", "REPAIR", "TABLE") || cursor.accept("REPAIR", "TABLE"))
    return { kind: "refresh", name: readTableName(cursor) };
  if (cursor.accept("USE")) {
    if (cursor.seesIdentifier(1)) cursor.acceptOneOf("DATABASE", "SCHEMA", "NAMESPACE");
    return { kind: "use", database: readDatabaseName(cursor) };
  }
  const { key } = cursor.peek();
  return UNSUPPORTED.has(key)
    ? cursor.unsupported(key, UNSUPPORTED.get(key))
    : cursor.expected("a statement such as SELECT, CREATE, INSERT, DROP, SHOW or DESCRIBE");
}

/** `resolvePath` makes the paths that a statement names absolute. */
export function parseStatement(sql: string, parameters: SqlParameters, resolvePath: (path: string) => string): Parsed {
  const setting = parseSetting(sql);
  if (setting) return setting;
  const cursor = new Cursor(sql, parameters);
  const statement = readStatement(cursor, resolvePath);
  cursor.expectEnd();
  return statement;
}

/** The parts of a name such as ``shop.`reviews` ``. */
export function parseTableName(text: string): string[] {
  const cursor = new Cursor(text);
  const name = readTableName(cursor);
  if (cursor.peek().kind !== "end") cursor.expected("the end of the name");
  return name;
}
