// Sorts the features of one text, which are below 2^22.

/** A short list is sorted by keys that have each feature's place in these low bits, so that no two are equal. */
const PLACE_BITS = 7;

function putFour(keys: v128, ranks: v128, to: usize): void {
  const places = i32x4.add(i32x4.shl(ranks, 2), i32x4.splat(<i32>to));
  const sorted = i32x4.shr_u(keys, PLACE_BITS);
  v128.store32_lane(i32x4.extract_lane(places, 0), sorted, 0);
  v128.store32_lane(i32x4.extract_lane(places, 1), sorted, 1);
  v128.store32_lane(i32x4.extract_lane(places, 2), sorted, 2);
  v128.store32_lane(i32x4.extract_lane(places, 3), sorted, 3);
}

/** A key's rank is the number of smaller ones, which vectors count with no branch to mispredict. */
function sortByRanks(from: usize, end: usize, to: usize): void {
  let places = i32x4(0, 1, 2, 3);
  for (let at = from; at < end; at += 16, places = i32x4.add(places, i32x4.splat(4)))
    v128.store(at, v128.or(i32x4.shl(v128.load(at), PLACE_BITS), places));
  // What fills the last group ranks just past the end.
  const greatest = i32x4.splat(i32.MAX_VALUE);
  v128.store(end, greatest);
  v128.store(end, greatest, 16);
  v128.store(end, greatest, 32);
  v128.store(end, greatest, 48);
  for (let at = from; at < end; at += 64) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    let belowA = i32x4.splat(0);
    let belowB = belowA;
    let belowC = belowA;
    let belowD = belowA;
    for (let other = from; other < end; other += 4) {
      const key = v128.load32_splat(other);
      belowA = i32x4.sub(belowA, i32x4.gt_s(a, key));
      belowB = i32x4.sub(belowB, i32x4.gt_s(b, key));
      belowC = i32x4.sub(belowC, i32x4.gt_s(c, key));
      belowD = i32x4.sub(belowD, i32x4.gt_s(d, key));
    }
    inline.always(putFour(a, belowA, to));
    inline.always(putFour(b, belowB, to));
    inline.always(putFour(c, belowC, to));
    inline.always(putFour(d, belowD, to));
  }
}

/** Sorts by one byte of the features, from `shift` up, and keeps the order of those that share it. */
function sortByByte(from: usize, to: usize, bytes: usize, shift: u32): void {
  const next = memory.data(1024, 16);
  memory.fill(next, 0, 1024);
  for (let at = from; at < from + bytes; at += 4) {
    const cell = next + (((load<u32>(at) >> shift) & 255) << 2);
    store<u32>(cell, load<u32>(cell) + 4);
  }
  for (let cell = next, start = to; cell < next + 1024; cell += 4) {
    const size = load<u32>(cell);
    store<u32>(cell, <u32>start);
    start += size;
  }
  for (let at = from; at < from + bytes; at += 4) {
    const feature = load<u32>(at);
    const cell = next + (((feature >> shift) & 255) << 2);
    const place = load<u32>(cell);
    store<u32>(cell, place + 4);
    store<u32>(place, feature);
  }
}

/** Puts the features in [from, end) in order at `to`, repeats included, and leaves nothing of use at `from`. */
export function sortFeatures(from: usize, end: usize, to: usize): void {
  const bytes = end - from;
  if (bytes <= 4 << PLACE_BITS) return sortByRanks(from, end, to);
  sortByByte(from, to, bytes, 0);
  sortByByte(to, from, bytes, 8);
  sortByByte(from, to, bytes, 16);
}
