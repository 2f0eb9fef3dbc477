// The functions of assembly/sentiment.ts, review-loss.ts and blend.ts, which document them.

export interface SentimentKernels {
  configureReviews(slots: number, termBits: number): void;
  addWordKinds(offsets: number, bytes: number, kinds: number, count: number): void;
  setReviewScratch(scratch: number, tokens: number): void;
  scoreReviews(spans: number, count: number, weights: number, width: number, lengths: number, sums: number): void;
  listReviews(spans: number, count: number, seen: number, lengths: number, offsets: number, out: number): void;
  sumListedWeights(spans: number, count: number, model: number, sums: number): void;
  addListedSteps(spans: number, count: number, steps: number, gradient: number): void;
  blendMargins(reviews: number, count: number, inputs: number, blend: number, width: number, out: number): void;
  addBlendSlopes(reviews: number, count: number, inputs: number, slopes: number, width: number, gradient: number): void;
}
