// Pipeline stages on Spark.
import { fail } from "../../../engine/errors.js";
import type { EstimatorData, StageData } from "../../../engine/ml/stage-data.js";
import type { Field } from "../../../engine/types/data-type.js";
import type { Message } from "../../../proto/spark/messages.js";
import type { SparkServer } from "../server.js";

/** Refuses a stage that cannot run on Spark, before anything is sent. */
export function checkStage({ className }: StageData | EstimatorData): never {
  return fail(`${className} cannot run on Spark. Run without --master sc://.`);
}

export class SparkModels {
  constructor(readonly server: SparkServer) {}

  /** The relation of `input` with the stage's columns. `fields` gives the columns of `input`. */
  async transform(stage: StageData, _input: Message, _fields: () => Promise<Field[]>): Promise<Message> {
    return checkStage(stage);
  }

  async fit(estimator: EstimatorData, _input: Message): Promise<StageData["learned"]> {
    return checkStage(estimator);
  }
}
