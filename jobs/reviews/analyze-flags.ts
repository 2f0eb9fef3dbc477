// The command line of analyze.
import { MONGO_FLAGS } from "../exports/mongodb.js";
import { ROWS_OUT_FLAG } from "../exports/row-output.js";
import {
  jobArguments,
  names,
  number,
  OVERWRITE,
  READER_FLAGS,
  required,
  text,
  usageError,
} from "../terminal/arguments.js";
import { labelKey } from "./label-words.js";

export const MAX_TRAIN_ROWS = 1_000_000;
const MIN_TRAIN_ROWS = 10;

function parseScale(given: string | string[]): [lowest: number, highest: number] {
  const match = /^(-?\d+(?:\.\d+)?)(?:-|\.\.)(-?\d+(?:\.\d+)?)$/.exec([given].flat().at(-1) ?? "");
  const [lowest, highest] = [Number(match?.[1]), Number(match?.[2])];
  return lowest < highest
    ? [lowest, highest]
    : usageError("--rating-scale must be the worst and the best rating, such as 1-10");
}

function parseLabels(given: string | string[]): string[] {
  const labels = names("").coerce(given);
  const isValid =
    [2, 3].includes(labels.length) && new Set(labels.map(labelKey).filter(Boolean)).size === labels.length;
  return isValid ? labels : usageError("--label-values must be two or three different labels, such as bad,good");
}

const RATING_FLAGS = ["positive-from", "neutral-from", "rating-scale"];

export const flags = await jobArguments("analyze", "INPUT... --out DIR")
  .options({
    out: required("The folder for the results"),
    ...OVERWRITE,
    ...ROWS_OUT_FLAG,
    "text-col": text("The column of review text"),
    "title-col": text("A column of titles, for the model to read beside the text"),
    "rating-col": text("The column of ratings"),
    "label-col": text("The column of positive and negative labels"),
    "date-col": text("The column of dates"),
    "group-by": names("The columns of the trend summary, instead of category and brand"),
    classes: number("classes", "2 by default; 3 adds neutral", (count) => count === 2 || count === 3, "2 or 3"),
    "positive-from": number(
      "positive-from",
      "The lowest positive rating; 4 of five stars",
      Number.isFinite,
      "a number",
    ),
    "neutral-from": number("neutral-from", "The lowest neutral rating; 3 of five stars", Number.isFinite, "a number"),
    "rating-scale": {
      ...text("The worst and the best rating, such as 0-10, if they are misjudged"),
      coerce: parseScale,
    },
    "label-values": {
      ...text("The labels for negative, perhaps neutral, and positive, in that order"),
      coerce: parseLabels,
    },
    test: { type: "string", array: true, nargs: 1, describe: "Reviews to test on, instead of a fifth of the input" },
    "max-train-rows": number(
      "max-train-rows",
      "The most different texts to train on; a million by default",
      (rows) => Number.isSafeInteger(rows) && rows >= MIN_TRAIN_ROWS,
      `a whole number of at least ${MIN_TRAIN_ROWS}`,
    ),
    compare: { type: "boolean", describe: "Also train and test every other classifier" },
    vader: { type: "boolean", describe: "Read no ratings or labels, and score the text with VADER" },
    ...MONGO_FLAGS,
    ...READER_FLAGS,
  })
  .conflicts("label-col", ["rating-col", ...RATING_FLAGS])
  .conflicts("vader", ["rating-col", "label-col", "label-values", "title-col", "test", "compare", ...RATING_FLAGS])
  .conflicts("label-values", RATING_FLAGS)
  .check(
    ({ classes, "neutral-from": neutral }) =>
      neutral === undefined || classes === 3 || usageError("--neutral-from needs --classes 3"),
  )
  .demandCommand(1, "Name at least one input")
  .parse();
