// A table has one set of options. This says which of them reach the reader, and which the writer.
import { fail } from "../../engine/errors.js";
import type { Options } from "../../engine/plan/logical.js";
import { fullName, type TableEntry } from "./metadata.js";

const WRITE_ONLY = ["compression", "ignorenullfields", "escapeformulas"];
const SHARED = ["header", "sep", "delimiter", "nullvalue"];

const keeping = (options: Options, keeps: (name: string) => boolean): Options =>
  Object.fromEntries(Object.entries(options).filter(([name]) => keeps(name)));

export const readOptions = (options: Options): Options => keeping(options, (name) => !WRITE_ONLY.includes(name));

/** Fails when the table would read the writer's files as other rows than were written. */
export function writeOptions(table: TableEntry): Options {
  const { quote = '"', escape = '"', skiplines, header, encoding, charset } = table.options;
  const obstacles: [applies: boolean, reason: string][] = [
    [quote !== '"', "its fields are not in double quotes"],
    [escape !== '"', "it has an escape character"],
    [skiplines !== undefined && (skiplines !== "1" || header === "true"), "it skips several lines"],
    [!/^utf-?8$/i.test(encoding ?? charset ?? "utf-8"), "it is not UTF-8"],
    [table.format === "csv" && header === undefined, "its options do not say whether its files have a header"],
    ["filenamecolumn" in table.options, "it has a column of file names"],
  ];
  const obstacle = obstacles.find(([applies]) => applies);
  if (obstacle)
    fail(`Rows cannot be written to ${fullName(table)}, because ${obstacle[1]}. Write to a Parquet table instead.`);
  const options = keeping(table.options, (name) => WRITE_ONLY.includes(name) || SHARED.includes(name));
  return skiplines === undefined ? options : { ...options, header: "true" };
}

/** A table whose columns are known reads CSV as Spark does, guessing nothing: a guess could take a row for a header. */
export function withFixedDialect(format: string, options: Options): Options {
  return format === "csv" ? { header: "false", ...("delimiter" in options ? {} : { sep: "," }), ...options } : options;
}
