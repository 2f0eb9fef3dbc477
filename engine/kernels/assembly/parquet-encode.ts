// Encodes the levels and values of Parquet pages. Unless it says otherwise, a function gives the end of its output.
import { copyLoosely, sameBytes } from "./bytes";
import { hashWord } from "./hash";
import { putVarint, putZigzag } from "./varint";

/** So many that the header of a bit-packed run takes one byte, which is all that some readers expect. */
const MAX_GROUPS: u32 = 63;
const DELTA_BLOCK: u32 = 128;
const MINIBLOCK: u32 = 32;
const deltas = memory.data(DELTA_BLOCK * 8, 16);

/** The level or code of `size` bytes, one or two, at `p`. */
function smallAt(p: usize, size: u32): u32 {
  return (<u32>load<u16>(p)) & ((1 << (size << 3)) - 1);
}

/** Packs levels or codes into `width` bits each, and pads them with zeros to a multiple of eight. */
export function packBits(p: usize, count: u32, size: u32, width: u32, to: usize): usize {
  const end = to + ((count + 7) >> 3) * width;
  let pending: u64 = 0;
  let bits: u32 = 0;
  for (const last = p + count * size; p < last; p += size) {
    pending |= (<u64>inline.always(smallAt(p, size))) << bits;
    bits += width;
    store<u64>(to, pending);
    to += bits >> 3;
    pending >>= bits & ~7;
    bits &= 7;
  }
  store<u64>(to, pending);
  v128.store(to, i8x16.splat(0), 8);
  return end;
}

/** One bit for each of the sixteen bytes at `p` that differs from the same byte of the next value. */
function changesAt(p: usize, size: u32): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(p), v128.load(p + size))) ^ 0xffff;
}

/** The hybrid of repeated and bit-packed runs. It takes at most `count * size + count / 8 + 32` bytes. */
export function packRuns(p: usize, count: u32, size: u32, width: u32, to: usize): usize {
  const end = p + count * size;
  while (p < end) {
    let stop = p;
    if (inline.always(changesAt(p, size)) == 0 && p + 16 < end) {
      while (stop + 16 < end && inline.always(changesAt(stop, size)) == 0) stop += 16;
      while (stop < end && smallAt(stop, size) == smallAt(p, size)) stop += size;
      to = putVarint((<u64>((stop - p) / size)) << 1, to);
      store<u16>(to, smallAt(p, size));
      to += (width + 7) >> 3;
    } else {
      let groups: u32 = 0;
      do stop += size << 3;
      while (++groups < MAX_GROUPS && stop < end && inline.always(changesAt(stop, size)) != 0);
      store<u8>(to, (groups << 1) | 1);
      to = packBits(p, <u32>(min(stop, end) - p) / size, size, width, to + 1);
    }
    p = stop;
  }
  return to;
}

/** The signed integer in the low `size` bytes of `value`. */
function narrowed(value: i64, size: u32): i64 {
  const spare = <i64>(64 - (size << 3));
  return (value << spare) >> spare;
}

function packMiniblock(p: usize, least: i64, width: u32, to: usize): usize {
  let pending: u64 = 0;
  let bits: u32 = 0;
  for (const end = p + (MINIBLOCK << 3); p < end; p += 8) {
    const value = <u64>(load<i64>(p) - least);
    pending |= value << bits;
    if ((bits += width) < 64) continue;
    store<u64>(to, pending);
    to += 8;
    bits -= 64;
    pending = bits == 0 ? 0 : value >> (width - bits);
  }
  store<u64>(to, pending);
  return to + (bits >> 3);
}

