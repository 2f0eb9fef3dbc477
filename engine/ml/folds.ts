// Runs a pass of training in a task, and merges the results of the tasks.
import type { Batches } from "../columns/column.js";
import type { Folder, Folders } from "./family.js";
import { featureFolders } from "./features/run.js";
import { expand, type FoldResult, mergeInto, shrink } from "./fold-results.js";
import { forestFolders } from "./forest/run.js";
import { linearFolders } from "./linear/run.js";
import { sentimentFolders } from "./sentiment/run.js";
import type { Fold } from "./transform.js";

const FOLDERS: Folders<Fold> = { ...featureFolders, ...linearFolders, ...forestFolders, ...sentimentFolders };

const folderOf = ({ kind }: Fold): Folder<Fold> => FOLDERS[kind];

export async function runFold(fold: Fold, batches: Batches, breathe: () => unknown): Promise<FoldResult> {
  const folder = folderOf(fold);
  const arrays = await folder.run(fold, batches, breathe);
  return arrays.map((array, k) =>
    array instanceof Float64Array ? shrink(array, folder.maxima?.includes(k) ? -Infinity : 0) : array,
  );
}

function joined(first: Float64Array, second: Float64Array): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** An array that a task left empty, or left off the end, is one that it had nothing to add to. */
export function mergeFolds(fold: Fold, results: FoldResult[]): Float64Array[] {
  const { maxima, appends } = folderOf(fold);
  const merged: Float64Array[] = [];
  for (const result of results) {
    result.forEach((part, k) => {
      if (!merged[k]?.length) merged[k] = expand(part);
      else if (appends) merged[k] = joined(merged[k], expand(part));
      else if (part.length > 0) mergeInto(merged[k], part, maxima?.includes(k) ?? false);
    });
  }
  return merged;
}
