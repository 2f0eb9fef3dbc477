// From a classifier's raw predictions to its columns, in SQL that follows engine/ml/linear/ step by step.
import { attribute, call } from "../build.js";
import type { StageInput } from "./stage-input.js";
import { bound, double, sumOf } from "./steps.js";

export interface VerdictColumns {
  featuresCol: string;
  rawPredictionCol: string;
  probabilityCol?: string;
  predictionCol: string;
}

/** The comparison also serves an infinite margin. */
const overPowers = (margins: string, body: string): string =>
  bound(
    "m",
    margins,
    bound("top", "array_max(m)", bound("powers", "transform(m, x -> IF(x = top, 1D, exp(x - top)))", body)),
  );

export const softmax = (margins: string): string =>
  overPowers(margins, bound("whole", sumOf("powers"), "transform(powers, x -> x / whole)"));

export const logSoftmax = (margins: string): string =>
  overPowers(margins, bound("whole", sumOf("powers"), "transform(m, x -> x - top - ln(whole))"));

export const logistic = (margins: string): string => bound("p", `1 / (1 + exp(-${margins}[0]))`, "array(p, 1 - p)");

/** The place of the first greatest score. Spark's SQL takes NaN for the greatest, and does not divide by zero. */
function chooseClass(scores: string, thresholds: number[]): string {
  const divided = thresholds.map((threshold, k) =>
    threshold === 0 ? `IF(s[${k}] > 0, ${double(Infinity)}, ${double(-Infinity)})` : `s[${k}] / ${double(threshold)}`,
  );
  const ranked = thresholds.length > 0 ? bound("s", scores, `array(${divided.join(", ")})`) : scores;
  const known = `transform(${ranked}, x -> nanvl(x, ${double(-Infinity)}))`;
  return bound("r", known, "double(array_position(r, array_max(r)) - 1)");
}

/**
 * `margins` is SQL for an array with a number for each class. `decision` is what the second of them must exceed, or
 * the thresholds of the classes.
 */
export function addVerdicts(
  input: StageInput,
  { featuresCol: inputCol, rawPredictionCol, probabilityCol = "", predictionCol }: VerdictColumns,
  margins: string,
  probabilitiesOf: ((raw: string) => string) | undefined,
  decision: number | number[],
): void {
  const { steps } = input;
  const raw = steps.add(margins);
  const probabilities = probabilitiesOf ? steps.add(probabilitiesOf(raw)) : raw;
  const prediction =
    typeof decision === "number"
      ? `double(${raw}[1] > ${double(decision)})`
      : chooseClass(decision.length > 0 ? probabilities : raw, decision);
  input.output({ inputCol, outputCol: rawPredictionCol }, call("array_to_vector", attribute(raw)));
  input.output({ inputCol, outputCol: probabilityCol }, call("array_to_vector", attribute(probabilities)));
  input.output({ inputCol, outputCol: predictionCol }, { sql: { text: prediction } });
}
