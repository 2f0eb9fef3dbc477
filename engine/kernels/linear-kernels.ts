// The functions of assembly/linear.ts, training-rows.ts, fold-tables.ts and lbfgs.ts, which document them.

export interface LinearKernels {
  configureLoss(
    loss: number,
    corner: number,
    margins: number,
    features: number,
    coefficients: number,
    gradient: number,
    slopeGrid: number,
    coarseGrid: number,
    fineGrid: number,
  ): void;
  addLosses(
    offsets: number,
    entries: number,
    labels: number,
    weights: number,
    rows: number,
    scratch: number,
    sums: number,
  ): void;
  findRefused(values: number, count: number, least: number, binary: boolean): number;
  addExtents(offsets: number, indices: number, values: number, weights: number, rows: number, extents: number): void;
  packRows(
    offsets: number,
    indices: number,
    values: number,
    rows: number,
    places: number,
    scalings: number,
    entries: number,
  ): void;
  addMoments(offsets: number, entries: number, weights: number, rows: number, grid: number, moments: number): void;
  addClassSums(
    offsets: number,
    indices: number,
    values: number,
    weights: number,
    tables: number,
    rows: number,
    squares: boolean,
    measures: number,
  ): void;
  repeatCell(table: number, size: number, count: number): void;
  listTouched(p: number, count: number, stride: number, background: number, places: number, values: number): number;
  countListingRows(offsets: number, features: number, rows: number, stamp: number, cells: number): void;
  finishCounts(cells: number, count: number): void;
  addAndDot(vector: number, factor: number, added: number, scale: number, other: number, count: number): number;
}
