// Decodes the common encodings of Parquet pages. A page may be damaged: each function checks what it reads
// against `end`, writes no more than `count` values, and says when the page is not valid.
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

/** The hybrid of repeated and bit-packed runs, as words. Each must be below `bound`. */
export function unpackRuns(p: usize, end: usize, width: u32, count: u32, bound: u32, to: usize): bool {
  if (width > 32) return false;
  const mask = ((<u64>1) << width) - 1;
  while (count > 0) {
    seekVarint(p);
    const header = readVarint();
    p = afterVarint();
    if (p > end || header >> 32 != 0) return false;
    const length = <u32>min<u64>(header & 1 ? (header >> 1) << 3 : header >> 1, count);
    const stop = to + (length << 2);
    let greatest: u32 = 0;
    if (header & 1) {
      const bytes = (length * width + 7) >> 3;
      if (bytes > end - p) return false;
      for (let bit: u32 = 0; to < stop; to += 4, bit += width) {
        const value = <u32>inline.always(bitsAt(p, bit, mask));
        greatest = max(greatest, value);
        store<u32>(to, value);
      }
      p += bytes;
    } else {
      const bytes = (width + 7) >> 3;
      if (bytes > end - p) return false;
      greatest = <u32>bitsAt(p, 0, ((<u64>1) << (bytes << 3)) - 1);
      for (const values = i32x4.splat(greatest); to < stop; to += 16) v128.store(to, values);
      p += bytes;
    }
    if (greatest >= bound) return false;
    to = stop;
    count -= length;
  }
  return true;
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

/** One miniblock of deltas, added up from `value` on. It gives the last sum. */
function addDeltas(p: usize, width: u32, least: i64, value: i64, size: usize, to: usize, stop: usize): i64 {
  const mask = width == 64 ? u64.MAX_VALUE : ((<u64>1) << width) - 1;
  // Values of four bytes are stored as eight too, and the next one overwrites the surplus.
  if (width <= 56) {
    for (let bit: u32 = 0; to < stop; to += size, bit += width)
      store<i64>(to, (value += least + <i64>inline.always(bitsAt(p, bit, mask))));
    return value;
  }
  for (let bit: u32 = 0; to < stop; to += size, bit += width) {
    const delta = bitsAt(p, bit, 0xffffffff) | (bitsAt(p, bit + 32, mask >> 32) << 32);
    store<i64>(to, (value += least + <i64>delta));
  }
  return value;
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
      value = inline.always(addDeltas(p, width, least, value, size, to, to + length * size));
      p += bytes;
      to += length * size;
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
