// Runs a text pipeline through the one-pass kernel: from a column of texts straight to terms, features, vectors or margins.
import { type BytesColumn, bytesColumn, type Column, expectLayout, listColumn } from "../../columns/column.js";
import { concatColumns } from "../../columns/concat.js";
import { KeyTable } from "../../columns/key-table.js";
import { flatten, rowRange, take } from "../../columns/take.js";
import { isValid } from "../../columns/validity.js";
import { sparseVectors } from "../../columns/vectors.js";
import { Workspace } from "../../kernels/workspace.js";
import { decodeUtf8, Text } from "../../values/text.js";
import type { Margins } from "../linear/data.js";
import { marginVectors } from "../linear/margins.js";
import { type CountTerms, featureCount, type HashTerms, type TermFrequency, termFrequency } from "./data.js";
import { featureLists } from "./document-frequency.js";
import type { TextPipeline } from "./fusion.js";
import { loadTable, stringColumn } from "./term-table.js";
import { runsOf } from "./token-patterns.js";
import { stopWordSet } from "./token-stages.js";
import { prepareForKernel } from "./tokenize.js";

/** The low bits of a tally, which the kernel counts in. */
const COUNT_BITS = 10;
/** The size of the table of assembly/known-tokens.ts. */
const KNOWN_TOKENS_BYTES = 32 << 16;
/** Room is set aside for the worst case, many times the size of the texts, so a larger batch runs in pieces. */
const MAX_BYTES = 4 << 20;

/** Where the texts of a batch lie in the workspace. */
interface Spans {
  address: number;
  longest: number;
  total: number;
}

/** The stop words that have to be looked for: a vocabulary of single words that holds none skips them anyway. */
function stopWordsOf({ removeStopWords, ngrams, toFeatures }: TextPipeline): string[] {
  if (!removeStopWords) return [];
  const words = stopWordSet(removeStopWords);
  const skipped =
    toFeatures?.kind === "countTerms" && !ngrams && !toFeatures.vocabulary.some((term) => words.has(term));
  return skipped ? [] : [...words];
}

export class FusedText {
  private readonly workspace = Workspace.borrow();
  private readonly scratch: number;
  /** How many n-grams start at each token, at most. */
  private readonly orders: number;
  private readonly prepared = new Text();
  private frequencies: Float64Array = new Float64Array(0);

  constructor(private readonly pipeline: TextPipeline) {
    const { workspace } = this;
    const { tokenize, ngrams = { min: 1, max: 1 }, toFeatures } = pipeline;
    const byPattern = tokenize.into === "pattern" ? tokenize : undefined;
    const runs = byPattern && runsOf(byPattern);
    const stopWords = stopWordsOf(pipeline);
    workspace.kernels.configureTerms(
      tokenize.into === "words",
      runs ? workspace.put(runs.members) : 0,
      runs?.minLength ?? 1,
      byPattern?.lowerCase ?? true,
      stopWords.length > 0 ? loadTable(workspace, stringColumn(stopWords)) : 0,
      ngrams.min,
      ngrams.max,
    );
    if (toFeatures) this.configureFeatures(toFeatures);
    this.orders = ngrams.max - ngrams.min + 1;
    this.scratch = workspace.top;
  }

  run(column: Column): Column {
    const { margins, toFeatures } = this.pipeline;
    const texts = flatten(expectLayout(column, "bytes"));
    const { length } = texts;
    if (texts.bytes.length > MAX_BYTES && length > 1 && !margins) {
      const halves = [rowRange(0, length >> 1), rowRange(length >> 1, length)];
      return concatColumns(halves.map((rows) => this.run(take(texts, rows))));
    }
    this.workspace.top = this.scratch;
    const spans = this.loadTexts(texts);
    this.allocateScratch(spans.longest);
    if (!toFeatures) return this.terms(spans, texts);
    if (this.pipeline.listFeatures) return this.lists(spans, texts, featureCount(toFeatures));
    this.loadFrequencies(toFeatures.frequency, spans.longest);
    return margins ? this.scores(spans, texts, margins) : this.vectors(spans, texts, featureCount(toFeatures));
  }

  dispose(): void {
    this.workspace.release();
  }

  private terms({ address, total }: Spans, { length, validity }: Column): Column {
    const { workspace } = this;
    const most = (total + length) * this.orders;
    const sizes = [length * 4 + 4, most * 4 + 4, most * (this.pipeline.ngrams ? 2 * this.pipeline.ngrams.max : 1)];
    const [rows, offsets, bytes] = sizes.map((size) => workspace.allocate(size));
    workspace.kernels.packTerms(address, length, rows, offsets, bytes);
    const rowEnds = workspace.copyWords(rows, length + 1);
    const ends = workspace.copyWords(offsets, rowEnds[length] + 1);
    const items = bytesColumn(ends, workspace.copyBytes(bytes, ends[rowEnds[length]]), null, null);
    return listColumn(rowEnds, items, validity);
  }

  private lists({ address, total }: Spans, { length, validity }: Column, size: number): Column {
    const { workspace } = this;
    const [offsets, features] = [length + 1, (total + length) * this.orders].map((words) =>
      workspace.allocate(words * 4),
    );
    workspace.kernels.listTexts(address, length, offsets, features);
    const ends = workspace.copyWords(offsets, length + 1);
    return featureLists(new Int32Array(length).fill(size), ends, workspace.copyWords(features, ends[length]), validity);
  }

