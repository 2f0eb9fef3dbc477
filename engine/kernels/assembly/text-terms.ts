// The first half of the fused text pipeline: from a text to its tokens, without stop words, and on to
// its n-grams, either as bytes or as a list of feature indices.
import { copyLoosely } from "./bytes";
import { extendPhrase, hashWord, indexOfPhrase, murmurIndex } from "./hash";
import { splitRuns } from "./runs";
import { numberOf, Table } from "./terms";
import { splitOnSpaces, splitWords } from "./tokens";

let intoWords = false;
let members: usize = 0;
let minLength: u32 = 1;
let lowerCase = true;
let stopWords: usize = 0;
let minN = 1;
let maxN = 1;
let hashByWords = false;
let vocabulary: usize = 0;
export let size: u32 = 0;

export let starts: usize = 0;
export let ends: usize = 0;
let hashes: usize = 0;
let joined: usize = 0;
export let features: usize = 0;

/** With a `memberTable`, tokens are those of splitRuns. `stopWordTable` is 0 or a table of terms. */
export function configureTerms(
  words: bool,
  memberTable: usize,
  shortest: u32,
  lowers: bool,
  stopWordTable: usize,
  smallestN: i32,
  largestN: i32,
): void {
  intoWords = words;
  members = memberTable;
  minLength = shortest;
  lowerCase = lowers;
  stopWords = stopWordTable;
  minN = smallestN;
  maxN = largestN;
}

/** A term's feature is its number in `vocabularyTable`, or its hash when that is 0. */
export function configureIndices(vocabularyTable: usize, byWords: bool, featureCount: u32): void {
  vocabulary = vocabularyTable;
  hashByWords = byWords;
  size = featureCount;
}

/** Room for one text: a word, a word and 8 bytes for each token, its bytes, and a word for each n-gram. */
export function setTermScratch(
  tokenStarts: usize,
  tokenEnds: usize,
  tokenHashes: usize,
  tokenBytes: usize,
  featureList: usize,
): void {
  starts = tokenStarts;
  ends = tokenEnds;
  hashes = tokenHashes;
  joined = tokenBytes;
  features = featureList;
}

/** The gaps are closed afterwards, since look-ups overlap only while no address depends on them. */
function dropStopWords(count: i32): i32 {
  const slots = changetype<Table>(stopWords).slots;
  const slotCount = changetype<Table>(stopWords).slotCount;
  const toEnds = ends - starts;
  let to = starts;
  for (let first = to, last = to + (count << 2); first < last; first += 256) {
    let kept: u64 = 0;
    for (let at = min(first + 256, last); at > first;) {
      const start = load<u32>((at -= 4));
      kept =
        (kept << 1) | (<u64>(inline.always(numberOf(slots, slotCount, start, load<u32>(at + toEnds) - start)) < 0));
    }
    for (; kept != 0; kept &= kept - 1, to += 4) {
      const at = first + ((<usize>ctz(kept)) << 2);
      store<u32>(to, load<u32>(at));
      store<u32>(to + toEnds, load<u32>(at + toEnds));
    }
  }
  return <i32>((to - starts) >> 2);
}

/** Finds the tokens of the text that `span` points at, stop words included, and gives their number. */
export function splitText(span: usize): i32 {
  const start = <usize>load<u32>(span);
  const end = <usize>load<u32>(span, 4);
  if (intoWords) return splitWords(start, end, starts, ends);
  if (members != 0) return splitRuns(start, end, members, minLength, lowerCase, starts, ends);
  return splitOnSpaces(start, end, starts, ends);
}

function findTokens(span: usize): i32 {
  const count = inline.always(splitText(span));
  return stopWords != 0 ? dropStopWords(count) : count;
}

function numberIn(table: usize, p: usize, length: usize): i32 {
  return numberOf(changetype<Table>(table).slots, changetype<Table>(table).slotCount, p, length);
}

/** The feature of a token that is a term by itself. A stop word, and a word that the vocabulary lacks, have -1. */
export function featureOfToken(p: usize, length: usize): i32 {
  if (stopWords != 0 && numberIn(stopWords, p, length) >= 0) return -1;
  if (vocabulary != 0) return numberIn(vocabulary, p, length);
  return hashByWords ? indexOfPhrase(hashWord(p, length), size) : murmurIndex(p, length, size);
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

function listByVocabulary(count: i32): usize {
  if (maxN > 1) joinTokens(count);
  const slots = changetype<Table>(vocabulary).slots;
  const slotCount = changetype<Table>(vocabulary).slotCount;
  let to = features;
  for (let n = minN; n <= maxN; n++) {
    const toEnds = ends - starts + ((n - 1) << 2);
    for (let at = starts, last = at + (max(count - n + 1, 0) << 2); at < last; at += 4) {
      const start = load<u32>(at);
      const feature = inline.always(numberOf(slots, slotCount, start, load<u32>(at + toEnds) - start));
      store<i32>(to, feature);
      to += (<usize>(feature >= 0)) << 2;
    }
  }
  return to;
}

/** Lists the features of the text that `span` points at, and gives the end of the list. */
export function listFeatures(span: usize): usize {
  const count = inline.always(findTokens(span));
  if (vocabulary != 0) return listByVocabulary(count);
  return !hashByWords ? listByMurmur(count) : minN == 1 && maxN == 2 ? listWordsAndPairs(count) : listByWords(count);
}

/**
 * Writes the terms of each of `count` texts as a list column: `rows` are the offsets of the lists, and `offsets`
 * those of the terms in `bytes`. A span that starts at 0 is a null text, and gets no terms.
 */
export function packTerms(spans: usize, count: i32, rows: usize, offsets: usize, bytes: usize): void {
  let to = offsets;
  let used: u32 = 0;
  store<u32>(rows, 0);
  store<u32>(offsets, 0);
  for (let row = 0; row < count; row++) {
    const tokens = load<u32>(spans + (row << 3)) == 0 ? 0 : findTokens(spans + (row << 3));
    if (maxN > 1) joinTokens(tokens);
    for (let n = minN; n <= maxN; n++) {
      const toEnds = ends - starts + ((n - 1) << 2);
      for (let at = starts, last = at + (max(tokens - n + 1, 0) << 2); at < last; at += 4) {
        const start = load<u32>(at);
        const length = load<u32>(at + toEnds) - start;
        inline.always(copyLoosely(bytes + used, start, length));
        store<u32>((to += 4), (used += length));
      }
    }
    store<u32>(rows + (row << 2), <u32>((to - offsets) >> 2), 4);
  }
}
