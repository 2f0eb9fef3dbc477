// The functions of assembly/features.ts, known-tokens.ts, text-terms.ts, terms.ts, tokens.ts and hash.ts, which document them.

export interface FeatureKernels {
  hashTerms(offsets: number, bytes: number, count: number, byWords: boolean, size: number, indices: number): void;
  findNonAscii(p: number, end: number): number;
  splitWords(p: number, end: number, starts: number, ends: number): number;
  splitOnSpaces(p: number, end: number, starts: number, ends: number): number;
  findTerms(table: number, offsets: number, bytes: number, count: number, numbers: number): void;
  addTerms(table: number, offsets: number, bytes: number, count: number, numbers: number): number;
  configureTerms(
    words: boolean,
    members: number,
    minLength: number,
    lowerCase: boolean,
    stopWords: number,
    minN: number,
    maxN: number,
  ): void;
  configureIndices(vocabulary: number, byWords: boolean, size: number): void;
  configureWeights(
    counts: number,
    scales: number,
    tallies: number,
    products: number,
    margins: number,
    normalize: boolean,
  ): void;
  configureKnownTokens(slots: number, weights: number): void;
  multiplyBy(values: number, factors: number, count: number): void;
  setTermScratch(starts: number, ends: number, hashes: number, bytes: number, features: number): void;
  setFrequencies(frequencies: number): void;
  packTerms(spans: number, count: number, rows: number, offsets: number, bytes: number): void;
  listTexts(spans: number, count: number, offsets: number, features: number): void;
  scoreTexts(spans: number, count: number, out: number): void;
  vectorizeTexts(spans: number, count: number, offsets: number, indices: number, values: number): void;
}
