// Checks JSON text and lays its values out on a tape.
//
// A tape entry is four words: the kind, the start and end of its text (inside the quotes, for a
// string), and the entry after its last descendant. An object's entries alternate key and value.
import { digitBits, ESCAPED, findAny, isDigit, isLineEnd } from "./bytes";
import { followerOf, isKeyAt, KEY, keyLength, numberKey } from "./json-keys";

const NULL = 0;
const BOOLEAN = 1;
const INTEGER = 2;
const FRACTION = 3;
const STRING = 4;
const ARRAY = 5;
const OBJECT = 6;
const MAX_DEPTH = 200;
/** Vectors that are loaded stay in registers, whereas V8 builds a constant one anew at each use. */
const SPLATS = memory.data<u8>([2, 32, 92]);

let tape: usize = 0;
let textEnd: usize = 0;
let spansLines = false;
let tooDeep = false;
/** The number of the key that came last in this record, at any depth. */
let lastKey: u32 = 0;
const AT_KEY = 0;
const AT_VALUE = 1;
const AFTER_VALUE = 2;
let stoppedAt = AT_KEY;
/** Where the last value went wrong. At or past the end, more text might have saved it. */
let failedAt: usize = 0;

function failAt(p: usize): usize {
  failedAt = p;
  return 0;
}

function skipSpace(p: usize): usize {
  for (let byte = <u32>load<u8>(p); byte <= 32; byte = load<u8>(++p)) {
    if (byte != 32 && byte != 9 && !(spansLines && p < textEnd && isLineEnd(byte))) break;
  }
  return p;
}

function putEntry(to: usize, kind: u32, start: usize, end: usize): usize {
  store<u32>(to, kind);
  store<u32>(to, <u32>start, 4);
  store<u32>(to, <u32>end, 8);
  store<u32>(to, <u32>to + 16, 12);
  return to + 16;
}

function emit(kind: i32, start: usize, end: usize): void {
  tape = inline.always(putEntry(tape, kind, start, end));
}

function isHex(byte: u32): bool {
  return isDigit(byte) || (byte | 32) - 97 < 6;
}

/** One bit for each of the sixteen bytes at `p` that is a quote, a backslash or a control character. */
function specialsAt(p: usize, twos: v128, spaces: v128, backslashes: v128): i32 {
  const bytes = v128.load(p);
  // This swaps the quote with the space, which puts it next to the control characters.
  const swapped = v128.xor(bytes, twos);
  return i8x16.bitmask(v128.or(i8x16.eq(i8x16.min_u(swapped, spaces), swapped), i8x16.eq(bytes, backslashes)));
}

function findSpecial(p: usize, twos: v128, spaces: v128, backslashes: v128): usize {
  let hits = inline.always(specialsAt(p, twos, spaces, backslashes));
  if (hits != 0) return p + ctz(hits);
  p -= 16;
  do {
    p += 32;
    const low = inline.always(specialsAt(p, twos, spaces, backslashes));
    hits = low | (inline.always(specialsAt(p + 16, twos, spaces, backslashes)) << 16);
  } while (hits == 0);
  return p + ctz(hits);
}

function parseString(start: usize): usize {
  let p = start;
  let flag: u32 = 0;
  while (true) {
    p = inline.always(
      findSpecial(p, v128.load8_splat(SPLATS), v128.load8_splat(SPLATS, 1), v128.load8_splat(SPLATS, 2)),
    );
    if (load<u8>(p) == 34) break;
    if (load<u8>(p) != 92) return failAt(p);
    flag = ESCAPED;
    const code = <u32>load<u8>(++p);
    if (code == 117) {
      for (let digit = 0; digit < 4; digit++) if (!isHex(load<u8>(++p))) return failAt(p);
    } else if (
      code != 34 &&
      code != 92 &&
      code != 47 &&
      code != 98 &&
      code != 102 &&
      code != 110 &&
      code != 114 &&
      code != 116
    ) {
      return failAt(p);
    }
    p++;
  }
  inline.always(emit(STRING, start, p | flag));
  return p + 1;
}

