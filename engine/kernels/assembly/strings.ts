// Copies cells of CSV or JSON text into the buffers of a string column.
import { clearBit, copyLoosely, ESCAPED, isDigit, sameBytes } from "./bytes";
import { hashWord } from "./hash";

const MAX_ENTRIES = 1024;
const SLOTS = 4096;
const slots = memory.data(SLOTS * 2, 16);

/** Copies up to sixteen bytes that equal neither `a` nor `b`, and gives their number. */
function copyPlain(p: usize, end: usize, to: usize, a: v128, b: v128): usize {
  const bytes = v128.load(p);
  v128.store(to, bytes);
  return min<usize>(ctz(i8x16.bitmask(v128.or(i8x16.eq(bytes, a), i8x16.eq(bytes, b))) | 0x10000), end - p);
}

function unescapeCsv(p: usize, end: usize, to: usize, quote: i32, escape: i32): usize {
  const quotes = i8x16.splat(<i8>quote);
  const escapes = i8x16.splat(<i8>(escape < 0 ? quote : escape));
  while (p < end) {
    const plain = inline.always(copyPlain(p, end, to, quotes, escapes));
    if (plain == 16) {
      p += 16;
      to += 16;
      continue;
    }
    p += plain;
    to += plain;
    if (p == end) break;
    const next = <i32>load<u8>(p, 1);
    if (next == quote || next == escape) p++;
    store<u8>(to++, load<u8>(p++));
  }
  return to;
}

function hexAt(p: usize): u32 {
  let value: u32 = 0;
  for (let i: usize = 0; i < 4; i++) {
    const byte = <u32>load<u8>(p + i);
    value = (value << 4) | (isDigit(byte) ? byte - 48 : (byte | 32) - 87);
  }
  return value;
}

function putCodePoint(code: u32, to: usize): usize {
  const extra: u32 = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  store<u8>(to++, extra == 0 ? code : (0xff80 >> extra) | (code >> (6 * extra)));
  for (let left = extra; left > 0; left--) store<u8>(to++, 0x80 | ((code >> (6 * (left - 1))) & 63));
  return to;
}

/** A surrogate without its partner becomes U+FFFD. */
function unescapeJson(p: usize, end: usize, to: usize): usize {
  while (p < end) {
    const plain = inline.always(copyPlain(p, end, to, i8x16.splat(92), i8x16.splat(92)));
    p += plain;
    to += plain;
    if (p == end || plain == 16) continue;
    let code = <u32>load<u8>(p, 1);
    p += 2;
    if (code == 117) {
      code = hexAt(p);
      p += 4;
      if (code >> 10 == 0x36 && p < end && load<u16>(p) == 0x755c && hexAt(p + 2) >> 10 == 0x37) {
        code = 0x10000 + ((code & 1023) << 10) + (hexAt(p + 2) & 1023);
        p += 6;
      } else if (code >> 11 == 0x1b) code = 0xfffd;
    } else code = code == 110 ? 10 : code == 116 ? 9 : code == 114 ? 13 : code == 98 ? 8 : code == 102 ? 12 : code;
    to = putCodePoint(code, to);
  }
  return to;
}

/** Copies one cell and gives the end of the copy. A negative `quote` means JSON's escapes. */
export function copyCell(start: usize, flaggedEnd: u32, to: usize, quote: i32, escape: i32): usize {
  const end = <usize>(flaggedEnd & ~ESCAPED);
  if (flaggedEnd & ESCAPED)
    return quote < 0 ? unescapeJson(start, end, to) : unescapeCsv(start, end, to, quote, escape);
  inline.always(copyLoosely(to, start, end - start));
  return to + end - start;
}

/** Cells are `stride` bytes apart. `validity` starts out all set. */
export function extractStrings(
  cells: usize,
  stride: usize,
  count: i32,
  quote: i32,
  escape: i32,
  offsets: usize,
  bytes: usize,
  validity: usize,
): void {
  let to = bytes;
  store<u32>(offsets, 0);
  for (let row = 0; row < count; row++, cells += stride) {
    const start = <usize>load<u32>(cells);
    if (start == 0) clearBit(validity, row);
    else to = inline.always(copyCell(start, load<u32>(cells, 4), to, quote, escape));
    store<u32>(offsets + (row << 2), <u32>(to - bytes), 4);
  }
}

/** As extractStrings, with each distinct value stored once. Gives their number, or -1 past `maxEntries`. */
export function extractDictionary(
  cells: usize,
  stride: usize,
  count: i32,
  quote: i32,
  escape: i32,
  offsets: usize,
  bytes: usize,
  validity: usize,
  codes: usize,
  maxEntries: i32,
): i32 {
  memory.fill(slots, 0, SLOTS * 2);
  let to = bytes;
  let entries = 0;
  store<u32>(offsets, 0);
  for (let row = 0; row < count; row++, cells += stride) {
    let start = <usize>load<u32>(cells);
    let entry = 1;
    if (start == 0) clearBit(validity, row);
    else {
      const flaggedEnd = load<u32>(cells, 4);
      let length = <usize>flaggedEnd - start;
      if (flaggedEnd & ESCAPED) {
        length = copyCell(start, flaggedEnd, to, quote, escape) - to;
        start = to;
      }
      let slot = <usize>((inline.always(hashWord(start, length)) * 0x9e3779b97f4a7c15) >> 52);
      for (; (entry = load<u16>(slots + (slot << 1))) != 0; slot = (slot + 1) & (SLOTS - 1)) {
        const known = <usize>load<u32>(offsets + ((entry - 1) << 2));
        if (
          load<u32>(offsets + (entry << 2)) - known == length &&
          inline.always(sameBytes(bytes + known, start, length))
        )
          break;
      }
      if (entry == 0) {
        if (entries == min(maxEntries, MAX_ENTRIES)) return -1;
        memory.copy(to, start, length);
        to += length;
        store<u16>(slots + (slot << 1), (entry = ++entries));
        store<u32>(offsets + (entry << 2), <u32>(to - bytes));
      }
    }
    store<i32>(codes + (row << 2), entry - 1);
  }
  return entries;
}
