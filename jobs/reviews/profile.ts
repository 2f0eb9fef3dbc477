// What the first rows of a table say about each of its columns.
import { col, type Column, type DataFrame, type Field, MinisparkError } from "minispark";

const SAMPLE_ROWS = 2000;
const SAMPLE_CHARACTERS = 2000;

export interface Profile {
  name: string;
  kind: Field["type"]["kind"];
  /** The lower-case words of the name: `reviews.doRecommend` gives reviews, do, recommend. */
  words: string[];
  /** The sampled values that are not blank, as text. */
  values: string[];
}

export function jobError(message: string): never {
  throw new MinisparkError(message);
}

/** A column by its exact name, whatever characters that has. */
export const field = (name: string): Column => col(`\`${name.replaceAll("`", "``")}\``);

function wordsOf(name: string): string[] {
  return (
    name
      .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
      .toLowerCase()
      .match(/\p{L}+/gu) ?? []
  );
}

export async function profileColumns(frame: DataFrame, fields: Field[]): Promise<Profile[]> {
  const asText = fields.map(({ name }, i) => field(name).cast("string").substr(1, SAMPLE_CHARACTERS).as(`c${i}`));
  const rows = await frame.select(asText).take<Record<string, string | null>>(SAMPLE_ROWS);
  return fields.map(({ name, type }, i) => ({
    name,
    kind: type.kind,
    words: wordsOf(name),
    values: rows.flatMap((row) => row[`c${i}`]?.trim() || []),
  }));
}

export const shareOf = <T>(values: T[], test: (value: T) => boolean): number =>
  values.filter(test).length / Math.max(1, values.length);

/** The column that a flag names, whatever its case. */
export function namedColumn<C extends { name: string }>(columns: C[], name: string, flag: string): C {
  const found =
    columns.find((column) => column.name === name) ??
    columns.find((column) => column.name.toLowerCase() === name.toLowerCase());
  return (
    found ??
    jobError(
      `There is no column "${name}" for ${flag}; choose from: ${columns.map((column) => column.name).join(", ")}.`,
    )
  );
}
