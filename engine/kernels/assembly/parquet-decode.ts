// Decodes the common encodings of Parquet pages. A page may be damaged: each function checks what it reads
// against `end`, writes for `count` values and no further than the slack behind them, and says when the page is not valid.
import { copyLoosely } from "./bytes";
import { afterVarint, readVarint, readZigzag, seekVarint } from "./varint";

const MAX_DELTA_BLOCK: u64 = 1 << 20;

/** The `width` bits from bit `bit` of `p` on, under their `mask`. It serves for widths up to 56. */
function bitsAt(p: usize, bit: u32, mask: u64): u64 {
  return (load<u64>(p + (bit >> 3)) >> (<u64>(bit & 7))) & mask;
}

function isSet(bitmap: usize, row: u32): bool {
  return (((<u32>load<u8>(bitmap + (row >> 3))) >> (row & 7)) & 1) != 0;
}

/** Writes the two lowest values of `bits`, and gives what is left. */
function putTwo(bits: u64, width: u64, mask: u64, to: usize): u64 {
  store<u32>(to, <u32>(bits & mask));
  store<u32>(to, <u32>((bits >> width) & mask), 4);
  return bits >> (width << 1);
}

/** Unpacks bits into the words of [to, stop), and may write seven more. */
function unpackWords(p: usize, width: u32, to: usize, stop: usize): void {
  const mask = ((<u64>1) << width) - 1;
  if (width > 8) {
    for (let bit: u32 = 0; to < stop; to += 4, bit += width) store<u32>(to, <u32>inline.always(bitsAt(p, bit, mask)));
    return;
  }
  // Eight values fill whole bytes, and here take one load.
  for (; to < stop; to += 32, p += width) {
    let bits = inline.always(putTwo(load<u64>(p), width, mask, to));
    bits = inline.always(putTwo(bits, width, mask, to + 8));
    bits = inline.always(putTwo(bits, width, mask, to + 16));
    inline.always(putTwo(bits, width, mask, to + 24));
  }
}

/** Whether the words of [p, end) are all below `bound`. It overwrites the next four. */
function allBelow(p: usize, end: usize, bound: u32): bool {
  let greatest = i32x4.splat(0);
  v128.store(end, greatest);
  for (; p < end; p += 16) greatest = i32x4.max_u(greatest, v128.load(p));
  return i32x4.all_true(i32x4.lt_u(greatest, i32x4.splat(bound)));
}

/** The hybrid of repeated and bit-packed runs, as words. Each must be below `bound`. */
export function unpackRuns(p: usize, end: usize, width: u32, count: u32, bound: u32, to: usize): bool {
  if (width > 32) return false;
  const first = to;
  while (count > 0) {
    seekVarint(p);
    const header = readVarint();
    p = afterVarint();
    if (p > end || header >> 32 != 0) return false;
    const length = <u32>min<u64>(header & 1 ? (header >> 1) << 3 : header >> 1, count);
    const stop = to + (length << 2);
    const bytes = ((header & 1 ? length * width : width) + 7) >> 3;
    if (bytes > end - p) return false;
    if (header & 1) unpackWords(p, width, to, stop);
    else {
      const values = i32x4.splat(<u32>bitsAt(p, 0, ((<u64>1) << (bytes << 3)) - 1));
      for (; to < stop; to += 16) v128.store(to, values);
    }
    p += bytes;
    to = stop;
    count -= length;
  }
  return allBelow(first, to, bound);
}

/**
 * Reads definition levels of one bit, and gives the number of rows with a value, or -1. `validity` is written
 * only if some row has none. `scratch` has a word for each row.
 */
export function unpackValidity(p: usize, end: usize, rows: u32, scratch: usize, validity: usize): i32 {
  seekVarint(p);
  if (readVarint() == (<u64>rows) << 1 && afterVarint() < end && load<u8>(afterVarint()) == 1) return rows;
  if (!unpackRuns(p, end, 1, rows, 2, scratch)) return -1;
  memory.fill(scratch + (rows << 2), 0, 32);
  let present = 0;
  for (let row: u32 = 0; row < rows; row += 8, scratch += 32) {
    const bits = i16x8.bitmask(i16x8.neg(i16x8.narrow_i32x4_s(v128.load(scratch), v128.load(scratch, 16))));
    store<u8>(validity++, bits);
    present += popcnt(bits);
  }
  return present;
}

