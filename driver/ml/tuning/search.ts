// Scores every candidate of a grid on every split of the rows, and fits the best to all of them.
import { fail } from "../../../engine/errors.js";
import type { Column } from "../../api/column.js";
import type { DataFrame } from "../../api/data-frame.js";
import { col } from "../../api/functions.js";
import { isBuiltIn, withAll, withParts } from "../component.js";
import { type Evaluator, sumOf } from "../evaluation/evaluator.js";
import { type Candidate, fitCandidates, fitStages, sameStage } from "../fit-candidates.js";
import type { ParamMap } from "../param-map.js";
import { showValue } from "../params.js";
import { flattened, nestedAs } from "../pipeline.js";
import { applyAll, withCaches } from "../stage-cache.js";
import { type Estimator, isEstimator, type PipelineStage, requireStages, type Transformer } from "../stage.js";

export interface SearchParams<Model extends Transformer = Transformer> {
  /** One estimator, or a pipeline. */
  estimator: Estimator<Model>;
  /** The candidates, from ParamGridBuilder. */
  estimatorParamMaps: readonly ParamMap[];
  evaluator: Evaluator;
  /** Decides which rows are held out. */
  seed: number;
  /** How many candidates are fitted at a time. It does not change the results. */
  parallelism: number;
  /** Keeps the model of every candidate, and not only the best. */
  collectSubModels: boolean;
}

/** @internal How the rows are split. Split `i` holds out the rows whose fold is `i`. */
export interface Splitting {
  splits: number;
  fold: Column;
  /** Refuses folds that cannot be used, given the number of rows in each. */
  check(sizes: Map<number | null, number>): void;
}

/** @internal `metrics` and `subModels` have a list for each split, with an entry for each candidate. */
export interface Findings {
  bestModel: Transformer;
  metrics: number[][];
  subModels: Transformer[][] | undefined;
}

/** The name of a column that exists only during a search. */
const FOLD = "(fold)";

/** @internal The estimator as each map of the grid would have it. */
export const variantsOf = ({ estimator, estimatorParamMaps }: SearchParams): Estimator[] =>
  estimatorParamMaps.map((map) => (map.size === 0 ? estimator : withAll(estimator, map)));

/** @internal The mean of each candidate's metrics over the splits. */
export const meansOf = (metrics: readonly (readonly number[])[]): number[] =>
  metrics[0].map((_, candidate) => sumOf(metrics.map((split) => split[candidate])) / metrics.length);

/** @internal The first of the best candidates. NaN never wins. */
export function bestOf(metrics: readonly number[], evaluator: Evaluator): number {
  const sign = evaluator.isLargerBetter() ? 1 : -1;
  const first = metrics.findIndex((metric) => !Number.isNaN(metric));
  if (first < 0)
    fail("Every candidate scored NaN. Check that the held-out rows have every class, or change the metric.");
  return metrics.reduce((best, metric, i) => (sign * metric > sign * metrics[best] ? i : best), first);
}

/**
 * The leading stages that can run once, before the rows are split: they are the same for all candidates, learn
 * nothing, and treat each row by itself. A transformer of the user's own might look across rows.
 */
function sharedTransformers(lists: PipelineStage[][]): Transformer[] {
  const shared: Transformer[] = [];
  for (const stage of lists[0]) {
    if (isEstimator(stage) || !withParts(stage).every(isBuiltIn)) break;
    if (!lists.every((list) => sameStage(list[shared.length], stage))) break;
    shared.push(stage);
  }
  return shared;
}

/** @internal */
export async function search(frame: DataFrame, params: SearchParams, splitting: Splitting): Promise<Findings> {
  const { evaluator, parallelism, collectSubModels } = params;
  const variants = variantsOf(params);
  requireStages(variants, frame);
  const lists = variants.map(flattened);
  const shared = sharedTransformers(lists);
  const rests = lists.map((list) => list.slice(shared.length));
  const modelOf = (i: number, fitted: Transformer[]): Transformer => nestedAs(variants[i], [...shared, ...fitted]);

  async function searchIn(rows: DataFrame): Promise<Findings> {
    const sizes = await rows.groupBy(col(FOLD).as("fold")).count().collect<{ fold: number | null; count: number }>();
    splitting.check(new Map(sizes.map(({ fold, count }) => [fold, count])));
    const metrics = Array.from({ length: splitting.splits }, (): number[] => []);
    const subModels = collectSubModels ? metrics.map((): Transformer[] => []) : undefined;
    for (const split of metrics.keys()) {
      const candidates = rests.map((stages, i): Candidate => ({
        stages,
        async finish(fitted, [heldOut]) {
          const metric = await evaluator.evaluate(heldOut);
          if (typeof metric !== "number") fail(`The evaluator gave ${showValue(metric)}. Have it give a number.`);
          metrics[split][i] = metric;
          if (subModels) subModels[split][i] = modelOf(i, fitted);
        },
      }));
      const sides = [col(FOLD).notEqual(split), col(FOLD).equalTo(split)].map((side) => rows.filter(side).drop(FOLD));
      await fitCandidates(candidates, sides, [evaluator], parallelism);
    }
    const best = bestOf(meansOf(metrics), evaluator);
    return { bestModel: modelOf(best, await fitStages(rests[best], rows.drop(FOLD))), metrics, subModels };
  }

  const rows = applyAll(shared, frame.withColumn(FOLD, splitting.fold));
  return withCaches([rows], [...rests.flat(), evaluator], ([cached]) => searchIn(cached), [FOLD]);
}
