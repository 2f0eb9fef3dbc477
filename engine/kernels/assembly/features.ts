// The second half of the fused text pipeline: from the feature indices of a text to its weights, and
// then either its vector or its dot products.
import { copyLoosely } from "./bytes";
import { knownTokens, listKnownTokens, sumKnownTokens } from "./known-tokens";
import { sortFeatures } from "./sort-features";
import { features, listFeatures, size } from "./text-terms";

export { configureKnownTokens } from "./known-tokens";
export { addTerms, findTerms } from "./terms";
export { configureIndices, configureTerms, packTerms, setTermScratch } from "./text-terms";

const COUNT_BITS: u32 = 10;
const COUNT_MASK: u32 = (1 << COUNT_BITS) - 1;

/** For scores, a count for each feature, 0 between texts. */
let counts: usize = 0;
/** For vectors, each feature's scale, or 0 for none. For scores, the square of each distinct scale. */
let scales: usize = 0;
/** For scores: each feature's place in `scales`, shifted up to leave room for a short text's count. 0 when counts do not matter. */
let tallies: usize = 0;
/** For scores: each margin's scale times coefficient, for each feature. */
let products: usize = 0;
let margins = 0;
let normalize = false;
/** For vectors, the term frequency of each count. For scores, how much one more occurrence adds to it, and to its square. */
let frequencies: usize = 0;

export function configureWeights(
  countTable: usize,
  scaleTable: usize,
  tallyTable: usize,
  productTable: usize,
  marginCount: i32,
  unitLength: bool,
): void {
  counts = countTable;
  scales = scaleTable;
  tallies = tallyTable;
  products = productTable;
  margins = marginCount;
  normalize = unitLength;
}

/** Multiplies each of `count` doubles by its factor. */
export function multiplyBy(values: usize, factors: usize, count: usize): void {
  for (let at: usize = 0; at < count << 3; at += 8)
    store<f64>(values + at, load<f64>(values + at) * load<f64>(factors + at));
}

export function setFrequencies(frequencyTable: usize): void {
  frequencies = frequencyTable;
}

/** Lists the features of a text, and gives the end of the list. A span that starts at 0 is a null text, and has none. */
function listed(span: usize): usize {
  return load<u32>(span) == 0 ? features : knownTokens != 0 ? listKnownTokens(span) : listFeatures(span);
}

/**
 * One margin of the listed features. Each occurrence adds its own step of the term frequency, so
 * repeats need not be found first. The time goes to cache misses, hence the small tables.
 */
function marginOf(end: usize, productTable: usize, isShort: bool): f64 {
  const tallyTable = tallies;
  const countTable = isShort ? tallies : counts;
  const squaredScales = scales;
  const steps = frequencies;
  let dot: f64 = 0;
  let squares: f64 = 0;
  for (let at = features; at < end; at += 4) {
    const feature = load<u32>(at);
    const word = load<u32>(countTable + (feature << 2));
    store<u32>(countTable + (feature << 2), word + 1);
    const step = steps + ((isShort ? word & COUNT_MASK : word) << 4);
    const place = (isShort ? word : load<u32>(tallyTable + (feature << 2))) >> COUNT_BITS;
    dot += load<f64>(productTable + (feature << 3)) * load<f64>(step);
    squares += load<f64>(squaredScales + (place << 3)) * load<f64>(step, 8);
  }
  for (let at = features; at < end; at += 4) {
    const word = countTable + (load<u32>(at) << 2);
    store<u32>(word, load<u32>(word) - 1);
  }
  return normalize && squares != 0 ? dot / sqrt(squares) : dot;
}

/** marginOf when every occurrence adds the same, and the vector is not normalised. */
function sumOf(end: usize, productTable: usize): f64 {
  let dot: f64 = 0;
  for (let at = features; at < end; at += 4) dot += load<f64>(productTable + (load<u32>(at) << 3));
  return dot;
}

/** Writes the margins of each of `count` texts, whose starts and ends lie in `spans`. */
export function scoreTexts(spans: usize, count: i32, out: usize): void {
  if (knownTokens != 0 && tallies == 0 && margins == 1) {
    for (let row = 0; row < count; row++) store<f64>(out + (row << 3), sumKnownTokens(spans + (row << 3)));
    return;
  }
  for (let row = 0; row < count; row++) {
    const end = listed(spans + (row << 3));
    const isShort = (end - features) >> 2 <= COUNT_MASK;
    for (let margin = 0; margin < margins; margin++, out += 8) {
      const productTable = products + ((margin * size) << 3);
      if (tallies == 0) store<f64>(out, inline.always(sumOf(end, productTable)));
      else if (isShort) store<f64>(out, inline.always(marginOf(end, productTable, true)));
      else store<f64>(out, marginOf(end, productTable, false));
    }
  }
}

/** Writes the features of each of `count` texts, one for each term, as a list column. */
export function listTexts(spans: usize, count: i32, offsets: usize, out: usize): void {
  let to = out;
  store<u32>(offsets, 0);
  for (let row = 0; row < count; row++) {
    const bytes = listed(spans + (row << 3)) - features;
    inline.always(copyLoosely(to, features, bytes));
    to += bytes;
    store<u32>(offsets + (row << 2), <u32>((to - out) >> 2), 4);
  }
}

/** Leaves one of each of the sorted features in [first, end), writes its term frequency, and gives their new end. */
function countRepeats(first: usize, end: usize, values: usize): usize {
  const table = frequencies;
  let to = first;
  store<i32>(end, -1);
  for (let at = first; at < end; to += 4, values += 8) {
    const feature = load<u32>(at);
    const start = at;
    do at += 4;
    while (load<u32>(at) == feature);
    store<u32>(to, feature);
    store<f64>(values, load<f64>(table + ((at - start) << 1)));
  }
  return to;
}

function normalizeRows(count: i32, offsets: usize, values: usize): void {
  for (let row = 0; row < count; row++, offsets += 4) {
    const first = values + (load<u32>(offsets) << 3);
    const end = values + (load<u32>(offsets, 4) << 3);
    let squares: f64 = 0;
    for (let at = first; at < end; at += 8) squares += load<f64>(at) * load<f64>(at);
    if (squares != 0) for (let at = first; at < end; at += 8) store<f64>(at, load<f64>(at) / sqrt(squares));
  }
}

/** Writes the sparse vector of each of `count` texts. */
export function vectorizeTexts(spans: usize, count: i32, offsets: usize, indices: usize, values: usize): void {
  let stored: usize = 0;
  store<u32>(offsets, 0);
  for (let row = 0; row < count; row++) {
    const end = listed(spans + (row << 3));
    const first = indices + (stored << 2);
    sortFeatures(features, end, first);
    stored = (countRepeats(first, first + end - features, values + (stored << 3)) - indices) >> 2;
    store<u32>(offsets + (row << 2), <u32>stored, 4);
  }
  // In one loop over all rows, the cache misses of these look-ups overlap.
  const table = scales;
  for (let at: usize = 0; table != 0 && at < stored; at++)
    store<f64>(
      values + (at << 3),
      load<f64>(values + (at << 3)) * load<f64>(table + (load<u32>(indices + (at << 2)) << 3)),
    );
  if (normalize) normalizeRows(count, offsets, values);
}
