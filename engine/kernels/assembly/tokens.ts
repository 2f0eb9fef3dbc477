// Finds the tokens of one text, 64 bytes at a time, and lower-cases its ASCII letters in place.
// A text with other characters has been prepared by the caller; its high bytes count as letters.

function inRange(bytes: v128, first: i32, count: i32): v128 {
  return i8x16.lt_s(i8x16.add(bytes, i8x16.splat(<i8>(128 - first))), i8x16.splat(<i8>(count - 128)));
}

function lowerAt(p: usize): v128 {
  const bytes = v128.load(p);
  const lowered = v128.or(bytes, v128.and(inline.always(inRange(bytes, 65, 26)), i8x16.splat(32)));
  v128.store(p, lowered);
  return lowered;
}

function letters(bytes: v128): u64 {
  return <u64>(
    i8x16.bitmask(v128.or(v128.or(inline.always(inRange(bytes, 97, 26)), inline.always(inRange(bytes, 48, 10))), bytes))
  );
}

function marks(bytes: v128): u64 {
  return <u64>i8x16.bitmask(v128.or(i8x16.eq(bytes, i8x16.splat(33)), i8x16.eq(bytes, i8x16.splat(63))));
}

function apostrophes(bytes: v128): u64 {
  return <u64>i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(39)));
}

function spaces(bytes: v128): u64 {
  return <u64>i8x16.bitmask(v128.or(i8x16.eq(bytes, i8x16.splat(32)), inline.always(inRange(bytes, 9, 5))));
}

function firstBits(count: usize): u64 {
  return select<u64>(-1, ((<u64>1) << count) - 1, count >= 64);
}

/** Appends `base` plus the place of each set bit. It writes in groups of eight, which spares branches. */
function putPlaces(bits: u64, base: usize, to: usize): usize {
  const end = to + ((<usize>popcnt(bits)) << 2);
  do {
    store<u32>(to, <u32>base + <u32>ctz(bits));
    store<u32>(to, <u32>base + <u32>ctz((bits &= bits - 1)), 4);
    store<u32>(to, <u32>base + <u32>ctz((bits &= bits - 1)), 8);
    store<u32>(to, <u32>base + <u32>ctz((bits &= bits - 1)), 12);
    store<u32>(to, <u32>base + <u32>ctz((bits &= bits - 1)), 16);
    store<u32>(to, <u32>base + <u32>ctz((bits &= bits - 1)), 20);
    store<u32>(to, <u32>base + <u32>ctz((bits &= bits - 1)), 24);
    store<u32>(to, <u32>base + <u32>ctz((bits &= bits - 1)), 28);
    bits &= bits - 1;
    to += 32;
  } while (bits != 0);
  return end;
}

/** Tokens are runs of letters and digits, with the apostrophes between two of them, and runs of ! and ?. */
export function splitWords(p: usize, end: usize, starts: usize, ends: usize): i32 {
  const first = starts;
  let letterBefore: u64 = 0;
  let wordBefore: u64 = 0;
  let markBefore: u64 = 0;
  for (; p <= end; p += 64) {
    const a = inline.always(lowerAt(p));
    const b = inline.always(lowerAt(p + 16));
    const c = inline.always(lowerAt(p + 32));
    const d = inline.always(lowerAt(p + 48));
    const inside = inline.always(firstBits(end - p));
    const letter =
      inside &
      (inline.always(letters(a)) |
        (inline.always(letters(b)) << 16) |
        (inline.always(letters(c)) << 32) |
        (inline.always(letters(d)) << 48));
    const mark =
      inside &
      (inline.always(marks(a)) |
        (inline.always(marks(b)) << 16) |
        (inline.always(marks(c)) << 32) |
        (inline.always(marks(d)) << 48));
    const apostrophe =
      inline.always(apostrophes(a)) |
      (inline.always(apostrophes(b)) << 16) |
      (inline.always(apostrophes(c)) << 32) |
      (inline.always(apostrophes(d)) << 48);
    let letterAfter: u64 = 0;
    if (<i64>apostrophe < 0 && p + 64 < end) letterAfter = letters(lowerAt(p + 64)) << 63;
    const word = letter | (apostrophe & ((letter << 1) | letterBefore) & ((letter >> 1) | letterAfter));
    const afterWord = (word << 1) | wordBefore;
    const afterMark = (mark << 1) | markBefore;
    starts = inline.always(putPlaces((word & ~afterWord) | (mark & ~afterMark), p, starts));
    ends = inline.always(putPlaces((~word & afterWord) | (~mark & afterMark), p, ends));
    letterBefore = letter >> 63;
    wordBefore = word >> 63;
    markBefore = mark >> 63;
  }
  return <i32>((starts - first) >> 2);
}

/** Spark's Tokenizer: each white-space byte ends a token, and empty tokens at the end are dropped. */
export function splitOnSpaces(start: usize, end: usize, starts: usize, ends: usize): i32 {
  let to = ends;
  for (let p = start; p < end; p += 64) {
    const low =
      inline.always(spaces(inline.always(lowerAt(p)))) | (inline.always(spaces(inline.always(lowerAt(p + 16)))) << 16);
    const high =
      inline.always(spaces(inline.always(lowerAt(p + 32)))) |
      (inline.always(spaces(inline.always(lowerAt(p + 48)))) << 16);
    to = inline.always(putPlaces((low | (high << 32)) & inline.always(firstBits(end - p)), p, to));
  }
  store<u32>(to, <u32>end);
  let size = to - ends + 4;
  store<u32>(starts, <u32>start);
  for (let at: usize = 0; at < size; at += 16)
    v128.store(starts + at, i32x4.add(v128.load(ends + at), i32x4.splat(1)), 4);
  while (end > start && size > 0 && load<u32>(starts + size - 4) == load<u32>(ends + size - 4)) size -= 4;
  return <i32>(size >> 2);
}

/** The first byte in [p, end) that is not ASCII, or `end`. */
export function findNonAscii(p: usize, end: usize): usize {
  while (
    p + 64 <= end &&
    i8x16.bitmask(v128.or(v128.or(v128.load(p), v128.load(p, 16)), v128.or(v128.load(p, 32), v128.load(p, 48)))) == 0
  )
    p += 64;
  for (; p < end; p += 16) {
    const high = i8x16.bitmask(v128.load(p));
    if (high != 0) return min<usize>(p + ctz(high), end);
  }
  return end;
}
