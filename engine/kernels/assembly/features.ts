// The fused text pipeline: tokens, stop words, n-grams, hashing, weights, and then either the
// feature vector or its dot products, in one pass over each text.
import { copyLoosely, sameBytes } from "./bytes";
import { extendPhrase, hashWord, indexOfPhrase, murmurIndex } from "./hash";
import { splitOnSpaces, splitWords } from "./tokens";

const COUNT_BITS: u32 = 10;
const COUNT_MASK: u32 = (1 << COUNT_BITS) - 1;

let intoWords = false;
let stopSlots: usize = 0;
let stopMask: u32 = 0;
let minN = 1;
let maxN = 1;
let hashByWords = false;
let size: u32 = 0;
/** A count for each feature, 0 between texts. */
let counts: usize = 0;
/** For vectors, each feature's scale. For scores, the square of each distinct scale. */
let scales: usize = 0;
/** For scores: each feature's place in `scales`, shifted up to leave room for a short text's count. */
let tallies: usize = 0;
/** For scores: each margin's scale times coefficient, for each feature. */
let products: usize = 0;
let margins = 0;
let normalize = false;

let starts: usize = 0;
let ends: usize = 0;
let hashes: usize = 0;
let joined: usize = 0;
let features: usize = 0;
/** For vectors, the term frequency of each count. For scores, how much one more occurrence adds to it, and to its square. */
let frequencies: usize = 0;

/** `stopWordSlots` is 0, or a zeroed table of `stopWordMask + 1` slots of 16 bytes: hash, pointer and length. */
export function configureFeatures(
  words: bool,
  stopWordSlots: usize,
  stopWordMask: u32,
  smallestN: i32,
  largestN: i32,
  byWords: bool,
  featureCount: u32,
  countTable: usize,
  scaleTable: usize,
  tallyTable: usize,
  productTable: usize,
  marginCount: i32,
  unitLength: bool,
): void {
  intoWords = words;
  stopSlots = stopWordSlots;
  stopMask = stopWordMask;
  minN = smallestN;
  maxN = largestN;
  hashByWords = byWords;
  size = featureCount;
  counts = countTable;
  scales = scaleTable;
  tallies = tallyTable;
  products = productTable;
  margins = marginCount;
  normalize = unitLength;
}

/** Room for one text: a word, a word and 8 bytes for each token, its bytes, and a word for each n-gram. */
export function setFeatureScratch(
  tokenStarts: usize,
  tokenEnds: usize,
  tokenHashes: usize,
  tokenBytes: usize,
  featureList: usize,
  frequencyTable: usize,
): void {
  starts = tokenStarts;
  ends = tokenEnds;
  hashes = tokenHashes;
  joined = tokenBytes;
  features = featureList;
  frequencies = frequencyTable;
}

/** The slot that holds the word, or the empty one where it belongs. */
function stopSlotOf(p: usize, length: usize, hash: u64): usize {
  let slot = <u32>(hash >> 40);
  while (true) {
    const at = stopSlots + ((slot++ & stopMask) << 4);
    const word = <usize>load<u32>(at, 8);
    if (
      word == 0 ||
      (load<u64>(at) == hash && load<u32>(at, 12) == length && inline.always(sameBytes(word, p, length)))
    )
      return at;
  }
}

export function addStopWord(p: usize, length: usize): void {
  const hash = hashWord(p, length);
  const at = stopSlotOf(p, length, hash);
  store<u64>(at, hash);
  store<u32>(at, <u32>p, 8);
  store<u32>(at, <u32>length, 12);
}

function dropStopWords(count: i32): i32 {
  let kept = 0;
  for (let token = 0; token < count; token++) {
    const start = load<u32>(starts + (token << 2));
    const end = load<u32>(ends + (token << 2));
    store<u32>(starts + (kept << 2), start);
    store<u32>(ends + (kept << 2), end);
    const hash = inline.always(hashWord(start, end - start));
    kept += <i32>(load<u32>(inline.always(stopSlotOf(start, end - start, hash)), 8) == 0);
  }
  return kept;
}

/** listByWords for the usual case, in one loop. */
function listWordsAndPairs(count: i32): usize {
  if (count == 0) return features;
  const toEnds = ends - starts;
  const featureCount = size;
  const last = starts + (count << 2);
  let previous = hashWord(load<u32>(starts), load<u32>(ends) - load<u32>(starts));
  let to = features + 4;
  store<u32>(features, inline.always(indexOfPhrase(previous, featureCount)));
  for (let at = starts + 4; at < last; at += 4, to += 8) {
    const start = load<u32>(at);
    const hash = inline.always(hashWord(start, load<u32>(at + toEnds) - start));
    store<u32>(to, inline.always(indexOfPhrase(hash, featureCount)));
    store<u32>(to, inline.always(indexOfPhrase(inline.always(extendPhrase(previous, hash)), featureCount)), 4);
    previous = hash;
  }
  return to;
}

/** Lists the feature index of every n-gram, and gives the end of the list. */
function listByWords(count: i32): usize {
  const tokenStarts = starts,
    tokenEnds = ends,
    words = hashes,
    featureCount = size;
  let to = features;
  for (let token = 0; token < count; token++) {
    const start = load<u32>(tokenStarts + (token << 2));
    const hash = inline.always(hashWord(start, load<u32>(tokenEnds + (token << 2)) - start));
    store<u64>(words + (token << 3), hash);
    store<u32>(to + (token << 2), inline.always(indexOfPhrase(hash, featureCount)));
  }
  if (minN == 1) to += count << 2;
  for (let n = max(minN, 2); n <= maxN; n++) {
    for (let first = 0; first + n <= count; first++, to += 4) {
      const at = words + (first << 3);
      let phrase = inline.always(extendPhrase(load<u64>(at), load<u64>(at, 8)));
      for (let word = 2; word < n; word++) phrase = inline.always(extendPhrase(phrase, load<u64>(at + (word << 3))));
      store<u32>(to, inline.always(indexOfPhrase(phrase, featureCount)));
    }
  }
  return to;
}

