// Scores with forests on Spark. The nodes are constant arrays and one loop walks them, so the size of the expression
// does not grow with the forest.
import type { DecisionTreeParams, Forest, ForestStages } from "../../../engine/ml/forest/data.js";
import { forestIn, weightsAt } from "../../../engine/ml/forest/forest.js";
import { totalOf } from "../../../engine/ml/forest/impurity.js";
import { derived, type Learned } from "../../../engine/ml/learned.js";
import { call } from "../build.js";
import { type StageInput, type Translations, zeros } from "./stage-input.js";
import { bound, double, overVector, sql, sumOf, table, unwrapped } from "./steps.js";
import { addVerdicts } from "./verdicts.js";

function depthOf({ features, rights }: Forest): number {
  const depths = new Int32Array(features.length);
  features.forEach((feature, node) => feature >= 0 && (depths[node + 1] = depths[rights[node]] = depths[node] + 1));
  return depths.reduce((most, depth) => Math.max(most, depth));
}

/** SQL for the node at which the vector `v` ends in each tree. */
function walk(forest: Forest): string {
  const { roots, features, cuts, rights } = forest;
  const feature = `${table(features)}[node]`;
  const value = `IF(v.type = 1, v.values[${feature}], coalesce(get(v.values, int(array_position(v.indices, ${feature})) - 1), 0D))`;
  const next = `IF(${feature} < 0, node, IF(${value} <= ${table(cuts)}[node], node + 1, ${table(rights)}[node]))`;
  return `transform(${table(roots)}, root -> aggregate(array_repeat(0, ${depthOf(forest)}), root, (node, step) -> ${next}))`;
}

/** SQL for each class's sum over `leaves`: of its weight there, or with `shares` of its share of that leaf. */
function votes(forest: Forest, leaves: string, shares: boolean): string {
  const sums = Array.from({ length: forest.numClasses }, (_, k) => {
    const ofNodes = Float64Array.from(forest.features, (feature, node) => {
      const weights = weightsAt(forest, node);
      return feature >= 0 ? 0 : weights[k] / ((shares && totalOf(weights)) || 1);
    });
    return sumOf(`transform(leaves, leaf -> ${table(ofNodes)}[leaf])`);
  });
  return bound("leaves", leaves, `array(${sums.join(", ")})`);
}

/** The number of each leaf within its tree. */
function leafNumbers({ roots, features }: Forest): Float64Array {
  const firsts = new Set(roots);
  let next = 0;
  return Float64Array.from(features, (feature, node) => {
    if (firsts.has(node)) next = 0;
    return feature < 0 ? next++ : 0;
  });
}

function classifier(isSingle: boolean) {
  return (input: StageInput, params: DecisionTreeParams, learned: Learned): void => {
    const { featuresCol: inputCol, leafCol } = params;
    const forest = derived(learned, "forest", forestIn);
    const { numFeatures, numClasses } = forest;
    const vector = input.steps.add(unwrapped(input.filled(inputCol, zeros(numFeatures))));
    const leaves = input.steps.add(overVector(vector, numFeatures, walk(forest)));
    const shares = (raw: string): string =>
      bound(
        "s",
        raw,
        bound("whole", sumOf("s"), `transform(s, x -> IF(whole > 0, x / whole, ${double(1 / numClasses)}))`),
      );
    addVerdicts(input, params, votes(forest, leaves, !isSingle), shares, params.thresholds);
    if (leafCol === "") return;
    const numbers = `transform(${leaves}, leaf -> ${table(leafNumbers(forest))}[leaf])`;
    input.output(
      { inputCol, outputCol: leafCol },
      isSingle ? sql(`${numbers}[0]`) : call("array_to_vector", sql(numbers)),
    );
  };
}

export const forestTranslations: Translations<ForestStages> = {
  RandomForestClassificationModel: classifier(false),
  DecisionTreeClassificationModel: classifier(true),
};
