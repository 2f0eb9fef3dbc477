// Moves training rows into the kernels' memory.
import { type Column, expectLayout } from "../../columns/column.js";
import { flatten } from "../../columns/take.js";
import { indicesOfValues, type Vectors } from "../../columns/vectors.js";
import { Workspace } from "../../kernels/workspace.js";
import type { Domain } from "./data.js";
import { failOnFeature } from "./labelled-rows.js";
import { checkValue } from "./margins.js";

export async function withWorkspace<T>(use: (workspace: Workspace) => Promise<T>): Promise<T> {
  const workspace = Workspace.borrow();
  try {
    return await use(workspace);
  } finally {
    workspace.release();
  }
}

type VectorAddresses = [offsets: number, indices: number, values: number];

export function putVectors(workspace: Workspace, vectors: Vectors): VectorAddresses {
  return [workspace.put(vectors.offsets), workspace.put(indicesOfValues(vectors)), workspace.put(vectors.values)];
}

/** Refuses a value that is not finite, or not in the domain. */
export function putCheckedVectors(workspace: Workspace, vectors: Vectors, domain?: Domain): VectorAddresses {
  const addresses = putVectors(workspace, vectors);
  const { values } = vectors;
  const least = domain ? 0 : -Number.MAX_VALUE;
  const refused = workspace.kernels.findRefused(addresses[2], values.length, least, domain === "binary");
  if (refused < 0) return addresses;
  checkValue(values[refused], domain);
  return failOnFeature(values[refused]);
}

export function putPacked(workspace: Workspace, column: Column): [offsets: number, entries: number] {
  const { offsets, bytes } = flatten(expectLayout(column, "bytes"));
  return [workspace.put(offsets), workspace.put(bytes)];
}
