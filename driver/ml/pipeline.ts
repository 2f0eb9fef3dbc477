// Pipelines: stages fitted and applied in order, saved and loaded as one.
import type { DataFrame } from "../api/data-frame.js";
import { Component, type Contents, firstInputOf, withAll, withMap } from "./component.js";
import { fitStages } from "./fit-candidates.js";
import type { ParamMap } from "./param-map.js";
import { type Param, paramsFor } from "./params.js";
import { applyAll } from "./stage-cache.js";
import { type Estimator, hasMethod, type PipelineStage, requireStages, type Transformer } from "./stage.js";

interface Stages<Stage> {
  stages: readonly Stage[];
}

const listOf = <Stage>(wants: string, ...methods: string[]): Param<readonly Stage[]> => ({
  fallback: undefined,
  accepts: (value) => Array.isArray(value) && value.every((stage) => methods.some((name) => hasMethod(stage, name))),
  wants,
});

const FITTED = { stages: listOf<Transformer>("an array of transformers; a Pipeline fits estimators", "transform") };
const UNFITTED = { stages: listOf<PipelineStage>("an array of transformers and estimators", "transform", "fit") };

/** Stages in order. */
abstract class Sequence<Stage extends object> extends Component<Stages<Stage>> {
  get stages(): readonly Stage[] {
    return this.params.stages;
  }

  /** @internal */
  override parts(): readonly object[] {
    return this.stages;
  }

  /** @internal */
  override contents(): Contents {
    return { params: {}, learned: {}, stages: this.stages };
  }
}

/**
 * Fitted stages. When only the last columns are selected, text stages run as one pass over the bytes.
 *
 * @example
 * const model = await PipelineModel.load("out/model");
 * await model.transform(reviews).select("text", "prediction").show();
 */
export class PipelineModel extends Sequence<Transformer> implements Transformer {
  constructor(stages: readonly Transformer[]) {
    super("PipelineModel", FITTED, { stages });
  }

  /** @internal */
  static override restore({ stages }: Contents): PipelineModel {
    return new PipelineModel(stages as Transformer[]);
  }

  /** The column that the first stage reads, or the first of several: for a text pipeline, the text. */
  get inputCol(): string | undefined {
    return firstInputOf(this);
  }

  /** Applies every stage. `extra` changes their parameters for this call alone. */
  transform(frame: DataFrame, extra?: ParamMap): DataFrame {
    return applyAll((extra ? withAll(this, extra) : this).stages, frame);
  }

  /** @internal */
  override remade(params: Stages<Transformer>, map: ParamMap): PipelineModel {
    const { stages } = paramsFor("PipelineModel", FITTED, params);
    return Reflect.construct(this.constructor, [stages.map((stage) => withMap(stage, map))]);
  }
}

/**
 * Stages to fit in order, each on the output of those before it. A stage may be a pipeline itself.
 *
 * @example
 * const model = await new Pipeline({ stages: [tokenizer, hashingTF, new LogisticRegression()] }).fit(reviews);
 */
export class Pipeline extends Sequence<PipelineStage> implements Estimator<PipelineModel> {
  constructor(params: { stages: readonly (Transformer | Estimator)[] }) {
    super("Pipeline", UNFITTED, params);
  }

  /** @internal */
  static override restore({ stages }: Contents): Pipeline {
    return new Pipeline({ stages: stages as PipelineStage[] });
  }

  /** Fits each estimator. `extra` changes the stages' parameters for this call alone. */
  async fit(frame: DataFrame, extra?: ParamMap): Promise<PipelineModel> {
    const { stages } = extra ? withAll(this, extra) : this;
    requireStages(stages, frame);
    const fitted = await fitStages(stages.flatMap(flattened), frame);
    return new PipelineModel(stages.map((stage) => nestedAs(stage, fitted)));
  }

  /** @internal */
  override remade(params: Stages<PipelineStage>, map: ParamMap): Pipeline {
    const { stages } = paramsFor("Pipeline", UNFITTED, params);
    return Reflect.construct(this.constructor, [{ stages: stages.map((stage) => withMap(stage, map)) }]);
  }
}

/** A subclass may fit in a way of its own, and counts as one stage. */
const isPipeline = (stage: PipelineStage): stage is Pipeline => stage.constructor === Pipeline;

/** @internal The stages of nested pipelines, as one list. */
export const flattened = (stage: PipelineStage): PipelineStage[] =>
  isPipeline(stage) ? stage.stages.flatMap(flattened) : [stage];

/** @internal Undoes flattened(): takes transformers off the front of `fitted`, and nests them as `stage` is nested. */
export const nestedAs = (stage: PipelineStage, fitted: Transformer[]): Transformer =>
  isPipeline(stage) ? new PipelineModel(stage.stages.map((inner) => nestedAs(inner, fitted))) : fitted.shift()!;
