// Fits an estimator, and gives what its model learned.
import type { Plan } from "../plan/resolved.js";
import { travelShort } from "../wire.js";
import type { Fitters } from "./family.js";
import { featureFitters } from "./features/stages.js";
import { forestFitters } from "./forest/stages.js";
import { linearFitters } from "./linear/stages.js";
import { sentimentFitters } from "./sentiment/stages.js";
import type { Learned } from "./learned.js";
import type { EstimatorData, EstimatorParams } from "./stage-data.js";
import type { Trainer } from "./trainer.js";

const FITTERS: Fitters<EstimatorParams> = {
  ...featureFitters,
  ...linearFitters,
  ...forestFitters,
  ...sentimentFitters,
};

export async function fit<Name extends keyof EstimatorParams>(
  plan: Plan,
  estimator: EstimatorData<Name>,
  trainer: Trainer,
): Promise<Learned> {
  const learned = await FITTERS[estimator.className](plan, estimator.params, trainer);
  Object.values(learned).forEach(travelShort);
  return learned;
}
