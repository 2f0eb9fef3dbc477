// Validity bitmaps: bit i is set when row i has a value. Null stands for a bitmap with every bit set.

export function isValid(validity: Uint8Array | null, row: number): boolean {
  return validity === null || (validity[row >> 3] & (1 << (row & 7))) !== 0;
}

export function allValid(rows: number): Uint8Array {
  return new Uint8Array((rows + 7) >> 3).fill(255);
}

export function setNull(validity: Uint8Array, row: number): void {
  validity[row >> 3] &= ~(1 << (row & 7));
}

export function countNulls(validity: Uint8Array | null, rows: number): number {
  let nulls = 0;
  if (validity) for (let row = 0; row < rows; row++) nulls += 1 - ((validity[row >> 3] >> (row & 7)) & 1);
  return nulls;
}

/** Cuts a bitmap to `rows`, or drops it when it marks no null. */
export function settle(validity: Uint8Array | null, rows: number): Uint8Array | null {
  if (validity === null) return null;
  let whole = 0;
  while (whole < rows >> 3 && validity[whole] === 255) whole++;
  for (let row = whole * 8; row < rows; row++) {
    if (!isValid(validity, row)) return validity.subarray(0, (rows + 7) >> 3);
  }
  return null;
}
