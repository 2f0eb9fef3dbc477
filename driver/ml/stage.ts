// The two kinds of pipeline stage.
import type { StageData, StageParams } from "../../engine/ml/stage-data.js";
import type { DataFrame } from "../api/data-frame.js";
import { paramsFor } from "./params.js";

/** A stage that adds columns to a DataFrame. */
export interface Transformer {
  transform(frame: DataFrame): DataFrame;
}

/** A stage that learns a transformer from a DataFrame. */
export interface Estimator<Model extends Transformer = Transformer> {
  fit(frame: DataFrame): Promise<Model>;
}

/** A transformer that the engine runs, and that a model can save. */
export abstract class BuiltInTransformer<Name extends keyof StageParams = keyof StageParams> implements Transformer {
  /** Every parameter, with its default filled in. */
  readonly params: Readonly<StageParams[Name]>;
  /** @internal */
  readonly data: StageData;

  /** @internal */
  constructor(className: Name, params: object, learned: StageData["learned"] = {}) {
    this.params = Object.freeze(paramsFor(className, params));
    this.data = { className, params: this.params as object, learned } as StageData;
  }

  transform(frame: DataFrame): DataFrame {
    return frame.derive({ kind: "transform", child: frame.plan, stage: this.data });
  }
}
