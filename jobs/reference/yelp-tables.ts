// Step 1 of yelp: finds the three files, cleans each, and joins them.
import {
  col,
  type Column,
  concatWs,
  type DataFrame,
  lit,
  lower,
  not,
  regexpReplace,
  replace,
  trim,
  udf,
  storage,
} from "minispark";
import { jobError } from "../reviews/profile.js";
import { usageError } from "../terminal/arguments.js";
import { dropMarked, isBlank, mark, markRepeats, type RowCounts, starsIn, trimmed } from "./cleaning.js";
import type { Job } from "./job.js";
import { readColumns } from "./reading.js";

const FILES = ["review", "user", "business"];

/** Apostrophes go without a trace, so that "don't" stays one word. */
const stripInJavaScript = udf((text: string | null) =>
  text
    ?.replace(/['’]/g, "")
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, " ")
    .trim(),
);

/** Spark runs no JavaScript, so there its own functions do the same. */
export function stripPunctuation(text: string, onSpark: boolean): Column {
  if (!onSpark) return stripInJavaScript(text);
  return trim(regexpReplace(regexpReplace(text, "['’]", ""), "[^\\p{L}\\p{M}\\p{N}]+", " "));
}

/** The paths of the reviews, the users and the businesses. */
async function findFiles({ inputs, onSpark }: Job): Promise<string[]> {
  if (inputs.length === FILES.length) return inputs;
  const [folder] = inputs;
  // Spark also reads stores that this process cannot list.
  const stats = await storage.stat(folder).catch((error: unknown) => (onSpark ? undefined : Promise.reject(error)));
  if (!stats && onSpark)
    jobError(
      `${folder} cannot be listed from this machine; name the cluster's three files: reviews, users, businesses.`,
    );
  if (!stats) jobError(`${folder} does not exist; name the folder of the three files.`);
  if (inputs.length > 1 || !stats.isFolder)
    usageError("Name one folder, or three files in this order: reviews, users, businesses.");
  const names = (await storage.list(folder))
    .map(({ name }) => name)
    .filter((name) => !/^[._]|\.(pdf|txt|md)$/i.test(name));
  return FILES.map((word) => {
    const found = names.filter((name) => name.toLowerCase().includes(word));
    if (found.length === 1) return storage.join(folder, found[0]);
    return jobError(
      `${folder} has ${found.length} files with "${word}" in their name; name the three files in this order: reviews, users, businesses.`,
    );
  });
}

/** Yelp's releases have lists as arrays, or as strings with semicolons or commas. This gives semicolons. */
async function listIn(rows: DataFrame, name: string): Promise<Column> {
  const isArray = (await rows.select(name).schema())[0].type.kind === "array";
  if (isArray) return concatWs(";", col(name).cast("array<string>"));
  // Where semicolons delimit, a comma is part of a name, as in "Beer, Wine & Spirits".
  const hasSemicolons = !(await rows.filter(trimmed(name).contains(";")).isEmpty());
  return hasSemicolons ? trimmed(name) : replace(trimmed(name), lit(","), lit(";"));
}

async function readUsers(job: Job, path: string): Promise<[DataFrame, RowCounts]> {
  const input = await readColumns(job, [path], ["user_id", "elite"]);
  const rows = input.withColumns({ user_id: trimmed("user_id"), elite: await listIn(input, "elite") });
  const marked = markRepeats(mark(rows, { "no id": isBlank("user_id") }), "user_id");
  const isElite = not(isBlank("elite").or(lower("elite").isin("none", "[]")));
  return dropMarked(marked.withColumn("elite", isElite).cache(), "Users");
}

async function readBusinesses(job: Job, path: string): Promise<[DataFrame, RowCounts]> {
  const input = await readColumns(job, [path], ["business_id", "state", "categories"]);
  const rows = input.withColumns({
    business_id: trimmed("business_id"),
    state: trimmed("state"),
    categories: await listIn(input, "categories"),
  });
  const rules = {
    "no id": isBlank("business_id"),
    "no state": isBlank("state"),
    "no categories": isBlank("categories"),
  };
  return dropMarked(markRepeats(mark(rows, rules), "business_id").cache(), "Businesses");
}

export interface Joined {
  /** With user_id, business_id, stars, label, elite, state, categories, raw_text and the stripped text. */
  reviews: DataFrame;
  counts: { rows: RowCounts; users: RowCounts; businesses: RowCounts };
}

export async function joinTables(job: Job): Promise<Joined> {
  const [reviewFile, userFile, businessFile] = await findFiles(job);
  const input = job.firstRows(await readColumns(job, [reviewFile], ["user_id", "business_id", "stars", "text"]));
  const [users, userCounts] = await readUsers(job, userFile);
  const [businesses, businessCounts] = await readBusinesses(job, businessFile);

  // Left joins, so that a review without its user or business is counted before it goes.
  const joined = input
    .withColumns({ user_id: trimmed("user_id"), business_id: trimmed("business_id") })
    .withColumn("raw_text", col("text").cast("string"))
    .withColumn("text", stripPunctuation("raw_text", job.onSpark))
    .join(users, "user_id", "left")
    .join(businesses, "business_id", "left");
  const marked = mark(joined, {
    "no text": isBlank("raw_text"),
    "no words": isBlank("text"),
    "no stars": isBlank("stars"),
    "stars outside 1-5": starsIn("stars").isNull(),
    "no user id": isBlank("user_id"),
    "no business id": isBlank("business_id"),
    "unknown user": col("elite").isNull(),
    "unknown business": col("state").isNull(),
  });
  const [kept, rows] = await dropMarked(marked.cache(), "Reviews");
  const stars = starsIn("stars");
  const reviews = kept.withColumns({ stars, label: stars.geq(4).cast("int") });
  return { reviews, counts: { rows, users: userCounts, businesses: businessCounts } };
}
