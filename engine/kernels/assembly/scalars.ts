// Reads numbers, booleans, dates and timestamps out of cells, in their common spellings.
// A cell in any other spelling is handed back to the caller.
import { clearBit, digitBits, ESCAPED, isDigit } from "./bytes";

// What a cell holds. Each is a bit, so that a column's kinds can be collected.
const INT = 1;
const LONG = 2;
/** A long that a double cannot hold exactly. */
const HUGE = 4;
const DOUBLE = 8;
const BOOLEAN = 16;
const DATE = 32;
const TIMESTAMP = 64;
const TEXT = 128;

const POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
]);

/** The value of the last cell: an integer, days or microseconds. */
let whole: i64 = 0;
/** The value of the last DOUBLE, or NaN when it needs more care than one exact operation. */
let fraction: f64 = 0;
/** Whether the last timestamp named its offset. */
let zoned = false;

function readExponent(p: usize, end: usize): i32 {
  const sign = load<u8>(p);
  p += <usize>(sign == 45 || sign == 43);
  if (p >= end || end - p > 3) return i32.MIN_VALUE;
  let value = 0;
  for (; p < end; p++) {
    if (!isDigit(load<u8>(p))) return i32.MIN_VALUE;
    value = value * 10 + <i32>load<u8>(p) - 48;
  }
  return sign == 45 ? -value : value;
}

/** Leading zeros or a plus sign make a cell text: it is an id or a phone number. */
function readNumber(p: usize, end: usize): i32 {
  const negative = load<u8>(p) == 45;
  const first = (p += <usize>negative);
  let digits: u64 = 0;
  for (; p < end && isDigit(load<u8>(p)); p++) digits = digits * 10 + <u64>load<u8>(p) - 48;
  let count = <i32>(p - first);
  if (count > 1 && load<u8>(first) == 48) return TEXT;
  if (p == end) {
    if (count == 0 || count > 19 || digits > <u64>i64.MAX_VALUE + <u64>negative) return TEXT;
    whole = negative ? -(<i64>digits) : <i64>digits;
    return whole == <i64>(<i32>whole) ? INT : digits <= 0x20000000000000 ? LONG : HUGE;
  }
  let exponent = 0;
  if (load<u8>(p) == 46) {
    for (p++; p < end && isDigit(load<u8>(p)); p++, count++, exponent--) digits = digits * 10 + <u64>load<u8>(p) - 48;
  }
  if (count == 0) return TEXT;
  if (p < end) {
    const written = (load<u8>(p) | 32) == 101 ? readExponent(p + 1, end) : i32.MIN_VALUE;
    if (written == i32.MIN_VALUE) return TEXT;
    exponent += written;
  }
  fraction = NaN;
  if (count <= 19 && digits <= 0x20000000000000 && abs(exponent) <= 22) {
    const power = load<f64>(POWERS + (abs(exponent) << 3));
    const size = exponent < 0 ? <f64>digits / power : <f64>digits * power;
    fraction = negative ? -size : size;
  }
  return DOUBLE;
}

/** The two digits at `p`. */
function pair(p: usize): u32 {
  return <u32>load<u8>(p) * 10 + <u32>load<u8>(p, 1) - 11 * 48;
}

/** Reads `[.fraction][Z|+hh:mm]`. */
function readTimeSuffix(p: usize, end: usize): i32 {
  if (p < end && load<u8>(p) == 46) {
    let unit = 100000;
    for (p++; p < end && isDigit(load<u8>(p)); p++, unit /= 10) whole += unit * (<i32>load<u8>(p) - 48);
  }
  zoned = p < end;
  if (!zoned || (end - p == 1 && load<u8>(p) == 90)) return TIMESTAMP;
  const sign = <i32>load<u8>(p);
  if (
    end - p != 6 ||
    (sign != 43 && sign != 45) ||
    load<u8>(p, 3) != 58 ||
    (digitBits(p) & 0x36) != 0x36 ||
    pair(p + 1) > 17 ||
    pair(p + 4) > 59
  )
    return TEXT;
  whole += <i64>(sign - 44) * <i64>(pair(p + 1) * 60 + pair(p + 4)) * 60000000;
  return TIMESTAMP;
}

/** Reads `yyyy-MM-dd`, alone or followed by ` HH:mm:ss` or `THH:mm:ss`. */
function readTime(p: usize, end: usize): i32 {
  const year = inline.always(pair(p)) * 100 + inline.always(pair(p + 2));
  const month = inline.always(pair(p + 5));
  const day = inline.always(pair(p + 8));
  if ((inline.always(digitBits(p)) & 0x36f) != 0x36f || month - 1 > 11 || day == 0) return TEXT;
  if (day > 28) {
    const leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    if (day > (month == 2 ? 28 + <u32>leap : 30 + ((month + (month >> 3)) & 1))) return TEXT;
  }
  // Years run from March, so that the leap day comes last, and are moved up by 400 to stay positive.
  const y = year + 400 - <u32>(month <= 2);
  whole =
    <i64>(y * 365 + y / 4 - y / 100 + y / 400 + (153 * select<u32>(month - 3, month + 9, month > 2) + 2) / 5 + day) -
    865566;
  if (end - p == 10) return DATE;
  const gap = load<u8>(p, 10);
  if (end - p < 19 || (gap != 32 && gap != 84) || load<u8>(p, 13) != 58 || load<u8>(p, 16) != 58) return TEXT;
  const hour = inline.always(pair(p + 11));
  const minute = inline.always(pair(p + 14));
  const second = inline.always(pair(p + 17));
  if ((inline.always(digitBits(p + 11)) & 0xdb) != 0xdb || hour > 23 || minute > 59 || second > 59) return TEXT;
  whole = (whole * 86400 + <i64>(hour * 3600 + minute * 60 + second)) * 1000000;
  zoned = false;
  return end - p == 19 ? TIMESTAMP : readTimeSuffix(p + 19, end);
}

