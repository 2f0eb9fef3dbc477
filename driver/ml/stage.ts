// The two kinds of pipeline stage.
import type { Learned } from "../../engine/ml/learned.js";
import type { EstimatorData, EstimatorParams, StageData, StageParams } from "../../engine/ml/stage-data.js";
import type { DataFrame } from "../api/data-frame.js";
import { Component, type Contents, withAll, withParts } from "./component.js";
import { descendedFrom, type ParamMap } from "./param-map.js";
import type { ParamTable } from "./params.js";

/** A stage that adds columns to a DataFrame. */
export interface Transformer {
  transform(frame: DataFrame): DataFrame;
}

/** A stage that learns a transformer from a DataFrame. */
export interface Estimator<Model extends Transformer = Transformer> {
  fit(frame: DataFrame): Promise<Model>;
}

export type PipelineStage = Transformer | Estimator;

/** @internal */
export const hasMethod = (value: unknown, name: string): boolean =>
  typeof value === "object" && value !== null && typeof Reflect.get(value, name) === "function";

/** @internal */
export const isEstimator = (stage: PipelineStage): stage is Estimator => hasMethod(stage, "fit");

/** @internal Refuses whatever among `stages` cannot run where `frame` does. */
export function requireStages(stages: readonly object[], frame: DataFrame): void {
  for (const part of stages.flatMap(withParts))
    if (part instanceof BuiltInTransformer || part instanceof BuiltInEstimator)
      frame.context.backend.requireStage?.(part.data);
}

/** A transformer that the engine runs. */
export abstract class BuiltInTransformer<Name extends keyof StageParams = keyof StageParams>
  extends Component<StageParams[Name]>
  implements Transformer
{
  /** @internal */
  readonly data: StageData;

  /** @internal */
  constructor(className: Name, table: ParamTable<StageParams[Name]>, params: object, learned: Learned = {}) {
    super(className, table, params);
    this.data = { className, params: this.params as object, learned } as StageData;
  }

  /** Adds this stage's columns. `extra` changes parameters for this call alone. */
  transform(frame: DataFrame, extra?: Partial<StageParams[Name]> | ParamMap): DataFrame {
    if (extra) return withAll(this, extra).transform(frame);
    return frame.derive({ kind: "transform", child: frame.plan, stage: this.data });
  }

  /** @internal */
  override contents(): Contents {
    return { params: this.settings(), learned: this.data.learned };
  }
}

/** An estimator that the engine fits. */
export abstract class BuiltInEstimator<
  Name extends keyof EstimatorParams = keyof EstimatorParams,
  Model extends Transformer = Transformer,
>
  extends Component<EstimatorParams[Name]>
  implements Estimator<Model>
{
  /** @internal */
  readonly data: EstimatorData;

  /** @internal */
  constructor(
    className: Name,
    table: ParamTable<EstimatorParams[Name]>,
    params: object,
    private readonly modelClass: new (params: object, learned: Learned) => Model,
  ) {
    super(className, table, params);
    this.data = { className, params: this.params as object } as EstimatorData;
  }

  /**
   * Learns a model from the rows. `extra` changes parameters for this call alone.
   *
   * @example
   * const model = await regression.fit(features, { regParam: 0.1 });
   */
  async fit(frame: DataFrame, extra?: Partial<EstimatorParams[Name]> | ParamMap): Promise<Model> {
    if (extra) return withAll(this, extra).fit(frame);
    const learned = await frame.context.backend.fit(frame.plan, this.data);
    return descendedFrom(this, new this.modelClass(this.params, learned));
  }
}
