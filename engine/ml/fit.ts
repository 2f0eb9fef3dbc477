// Fits an estimator, and gives the data of its model.
import { fail } from "../errors.js";
import type { Plan } from "../plan/resolved.js";
import { passThrough } from "../plan/typed.js";
import { VECTOR } from "../types/data-type.js";
import { fitLogisticRegression } from "./logistic-regression.js";
import { inputColumn } from "./lower.js";
import type { EstimatorData, StageData, StageParams } from "./stage-data.js";
import type { Trainer } from "./trainer.js";

async function fitIdf(
  plan: Plan,
  { inputCol, minDocFreq }: StageParams["IDFModel"],
  trainer: Trainer,
): Promise<StageData["learned"]> {
  const columns = [passThrough(inputColumn(plan, inputCol, VECTOR, "IDF"))];
  const [rows, counts] = await trainer.passesOver(
    { kind: "project", child: plan, columns },
    false,
  )({ kind: "documentFrequency" });
  if (!rows) fail("IDF has no rows to learn from. Check the input and the filters before it.");
  const unseen = minDocFreq > 0 ? 0 : Math.log(rows[0] + 1);
  for (let i = 0; i < counts.length; i++)
    counts[i] = counts[i] === 0 ? unseen : counts[i] >= minDocFreq ? Math.log((rows[0] + 1) / (counts[i] + 1)) : 0;
  return { idf: counts };
}

export async function fit(
  plan: Plan,
  { className, params }: EstimatorData,
  trainer: Trainer,
): Promise<StageData["learned"]> {
  switch (className) {
    case "IDF":
      return fitIdf(plan, params, trainer);
    case "LogisticRegression":
      return fitLogisticRegression(plan, params, trainer);
  }
}
