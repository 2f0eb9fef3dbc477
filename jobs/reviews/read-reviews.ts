// Opens the inputs of a job, and gives every row a label or the reason why it cannot be used.
import {
  col,
  type Column,
  type DataFrame,
  type Field,
  lit,
  lower,
  not,
  type SparkSession,
  trim,
  when,
} from "minispark";
import type { ReviewColumns } from "./find-columns.js";
import { field, jobError, type Profile, profileColumns, shareOf } from "./profile.js";

/** Columns that the reader adds: the text of a malformed row, and the name of the row's file. */
const MALFORMED = "minispark_malformed";
export const FILE = "minispark_file";

/** What Unicode calls white space, and the ASCII separators. */
const BLANKS =
  " \t\n\r\v\f\x1c\x1d\x1e\x1f\x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000";
const TOP_STARS = 5;
const POSITIVE_STARS = 4;
const MAX_LABELS = 20;

export interface Input {
  frame: DataFrame;
  /** The user's own columns. */
  fields: Field[];
  profiles: Profile[];
  isMalformed: Column;
}

export async function openInput(
  spark: SparkSession,
  paths: string[],
  options: Parameters<SparkSession["read"]["options"]>[0],
): Promise<Input> {
  const frame = spark.read
    .options({ ...options, columnNameOfCorruptRecord: MALFORMED, fileNameColumn: FILE })
    .load(paths);
  const all = await frame.schema();
  const fields = all.filter(({ name }) => name !== MALFORMED && name !== FILE);
  const profiles = await profileColumns(frame, fields);
  if (profiles.every(({ values }) => values.length === 0) && !(await frame.select(lit(1)).first())) {
    jobError(`${paths.join(", ")} has no rows; name an input that holds reviews.`);
  }
  return {
    frame,
    fields,
    profiles,
    isMalformed: all.some(({ name }) => name === MALFORMED) ? col(MALFORMED).isNotNull() : lit(false),
  };
}

export const trimmed = (name: string): Column => trim(field(name).cast("string"), BLANKS);

/** True when the column holds something besides white space; never null. */
export const isFilled = (name: string): Column => field(name).isNotNull().and(trimmed(name).notEqual(""));

const isNumeric = (name: string, { fields }: Input): boolean =>
  fields.some(
    (column) => column.name === name && /^(byte|short|int|long|float|double|decimal)$/.test(column.type.kind),
  );

/** Null where the column holds no number. */
export function asNumber(name: string, input: Input): Column {
  return (isNumeric(name, input) ? field(name) : field(name).cast("string")).tryCast("double");
}

export interface Labelling {
  /** 1 for positive, 0 for negative, and null for neither. */
  label: Column;
  /** Null for a row that can be used. */
  dropReason: Column;
  /** The rule, in words. */
  rule: string;
}

function fromRating(name: string, input: Input, positiveFrom: number | undefined): Omit<Labelling, "dropReason"> {
  const sampled = input.profiles.find((profile) => profile.name === name)?.values ?? [];
  if (positiveFrom === undefined && shareOf(sampled, (value) => Number(value) > TOP_STARS) > 0.1) {
    jobError(`The ratings in "${name}" go above ${TOP_STARS}; say where positive starts with --positive-from N.`);
  }
  const stars = asNumber(name, input);
  const valid = positiveFrom === undefined ? stars.gt(0).and(stars.leq(TOP_STARS)) : not(stars.isNaN());
  const threshold = positiveFrom ?? POSITIVE_STARS;
  return { label: when(valid, stars.geq(threshold).cast("int")), rule: `${name} of ${threshold} or more is positive` };
}

const POSITIVE_WORDS = ["positive", "pos", "true", "yes", "good"];
const NEGATIVE_WORDS = ["negative", "neg", "false", "no", "bad"];

/** Of two numbers the greater is positive; of three evenly spaced ones, the middle one is neutral. */
function numericClasses(name: string, values: string[]): [negative: number, positive: number] {
  const numbers = [...new Set(values.map(Number).filter(Number.isFinite))].sort((a, b) => a - b);
  if (numbers.every((number) => number === 0 || number === 1)) return [0, 1];
  const [low, high] = [numbers[0], numbers[numbers.length - 1]];
  if (numbers.length === 1) return low < 0 ? [low, 1] : [0, low];
  if (numbers.length === 2 || (numbers.length === 3 && numbers[1] === (low + high) / 2)) return [low, high];
  return jobError(
    `The labels in "${name}" are more than positive and negative (${numbers.slice(0, 6).join(", ")}); if they are ratings, use --rating-col.`,
  );
}

async function fromLabel(name: string, { frame, isMalformed }: Input): Promise<Omit<Labelling, "dropReason">> {
  const word = lower(trimmed(name));
  const seen = await frame
    .filter(not(isMalformed).and(isFilled(name)))
    .select(word.as("value"))
    .distinct()
    .take<{ value: string }>(MAX_LABELS);
  const values = seen.map(({ value }) => value);
  const [low, high] = numericClasses(name, values);
  const among = (words: string[], number: number): string[] =>
    values.filter((value) => words.includes(value) || Number(value) === number);
  const is = (words: string[], number: number): Column =>
    word.isin(words).or(word.tryCast("double").eqNullSafe(number));
  const positives = among(POSITIVE_WORDS, high);
  return {
    label: when(is(POSITIVE_WORDS, high), 1).when(is(NEGATIVE_WORDS, low), 0),
    rule: `${name} of ${positives.join(" or ") || high} is positive`,
  };
}

export async function labelling(
  input: Input,
  columns: ReviewColumns,
  positiveFrom: number | undefined,
): Promise<Labelling> {
  const source =
    columns.rating ??
    columns.label ??
    jobError("No column holds a rating or a label; name one with --rating-col or --label-col.");
  const what = columns.rating ? "rating" : "label";
  const { label, rule } = columns.rating ? fromRating(source, input, positiveFrom) : await fromLabel(source, input);
  const dropReason = when(input.isMalformed, "malformed row")
    .when(not(isFilled(columns.text)), "no text")
    .when(isNumeric(source, input) ? field(source).isNull() : not(isFilled(source)), `no ${what}`)
    .when(label.isNull(), columns.rating ? "invalid rating" : "neutral or unknown label");
  return { label, dropReason, rule };
}

export interface RowCounts {
  read: number;
  used: number;
  dropped: Record<string, number>;
}

/** Counts every row under its fate. `classes` are the labels of the rows that are used. */
export async function countRows(
  { frame }: Input,
  { label, dropReason }: Labelling,
): Promise<RowCounts & { classes: number[] }> {
  const groups = await frame
    .groupBy(dropReason.as("reason"), label.as("label"))
    .count()
    .orderBy("reason", "label")
    .collect<{ reason: string | null; label: number; count: number }>();
  const counts = { read: 0, used: 0, dropped: {} as Record<string, number>, classes: [] as number[] };
  for (const { reason, label: own, count } of groups) {
    counts.read += count;
    if (reason !== null) counts.dropped[reason] = (counts.dropped[reason] ?? 0) + count;
    else {
      counts.used += count;
      counts.classes.push(own);
    }
  }
  if (counts.used > 0) return counts;
  const reasons = Object.entries(counts.dropped)
    .map(([reason, count]) => `${reason}: ${count}`)
    .join(", ");
  return jobError(
    `None of the ${counts.read} rows can be used (${reasons}); check the columns with --text-col and --rating-col or --label-col.`,
  );
}
