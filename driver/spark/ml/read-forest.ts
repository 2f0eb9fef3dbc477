// Brings a forest back from Spark. Spark tells its splits only as text, and the class weights of a leaf only as its
// answer for a vector that ends there, so each tree is asked about one such vector for each leaf.
import { fail } from "../../../engine/errors.js";
import type { Learned } from "../../../engine/ml/learned.js";
import type { Message } from "../../../proto/spark/messages.js";
import { attribute, call, int, named, project, string, unionOf } from "../build.js";
import type { MlCommands } from "./commands.js";
import { numberOf, paramsOf } from "./literals.js";
import { sparseJson, vectorFromJson } from "./steps.js";

const TREES_A_QUERY = 25;

/** The nodes of all trees in preorder, and for each tree its leaves, with the JSON of a vector that ends at each. */
interface Nodes {
  features: number[];
  cuts: number[];
  rights: number[];
  trees: { node: number; probe: string }[][];
}

/** A feature lies above the first number, and is at most the second. */
type Bounds = Map<number, [above: number, most: number]>;

function probeWithin(bounds: Bounds, size: number): string {
  const sorted = [...bounds].sort(([a], [b]) => a - b);
  const values = sorted.map(([, [above, most]]) => (most < Infinity ? most : above + Math.max(1, Math.abs(above))));
  return sparseJson(
    size,
    sorted.map(([feature]) => feature),
    values,
  );
}

function parseNodes(description: string, size: number): Nodes {
  const lines = description
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => /^(If|Predict)/.test(line));
  const { features, cuts, rights, trees }: Nodes = { features: [], cuts: [], rights: [], trees: [] };
  const read = (bounds: Bounds): void => {
    const node = features.length;
    const split = /^If \(feature (\d+) <= (\S+)\)$/.exec(lines[node]);
    if (!split && !lines[node]?.startsWith("Predict"))
      fail("This release of Spark describes its trees in an unknown way. Fit the forest without --master sc://.");
    const [feature, cut] = split ? [Number(split[1]), Number(split[2])] : [-1, 0];
    features.push(feature);
    cuts.push(cut);
    if (!split) return void trees[trees.length - 1].push({ node, probe: probeWithin(bounds, size) });
    const [above, most] = bounds.get(feature) ?? [-Infinity, Infinity];
    read(new Map(bounds).set(feature, [above, Math.min(most, cut)]));
    rights[node] = features.length;
    read(new Map(bounds).set(feature, [Math.max(above, cut), most]));
  };
  while (features.length < lines.length) {
    trees.push([]);
    read(new Map());
  }
  return { features, cuts, rights, trees };
}

/** Rows of `tree`, `leaf` and `weights`. */
function weightsOfLeaves(id: string, tree: number, probes: string[]): Message {
  const each = {
    alias: { child: call("posexplode", call("split", string(probes.join(";")), string(";"))), names: ["leaf", "json"] },
  };
  const input = project(project({ range: { start: 0, end: 1, step: 1, partitions: 1 } }, [each]), [
    attribute("leaf"),
    named(vectorFromJson(attribute("json")), "features"),
  ]);
  const params = paramsOf({ featuresCol: "features", rawPredictionCol: "raw", probabilityCol: "", predictionCol: "" });
  const weights = named(call("vector_to_array", attribute("raw"), string("float64")), "weights");
  return project({ ml: { transform: { model: { id }, input, params } } }, [
    named(int(tree), "tree"),
    attribute("leaf"),
    weights,
  ]);
}

export async function readForest(commands: MlCommands, id: string): Promise<Learned> {
  const [size, classes, description] = await Promise.all(
    ["numFeatures", "numClasses", "toDebugString"].map((method) => commands.fetch(id, method)),
  );
  const [numFeatures, numClasses] = [size, classes].map(numberOf);
  const { features, cuts, rights, trees } = parseNodes(description.string ?? "", numFeatures);
  const weights = new Float64Array(features.length * numClasses);
  await commands.withParts(id, "trees", async (ids) => {
    const queries = ids.map((own, tree) =>
      weightsOfLeaves(
        own,
        tree,
        trees[tree].map(({ probe }) => probe),
      ),
    );
    while (queries.length > 0) {
      const relation = unionOf(queries.splice(0, TREES_A_QUERY));
      for (const row of await commands.server.rows<{ tree: number; leaf: number; weights: number[] }>(
        relation,
        "model",
      ))
        weights.set(row.weights, trees[row.tree][row.leaf].node * numClasses);
    }
  });
  for (let node = features.length - 1; node >= 0; node--) {
    for (let k = 0; features[node] >= 0 && k < numClasses; k++)
      weights[node * numClasses + k] = weights[(node + 1) * numClasses + k] + weights[rights[node] * numClasses + k];
  }
  return {
    shape: Float64Array.of(numFeatures, numClasses),
    features: Float64Array.from(features),
    cuts: Float64Array.from(cuts),
    weights,
  };
}
