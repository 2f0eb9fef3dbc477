// Finds the lines of plain text. A line ends at LF, CRLF or CR, and may be empty.
import { findAny } from "./bytes";

/** As indexCsv, for records that are whole lines. A record's start and end are also its one cell. */
export function indexLines(
  p: usize,
  end: usize,
  limit: usize,
  atEnd: bool,
  records: usize,
  maxRecords: i32,
  result: usize,
): i32 {
  store<u8>(end, 10);
  let count = 0;
  let outOfText = false;
  while (!(outOfText = p >= end) && p < limit && count < maxRecords) {
    const stop = inline.always(findAny(p, i8x16.splat(10), i8x16.splat(13), i8x16.splat(10)));
    // A CR at the very end may be half of a CRLF.
    if ((outOfText = !atEnd && stop + <usize>(load<u8>(stop) == 13) >= end)) break;
    store<u32>(records, <u32>p);
    store<u32>(records, <u32>stop, 4);
    records += 12;
    count++;
    p = min<usize>(stop + 1 + <usize>(load<u16>(stop) == 0x0a0d), end);
  }
  store<u32>(result, <u32>p);
  store<i32>(result, <i32>outOfText, 4);
  return count;
}
