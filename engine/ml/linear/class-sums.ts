// The one pass of naive Bayes: each class's weight, and its weighted sum of every feature. Every sum is exact.
import type { Batch, Batches } from "../../columns/column.js";
import type { Workspace } from "../../kernels/workspace.js";
import { gridsFor } from "../exact-sums.js";
import { type FoldResult, partsOf, zerosOfLength } from "../fold-results.js";
import { firstSize, vectorsOfSize } from "../sized-vectors.js";
import type { ClassSumsFold } from "./data.js";
import { putCheckedVectors, withWorkspace } from "./kernel-rows.js";
import { checkedTargetsOf, checkModelSize } from "./labelled-rows.js";

class ClassSums {
  /** By label, the address of the kernel's table. */
  private readonly tables: (number | undefined)[] = [];
  /** The doubles in a cell of a table. */
  private readonly parts: number;
  private readonly measures: number;
  private rows = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly fold: ClassSumsFold,
    private readonly size: number,
  ) {
    this.parts = fold.squares ? 4 : 2;
    this.measures = workspace.put(
      Float64Array.from(fold.bounds.flatMap((bound) => [...gridsFor(bound, fold.rows), 0])),
    );
  }

  add(batch: Batch): void {
    const { workspace, fold } = this;
    const [labels, weights] = checkedTargetsOf(batch);
    const tables = new Int32Array(batch.length);
    for (let row = 0; row < batch.length; row++) tables[row] = this.tables[labels[row]] ?? this.addClass(labels[row]);
    const { top } = workspace;
    workspace.kernels.addClassSums(
      ...putCheckedVectors(workspace, vectorsOfSize(batch.columns[0], this.size), fold.domain),
      workspace.put(weights),
      workspace.put(tables),
      batch.length,
      fold.squares,
      this.measures,
    );
    workspace.top = top;
    this.rows += batch.length;
  }

  /** A label that this task did not meet has empty arrays. */
  result(): FoldResult {
    const { workspace, size, parts } = this;
    const sums = Array.from(this.tables, (table) =>
      partsOf(workspace, table ?? 0, table ? size + 1 : 0, Array<number>(parts).fill(0)),
    );
    const [, , greatest] = partsOf(workspace, this.measures, 3, [0, 0, 0]);
    // The third array is there for the merge to compare sizes by, since tasks may have no label in common.
    return [Float64Array.of(this.rows), greatest, zerosOfLength(size), ...sums.flat()];
  }

  private addClass(label: number): number {
    checkModelSize(label + 1, this.size);
    return (this.tables[label] = this.workspace.allocateFilled((this.size + 1) * this.parts * 8, 0));
  }
}

export function sumClasses(fold: ClassSumsFold, batches: Batches): Promise<FoldResult> {
  return withWorkspace(async (workspace) => {
    let sums: ClassSums | undefined;
    for await (const batch of batches)
      (sums ??= new ClassSums(workspace, fold, firstSize(batch.columns[0]) ?? 0)).add(batch);
    return sums?.result() ?? [];
  });
}
