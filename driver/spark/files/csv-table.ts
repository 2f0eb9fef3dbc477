// Declares an external table of CSV files, in Hive's DDL or Spark's, so that Spark reads them as we do.
// Hive's serdes cut a record at every line end, and a server need not have them.
import type { Options } from "../../../engine/plan/logical.js";
import type { ColumnDefinition, CreateTable } from "../../../engine/sql/statements/statement.js";
import { typeName } from "../../../engine/types/data-type.js";
import { quoted } from "../build.js";
import { SparkCatalog } from "../catalog.js";
import type { SparkServer } from "../server.js";
import { assumedOptions, dialectOf } from "./csv-dialect.js";
import { without } from "./input.js";
import { listFiles } from "./listing.js";
import { readToSpark } from "./read.js";

/** A dollar is escaped too: Spark can be set to put a variable in the place of `${name}`, even within a string. */
const sqlString = (text: string): string =>
  `'${text.replace(/[\\'$\p{Cc}]/gu, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`)}'`;

const pairs = (entries: [string, string][]): string =>
  `(${entries.map((pair) => pair.map(sqlString).join(" = ")).join(", ")})`;

const declared = ({ name, type, comment }: ColumnDefinition): string =>
  `${quoted(name)} ${typeName(type)}${comment === undefined ? "" : ` COMMENT ${sqlString(comment)}`}`;

async function optionsOf({ location = "", options, columns }: CreateTable, server: SparkServer): Promise<Options> {
  const [first] = await listFiles([location], server, { orNone: true });
  if (!first) return assumedOptions(options);
  // Beside a backslash, our reader takes doubled quotes too. Spark takes one or the other, so the file decides.
  const given = options.escape === "\\" ? without(options, "escape") : options;
  return (await dialectOf(first, given, columns !== undefined, server)).options;
}

/** Spark's own catalog cannot replace a table. Dropping an external one deletes nothing; any other stays in the way. */
async function makeWay(name: string[], server: SparkServer): Promise<void> {
  const catalog = new SparkCatalog(server);
  if ((await catalog.exists(name)) && (await catalog.table(name)).tableType === "EXTERNAL")
    await server.statement(`DROP TABLE ${quoted(...name)}`);
}

export async function createCsvTable(table: CreateTable, server: SparkServer): Promise<void> {
  const { name, mode, location = "", partitionBy, comment } = table;
  const options = await optionsOf(table, server);
  const columns: ColumnDefinition[] =
    table.columns ??
    (await server.schemaOf(await readToSpark({ format: "csv", paths: [location], options: table.options }, server)));
  const properties = table.properties.filter(([key]) => !key.startsWith("skip."));
  const clauses = [
    `CREATE TABLE ${mode === "ignore" ? "IF NOT EXISTS " : ""}${quoted(...name)}`,
    `(${columns.map(declared).join(", ")})`,
    `USING csv OPTIONS ${pairs(Object.entries(options))}`,
    partitionBy.length > 0 ? `PARTITIONED BY (${partitionBy.map((column) => quoted(column)).join(", ")})` : [],
    `LOCATION ${sqlString(location)}`,
    comment === undefined ? [] : `COMMENT ${sqlString(comment)}`,
    properties.length > 0 ? `TBLPROPERTIES ${pairs(properties)}` : [],
  ];
  if (mode === "overwrite") await makeWay(name, server);
  await server.statement(clauses.flat().join(" "));
  if (partitionBy.length > 0) await server.statement(`REPAIR TABLE ${quoted(...name)}`);
}
