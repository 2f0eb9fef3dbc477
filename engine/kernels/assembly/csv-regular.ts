// The quick way through CSV records that are as RFC 4180 has them, and of the right width. It stops at any other.
//
// Bit masks of 64 bytes show the delimiters and line ends that lie outside quotes. Their places go into a list,
// from which a second loop makes cells. So no branch depends on the length of a field, or on its quotes.
import { ESCAPED } from "./bytes";

const STRETCH: usize = 2048;
const marks = memory.data(<i32>(STRETCH + 8) * 4, 16);
/** Vectors that are loaded stay in registers, whereas V8 builds a constant one anew at each use. */
const LINE_ENDS = memory.data<u8>([10, 13]);

// What one stretch of text leaves to the next, about its last byte.
/** All bits set, within quotes. */
let inside: u64 = 0;
let afterSeparator: u64 = 0;
let afterClosing: u64 = 0;
/** A quote was met where no writer would have put one. */
let hasStray = false;

let resumeAt: usize = 0;

function separatorsIn(bytes: v128, delimiters: v128, feeds: v128, returns: v128): u64 {
  const lineEnds = v128.or(i8x16.eq(bytes, feeds), i8x16.eq(bytes, returns));
  return <u64>(<u32>i8x16.bitmask(v128.or(i8x16.eq(bytes, delimiters), lineEnds)));
}

function quotesIn(bytes: v128, quotes: v128): u64 {
  return <u64>(<u32>i8x16.bitmask(i8x16.eq(bytes, quotes)));
}

/** Lists the separators in [p, end), and the second quote of each doubled pair. It gives the end of the list. */
function markStretch(p: usize, end: usize, delimiter: i32, quote: i32): usize {
  const delimiters = i8x16.splat(<i8>delimiter);
  const quotes = i8x16.splat(<i8>quote);
  const feeds = v128.load8_splat(LINE_ENDS);
  const returns = v128.load8_splat(LINE_ENDS, 1);
  const quoting = select<u64>(0, u64.MAX_VALUE, quote < 0);
  let to = marks;
  for (; p < end; p += 64) {
    const a = v128.load(p);
    const b = v128.load(p, 16);
    const c = v128.load(p, 32);
    const d = v128.load(p, 48);
    const separators =
      inline.always(separatorsIn(a, delimiters, feeds, returns)) |
      (inline.always(separatorsIn(b, delimiters, feeds, returns)) << 16) |
      (inline.always(separatorsIn(c, delimiters, feeds, returns)) << 32) |
      (inline.always(separatorsIn(d, delimiters, feeds, returns)) << 48);
    const quoted =
      (inline.always(quotesIn(a, quotes)) |
        (inline.always(quotesIn(b, quotes)) << 16) |
        (inline.always(quotesIn(c, quotes)) << 32) |
        (inline.always(quotesIn(d, quotes)) << 48)) &
      quoting;
    // Each bit becomes the parity of the quotes up to it.
    let within = quoted ^ (quoted << 1);
    within ^= within << 2;
    within ^= within << 4;
    within ^= within << 8;
    within ^= within << 16;
    within ^= (within << 32) ^ inside;
    const outer = separators & ~within;
    const closing = quoted & ~within;
    const pastClosing = (closing << 1) | afterClosing;
    const strays =
      (quoted & within & ~((outer << 1) | afterSeparator | pastClosing)) | (pastClosing & ~(separators | quoted));
    inside = <u64>((<i64>within) >> 63);
    afterSeparator = outer >> 63;
    afterClosing = closing >> 63;
    let found = outer | (quoted & pastClosing);
    if (end - p < 64) found &= ((<u64>1) << (<u64>(end - p))) - 1;
    if (strays != 0) {
      found &= (strays - 1) & ~strays;
      hasStray = true;
      end = p;
    }
    // Writing too many costs less than a branch on their number.
    const stop = to + ((<usize>popcnt(found)) << 2);
    do {
      store<u32>(to, <u32>p + <u32>ctz(found));
      store<u32>(to, <u32>p + <u32>ctz((found &= found - 1)), 4);
      store<u32>(to, <u32>p + <u32>ctz((found &= found - 1)), 8);
      store<u32>(to, <u32>p + <u32>ctz((found &= found - 1)), 12);
      store<u32>(to, <u32>p + <u32>ctz((found &= found - 1)), 16);
      store<u32>(to, <u32>p + <u32>ctz((found &= found - 1)), 20);
      found &= found - 1;
      to += 24;
    } while (found != 0);
    to = stop;
  }
  return to;
}

/** Where the last indexRegular() stopped: at a line end, or at the start of a line. */
export function afterRegular(): usize {
  return resumeAt;
}

/** As indexCsv, for a dialect without an escape, two fields or more, and room for a record or more. */
export function indexRegular(
  p: usize,
  end: usize,
  limit: usize,
  delimiter: i32,
  quote: i32,
  width: i32,
  cells: usize,
  records: usize,
  maxRecords: i32,
): i32 {
  inside = afterClosing = 0;
  afterSeparator = 1;
  hasStray = false;
  resumeAt = p;
  let count = 0;
  let start = p;
  let flag: u32 = 0;
  let lastCell = cells + ((width - 1) << 3);
  for (let from = p; from < end && !hasStray; from += STRETCH) {
    const stop = markStretch(from, min(from + STRETCH, end), delimiter, quote);
    for (let mark = marks; mark < stop; mark += 4) {
      const at = <usize>load<u32>(mark);
      const byte = <i32>load<u8>(at);
      if (byte == quote) {
        flag = ESCAPED;
        continue;
      }
      const quotes = <usize>(<i32>load<u8>(start) == quote);
      store<u32>(cells, select<u32>(<u32>(start + quotes), 0, at - quotes > start + quotes));
      store<u32>(cells, (<u32>(at - quotes)) | flag, 4);
      start = at + 1;
      flag = 0;
      if (byte == delimiter) {
        if (cells == lastCell) return count;
        cells += 8;
      } else if (at == p) p = start;
      else {
        if (cells != lastCell || p >= limit) return count;
        store<u32>(records, <u32>p);
        store<u32>(records, <u32>(resumeAt = at), 4);
        store<i32>(records, width, 8);
        if (++count == maxRecords) return count;
        records += 12;
        cells += 8;
        lastCell += width << 3;
        p = start;
      }
    }
  }
  return count;
}
