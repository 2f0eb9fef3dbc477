// The model that analyze saves, and what is known of it: trained and tested, or VADER where there is nothing to learn from.
import type { DataFrame } from "minispark";
import type { PipelineModel } from "minispark/ml";
import { formatCount, progress } from "../terminal/output.js";
import { type Compared, compareClassifiers, compared, timed } from "./compare.js";
import { modelName, trainDefaultModel } from "./default-model.js";
import { type Calibration, calibrationOf, type Metrics, metricsOf, predictTestRows } from "./evaluation.js";
import { classNames, type Sentiment } from "./label-words.js";
import { sum } from "./profile.js";
import { trimmed } from "./read-reviews.js";
import { readBack } from "./score.js";
import { scorerOf } from "./scorer.js";
import type { Split } from "./split.js";
import { type TellingTerm, tellingTerms } from "./telling-terms.js";
import type { Reviews } from "./understand.js";
import { vaderModel } from "./vader-model.js";

export interface Findings {
  /** Null for VADER, which has no labels to be tested on. */
  metrics: Metrics | null;
  calibration: Calibration | null;
  tellingTerms: Partial<Record<Sentiment, TellingTerm[]>>;
  /** Set by --compare. */
  comparison?: Compared[];
}

export interface Learned extends Omit<Findings, "tellingTerms"> {
  /** Unknown for VADER until it has scored the reviews. */
  tellingTerms?: Findings["tellingTerms"];
  model: PipelineModel;
}

/** The name under which a model reads a column: its own, unless a model adds a column of that name. */
const readAs = (name: string): string =>
  /^(prediction|probability|rawPrediction|vader_\d_classes)$/i.test(name) ? `${name}_input` : name;

export const withoutTraining = ({ columns, classRows }: Reviews): Learned => ({
  model: vaderModel(readAs(columns.text), classRows.length),
  metrics: null,
  calibration: null,
});

async function termsByClass(rows: DataFrame, classRows: number[]): Promise<Findings["tellingTerms"]> {
  const lists = await tellingTerms(rows, classRows);
  return Object.fromEntries(classNames(classRows.length).map((name, label) => [name, lists[label]]));
}

/** Without labels, the classes are those of the `written` predictions. */
export async function termsOfPredictions(reviews: Reviews, written: DataFrame): Promise<Findings["tellingTerms"]> {
  const rows = readBack(reviews.input, written, [["text", trimmed(reviews.columns.text)]]).withColumnRenamed(
    "prediction",
    "label",
  );
  const counts = await rows.groupBy("label").count().collect<{ label: number; count: number }>();
  return termsByClass(
    rows,
    reviews.classRows.map((_, label) => counts.find((each) => each.label === label)?.count ?? 0),
  );
}

export async function trainAndTest(
  { columns: { text, title } }: Reviews,
  split: Split,
  compare = false,
): Promise<Learned> {
  const sampled = split.sampledFrom ? ` of ${formatCount(sum(split.sampledFrom.train))}` : "";
  progress(`Training on ${formatCount(sum(split.trainCounts))}${sampled} texts`);
  const [model, trainSeconds] = await timed(() =>
    trainDefaultModel(split, readAs(text), title === null ? undefined : readAs(title)),
  );

  progress(`Testing on ${formatCount(split.testRows)} texts`);
  const predicted = predictTestRows(scorerOf(model), split).cache();
  const [metrics, testSeconds] = await timed(() => metricsOf(predicted, split));
  const calibration = await calibrationOf(predicted, split.trainCounts.length);
  await predicted.unpersist();
  const own = compared(modelName(split.onSpark), metrics, trainSeconds, testSeconds);
  return {
    model,
    metrics,
    calibration,
    tellingTerms: await termsByClass(split.train, split.trainCounts),
    comparison: compare ? [own, ...(await compareClassifiers(split))] : undefined,
  };
}
