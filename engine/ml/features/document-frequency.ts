// What an executor does to fit IDF: lists the features of each row, and counts the rows that have each.
import * as C from "../../columns/column.js";
import { isValid } from "../../columns/validity.js";
import { indicesOfValues, sizeAt, vectorsOf } from "../../columns/vectors.js";
import { fail } from "../../errors.js";
import type { Workspace } from "../../kernels/workspace.js";
import { type FoldResult, partsOf } from "../fold-results.js";
import { withWorkspace } from "../linear/kernel-rows.js";
import { failOnSize } from "../sized-vectors.js";

/** A model has two doubles for each feature, which is then a gigabyte. */
const MAX_FEATURES = 2 ** 26;

/** The result of ListFeatures. */
export function featureLists(
  sizes: Int32Array,
  offsets: Int32Array,
  features: Int32Array,
  validity: Uint8Array | null,
): C.Column {
  const lists = C.listColumn(offsets, C.fixedColumn(features, null), null);
  return C.structColumn(sizes.length, [C.fixedColumn(sizes, null), lists], validity);
}

export function listFeatures(column: C.Column): C.Column {
  const vectors = vectorsOf(column);
  const { offsets, values, length, validity } = vectors;
  const indices = indicesOfValues(vectors);
  const [sizes, ends, features] = [length, length + 1, values.length].map((size) => new Int32Array(size));
  let count = 0;
  for (let row = 0; row < length; row++) {
    sizes[row] = sizeAt(vectors, row);
    const end = isValid(validity, row) ? offsets[row + 1] : 0;
    for (let at = offsets[row]; at < end; at++) if (values[at] > 0) features[count++] = indices[at];
    ends[row + 1] = count;
  }
  return featureLists(sizes, ends, features.subarray(0, count), validity);
}

const numbersOf = (column: C.Column): C.NumberArray => C.expectLayout(column, "fixed").values;

function allocateCells(workspace: Workspace, size: number): number {
  if (size > MAX_FEATURES)
    fail(`IDF takes vectors of up to ${MAX_FEATURES} features, but these have ${size}. Use fewer features.`);
  return workspace.allocateFilled(size * 8, 0);
}

export function countDocuments(batches: C.Batches): Promise<FoldResult> {
  return withWorkspace(async (workspace) => {
    let [size, cells, documents, rows] = [-1, 0, 0, 0];
    for await (const { columns, length } of batches) {
      const { members, validity } = C.expectLayout(columns[0], "struct");
      const [sizes, { offsets, items }] = [numbersOf(members[0]), C.expectLayout(members[1], "list")];
      for (let row = 0; row < length; row++) {
        if (!isValid(validity, row)) continue;
        if (documents++ === 0) cells = allocateCells(workspace, (size = sizes[row]));
        if (sizes[row] !== size) failOnSize(sizes[row], size);
      }
      if (documents === 0) continue;
      const { top } = workspace;
      workspace.kernels.countListingRows(workspace.put(offsets), workspace.put(numbersOf(items)), length, rows, cells);
      workspace.top = top;
      rows += length;
    }
    if (documents === 0) return [];
    workspace.kernels.finishCounts(cells, size);
    return [Float64Array.of(documents), ...partsOf(workspace, cells, size, [0])];
  });
}
