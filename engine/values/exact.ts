// Integers of any size that cost nothing while they are small.
//
// An Exact is a number whenever it is a safe integer and a bigint otherwise, never -0. With one
// form per value, ===, < and > are right on any pair.

export type Exact = number | bigint;

const SAFE = Number.MAX_SAFE_INTEGER;
const WORD = 2 ** 32;

export const MIN_LONG = -(2n ** 63n);
export const MAX_LONG = 2n ** 63n - 1n;

export function exact(value: bigint): Exact {
  return value >= -SAFE && value <= SAFE ? Number(value) : value;
}

export function addExact(a: Exact, b: Exact): Exact {
  if (typeof a === "number" && typeof b === "number" && Math.abs(a + b) <= SAFE) return a + b;
  return exact(BigInt(a) + BigInt(b));
}

export function subtractExact(a: Exact, b: Exact): Exact {
  if (typeof a === "number" && typeof b === "number" && Math.abs(a - b) <= SAFE) return a - b;
  return exact(BigInt(a) - BigInt(b));
}

export function multiplyExact(a: Exact, b: Exact): Exact {
  if (typeof a === "number" && typeof b === "number" && Math.abs(a * b) <= SAFE) return a * b + 0;
  return exact(BigInt(a) * BigInt(b));
}

/** Takes the sign of `a`. */
export function remainderExact(a: Exact, b: Exact): Exact {
  // The remainder of doubles takes several times as long.
  if (typeof a === "number" && typeof b === "number")
    return (a | 0) === a && (b | 0) === b && b > 0 ? ((a | 0) % (b | 0)) | 0 : (a % b) + 0;
  return exact(BigInt(a) % BigInt(b));
}

/** Rounds towards zero. */
export function divideExact(a: Exact, b: Exact): Exact {
  if (typeof a === "number" && typeof b === "number") return (a - (a % b)) / b + 0;
  return exact(BigInt(a) / BigInt(b));
}

/** Rounds down; `b` is positive. */
export function floorDivide(a: Exact, b: Exact): Exact {
  const quotient = divideExact(a, b);
  return remainderExact(a, b) < 0 ? subtractExact(quotient, 1) : quotient;
}

export function fitsLong(value: Exact): boolean {
  return typeof value === "number" || (value >= MIN_LONG && value <= MAX_LONG);
}

/** Keeps the low `bits` bits, as Java's integer types do on overflow. */
export function wrap(value: Exact, bits: number): Exact {
  if (typeof value === "number") return bits === 64 ? value : (value << (32 - bits)) >> (32 - bits);
  return exact(BigInt.asIntN(bits, BigInt(value)));
}

/** The low `count` bytes in two's complement, highest first. */
export function bigEndianBytes(value: Exact, count: number): Uint8Array {
  return Uint8Array.from({ length: count }, (_, i) => Number((BigInt(value) >> BigInt(8 * (count - 1 - i))) & 255n));
}

/** The two words of a 64-bit integer. */
export const lowWord = (value: Exact): number =>
  typeof value === "number" ? value | 0 : Number(BigInt.asIntN(32, value)) | 0;
export const highWord = (value: Exact): number =>
  typeof value !== "number"
    ? Number(value >> 32n) | 0
    : (value | 0) === value
      ? value >> 31
      : Math.floor(value / WORD) | 0;

function loadLarge(words: Int32Array, at: number, width: number): Exact {
  const high = words[at + 1];
  if (high > -0x200000 && high < 0x200000) {
    if (width === 2 || (words[at + 2] === high >> 31 && words[at + 3] === high >> 31)) {
      return high * WORD + (words[at] >>> 0);
    }
  }
  let value = BigInt(words[at + width - 1]);
  for (let word = width - 2; word >= 0; word--) value = (value << 32n) | BigInt(words[at + word] >>> 0);
  return exact(value);
}

/** Reads a little-endian integer of `width` (2 or 4) words that starts at word `at`. */
export function loadExact(words: Int32Array, at: number, width: number): Exact {
  // A loop that only ever meets small values keeps them as 32-bit integers.
  const low = words[at];
  return width === 2 && words[at + 1] === low >> 31 ? low : loadLarge(words, at, width);
}

export function storeExact(words: Int32Array, at: number, width: number, value: Exact): void {
  if (typeof value === "number") {
    words[at] = value;
    words[at + 1] = Math.floor(value / WORD);
    if (width === 4) words[at + 2] = words[at + 3] = value < 0 ? -1 : 0;
  } else {
    for (let word = 0; word < width; word++) words[at + word] = Number(BigInt.asIntN(32, value >> BigInt(32 * word)));
  }
}