/** Reads one to eight digits with no leading zero, all at once. False for any other cell. */
function readSmallInteger(p: usize, length: usize): bool {
  const raw = load<u64>(p) ^ 0x3030303030303030;
  // The shift drops what follows the cell, and pads the number with leading zeros.
  let digits = raw << ((8 - <u64>length) << 3);
  const others = (digits | (digits + 0x0606060606060606)) & 0xf0f0f0f0f0f0f0f0;
  if (length - 1 > 7 || others != 0 || (<u8>raw == 0 && length > 1)) return false;
  digits = (digits * 10 + (digits >> 8)) & 0x00ff00ff00ff00ff;
  digits = (digits * 100 + (digits >> 16)) & 0x0000ffff0000ffff;
  whole = <i64>((digits * 10000 + (digits >> 32)) & 0xffffffff);
  return true;
}

function readCell(p: usize, flaggedEnd: u32): i32 {
  return inline.always(readSmallInteger(p, flaggedEnd - p)) ? INT : readOtherCell(p, flaggedEnd);
}

function readOtherCell(p: usize, flaggedEnd: u32): i32 {
  if (flaggedEnd & ESCAPED) return TEXT;
  let end = <usize>flaggedEnd;
  while (p < end && load<u8>(p) == 32) p++;
  while (p < end && load<u8>(end - 1) == 32) end--;
  const length = end - p;
  if (length == 0) return TEXT;
  if (length >= 10 && load<u8>(p, 4) == 45 && load<u8>(p, 7) == 45) return inline.always(readTime(p, end));
  const unsigned = p + <usize>(load<u8>(p) == 45);
  if (load<u8>(unsigned) <= 57) return inline.always(readNumber(p, end));
  const folded = load<u32>(p) | 0x20202020;
  whole = <i64>(length == 4);
  if ((length == 4 && folded == 0x65757274) || (length == 5 && folded == 0x736c6166 && (load<u8>(p, 4) | 32) == 101))
    return BOOLEAN;
  fraction = NaN;
  const notANumber = length == 3 && (load<u32>(p) & 0xffffff) == 0x4e614e;
  const infinite =
    end - unsigned == 3
      ? (load<u32>(unsigned) & 0xffffff) == 0x666e49
      : end - unsigned == 8 && load<u64>(unsigned) == 0x7974696e69666e49;
  return notANumber || infinite ? DOUBLE : TEXT;
}

/** The kinds that the cells hold. It stops at the first text, since that settles the column's type. */
export function classifyCells(cells: usize, stride: usize, count: i32): i32 {
  let kinds = 0;
  for (let row = 0; row < count && kinds < TEXT; row++, cells += stride) {
    if (load<u32>(cells) != 0) kinds |= inline.always(readCell(load<u32>(cells), load<u32>(cells, 4)));
  }
  return kinds;
}

/**
 * Writes the cells as values of the kind `target`. The rows that it cannot read go into `rejects`,
 * and it gives their number. `inUtc` says that a timestamp without an offset is in UTC.
 */
export function extractScalars(
  cells: usize,
  stride: usize,
  count: i32,
  target: i32,
  inUtc: bool,
  values: usize,
  validity: usize,
  rejects: usize,
): i32 {
  let rejected = 0;
  for (let row = 0; row < count; row++, cells += stride) {
    let kind = target;
    if (load<u32>(cells) != 0) kind = inline.always(readCell(load<u32>(cells), load<u32>(cells, 4)));
    else {
      clearBit(validity, row);
      whole = 0;
      fraction = 0;
      zoned = true;
    }
    let read = kind == target;
    if (target == INT || target == DATE) store<i32>(values + (row << 2), <i32>whole);
    else if (target == BOOLEAN) store<u8>(values + row, <u8>whole);
    else if (target == DOUBLE) {
      read = read ? fraction == fraction : kind <= HUGE;
      store<f64>(values + (row << 3), kind == DOUBLE ? fraction : <f64>whole);
    } else {
      read = target == LONG ? kind <= HUGE : read && (zoned || inUtc);
      store<i64>(values + (row << 3), whole);
    }
    if (!read) store<i32>(rejects + (rejected++ << 2), row);
  }
  return rejected;
}
