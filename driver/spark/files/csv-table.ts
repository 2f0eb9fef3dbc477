// Declares an external table of CSV files, in Hive's DDL or Spark's, so that Spark reads them as we do.
// Hive's serdes cut a record at every line end, and a server need not have them.
import type { CreateTable } from "../../../engine/sql/statements/statement.js";
import { type DataType, field, typeName } from "../../../engine/types/data-type.js";
import { quoted } from "../build.js";
import type { SparkServer } from "../server.js";
import { assumedOptions, dialectOf } from "./csv-dialect.js";
import { listFiles } from "./listing.js";
import { readToSpark } from "./read.js";

/** A dollar is escaped too: Spark can be set to put a variable in the place of `${name}`, even within a string. */
const sqlString = (text: string): string =>
  `'${text.replace(/[\\'$\p{Cc}]/gu, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`)}'`;

const pairs = (entries: [string, string][]): string =>
  `(${entries.map((pair) => pair.map(sqlString).join(" = ")).join(", ")})`;

const declared = (name: string, type: DataType, comment?: string): string =>
  `${quoted(name)} ${typeName(type)}${comment === undefined ? "" : ` COMMENT ${sqlString(comment)}`}`;

export async function csvTableSql(table: CreateTable, server: SparkServer): Promise<string> {
  const { name, mode, location = "", partitionBy, comment } = table;
  const [first] = await listFiles([location], server, { orNone: true });
  const found = first
    ? (await dialectOf(first, table.options, table.columns !== undefined, server)).options
    : assumedOptions(table.options);
  // A backslash in OpenCSVSerde escapes as well as a doubled quote does. Spark takes one of them, so the file decides.
  const escape =
    first && table.options.escape === "\\"
      ? (await dialectOf(first, withoutEscape(table.options), true, server)).options.escape
      : found.escape;
  const columns =
    table.columns ??
    (
      await server.schemaOf(await readToSpark({ format: "csv", paths: [location], options: table.options }, server))
    ).map(({ name, type }) => ({ ...field(name, type), comment: undefined }));
  const properties = table.properties.filter(([key]) => !key.startsWith("skip."));
  if (mode === "overwrite")
    await server.run({ statement: { input: { sql: { text: `DROP TABLE IF EXISTS ${quoted(...name)}` } } } }, "drop");
  return [
    `CREATE TABLE ${mode === "ignore" ? "IF NOT EXISTS " : ""}${quoted(...name)}`,
    `(${columns.map((column) => declared(column.name, column.type, column.comment)).join(", ")})`,
    `USING csv OPTIONS ${pairs(Object.entries({ ...found, escape }))}`,
    partitionBy.length > 0 ? `PARTITIONED BY (${partitionBy.map((column) => quoted(column)).join(", ")})` : [],
    `LOCATION ${sqlString(location)}`,
    comment === undefined ? [] : `COMMENT ${sqlString(comment)}`,
    properties.length > 0 ? `TBLPROPERTIES ${pairs(properties)}` : [],
  ]
    .flat()
    .join(" ");
}

function withoutEscape({ escape: _escape, ...options }: CreateTable["options"]): CreateTable["options"] {
  return options;
}
