// The external table sentimentdb.reviews over Datafiniti's CSV files. Hive matches columns by position, and
// Datafiniti's releases order theirs differently, so the table is checked against the files' own headers.
import { type DataFrame, lit, type SparkSession, substringIndex, storage } from "minispark";
import { placeOf } from "../exports/row-output.js";
import { DATAFINITI_COLUMNS } from "../generator/layouts.js";
import { field, jobError } from "../reviews/profile.js";
import { progress } from "../terminal/output.js";
import { DROP_REASON, unmarked } from "./cleaning.js";
import { type Job, SYNTHETIC_INPUT } from "./job.js";
import { hasName, readColumns } from "./reading.js";

const TABLE = "sentimentdb.reviews";
const REQUIRED = ["brand", "reviews.rating", "reviews.text"];
const USED = [...REQUIRED, "primaryCategories", "reviews.date", "reviews.doRecommend"];

const hiveName = (name: string): string => name.replaceAll(".", "_");
const sqlString = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;

async function declareTable(
  spark: SparkSession,
  location: string,
  columns: readonly string[],
  skip = 1,
): Promise<void> {
  await spark.sql("CREATE DATABASE IF NOT EXISTS sentimentdb");
  // Dropping an external table leaves its files; dropping any other would lose somebody's work.
  if ((await spark.catalog.tableExists(TABLE)) && (await spark.catalog.getTable(TABLE)).tableType !== "EXTERNAL")
    jobError(`${TABLE} exists and is not an external table; drop it, or run with another MINISPARK_HOME.`);
  await spark.sql(`
    CREATE OR REPLACE EXTERNAL TABLE ${TABLE} (
      ${columns.map((name) => `\`${hiveName(name).replaceAll("`", "``")}\` STRING`).join(", ")})
    ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.OpenCSVSerde'
    WITH SERDEPROPERTIES ('separatorChar' = ',', 'quoteChar' = '"', 'escapeChar' = '"')
    STORED AS TEXTFILE
    LOCATION ${sqlString(placeOf(location))}
    TBLPROPERTIES ('skip.header.line.count' = '${skip}')`);
}

/** The used columns by name. The first release has no primaryCategories, so the first of `categories` stands in. */
async function readByName(job: Job, header: string[]): Promise<DataFrame> {
  const has = (name: string): boolean => hasName(header, name);
  const names = [...USED, "categories"].filter((name) => REQUIRED.includes(name) || has(name));
  const values = USED.map((name) => {
    if (names.includes(name)) return field(name);
    const standsIn = name === "primaryCategories" && has("categories");
    progress(`The input has no ${name}; ${standsIn ? "the first of its categories stands in" : "it is left empty"}`);
    return standsIn ? substringIndex("categories", ",", 1) : lit(null);
  });
  const rows = await readColumns(job, job.inputs, names);
  return rows.select(...values.map((value, i) => value.cast("string").as(hiveName(USED[i]))), DROP_REASON);
}

/** Whether both hold the same values, malformed rows counting as a difference. */
async function agree(table: DataFrame, byName: DataFrame): Promise<boolean> {
  const checksum = `sum(crc32(concat_ws('|', ${USED.map(hiveName).join(", ")}, ${DROP_REASON})))`;
  const [ours, theirs] = await Promise.all(
    [table, byName].map((rows) => rows.selectExpr(`${checksum} AS sum`).first()),
  );
  return ours?.sum === theirs?.sum;
}

/** Creates the table. Gives the columns that the job uses, and whether they come from the table. */
export async function openReviews(job: Job): Promise<[reviews: DataFrame, matchedBy: "position" | "name"]> {
  const { spark } = job;
  const [location] = job.inputs;
  const files = spark.read.options({ ...job.readerOptions, inferSchema: false }).csv(location);
  const header = await files.columns();
  const table = (): DataFrame => unmarked(spark.table(TABLE).select(USED.map(hiveName)));

  // A header of other names, or none, says nothing against the declared order.
  const isRenamed = header.length === DATAFINITI_COLUMNS.length && !hasName(header, "reviews.text");
  const byName = isRenamed ? undefined : await readByName(job, header);
  // The catalog warns here when the header that it skips disagrees with the declared names.
  await declareTable(spark, location, DATAFINITI_COLUMNS, header[0] === "_c0" ? 0 : 1);
  if (job.isSynthetic)
    job.afterwards.push((out) => declareTable(spark, storage.join(out, SYNTHETIC_INPUT), DATAFINITI_COLUMNS));
  const isInOrder = USED.every((name) => header.indexOf(name) === DATAFINITI_COLUMNS.indexOf(name));
  if (!byName || (isInOrder && (await agree(table(), byName)))) return [table(), "position"];

  progress(
    `By position the rows would be misread: matching columns by name, and declaring ${TABLE} in the files' order`,
  );
  await declareTable(spark, location, header);
  return [byName, "name"];
}
