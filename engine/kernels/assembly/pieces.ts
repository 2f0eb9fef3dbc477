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
        for (let bits = here ^ within; bits != 0; bits &= bits - 1, ends += 4) store<u32>(ends, <u32>p + <u32>ctz(bits));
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

/** The caller fills this in, and zeroes the slots of an empty one. */
@unmanaged
class Dictionary {
  /** A slot is the code of an entry plus 1, or 0. Once half of them are taken, a new piece gets an entry each time. */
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
    let slot = <usize>((inline.always(hashWord(start, length)) * 0x9e3779b97f4a7c15) >> (64 - slotBits));
    let entry: i32;
    for (; (entry = load<i32>(slots + (slot << 2))) != 0; slot = (slot + 1) & mask) {
      const known = <usize>load<u32>(offsets + ((entry - 1) << 2));
      if (load<u32>(offsets + (entry << 2)) - known == length && inline.always(sameBytes(bytes + known, start, length)))
        break;
    }
    if (entry == 0) {
      const used = <usize>load<u32>(offsets + (dictionary.entries << 2));
      if (dictionary.entries == dictionary.maxEntries || used + length > dictionary.maxBytes) return -1;
      inline.always(copyLoosely(bytes + used, start, length));
      entry = ++dictionary.entries;
      store<u32>(offsets + (entry << 2), <u32>(used + length));
      if (<usize>entry <= mask >> 1) store<i32>(slots + (slot << 2), entry);
    }
    store<i32>(codes + at, entry - 1);
  }
  return dictionary.entries;
}