  private vectors({ address, total }: Spans, { length, validity }: Column, size: number): Column {
    const { workspace } = this;
    const most = (total + length) * this.orders;
    const [offsets, indices, values] = [length * 4 + 4, most * 4, most * 8].map((bytes) => workspace.allocate(bytes));
    workspace.kernels.vectorizeTexts(address, length, offsets, indices, values);
    const ends = workspace.copyWords(offsets, length + 1);
    const stored = ends[length];
    return sparseVectors(
      size,
      ends,
      workspace.copyWords(indices, stored),
      workspace.copyDoubles(values, stored),
      validity,
    );
  }

  private scores({ address }: Spans, { length, validity }: Column, margins: Margins): Column {
    const { workspace } = this;
    const count = length * margins.intercepts.length;
    const out = workspace.allocate(count * 8);
    workspace.kernels.scoreTexts(address, length, out);
    return marginVectors(margins, workspace.copyDoubles(out, count), validity);
  }

  private configureFeatures(stage: HashTerms | CountTerms): void {
    const { workspace } = this;
    const { ngrams, normalize, margins } = this.pipeline;
    const size = featureCount(stage);
    workspace.kernels.configureIndices(
      stage.kind === "countTerms" ? loadTable(workspace, stringColumn(stage.vocabulary)) : 0,
      stage.kind === "hashTerms" && stage.algorithm === "words",
      size,
    );
    const tables = this.loadTables(size, stage.frequency);
    workspace.kernels.configureWeights(...tables, margins?.intercepts.length ?? 0, normalize !== undefined);
    const areSingle = (ngrams?.max ?? 1) === 1;
    workspace.kernels.configureKnownTokens(
      areSingle ? workspace.allocateFilled(KNOWN_TOKENS_BYTES, 0xfe) : 0,
      tables[3],
    );
  }

  /** The addresses of the kernel's tables, which features.ts describes. */
  private loadTables(
    size: number,
    frequency: TermFrequency,
  ): [counts: number, scales: number, tallies: number, products: number] {
    const { workspace } = this;
    const { scale, normalize, margins } = this.pipeline;
    if (!margins) return [0, scale ? workspace.put(scale.weights) : 0, 0, 0];

    const products = workspace.put(margins.coefficients);
    if (scale) {
      const weights = workspace.put(scale.weights);
      for (let k = 0; k < margins.intercepts.length; k++)
        workspace.kernels.multiplyBy(products + k * size * 8, weights, size);
    }
    if (frequency === "count" && !normalize) return [0, 0, 0, products];

    const scales = scale?.weights ?? new Float64Array(size).fill(1);
    const tallies = new Int32Array(size);
    const distinct = new KeyTable();
    const squares = normalize ? [] : [0];
    for (let feature = 0; normalize && feature < size; feature++) {
      distinct.addDouble(scales[feature]);
      const place = distinct.intern();
      squares[place] = scales[feature] ** 2;
      tallies[feature] = place << COUNT_BITS;
    }
    const counts = workspace.allocateFilled(size * 4, 0);
    return [counts, workspace.put(Float64Array.from(squares)), workspace.put(tallies), products];
  }

  /** The kernel's table for counts below `limit`. */
  private frequencyTable(frequency: TermFrequency, limit: number): Float64Array {
    const of = (count: number): number => termFrequency(frequency, count);
    if (!this.pipeline.margins) return new Float64Array(limit).map((_, count) => of(count));
    return new Float64Array(limit * 2).map(
      (_, at) => of((at >> 1) + 1) ** (1 + (at & 1)) - of(at >> 1) ** (1 + (at & 1)),
    );
  }

  private loadFrequencies(frequency: TermFrequency, longest: number): void {
    const terms = (longest + 1) * this.orders;
    const needed = (terms + 1) * (this.pipeline.margins ? 2 : 1);
    if (this.frequencies.length < needed) this.frequencies = this.frequencyTable(frequency, terms * 2);
    this.workspace.kernels.setFrequencies(this.workspace.put(this.frequencies.subarray(0, needed)));
  }

  /** Copies the texts in. One that is not ASCII is replaced by a version that the kernel can split. */
  private loadTexts({ offsets, bytes, length, validity }: BytesColumn): Spans {
    const { workspace, prepared } = this;
    const address = workspace.allocate(length * 8);
    const base = workspace.put(bytes);
    const end = base + bytes.length;
    let [longest, total] = [0, 0];
    let unusual = workspace.kernels.findNonAscii(base, end);
    for (let row = 0; row < length; row++) {
      let start = base + offsets[row];
      let size = offsets[row + 1] - offsets[row];
      if (unusual < start + size) {
        unusual = workspace.kernels.findNonAscii(start + size, end);
        prepared.assign(prepareForKernel(decodeUtf8(bytes, offsets[row], offsets[row + 1]), this.pipeline.tokenize));
        start = workspace.put(prepared.view());
        size = prepared.length;
      }
      const present = isValid(validity, row);
      workspace.words[(address >> 2) + 2 * row] = present ? start : 0;
      workspace.words[(address >> 2) + 2 * row + 1] = present ? start + size : 0;
      if (size > longest) longest = size;
      total += size;
    }
    return { address, longest, total };
  }

  private allocateScratch(longest: number): void {
    const { workspace } = this;
    const tokens = longest + 1;
    const sizes = [tokens * 4, tokens * 4, tokens * 8, tokens * 2, tokens * this.orders * 4];
    const [starts, ends, hashes, joined, features] = sizes.map((size) => workspace.allocate(size));
    workspace.kernels.setTermScratch(starts, ends, hashes, joined, features);
  }
}