/** Lays the tokens end to end with single spaces, so that each n-gram is one run of bytes. */
function joinTokens(count: i32): void {
  let to = joined;
  for (let token = 0; token < count; token++) {
    const start = load<u32>(starts + (token << 2));
    const length = load<u32>(ends + (token << 2)) - start;
    inline.always(copyLoosely(to, start, length));
    store<u32>(starts + (token << 2), <u32>to);
    store<u32>(ends + (token << 2), <u32>(to += length));
    store<u8>(to++, 32);
  }
}

function listByMurmur(count: i32): usize {
  if (maxN > 1) joinTokens(count);
  let to = features;
  for (let n = minN; n <= maxN; n++) {
    for (let first = 0; first + n <= count; first++, to += 4) {
      const start = load<u32>(starts + (first << 2));
      store<u32>(to, inline.always(murmurIndex(start, load<u32>(ends + ((first + n - 1) << 2)) - start, size)));
    }
  }
  return to;
}

/** Lists the features of the text that `span` points at, and gives the end of the list. */
function listFeatures(span: usize): usize {
  const start = <usize>load<u32>(span);
  const end = <usize>load<u32>(span, 4);
  let count = intoWords ? splitWords(start, end, starts, ends) : splitOnSpaces(start, end, starts, ends);
  if (stopSlots != 0) count = dropStopWords(count);
  return !hashByWords ? listByMurmur(count) : minN == 1 && maxN == 2 ? listWordsAndPairs(count) : listByWords(count);
}

/** Counts the listed features, leaves one of each in the list, and gives its new end. */
function countDistinct(end: usize): usize {
  let to = features;
  for (let at = to; at < end; at += 4) {
    const feature = load<u32>(at);
    const count = load<u32>(counts + (feature << 2));
    store<u32>(counts + (feature << 2), count + 1);
    store<u32>(to, feature);
    to += (<usize>(count == 0)) << 2;
  }
  return to;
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

/** Writes the margins of each of `count` texts, whose starts and ends lie in `spans`. */
export function scoreTexts(spans: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) {
    const end = listFeatures(spans + (row << 3));
    const isShort = (end - features) >> 2 <= COUNT_MASK;
    for (let margin = 0; margin < margins; margin++, out += 8) {
      const productTable = products + ((margin * size) << 3);
      store<f64>(out, isShort ? inline.always(marginOf(end, productTable, true)) : marginOf(end, productTable, false));
    }
  }
}

/** Puts the distinct features in [from, end) in order at `to`. */
function sortFeatures(from: usize, end: usize, to: usize): void {
  const bytes = end - from;
  if (bytes <= 1024) {
    // A feature's place is the number of smaller ones, which vectors count with no branch to mispredict.
    v128.store(end, i32x4.splat(i32.MAX_VALUE));
    for (let at = from; at < end; at += 4) {
      const feature = v128.load32_splat(at);
      let smaller = i32x4.splat(0);
      for (let other = from; other < end; other += 16)
        smaller = i32x4.sub(smaller, i32x4.lt_s(v128.load(other), feature));
      const place =
        i32x4.extract_lane(smaller, 0) +
        i32x4.extract_lane(smaller, 1) +
        i32x4.extract_lane(smaller, 2) +
        i32x4.extract_lane(smaller, 3);
      store<u32>(to + (place << 2), load<u32>(at));
    }
    return;
  }
  memory.copy(to, from, bytes);
  let gap: usize = 4;
  while (gap * 9 < bytes) gap = gap * 3 + 4;
  for (; gap > 0; gap = (gap - 4) / 3) {
    for (let at = to + gap; at < to + bytes; at += 4) {
      const feature = load<u32>(at);
      let hole = at;
      for (; hole >= to + gap && load<u32>(hole - gap) > feature; hole -= gap) store<u32>(hole, load<u32>(hole - gap));
      store<u32>(hole, feature);
    }
  }
}

/** Writes the sparse vector of each of `count` texts. A span that starts at 0 is a null text, and gets no values. */
export function vectorizeTexts(spans: usize, count: i32, offsets: usize, indices: usize, values: usize): void {
  let stored: usize = 0;
  store<u32>(offsets, 0);
  for (let row = 0; row < count; row++) {
    const end = load<u32>(spans + (row << 3)) == 0 ? features : countDistinct(listFeatures(spans + (row << 3)));
    sortFeatures(features, end, indices + (stored << 2));
    const first = stored;
    let squares: f64 = 0;
    for (const last = stored + ((end - features) >> 2); stored < last; stored++) {
      const feature = load<u32>(indices + (stored << 2));
      const weight =
        load<f64>(frequencies + (load<u32>(counts + (feature << 2)) << 3)) * load<f64>(scales + (feature << 3));
      store<u32>(counts + (feature << 2), 0);
      store<f64>(values + (stored << 3), weight);
      squares += weight * weight;
    }
    if (normalize && squares != 0) {
      for (let at = first; at < stored; at++)
        store<f64>(values + (at << 3), load<f64>(values + (at << 3)) / sqrt(squares));
    }
    store<u32>(offsets + (row << 2), <u32>stored, 4);
  }
}