/** One miniblock of deltas between values of eight bytes, added up from `value` on. It gives the last sum. */
function addDeltas(p: usize, width: u32, least: i64, value: i64, to: usize, stop: usize): i64 {
  const mask = width == 64 ? u64.MAX_VALUE : ((<u64>1) << width) - 1;
  if (width <= 56) {
    for (let bit: u32 = 0; to < stop; to += 8, bit += width)
      store<i64>(to, (value += least + <i64>inline.always(bitsAt(p, bit, mask))));
    return value;
  }
  for (let bit: u32 = 0; to < stop; to += 8, bit += width) {
    const delta = bitsAt(p, bit, 0xffffffff) | (bitsAt(p, bit + 32, mask >> 32) << 32);
    store<i64>(to, (value += least + <i64>delta));
  }
  return value;
}

/** The same for values of four bytes, whose sums are made four at a time. It may write seven values too many. */
function addNarrowDeltas(p: usize, width: u32, least: i32, value: i32, to: usize, stop: usize): i32 {
  inline.always(unpackWords(p, width, to, stop));
  const leasts = i32x4.splat(least);
  for (let before = i32x4.splat(value); to < stop; to += 16) {
    let sums = i32x4.add(v128.load(to), leasts);
    sums = i32x4.add(sums, i64x2.shl(sums, 32));
    sums = i32x4.add(i32x4.add(sums, v128.shuffle<i32>(sums, i32x4.splat(0), 4, 4, 1, 1)), before);
    v128.store(to, sums);
    before = v128.shuffle<i32>(sums, sums, 3, 3, 3, 3);
  }
  return load<i32>(stop - 4);
}

/** DELTA_BINARY_PACKED, as values of `size` bytes. `count` is above 0. */
export function unpackDeltas(p: usize, end: usize, count: u32, size: u32, to: usize): bool {
  seekVarint(p);
  const block = readVarint();
  const miniblocks = readVarint();
  if (block == 0 || block > MAX_DELTA_BLOCK || miniblocks == 0 || miniblocks > block) return false;
  if (block % (miniblocks << 5) != 0 || readVarint() < <u64>count) return false;
  const each = <u32>(block / miniblocks);
  let value = readZigzag();
  store<i64>(to, value);
  to += size;
  p = afterVarint();
  for (count--; count > 0 && p <= end;) {
    seekVarint(p);
    const least = readZigzag();
    const widths = afterVarint();
    p = widths + <usize>miniblocks;
    for (let i: usize = 0; i < <usize>miniblocks && count > 0; i++) {
      if (p > end) return false;
      const width = <u32>load<u8>(widths + i);
      const length = min(each, count);
      const bytes = (length * width + 7) >> 3;
      if (width > size << 3 || bytes > end - p) return false;
      const stop = to + length * size;
      if (size == 8) value = addDeltas(p, width, least, value, to, stop);
      else value = addNarrowDeltas(p, width, <i32>least, <i32>value, to, stop);
      p += bytes;
      to = stop;
      count -= length;
    }
  }
  return p <= end;
}

/** The dictionary's entry of `size` bytes for each code. */
export function lookUpValues(codes: usize, count: u32, dictionary: usize, size: u32, to: usize): void {
  for (const end = codes + (count << 2); codes < end; codes += 4, to += size)
    store<u64>(to, load<u64>(dictionary + load<u32>(codes) * size));
}

/** Pages leave nulls out. This puts each value in its row, and 0 in the others. */
export function spreadValues(p: usize, validity: usize, rows: u32, size: u32, to: usize): void {
  for (let row: u32 = 0; row < rows; row++, to += size) {
    const isPresent = inline.always(isSet(validity, row));
    store<u64>(to, select<u64>(load<u64>(p), 0, isPresent));
    p += select<u32>(size, 0, isPresent);
  }
}

/**
 * Takes the lengths out from between plain byte arrays. `validity` is 0 when no row is null. With `isText`, no
 * value may start within a character, so that all are UTF-8 if their concatenation is.
 */
export function splitByteArrays(
  p: usize,
  end: usize,
  validity: usize,
  rows: u32,
  isText: bool,
  offsets: usize,
  bytes: usize,
): bool {
  let total: u32 = 0;
  store<u32>(offsets, 0);
  for (let row: u32 = 0; row < rows; row++) {
    if (validity == 0 || inline.always(isSet(validity, row))) {
      const length = load<u32>(p);
      if ((p += 4) > end || length > end - p) return false;
      if (load<u8>(p) >> 6 == 2 && isText && length > 0) return false;
      inline.always(copyLoosely(bytes + total, p, length));
      p += length;
      total += length;
    }
    store<u32>(offsets + (row << 2), total, 4);
  }
  return true;
}
