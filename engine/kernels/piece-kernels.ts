// The functions of assembly/pieces.ts, which documents them.

export interface PieceKernels {
  lowerAscii(p: number, end: number): void;
  cutTexts(
    spans: number,
    count: number,
    separators: number,
    inRuns: boolean,
    starts: number,
    ends: number,
    offsets: number,
  ): number;
  codePieces(dictionary: number, base: number, starts: number, ends: number, count: number, codes: number): number;
}
