// The two ways to turn a term into a feature index. Saved models depend on both: they never change.
//
// "murmur3" is Spark's. "words" takes sixteen bytes a step, and hashes a phrase from the hashes of
// its space-separated words, so that a bigram costs one multiplication and no pass over bytes.

/** Sixteen set bytes, then sixteen clear ones: a load from 16 - n keeps the first n bytes of a vector. */
const KEEP = memory.data<i64>([-1, -1, 0, 0]);

function mixBlock(hash: u64, block: v128): u64 {
  const low = (hash ^ (<u64>i64x2.extract_lane(block, 0))) * 0x9e3779b97f4a7c15;
  const mixed = low + rotl<u64>(<u64>i64x2.extract_lane(block, 1) * 0xc2b2ae3d27d4eb4f, 31);
  return mixed ^ (mixed >> 32);
}

export function hashWord(p: usize, length: usize): u64 {
  let hash: u64 = 0x243f6a8885a308d3;
  for (; length > 16; p += 16, length -= 16) hash = inline.always(mixBlock(hash, v128.load(p)));
  return inline.always(mixBlock(hash, v128.and(v128.load(p), v128.load(KEEP + 16 - length))));
}

export function extendPhrase(phrase: u64, word: u64): u64 {
  return (rotl<u64>(phrase, 29) ^ word) * 0xd6e8feb86659fd93;
}

export function indexOfPhrase(phrase: u64, size: u32): u32 {
  return <u32>(((phrase >> 32) * <u64>size) >> 32);
}

function scramble(word: u32): u32 {
  return rotl<u32>(word * 0xcc9e2d51, 15) * 0x1b873593;
}

export function murmurIndex(p: usize, length: usize, size: u32): u32 {
  let hash: u32 = 42;
  for (const end = p + (length & ~3); p < end; p += 4) {
    hash = rotl<u32>(hash ^ inline.always(scramble(load<u32>(p))), 13) * 5 + 0xe6546b64;
  }
  hash ^= inline.always(scramble(load<u32>(p) & ((1 << (((<u32>length) & 3) << 3)) - 1))) ^ (<u32>length);
  hash = (hash ^ (hash >> 16)) * 0x85ebca6b;
  hash = (hash ^ (hash >> 13)) * 0xc2b2ae35;
  hash ^= hash >> 16;
  if ((size & (size - 1)) == 0) return hash & (size - 1);
  const remainder = <i32>hash % <i32>size;
  return remainder < 0 ? remainder + size : remainder;
}

/** The feature index of each of `count` terms, which lie in `bytes` between `offsets`. */
export function hashTerms(offsets: usize, bytes: usize, count: i32, byWords: bool, size: u32, indices: usize): void {
  for (let term = 0; term < count; term++) {
    let start = bytes + load<u32>(offsets + (term << 2));
    const end = bytes + load<u32>(offsets + (term << 2), 4);
    let index: u32;
    if (byWords) {
      const first = start;
      let phrase: u64 = 0;
      for (let p = start; p <= end; p++) {
        if (p < end && load<u8>(p) != 32) continue;
        phrase = start == first ? hashWord(start, p - start) : extendPhrase(phrase, hashWord(start, p - start));
        start = p + 1;
      }
      index = indexOfPhrase(phrase, size);
    } else index = murmurIndex(start, end - start, size);
    store<u32>(indices + (term << 2), index);
  }
}
