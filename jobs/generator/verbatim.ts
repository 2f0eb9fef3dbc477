// Copies real reviews, in any layout that analyze understands, into the clean layout of generated ones.
import { coalesce, type Column, dateFormat, lit, monotonicallyIncreasingId, type SparkSession, when } from "minispark";
import { findTitleColumn } from "../reviews/find-columns.js";
import { field, jobError, namedColumn } from "../reviews/profile.js";
import { isFilled, openInput, trimmed } from "../reviews/read-reviews.js";
import { starsOf } from "../reviews/starred-texts.js";
import { understand } from "../reviews/understand.js";
import { type Flag, READER_FLAGS, text } from "../terminal/arguments.js";
import { formatCount, printable, warn } from "../terminal/output.js";

type Role = "text" | "rating" | "label" | "brand" | "date";

export const COLUMN_FLAGS: Record<`${Role}-col`, Flag<string>> & Pick<typeof READER_FLAGS, "option"> = {
  "text-col": text("With --verbatim: the column of review text"),
  "rating-col": text("With --verbatim: the column of ratings"),
  "label-col": text("With --verbatim: the column of positive and negative labels"),
  "brand-col": text("With --verbatim: the column of brands"),
  "date-col": text("With --verbatim: the column of dates"),
  option: { ...READER_FLAGS.option, describe: "With --verbatim: an option of the reader, as NAME=VALUE" },
};

type Flags = { [R in Role as `${R}Col`]?: string } & { option?: Record<string, string>; overwrite: boolean };

/** Null where the column is blank, or there is none. */
const valueOf = (name: string | null | undefined): Column =>
  name ? when(isFilled(name), trimmed(name)) : lit(null).cast("string");

/** Says which columns it chose and which rows it left out. Gives the number of reviews that it wrote. */
export async function copyReviews(
  spark: SparkSession,
  paths: string[],
  flags: Flags,
  most: number,
  out: string,
): Promise<number> {
  const input = await openInput(spark, paths, flags.option ?? {});
  const { used, columns, tally, rule, doubts, counts } = await understand(input, flags);
  if (!rule) return jobError("No column holds a rating or a label; name one with --rating-col or --label-col.");
  // Most remedies are flags of analyze.
  for (const doubt of doubts) warn(doubt.replace(/; [^;]*$/, "."));

  const brand = flags.brandCol
    ? namedColumn(input.profiles, flags.brandCol, "--brand-col").name
    : (columns.brand ?? columns.category);
  const category = brand === columns.category ? null : columns.category;
  const title = findTitleColumn(input.profiles, columns.text);
  const time = columns.date === null ? lit(null).cast("timestamp") : field(columns.date).tryCast("timestamp");
  const reviews = used
    .select(
      coalesce(valueOf(brand), lit("unknown")).as("brand"),
      coalesce(valueOf(category), lit("unknown")).as("review_type"),
      dateFormat(time, "yyyy-MM-dd HH:mm:ss").as("review_ts"),
      starsOf(tally, rule).cast("int").as("stars"),
      trimmed(columns.text).as("review_text_eng"),
      valueOf(title).as("review_title_eng"),
    )
    .limit(most)
    .coalesce(1);
  const id = monotonicallyIncreasingId().plus(1).as("review_id");
  await reviews
    .select("brand", "review_type", id, "review_ts", "stars", "review_text_eng", "review_title_eng")
    .write.mode(flags.overwrite ? "overwrite" : "error")
    .csv(out, { header: true, singleFile: true, compression: out.endsWith(".gz") ? "gzip" : "none" });

  const roles = {
    text: columns.text,
    stars: columns.rating ?? columns.label,
    brand,
    type: category,
    date: columns.date,
    title,
  };
  const chosen = Object.entries(roles).map(([role, name]) => (name ? `${role} "${name}"` : `no ${role}`));
  const dropped = Object.entries(counts.dropped).map(([reason, rows]) => `${formatCount(rows)} ${reason}`);
  console.log(printable(`Columns: ${chosen.join(", ")}.`));
  console.log(
    `Rows: ${formatCount(counts.read)} read, ${formatCount(counts.used)} usable${dropped.length > 0 ? ` (dropped: ${dropped.join(", ")})` : ""}.`,
  );
  const undated = columns.date === null ? 0 : await used.filter(isFilled(columns.date).and(time.isNull())).count();
  if (undated > 0) warn(`${formatCount(undated)} values of "${columns.date}" are not timestamps, and are left empty.`);
  return Math.min(most, counts.used);
}
