// Finds the records and fields of CSV text.
//
// A quote opens a field only as its first byte. A quote that neither closes the field nor is
// escaped makes the whole field literal, up to the next delimiter. Lines of nothing but spaces are not records.
import { ESCAPED, findAny, isLineEnd } from "./bytes";

const STOPPED_FULL = 0;
const STOPPED_AT_END = 1;
const STOPPED_IN_QUOTE = 2;
/** Added to a record's field count when a literal field swallowed a line end. */
const TANGLED = 0x40000000;

/**
 * Indexes the records that start in [p, limit), and gives their number.
 *
 * `cells` gets `width` cells a record. `records` gets each record's start, end and field count.
 * `result` gets the start of the first record that was not indexed, why, and whether all the records
 * were regular: of `width` fields, none with a stray quote at its start. `quote` and `escape` are
 * negative when there is none. Three bytes at `end` are overwritten.
 */
export function indexCsv(
  p: usize,
  end: usize,
  limit: usize,
  atEnd: bool,
  delimiter: i32,
  quote: i32,
  escape: i32,
  width: i32,
  cells: usize,
  records: usize,
  maxRecords: i32,
  result: usize,
): i32 {
  // The sentinels end every search; the quote comes twice because an escape may skip a byte.
  store<u8>(end, 10);
  store<u16>(end + 1, quote * 0x101);
  const delimiters = i8x16.splat(<i8>delimiter);
  const feeds = i8x16.splat(10);
  const returns = i8x16.splat(13);
  const quotes = i8x16.splat(<i8>quote);
  const escapes = i8x16.splat(<i8>(escape < 0 ? quote : escape));
  let count = 0;
  let reason = STOPPED_FULL;
  let irregular = 0;
  while (true) {
    while (p < end && isLineEnd(load<u8>(p))) p++;
    if (p >= end) reason = STOPPED_AT_END;
    if (p >= end || p >= limit || count == maxRecords) break;
    let at = p;
    while (load<u8>(at) == 32 && delimiter != 32) at++;
    if (isLineEnd(load<u8>(at)) && (at < end || atEnd)) {
      p = at;
      continue;
    }
    at = p;
    let fields = 0;
    let tangled = 0;
    do {
      let start = at;
      let stop: usize;
      let flag: u32 = 0;
      if (<i32>load<u8>(at) != quote) stop = at = inline.always(findAny(at, delimiters, feeds, returns));
      else {
        at = ++start;
        while (true) {
          at = inline.always(findAny(at, quotes, escapes, quotes));
          if (at >= end || (<i32>load<u8>(at) == quote && <i32>load<u8>(at, 1) != quote)) break;
          flag = ESCAPED;
          at += 2;
        }
        if (at >= end) {
          reason = STOPPED_IN_QUOTE;
          break;
        }
        stop = at++;
        while (load<u8>(at) == 32 && delimiter != 32) at++;
        if (<i32>load<u8>(at) != delimiter && !isLineEnd(load<u8>(at))) {
          if (findAny(--start, feeds, returns, feeds) < at) tangled = TANGLED;
          stop = at = findAny(at, delimiters, feeds, returns);
          flag = 0;
          irregular = 1;
        }
      }
      if (fields < width) {
        store<u32>(cells + (fields << 3), select<u32>(<u32>start, 0, stop > start));
        store<u32>(cells + (fields << 3), (<u32>stop) | flag, 4);
      }
      fields++;
    } while (<i32>load<u8>(at++) == delimiter);
    if (reason == STOPPED_IN_QUOTE) break;
    if (at > end && !atEnd) {
      reason = STOPPED_AT_END;
      break;
    }
    for (let missing = fields; missing < width; missing++) store<u64>(cells + (missing << 3), 0);
    store<u32>(records, <u32>p);
    store<u32>(records, <u32>at - 1, 4);
    store<i32>(records, fields | tangled, 8);
    irregular |= fields ^ width;
    cells += width << 3;
    records += 12;
    count++;
    p = at - 1;
  }
  store<u32>(result, <u32>p);
  store<i32>(result, reason, 4);
  store<i32>(result, <i32>(irregular == 0), 8);
  return count;
}