function skipDigits(p: usize): usize {
  if (!isDigit(load<u8>(p))) return failAt(p);
  while (isDigit(load<u8>(++p)));
  return p;
}

/** `letters` holds up to eight bytes, the first one lowest. */
function parseWord(kind: i32, start: usize, p: usize, letters: u64): usize {
  for (; letters != 0; letters >>= 8, p++) if (load<u8>(p) != <u8>letters) return failAt(p);
  emit(kind, start, p);
  return p;
}

function parseNumber(start: usize): usize {
  let p = start + <usize>(load<u8>(start) == 45);
  // Python writes NaN and Infinity, and Spark reads them.
  if (load<u8>(p) == 73) return parseWord(FRACTION, start, p, 0x7974696e69666e49);
  let kind = INTEGER;
  p = load<u8>(p) == 48 ? p + 1 : inline.always(skipDigits(p));
  if (p != 0 && load<u8>(p) == 46) {
    kind = FRACTION;
    p = skipDigits(p + 1);
  }
  if (p != 0 && (load<u8>(p) | 32) == 101) {
    kind = FRACTION;
    p = skipDigits(p + 1 + <usize>(load<u8>(p, 1) == 43 || load<u8>(p, 1) == 45));
  }
  if (p != 0) inline.always(emit(kind, start, p));
  return p;
}

/** Reads a key and its colon. */
function parseKey(p: usize): usize {
  const end = load<u8>(p) == 34 ? parseString(p + 1) : failAt(p);
  if (end == 0) return 0;
  lastKey = numberKey(lastKey, p + 1, end - p - 1, (load<u32>(tape - 8) & ESCAPED) != 0);
  store<u32>(tape - 16, KEY + lastKey);
  p = skipSpace(end);
  return load<u8>(p) == 58 ? p + 1 : failAt(p);
}

/**
 * Reads the members from `p` on while they are of the commonest sort: the expected key, and then a string without
 * escapes or a natural number. `stoppedAt` says what comes next. This loop makes no call, and so keeps all in registers.
 */
function parseUsualMembers(p: usize): usize {
  const twos = v128.load8_splat(SPLATS);
  const spaces = v128.load8_splat(SPLATS, 1);
  const backslashes = v128.load8_splat(SPLATS, 2);
  let to = tape;
  let previous = lastKey;
  while (true) {
    const key = inline.always(followerOf(previous));
    const colon = p + 1 + inline.always(keyLength(key));
    stoppedAt = AT_KEY;
    if (key == 0) break;
    if (load<u8>(p) != 34) break;
    if (!inline.always(isKeyAt(key, p + 1))) break;
    if (load<u8>(colon) != 58) break;
    to = inline.always(putEntry(to, KEY + key, p + 1, colon - 1));
    previous = key;
    p = colon + 1;
    if (load<u8>(p) == 32) p++;
    stoppedAt = AT_VALUE;
    if (load<u8>(p) == 34) {
      const end = inline.always(findSpecial(p + 1, twos, spaces, backslashes));
      if (load<u8>(end) != 34) break;
      to = inline.always(putEntry(to, STRING, p + 1, end));
      p = end + 1;
    } else {
      if (<u32>load<u8>(p) - 49 > 8) break;
      const end = p + ctz(~inline.always(digitBits(p)));
      if (load<u8>(end) != 44) break;
      to = inline.always(putEntry(to, INTEGER, p, end));
      p = end;
    }
    stoppedAt = AFTER_VALUE;
    if (load<u8>(p) != 44) break;
    if (load<u8>(++p) == 32) p++;
  }
  tape = to;
  lastKey = previous;
  return p;
}

