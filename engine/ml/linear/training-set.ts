// Prepares labelled rows for a linear model: finds the features that vary, and has the executors
// cache them renumbered and scaled into [-1, 1], which the exact sums of a fold rely on.
import { groupRows } from "../../columns/take.js";
import { callScalar } from "../../functions/registry.js";
import { outputOf, type Plan } from "../../plan/resolved.js";
import { literal, passThrough, reference } from "../../plan/typed.js";
import type { Mode } from "../../settings.js";
import { BINARY, DOUBLE } from "../../types/data-type.js";
import { totalOf } from "../forest/impurity.js";
import { apply } from "../plan-nodes.js";
import type { Pass, Trainer } from "../trainer.js";
import type { Pack } from "./data.js";
import { failWithoutRows, labelledRows, type TrainingColumns } from "./labelled-rows.js";

/**
 * Cached rows, on which any number of models can be solved. Arrays but `places` run over the
 * features that vary. A cached value is (x - shift) * factor.
 */
export interface TrainingSet extends Pack {
  pass: Pass;
  /** Whether one executor holds every row. */
  gathered: boolean;
  /** Those of weight 0 left out. */
  rows: number;
  /** At least the total weight. */
  bound: number;
  /** For each label from 0 to the greatest. */
  classWeights: number[];
  /** Of the cached values. */
  means: Float64Array;
  deviations: Float64Array;
}

// A pass sends each executor a number for every feature, and gets one back. With few values for each
// feature that takes longer than the sums, so a small, wide set is solved by a single executor.
const MAX_GATHERED_VALUES = 4_000_000;
const MAX_GATHERED_VALUES_PER_FEATURE = 100;

function packingFor(rows: number, counts: Float64Array, greatest: Float64Array, negatedLeast: Float64Array): Pack {
  const places = new Int32Array(counts.length).fill(-1);
  const [shifts, factors]: number[][] = [[], []];
  // Common features are numbered first, so that most look-ups of a pass fall in a few cache lines.
  const met: number[] = [];
  for (let feature = 0; feature < counts.length; feature++) if (counts[feature] > 0) met.push(feature);
  const rarity = new Int32Array(met.length);
  for (let i = 0; i < met.length; i++) rarity[i] = Math.clz32(Math.min(counts[met[i]], 2 ** 31));
  const order = groupRows(rarity, 32).rows;
  for (let i = 0; i < order.length; i++) {
    const feature = met[order[i]];
    // Only a feature that is never zero can be shifted, since zeros are not stored.
    const high = greatest[feature];
    const low = -negatedLeast[feature];
    const shift = counts[feature] === rows ? high / 2 + low / 2 : 0;
    const factor = 1 / Math.max(Math.abs(high - shift), Math.abs(low - shift));
    if (factor === Infinity) continue;
    places[feature] = shifts.push(shift) - 1;
    factors.push(factor);
  }
  return { kind: "pack", places, shifts: Float64Array.from(shifts), factors: Float64Array.from(factors) };
}

function packedPlan(labelled: Plan, packing: Pack, mode: Mode): Plan {
  const [features, label, weight] = outputOf(labelled);
  const condition = callScalar(">", [reference(weight), literal(0, DOUBLE)], mode);
  const packed = apply({ kind: "filter", child: labelled, condition }, packing, features, "packed", BINARY);
  return { kind: "project", child: packed, columns: [packed.result, label, weight].map(passThrough) };
}

/** Reads the rows of `plan` and caches them until the command ends. `className` is for messages. */
export async function prepareTrainingSet(
  plan: Plan,
  columns: TrainingColumns,
  className: string,
  trainer: Trainer,
): Promise<TrainingSet> {
  const labelled = trainer.readTwice(labelledRows(plan, columns, className, trainer.mode));
  const [count, most, counts, greatest, negatedLeast] = await trainer.passesOver(labelled, false)({ kind: "extent" });
  if (!count?.[0]) failWithoutRows(className);

  const [rows, greatestWeight, classes] = [count[0], most[0], most[1] + 1];
  const packing = packingFor(rows, counts, greatest, negatedLeast);
  const size = packing.factors.length;
  const values = rows + totalOf(counts);
  const gathered = values <= Math.min(MAX_GATHERED_VALUES, size * MAX_GATHERED_VALUES_PER_FEATURE);
  const packed = packedPlan(labelled, packing, trainer.mode);
  const pass = trainer.passesOver(
    gathered ? { kind: "repartition", child: packed, partitions: 1, keys: [] } : packed,
    true,
  );

  const bound = rows * greatestWeight;
  const [totals, sums, squares] = await pass({ kind: "moments", size, classes, bound, greatestWeight });
  const classWeights = [...totals.subarray(0, classes)];
  const total = classWeights.reduce((sum, weight) => sum + weight);
  const degreesOfFreedom = total - (totals[classes] / total) * greatestWeight;
  const means = sums.map((sum) => sum / total);
  const deviations = squares.map((square, i) =>
    degreesOfFreedom > 0 ? Math.sqrt(Math.max(0, square - sums[i] * means[i]) / degreesOfFreedom) : 0,
  );
  return { ...packing, pass, gathered, rows, bound, classWeights, means, deviations };
}
