// Snappy's raw format: the length, then literals and copies of earlier bytes, each behind a tag.
import { copyLoosely } from "./bytes";
import { afterVarint, putVarint, readVarint, seekVarint } from "./varint";

/** Copies reach no further back than their block, so a place takes sixteen bits. */
const BLOCK: usize = 1 << 16;
const TABLE_BITS = 14;
const lastSeen = memory.data(2 << TABLE_BITS, 16);
/** A search for matches stops this far before the end of a block. */
const MARGIN: usize = 16;

/** False unless the `length` bytes at `p` are valid, and hold exactly `size` bytes. */
export function unpackSnappy(p: usize, length: usize, out: usize, size: usize): bool {
  const end = p + length;
  const full = out + size;
  seekVarint(p);
  if (readVarint() != <u64>size) return false;
  let to = out;
  for (p = afterVarint(); p < end;) {
    const tag = <u32>load<u8>(p);
    const word = load<u32>(p, 1);
    const kind = tag & 3;
    let count = <usize>(tag >> 2);
    if (kind == 0) {
      if (count >= 60) {
        p += count - 59;
        count = word & (u32.MAX_VALUE >> ((63 - <u32>count) << 3));
      }
      if (++p > end || count >= end - p || count >= full - to) return false;
      inline.always(copyLoosely(to, p, ++count));
      p += count;
    } else {
      count = select<usize>((count & 7) + 4, count + 1, kind == 1);
      const near = select<u32>(((tag >> 5) << 8) | (word & 255), word & 0xffff, kind == 1);
      const distance = <usize>select<u32>(word, near, kind == 3);
      p += 1 + kind + <u32>(kind == 3);
      if (distance - 1 >= to - out || count > full - to) return false;
      if (distance >= 16) inline.always(copyLoosely(to, to - distance, count));
      else if (distance >= 8)
        for (let i: usize = 0; i < count; i += 8) store<u64>(to + i, load<u64>(to + i - distance));
      else for (let i: usize = 0; i < count; i++) store<u8>(to + i, load<u8>(to + i - distance));
    }
    to += count;
  }
  return p == end && to == full;
}

function putLiteral(p: usize, length: usize, to: usize): usize {
  const last = <u32>length - 1;
  store<u32>(to, select<u32>(last << 2, (61 << 2) | (last << 8), last < 60));
  to += select<usize>(1, 3, last < 60);
  inline.always(copyLoosely(to, p, length));
  return to + length;
}

function putCopy(distance: u32, length: u32, to: usize): usize {
  // A long copy goes in pieces, of which the last must have four bytes.
  for (; length > 64; length -= 60, to += 3) store<u32>(to, 2 | (59 << 2) | (distance << 8));
  const isShort = (<u32>(length < 12)) & (<u32>(distance < 2048));
  const short = 1 | ((length - 4) << 2) | ((distance >> 8) << 5);
  store<u32>(to, select<u32>(short, 2 | ((length - 1) << 2), isShort) | (distance << 8));
  return to + 3 - isShort;
}

function slotOf(word: u32): usize {
  return lastSeen + (((word * 0x9e3779b1) >> (32 - TABLE_BITS)) << 1);
}

function packBlock(start: usize, end: usize, to: usize): usize {
  memory.fill(lastSeen, 0, 2 << TABLE_BITS);
  let literal = start;
  // Strides grow while nothing matches, so that random bytes cost little.
  for (let p = start + 1, misses: usize = 32; p + MARGIN < end;) {
    const word = load<u32>(p);
    const slot = inline.always(slotOf(word));
    const earlier = start + <usize>load<u16>(slot);
    store<u16>(slot, p - start);
    if (load<u32>(earlier) != word) {
      p += misses++ >> 5;
      continue;
    }
    if (p > literal) to = inline.always(putLiteral(literal, p - literal, to));
    let length: usize = 4;
    let differing: i32;
    do {
      differing = i8x16.bitmask(i8x16.eq(v128.load(earlier + length), v128.load(p + length))) ^ 0xffff;
      length += ctz(differing | 0x10000);
    } while (differing == 0 && p + length < end);
    length = min(length, end - p);
    to = inline.always(putCopy(<u32>(p - earlier), <u32>length, to));
    literal = p += length;
    store<u16>(inline.always(slotOf(load<u32>(p - 1))), p - 1 - start);
    misses = 32;
  }
  return literal < end ? putLiteral(literal, end - literal, to) : to;
}

/** Gives the end of its output, which takes at most `32 + length + length / 6` bytes. */
export function packSnappy(p: usize, length: usize, to: usize): usize {
  to = putVarint(<u64>length, to);
  for (const end = p + length; p < end; p += BLOCK) to = packBlock(p, min(p + BLOCK, end), to);
  return to;
}
