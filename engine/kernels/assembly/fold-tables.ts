// Tables that have a cell for each feature, of which a small training set touches few.

/** Copies the first of `count` cells of `size` bytes to the others. */
export function repeatCell(table: usize, size: usize, count: usize): void {
  for (let done: usize = 1; done < count; done <<= 1)
    memory.copy(table + done * size, table, min(done, count - done) * size);
}

/** Lists those of `count` doubles, `stride` bytes apart, that are not `background`, and gives their number. */
export function listTouched(p: usize, count: i32, stride: usize, background: f64, places: usize, values: usize): i32 {
  let found = 0;
  for (let place = 0; place < count; place++, p += stride) {
    if (load<f64>(p) == background) continue;
    store<i32>(places + (found << 2), place);
    store<f64>(values + (found++ << 3), load<f64>(p));
  }
  return found;
}

/**
 * Counts the rows that list each feature, once however often they do. A cell is two words: that count, and the stamp
 * of the last such row. The rows get the stamps above `stamp`, which must not have been used before.
 */
export function countListingRows(offsets: usize, features: usize, rows: i32, stamp: u32, cells: usize): void {
  let at = features + (load<u32>(offsets) << 2);
  for (let row = 0; row < rows; row++) {
    const stamped = (<u64>++stamp) << 32;
    for (const end = features + (load<u32>(offsets + (row << 2), 4) << 2); at < end; at += 4) {
      const cell = cells + (load<u32>(at) << 3);
      const old = load<u64>(cell);
      store<u64>(cell, stamped | (<u64>(<u32>old + <u32>(old < stamped))));
    }
  }
}

/** Replaces each of those cells by its count, as a double. */
export function finishCounts(cells: usize, count: usize): void {
  for (const end = cells + (count << 3); cells < end; cells += 8) store<f64>(cells, <f64>load<u32>(cells));
}
