// Any export of reviews as texts with one to five stars, for jobs that need nothing else of it.
import type { Column, DataFrame, SparkSession } from "minispark";
import { warn } from "../terminal/output.js";
import type { LabelRule } from "./label-rule.js";
import { SENTIMENTS } from "./label-words.js";
import { openInput, trimmed } from "./read-reviews.js";
import { bandOf, placeOf, type Tally } from "./tally.js";
import { understand } from "./understand.js";

/** Neutral is three stars, and the negative and the positive ratings are each cut in half. */
export function starsOf(tally: Tally, rule: LabelRule): Column {
  if (rule.kind === "label")
    return placeOf(tally.value, tally, rule, [...SENTIMENTS])
      .multiply(2)
      .plus(1);
  const { lowest, neutralFrom, positiveFrom, highest } = rule.scale;
  const cuts = [(lowest + neutralFrom) / 2, neutralFrom, positiveFrom, (positiveFrom + highest) / 2];
  return bandOf(tally.value, tally, rule, cuts).plus(1);
}

/** The usable rows as `stars` and `text`; undefined when the input has neither ratings nor labels. */
export async function starredTexts(spark: SparkSession, paths: string[]): Promise<DataFrame | undefined> {
  const { used, columns, tally, rule, doubts } = await understand(await openInput(spark, paths, {}), {});
  if (!rule) return undefined;
  // The remedies are flags of analyze.
  for (const doubt of doubts) warn(doubt.replace(/; [^;]*$/, "."));
  return used.select(starsOf(tally, rule).as("stars"), trimmed(columns.text).as("text"));
}
