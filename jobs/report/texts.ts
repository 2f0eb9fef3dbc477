// What the sampled texts of each class are like: their lengths, their VADER scores, and their words and phrases.
import { col, type Column, floor, least, lit, replace, round, sum } from "minispark";
import { commonestWords } from "../reference/word-cloud.js";
import { tellingTerms } from "../reviews/telling-terms.js";
import { clipped } from "./clip.js";
import type { Histogram, Texts } from "./figures.js";
import type { Sample } from "./sample.js";

/** Lengths are skewed, so the bins widen. */
const LENGTHS = [0, 25, 50, 75, 100, 150, 200, 300, 500, 750, 1000, 2000];
const VADER_BINS = 20;
const WORD_BYTES = 60;

/** Over a sample's rows. */
export const LENGTH_BAR: Column = LENGTHS.slice(1)
  .map((bound) => col("length").geq(bound).cast("int"))
  .reduce((a, b) => a.plus(b));
// A score has four places. As a whole number, one on a bound falls into the bin that starts there.
export const VADER_BAR: Column = least(
  floor(
    round(col("compound").multiply(1e4))
      .plus(1e4)
      .divide(2e4 / VADER_BINS),
  ),
  lit(VADER_BINS - 1),
);

const LENGTH_NAMES = LENGTHS.map((from, i) => (i + 1 < LENGTHS.length ? `${from}–${LENGTHS[i + 1] - 1}` : `${from}+`));
const vaderBound = (bin: number): string => ((2 * bin) / VADER_BINS - 1).toFixed(1).replace("-", "−");
const VADER_NAMES = Array.from({ length: VADER_BINS }, (_, bin) => `${vaderBound(bin)} to ${vaderBound(bin + 1)}`);

export type Phrases = Pick<Texts, "phrases" | "phrasesFrom">;

/** A job that has already found the telling phrases gives them as `known`. */
export async function describeTexts(
  { rows, all, read, different }: Sample,
  hasVader: boolean,
  known?: Phrases,
): Promise<Texts> {
  const own = rows.filter("inClass");
  const [bars, words, phrases] = await Promise.all([
    own
      .groupBy("class", LENGTH_BAR.as("lengthBar"), VADER_BAR.as("vaderBar"))
      .agg(sum("copies").as("count"))
      .collect<Record<"class" | "lengthBar" | "vaderBar" | "count", number>>(),
    commonestWords(
      own.withColumn("text", replace("text", lit("’"), lit("'"))),
      "text",
      "class",
      col("copies"),
    ).collect<{ class: number; word: string; count: number }>(),
    known?.phrases ?? tellingTerms(own.select("text", col("class").as("label")), different),
  ]);
  const histogram = (bar: "lengthBar" | "vaderBar", bins: string[]): Histogram => {
    const counts = all.map(() => bins.map(() => 0));
    for (const row of bars) counts[row.class][row[bar]] += row.count;
    return { bins, counts };
  };
  return {
    read,
    all,
    lengths: histogram("lengthBar", LENGTH_NAMES),
    vader: hasVader ? histogram("vaderBar", VADER_NAMES) : undefined,
    words: all.map((_, label) =>
      words.filter((row) => row.class === label).map(({ word, count }) => [clipped(word, WORD_BYTES), count]),
    ),
    phrases: phrases.map((list) => list.map((phrase) => ({ ...phrase, term: clipped(phrase.term) }))),
    phrasesFrom: known?.phrasesFrom ?? "the same reviews, with exact repeats counted once",
  };
}