function parseContainer(kind: i32, start: usize, depth: i32): usize {
  if (depth == MAX_DEPTH) {
    tooDeep = true;
    return failAt(start);
  }
  const entry = tape;
  const closer = load<u8>(start) + 2;
  inline.always(emit(kind, start, 0));
  let p = inline.always(skipSpace(start + 1));
  if (load<u8>(p) != closer) {
    while (true) {
      stoppedAt = AT_VALUE;
      if (kind == OBJECT) p = parseUsualMembers(p);
      if (stoppedAt == AT_KEY && (p = parseKey(skipSpace(p))) == 0) return 0;
      if (stoppedAt != AFTER_VALUE && (p = parseValue(inline.always(skipSpace(p)), depth + 1)) == 0) return 0;
      if (load<u8>(p) != 44 && load<u8>((p = inline.always(skipSpace(p)))) != 44) break;
      p = inline.always(skipSpace(p + 1));
    }
    if (load<u8>(p) != closer) return failAt(p);
  }
  store<u32>(entry, <u32>p + 1, 8);
  store<u32>(entry, <u32>tape, 12);
  return p + 1;
}

/** Gives the end of the value at `p`, or 0. */
function parseValue(p: usize, depth: i32): usize {
  const byte = load<u8>(p);
  if (byte == 34) return parseString(p + 1);
  if (byte <= 57 || byte == 73) return inline.always(parseNumber(p));
  if (byte == 123 || byte == 91) return parseContainer(byte == 123 ? OBJECT : ARRAY, p, depth);
  if (byte == 116) return parseWord(BOOLEAN, p, p, 0x65757274);
  if (byte == 102) return parseWord(BOOLEAN, p, p, 0x65736c6166);
  return byte == 78 ? parseWord(FRACTION, p, p, 0x4e614e) : parseWord(NULL, p, p, 0x6c6c756e);
}

/**
 * Indexes the objects that start in [p, limit), and gives their number.
 *
 * `records` gets each one's start, end and tape entry. With `lines`, an object is a line, and a line
 * that is anything else gets the entry 0. Without, objects may span lines and lie in arrays, and
 * bad text stops the index. `result` gets the start of the first record that was not indexed, why
 * (0 full, 1 out of text, 2 bad text, 3 too deep), and how many more arrays were opened than closed.
 */
export function indexJson(
  p: usize,
  end: usize,
  limit: usize,
  atEnd: bool,
  lines: bool,
  tapeStart: usize,
  records: usize,
  maxRecords: i32,
  result: usize,
): i32 {
  store<u8>(end, 10);
  tape = tapeStart;
  textEnd = end;
  spansLines = !lines;
  tooDeep = false;
  let count = 0;
  let reason = 0;
  let opened = 0;
  while (true) {
    for (; p < end; p++) {
      const byte = load<u8>(p);
      if (!lines && (byte == 91 || byte == 93)) opened += 92 - <i32>byte;
      else if (byte != 32 && byte != 9 && !isLineEnd(byte) && (lines || byte != 44)) break;
    }
    if (p >= end) reason = 1;
    if (p >= end || p >= limit || count == maxRecords) break;
    let entry = tape;
    lastKey = 0;
    let stop = load<u8>(p) == 123 ? parseContainer(OBJECT, p, 0) : failAt(p);
    if (tooDeep) reason = 3;
    else if (lines) {
      if (stop != 0) stop = skipSpace(stop);
      if (stop == 0 || !isLineEnd(load<u8>(stop))) {
        tape = entry;
        entry = 0;
        stop = findAny(p, i8x16.splat(10), i8x16.splat(13), i8x16.splat(10));
      }
      if (stop == end && !atEnd) reason = 1;
    } else if (stop == 0) reason = failedAt >= end && !atEnd ? 1 : 2;
    if (reason != 0) break;
    store<u32>(records, <u32>p);
    store<u32>(records, <u32>stop, 4);
    store<u32>(records, <u32>entry, 8);
    records += 12;
    count++;
    p = stop;
  }
  store<u32>(result, <u32>p);
  store<i32>(result, reason, 4);
  store<i32>(result, opened, 8);
  return count;
}
