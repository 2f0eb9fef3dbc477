// Opens the inputs of a job, and looks at their first rows.
import {
  col,
  type Column,
  type DataFrame,
  type Field,
  lit,
  regexpExtract,
  regexpReplace,
  type SparkSession,
  trim,
} from "minispark";
import { field, jobError, type Profile, profileColumns } from "./profile.js";

/** Columns that the reader adds: the text of a malformed row, and the name of the row's file. */
const MALFORMED = "minispark_malformed";
export const FILE = "minispark_file";

/** What Unicode calls white space, and the ASCII separators. */
const BLANKS =
  " \t\n\r\v\f\x1c\x1d\x1e\x1f\x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000";
/** JSON that uses a struct as a map has a member for every key. */
const MAX_MEMBERS = 50;
const FASTTEXT_LINE = /^__label__[^\s,;]+ +\S/;

type ReaderOptions = Parameters<SparkSession["read"]["options"]>[0];

export interface Input {
  /** Has the members of structs as columns too. */
  frame: DataFrame;
  /** The user's own columns. */
  fields: Field[];
  /** Of those columns and their members. */
  profiles: Profile[];
  isMalformed: Column;
  onSpark: boolean;
}

/** The members of struct columns, at any depth, under names such as `ratings.overall`. */
export function membersOf(fields: Field[]): (Field & { value: Column })[] {
  const below = ({ name, type }: Field, value: Column): (Field & { value: Column })[] =>
    type.kind !== "struct" || type.fields.length > MAX_MEMBERS
      ? []
      : type.fields.flatMap((member) => {
          const own = { ...member, name: `${name}.${member.name}`, value: value.getField(member.name) };
          return member.type.kind === "struct" ? below(own, own.value) : own;
        });
  const members = fields.flatMap((column) => below(column, field(column.name)));
  // Names are matched whatever their case, so those that differ only in that cannot be told apart.
  const names = [...fields, ...members].map(({ name }) => name.toLowerCase());
  return members.filter(({ name }) => names.indexOf(name.toLowerCase()) === names.lastIndexOf(name.toLowerCase()));
}

export function withMembers(frame: DataFrame, fields: Field[]): DataFrame {
  const members = membersOf(fields).map(({ name, value }) => value.as(name));
  return members.length > 0 ? frame.select("*", members) : frame;
}

/** fastText's files have a label and a text on each line, with only a space between them. */
async function fastTextRows(
  spark: SparkSession,
  paths: string[],
  { encoding, fileNameColumn }: ReaderOptions,
): Promise<DataFrame | undefined> {
  if (!paths.every((path) => /\.(txt|train|valid|test|ft)(\.gz)?$/i.test(path))) return undefined;
  const lines = spark.read.options({ encoding, fileNameColumn }).text(paths);
  const first = await lines.first<{ value: string }>();
  if (!first || !FASTTEXT_LINE.test(first.value)) return undefined;
  const [label, text] = [regexpExtract("value", "^__label__\\S+", 0), regexpReplace("value", "^__label__\\S+ *", "")];
  return lines.select(label.as("label"), text.as("text"), fileNameColumn ? [FILE] : []);
}

/** The rows of files of any format, and their columns. */
export async function readRows(
  spark: SparkSession,
  paths: string[],
  options: ReaderOptions,
): Promise<{ rows: DataFrame; fields: Field[] }> {
  const rows = (await fastTextRows(spark, paths, options)) ?? spark.read.options(options).load(paths);
  return { rows, fields: await rows.schema() };
}

export async function openInput(spark: SparkSession, paths: string[], options: ReaderOptions): Promise<Input> {
  const { rows, fields: all } = await readRows(spark, paths, {
    ...options,
    columnNameOfCorruptRecord: MALFORMED,
    fileNameColumn: FILE,
  });
  const fields = all.filter(({ name }) => name !== MALFORMED && name !== FILE);
  const frame = withMembers(rows, fields);
  const profiles = await profileColumns(frame, [...fields, ...membersOf(fields)]);
  if (profiles.every(({ values }) => values.length === 0) && !(await frame.select(lit(1)).first())) {
    jobError(`${paths.join(", ")} has no rows; name an input that holds reviews.`);
  }
  return {
    frame,
    fields,
    profiles,
    isMalformed: all.some(({ name }) => name === MALFORMED) ? col(MALFORMED).isNotNull() : lit(false),
    onSpark: spark.isRemote,
  };
}

/** The first values of a column that are not blank. */
export const sampleOf = ({ profiles }: Input, column: string): string[] =>
  profiles.find(({ name }) => name === column)?.values ?? [];

export const trimmed = (name: string): Column => trim(field(name).cast("string"), BLANKS);

/** True when the column holds something besides white space; never null. */
export const isFilled = (name: string): Column => field(name).isNotNull().and(trimmed(name).notEqual(""));
