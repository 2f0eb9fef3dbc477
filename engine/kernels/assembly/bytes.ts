// Searching and copying bytes, sixteen at a time.

/** A cell is a start and an end pointer. A start of 0 is null; this bit of the end says that it holds escapes. */
export const ESCAPED: u32 = 0x80000000;

/** The first byte at or after `p` that equals `a`, `b` or `c`. The caller guarantees that there is one. */
export function findAny(p: usize, a: v128, b: v128, c: v128): usize {
  let hits: i32;
  do {
    const bytes = v128.load(p);
    hits = i8x16.bitmask(v128.or(v128.or(i8x16.eq(bytes, a), i8x16.eq(bytes, b)), i8x16.eq(bytes, c)));
    p += 16;
  } while (hits == 0);
  return p - 16 + ctz(hits);
}

/** May write up to 31 bytes past the end. */
export function copyLoosely(to: usize, from: usize, length: usize): void {
  let done: usize = 0;
  do {
    v128.store(to + done, v128.load(from + done));
    v128.store(to + done, v128.load(from + done, 16), 16);
    done += 32;
  } while (done < length);
}

export function sameBytes(a: usize, b: usize, length: usize): bool {
  for (; length > 16; a += 16, b += 16, length -= 16) {
    if (i8x16.bitmask(i8x16.ne(v128.load(a), v128.load(b))) != 0) return false;
  }
  return (i8x16.bitmask(i8x16.ne(v128.load(a), v128.load(b))) & ((1 << (<i32>length)) - 1)) == 0;
}

export function isDigit(byte: u32): bool {
  return byte - 48 < 10;
}

/** One bit for each of the sixteen bytes at `p` that is a digit. */
export function digitBits(p: usize): i32 {
  return i8x16.bitmask(i8x16.lt_s(i8x16.add(v128.load(p), i8x16.splat(80)), i8x16.splat(-118)));
}

export function isLineEnd(byte: u32): bool {
  return byte == 10 || byte == 13;
}

export function clearBit(bitmap: usize, row: i32): void {
  store<u8>(bitmap + (row >> 3), (<i32>load<u8>(bitmap + (row >> 3))) & ~(1 << (row & 7)));
}
