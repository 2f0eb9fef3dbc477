// Cuts texts at a class of ASCII characters, and makes a dictionary of any pieces of text.
import { copyLoosely, sameBytes } from "./bytes";
import { hashWord } from "./hash";

export function lowerAscii(p: usize, end: usize): void {
  for (; p < end; p += 16) {
    const bytes = v128.load(p);
    const capitals = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(65)), i8x16.splat(26));
    v128.store(p, v128.or(bytes, v128.and(capitals, i8x16.splat(32))));
  }
}

function membersAt(p: usize, members: v128): u64 {
  const bytes = v128.load(p);
  const bits = i8x16.swizzle(i8x16(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0), i8x16.shr_u(bytes, 4));
  const found = v128.and(i8x16.swizzle(members, v128.and(bytes, i8x16.splat(15))), bits);
  return <u64>(i8x16.bitmask(i8x16.eq(found, i8x16.splat(0))) ^ 0xffff);
}

/**
 * Writes the start and the end of every piece of `count` texts, and for each text how many pieces there are so far.
 * A span is two addresses, of which the first is 0 for a null. The character c is a separator when byte c % 16 of
 * `separators` has bit c / 16. `inRuns` makes one separator of neighbours. Gives the number of pieces.
 */
export function cutTexts(
  spans: usize,
  count: i32,
  separators: usize,
  inRuns: bool,
  starts: usize,
  ends: usize,
  offsets: usize,
): i32 {
  const members = v128.load(separators);
  const first = starts;
  const joining: u64 = inRuns ? -1 : 0;
  store<u32>(offsets, 0);
  for (let row = 0; row < count; row++, spans += 8) {
    let p = <usize>load<u32>(spans);
    const end = <usize>load<u32>(spans, 4);
    if (p != 0) {
      store<u32>(starts, <u32>p);
      starts += 4;
      for (let carry: u64 = 0; p <= end; p += 64) {
        const here =
          select<u64>(-1, ((<u64>1) << (end - p)) - 1, end - p >= 64) &
          (inline.always(membersAt(p, members)) |
            (inline.always(membersAt(p + 16, members)) << 16) |
            (inline.always(membersAt(p + 32, members)) << 32) |
            (inline.always(membersAt(p + 48, members)) << 48));
        const behind = (here << 1) | carry;
        carry = here >> 63;
        const within = here & behind & joining;
        for (let bits = here ^ within; bits != 0; bits &= bits - 1, ends += 4)
          store<u32>(ends, <u32>p + <u32>ctz(bits));
        for (let bits = behind ^ within; bits != 0; bits &= bits - 1, starts += 4)
          store<u32>(starts, <u32>p + <u32>ctz(bits));
      }
      store<u32>(ends, <u32>end);
      ends += 4;
    }
    store<u32>(offsets + (row << 2), <u32>((starts - first) >> 2), 4);
  }
  return <i32>((starts - first) >> 2);
}

const HEAD_BYTES: usize = 11;
/** Sixteen set bytes, then sixteen clear ones: a load from 16 - n keeps the first n bytes of a vector. */
const KEEP = memory.data<i64>([-1, -1, 0, 0]);

/** The first bytes of a piece, and then its length, which is the same for all that are longer. */
function headOf(p: usize, length: usize): v128 {
  const bytes = v128.and(v128.load(p), v128.load(KEEP + 16 - min<usize>(length, HEAD_BYTES)));
  return i8x16.replace_lane(bytes, 11, <i8>min<usize>(length, HEAD_BYTES + 1));
}

function isEntry(offsets: usize, bytes: usize, entry: i32, p: usize, length: usize): bool {
  const start = <usize>load<u32>(offsets + ((entry - 1) << 2));
  return load<u32>(offsets + (entry << 2)) - start == length && inline.always(sameBytes(bytes + start, p, length));
}

/** The caller fills this in, and zeroes the slots of an empty one. */
@unmanaged
class Dictionary {
  /**
   * A slot has 16 bytes: the head of an entry, and then its code plus 1, or 0 when the slot is empty. Most look-ups so
   * read nothing else. Once half of the slots are taken, a new piece gets an entry each time.
   */
  slots: usize;
  slotBits: i32;
  /** The entries lie end to end in `bytes`, between `offsets`. */
  offsets: usize;
  bytes: usize;
  entries: i32;
  maxEntries: i32;
  maxBytes: usize;
}

/**
 * Writes the code of each piece, whose `starts` and `ends` count from `base`, and adds the entries that this takes.
 * Gives the number of entries, or -1 when they do not fit.
 */
export function codePieces(address: usize, base: usize, starts: usize, ends: usize, count: i32, codes: usize): i32 {
  const dictionary = changetype<Dictionary>(address);
  const slots = dictionary.slots;
  const slotBits = dictionary.slotBits;
  const offsets = dictionary.offsets;
  const bytes = dictionary.bytes;
  const mask = ((<usize>1) << slotBits) - 1;
  store<u32>(offsets, 0);
  for (let at: usize = 0; at < (<usize>count) << 2; at += 4) {
    const start = base + load<u32>(starts + at);
    const length = base + load<u32>(ends + at) - start;
    const head = inline.always(headOf(start, length));
    let hash = <u64>i64x2.extract_lane(head, 0) + <u64>i64x2.extract_lane(head, 1) * 0xc2b2ae3d27d4eb4f;
    if (length > HEAD_BYTES) hash = inline.always(hashWord(start, length));
    let slot = <usize>(((hash ^ (hash >> 29)) * 0x9e3779b97f4a7c15) >> (64 - slotBits));
    let entry: i32;
    for (; (entry = load<i32>(slots + (slot << 4), 12)) != 0; slot = (slot + 1) & mask) {
      if (i32x4.bitmask(i32x4.eq(v128.load(slots + (slot << 4)), head)) != 7) continue;
      if (length <= HEAD_BYTES || inline.always(isEntry(offsets, bytes, entry, start, length))) break;
    }
    if (entry == 0) {
      const used = <usize>load<u32>(offsets + (dictionary.entries << 2));
      if (dictionary.entries == dictionary.maxEntries || used + length > dictionary.maxBytes) return -1;
      inline.always(copyLoosely(bytes + used, start, length));
      entry = ++dictionary.entries;
      store<u32>(offsets + (entry << 2), <u32>(used + length));
      if (<usize>entry <= mask >> 1) v128.store(slots + (slot << 4), i32x4.replace_lane(head, 3, entry));
    }
    store<i32>(codes + at, entry - 1);
  }
  return dictionary.entries;
}
