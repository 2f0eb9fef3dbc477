// What an executor does to prepare a training set: measures the features, packs them, and sums their moments.
import { type Batches, bytesColumn, type Column } from "../../columns/column.js";
import { Workspace } from "../../kernels/workspace.js";
import { gridFor } from "../exact-sums.js";
import type { PreparedTransform } from "../family.js";
import { type FoldResult, partsOf } from "../fold-results.js";
import { firstSize, vectorsOfSize } from "../sized-vectors.js";
import type { LinearFold, Pack } from "./data.js";
import { putCheckedVectors, putPacked, putVectors, withWorkspace } from "./kernel-rows.js";
import { checkedTargetsOf, checkModelSize, targetsOf } from "./labelled-rows.js";

const NO_EXTENT = [-Infinity, -Infinity, 0];

function allocateExtents(workspace: Workspace, size: number): number {
  checkModelSize(1, size);
  const extents = workspace.allocate(size * 24);
  workspace.doubles.set(NO_EXTENT, extents / 8);
  workspace.kernels.repeatCell(extents, 24, size);
  return extents;
}

/** Rows of weight 0 do not count. */
export function measureExtent(batches: Batches): Promise<FoldResult> {
  return withWorkspace(async (workspace) => {
    const [rows, most] = [new Float64Array(1), new Float64Array(2)];
    let table: { size: number; extents: number } | undefined;
    for await (const batch of batches) {
      const [labels, weights] = checkedTargetsOf(batch);
      countRows(labels, weights, rows, most);
      const size = table?.size ?? firstSize(batch.columns[0]) ?? 0;
      table ??= { size, extents: allocateExtents(workspace, size) };
      const { top } = workspace;
      const vectors = putCheckedVectors(workspace, vectorsOfSize(batch.columns[0], size));
      workspace.kernels.addExtents(...vectors, workspace.put(weights), batch.length, table.extents);
      workspace.top = top;
    }
    if (!table) return [];
    const [greatest, negatedLeast, counts] = partsOf(workspace, table.extents, table.size, NO_EXTENT);
    return [rows, most, counts, greatest, negatedLeast];
  });
}

function countRows(labels: Float64Array, weights: Float64Array, rows: Float64Array, most: Float64Array): void {
  for (let row = 0; row < labels.length; row++) {
    if (weights[row] > 0) rows[0]++;
    if (weights[row] > most[0]) most[0] = weights[row];
    if (labels[row] > most[1]) most[1] = labels[row];
  }
}

export function preparePack({ places, shifts, factors }: Pack): PreparedTransform {
  const workspace = Workspace.borrow();
  const [placesAt, scalings] = [workspace.put(places), workspace.allocate(shifts.length * 16)];
  for (let i = 0; i < shifts.length; i++) {
    workspace.doubles[scalings / 8 + 2 * i] = shifts[i];
    workspace.doubles[scalings / 8 + 2 * i + 1] = factors[i];
  }
  const { top } = workspace;
  const run = (column: Column): Column => {
    workspace.top = top;
    const vectors = vectorsOfSize(column, places.length);
    const [offsets, indices, values] = putVectors(workspace, vectors);
    // An entry is as long as a value, so it can take the place of one that has been read.
    workspace.kernels.packRows(offsets, indices, values, vectors.length, placesAt, scalings, values);
    const ends = workspace.copyWords(offsets, vectors.length + 1);
    return bytesColumn(ends, workspace.copyBytes(values, ends[vectors.length]), null, null);
  };
  return { run, dispose: () => workspace.release() };
}

type MomentsFold = Extract<LinearFold, { kind: "moments" }>;

function addWeights(labels: Float64Array, weights: Float64Array, fold: MomentsFold, totals: Float64Array): void {
  const grid = gridFor(fold.bound);
  for (let row = 0; row < labels.length; row++) {
    totals[labels[row]] += weights[row] + grid - grid;
    totals[fold.classes] += (weights[row] / fold.greatestWeight) * weights[row] + grid - grid;
  }
}

export function sumMoments(fold: MomentsFold, batches: Batches): Promise<FoldResult> {
  return withWorkspace(async (workspace) => {
    const [totals, moments] = [new Float64Array(fold.classes + 1), workspace.allocateFilled(fold.size * 16, 0)];
    const { top } = workspace;
    for await (const batch of batches) {
      workspace.top = top;
      const [labels, weights] = targetsOf(batch);
      addWeights(labels, weights, fold, totals);
      const rows = putPacked(workspace, batch.columns[0]);
      workspace.kernels.addMoments(...rows, workspace.put(weights), batch.length, gridFor(fold.bound), moments);
    }
    return [totals, ...partsOf(workspace, moments, fold.size, [0, 0])];
  });
}