/** DELTA_BINARY_PACKED, of values of `size` bytes. It takes at most `(count + 128) * (size + 1)` bytes. */
export function packDeltas(p: usize, count: u32, size: u32, to: usize): usize {
  to = putVarint(count, putVarint(DELTA_BLOCK / MINIBLOCK, putVarint(DELTA_BLOCK, to)));
  to = putZigzag(count > 0 ? narrowed(load<i64>(p), size) : 0, to);
  for (let done: u32 = 1; done < count; done += DELTA_BLOCK) {
    const length = min(DELTA_BLOCK, count - done);
    let least = i64.MAX_VALUE;
    for (let i: u32 = 0; i < length; i++, p += size) {
      const delta = inline.always(narrowed(load<i64>(p + size) - load<i64>(p), size));
      store<i64>(deltas + (i << 3), delta);
      least = min(least, delta);
    }
    for (let i = length; i < DELTA_BLOCK; i++) store<i64>(deltas + (i << 3), least);
    const widths = putZigzag(least, to);
    store<u32>(widths, 0);
    to = widths + 4;
    for (let first: u32 = 0; first < length; first += MINIBLOCK) {
      const start = deltas + (first << 3);
      let any: i64 = 0;
      for (let at = start; at < start + (MINIBLOCK << 3); at += 8) any |= load<i64>(at) - least;
      const width = 64 - <u32>clz(any);
      store<u8>(widths + first / MINIBLOCK, width);
      if (width > 0) to = packMiniblock(start, least, width, to);
    }
  }
  return to;
}

/** Plain byte arrays: each of those that lie end to end at `p`, behind its length. */
export function joinByteArrays(p: usize, lengths: usize, count: u32, to: usize): usize {
  for (const end = lengths + (count << 2); lengths < end; lengths += 4) {
    const length = load<u32>(lengths);
    store<u32>(to, length);
    inline.always(copyLoosely(to + 4, p, length));
    p += length;
    to += 4 + length;
  }
  return to;
}

/**
 * Adds plain values of `size` bytes, or byte arrays if that is 0, to a dictionary that has `entries` so far, and
 * writes their codes in two bytes each. It gives the new number of entries, or -1 past either limit.
 *
 * `slots` has 65,536 places of two bytes, and `starts` says where each entry lies in `dictionary`. At first the
 * slots and the first start are 0.
 */
export function codeValues(
  p: usize,
  count: u32,
  size: u32,
  slots: usize,
  starts: usize,
  dictionary: usize,
  entries: i32,
  maxEntries: i32,
  maxBytes: u32,
  codes: usize,
): i32 {
  for (const end = codes + (count << 1); codes < end; codes += 2) {
    const length: u32 = size == 0 ? 4 + load<u32>(p) : size;
    let slot = <usize>((inline.always(hashWord(p, length)) * 0x9e3779b97f4a7c15) >> 48);
    let entry: i32;
    // A byte array starts with its length, so entries of another length differ.
    while ((entry = load<u16>(slots + (slot << 1))) != 0) {
      if (inline.always(sameBytes(dictionary + load<u32>(starts + ((entry - 1) << 2)), p, length))) break;
      slot = (slot + 1) & 0xffff;
    }
    if (entry == 0) {
      const used = load<u32>(starts + (entries << 2));
      if (entries == maxEntries || length > maxBytes - used) return -1;
      inline.always(copyLoosely(dictionary + used, p, length));
      store<u16>(slots + (slot << 1), (entry = ++entries));
      store<u32>(starts + (entry << 2), used + length);
    }
    store<u16>(codes, entry - 1);
    p += length;
  }
  return entries;
}

/** Writes the least and the greatest of `count` numbers, eight bytes apart. False if one of them is NaN. */
export function findBounds(p: usize, count: u32, size: u32, isFloating: bool, to: usize): bool {
  const end = p + count * size;
  if (!isFloating) {
    let least = i64.MAX_VALUE;
    let greatest = i64.MIN_VALUE;
    for (; p < end; p += size) {
      const value = inline.always(narrowed(load<i64>(p), size));
      least = min(least, value);
      greatest = max(greatest, value);
    }
    store<i64>(to, least);
    store<i64>(to, greatest, 8);
    return true;
  }
  let low: f64 = Infinity;
  let high: f64 = -Infinity;
  for (; p < end; p += size) {
    const value = size == 4 ? <f64>load<f32>(p) : load<f64>(p);
    if (value != value) return false;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  // The format asks for bounds that hold both zeros.
  if (low == 0) low = -0.0;
  if (high == 0) high = 0;
  store<u64>(to, size == 4 ? <u64>reinterpret<u32>(<f32>low) : reinterpret<u64>(low));
  store<u64>(to, size == 4 ? <u64>reinterpret<u32>(<f32>high) : reinterpret<u64>(high), 8);
  return true;
}
