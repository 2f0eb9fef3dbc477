// The work of the sentiment classifier in an executor. Every sum is exact.
import type { Batch, Batches } from "../../columns/column.js";
import type { Workspace } from "../../kernels/workspace.js";
import { gridFor } from "../exact-sums.js";
import type { Folders, Preparers } from "../family.js";
import { withWorkspace } from "../linear/kernel-rows.js";
import { checkedTargetsOf, targetsOf } from "../linear/labelled-rows.js";
import { featuresFor, type HeldOut, MOST_BITS, type SentimentFold, type SentimentTransform } from "./data.js";
import { countsFrom, fitClass } from "./ingredients.js";
import { prepareListing, prepareScoring } from "./review-kernel.js";
import { listedIn, type LoadedReviews, loadListed, ReviewCounts, ReviewLossSums } from "./review-sums.js";

type Given<Kind> = Extract<SentimentFold, { kind: Kind }>;

export const sentimentPreparers: Preparers<SentimentTransform> = {
  listReviews: prepareListing,
  scoreReviews: prepareScoring,
};

function addTerms(batch: Batch, [totals, greatest, counts]: Float64Array[]): void {
  const [labels, weights] = checkedTargetsOf(batch);
  const { offsets, features } = listedIn(batch);
  for (let row = 0; row < batch.length; row++) {
    if (weights[row] === 0) continue;
    totals[0]++;
    totals[1] += offsets[row + 1] - offsets[row];
    greatest[0] = Math.max(greatest[0], labels[row]);
    greatest[1] = Math.max(greatest[1], weights[row]);
    for (let at = offsets[row]; at < offsets[row + 1]; at++) counts[features[at]]++;
  }
}

/** An intercept leans away from the labels that were held out, so with few reviews it would mislead the blend. */
function marginsOf(
  workspace: Workspace,
  { spans, length, values, labels, weights }: LoadedReviews,
  models: number[],
): number[] {
  const sums = workspace.allocate(models.length * length * 8);
  models.forEach((model, m) => workspace.kernels.sumListedWeights(spans, length, model, sums + m * length * 8));
  const margins: number[] = [];
  for (let row = 0; row < length; row++) {
    if (weights[row] === 0) continue;
    margins.push(labels[row], weights[row]);
    for (let m = 0; m < models.length; m++) margins.push(values[row] * workspace.doubles[sums / 8 + m * length + row]);
  }
  return margins;
}

function listMargins({ heldOut, models }: Given<"reviewMargins">, batches: Batches): Promise<Float64Array[]> {
  return withWorkspace(async (workspace) => {
    const tables = models.map((model) => workspace.put(model));
    const { top } = workspace;
    const margins: number[][] = [];
    for await (const batch of batches) {
      workspace.top = top;
      margins.push(marginsOf(workspace, loadListed(workspace, batch, heldOut, true), tables));
    }
    return [Float64Array.from(margins.flat())];
  });
}

const zeros = (...sizes: number[]): Float64Array[] => sizes.map((size) => new Float64Array(size));

/** Adds the reviews that are not held out to the sums that `begin` makes. */
function sumReviews(
  heldOut: HeldOut,
  batches: Batches,
  begin: (workspace: Workspace) => ReviewCounts | ReviewLossSums,
): Promise<Float64Array[]> {
  return withWorkspace(async (workspace) => {
    const sums = begin(workspace);
    const { top } = workspace;
    for await (const batch of batches) {
      workspace.top = top;
      sums.add(loadListed(workspace, batch, heldOut));
    }
    return sums.result().map((array) => array.slice());
  });
}

/** The reviews are copied into the workspace once, for all passes. */
function fitHere(
  { shape, heldOut, label, starts }: Given<"reviewIngredients">,
  batches: Batches,
  breathe: () => unknown,
): Promise<Float64Array[]> {
  return withWorkspace(async (workspace) => {
    const loaded: LoadedReviews[] = [];
    for await (const batch of batches) loaded.push(loadListed(workspace, batch, heldOut));
    const { top } = workspace;
    const summed = (sums: ReviewCounts | ReviewLossSums): Float64Array[] => {
      for (const reviews of loaded) sums.add(reviews);
      workspace.top = top;
      return sums.result();
    };
    const counts = countsFrom(summed(new ReviewCounts(workspace, shape)));
    const models = await fitClass(shape, counts, { heldOut, label, starts }, async (fold) => {
      await breathe();
      return summed(new ReviewLossSums(workspace, fold));
    });
    return models.map((model) => new Float64Array(model));
  });
}

export const sentimentFolders: Folders<SentimentFold> = {
  reviewTerms: {
    maxima: [1],
    async run(_, batches) {
      const state = zeros(2, 2, featuresFor(MOST_BITS));
      for await (const batch of batches) addTerms(batch, state);
      return state;
    },
  },
  reviewWeight: {
    async run({ share, rows }, batches) {
      const [total, grid] = [new Float64Array(1), gridFor(rows)];
      for await (const batch of batches)
        for (const weight of targetsOf(batch)[1]) total[0] += weight * share + grid - grid;
      return [total];
    },
  },
  reviewCounts: {
    run: (fold, batches) => sumReviews(fold.heldOut, batches, (workspace) => new ReviewCounts(workspace, fold)),
  },
  reviewLoss: {
    run: (fold, batches) => sumReviews(fold.heldOut, batches, (workspace) => new ReviewLossSums(workspace, fold)),
  },
  reviewIngredients: { run: fitHere },
  reviewMargins: { appends: true, run: listMargins },
};
