// array_distinct() on a whole column of arrays of strings, as the words of each review are. No string is copied.
import { type Column, expectLayout, listColumn } from "../columns/column.js";
import { take } from "../columns/take.js";
import { isValid } from "../columns/validity.js";

function isRepeated(bytes: Uint8Array, start: number, end: number, other: number): boolean {
  while (start < end) if (bytes[start++] !== bytes[other++]) return false;
  return true;
}

export function distinctStrings(column: Column): Column {
  const { offsets: lists, items, length, validity } = expectLayout(column, "list");
  const { offsets, bytes, codes, validity: present } = expectLayout(items, "bytes");
  let longest = 1;
  for (let row = 0; row < length; row++) longest = Math.max(longest, lists[row + 1] - lists[row]);
  // A slot holds a place in `kept`, plus 1. Those of earlier rows count as free, so the table is never cleared.
  const shift = Math.clz32(longest) - 1;
  const slots = new Int32Array(2 ** (32 - shift));
  const [ends, kept] = [new Int32Array(length + 1), new Int32Array(lists[length] - lists[0])];
  let count = 0;
  for (let row = 0; row < length; ends[++row] = count) {
    if (!isValid(validity, row)) continue;
    let hasNull = false;
    for (let item = lists[row]; item < lists[row + 1]; item++) {
      if (!isValid(present, item)) {
        if (!hasNull) kept[count++] = item;
        hasNull = true;
        continue;
      }
      const entry = codes === null ? item : codes[item];
      const start = offsets[entry];
      const end = offsets[entry + 1];
      let hash = 1;
      for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x9e3779b1);
      let slot = hash >>> shift;
      for (; slots[slot] > ends[row]; slot = (slot + 1) & (slots.length - 1)) {
        const other = codes === null ? kept[slots[slot] - 1] : codes[kept[slots[slot] - 1]];
        if (offsets[other + 1] - offsets[other] === end - start && isRepeated(bytes, start, end, offsets[other])) break;
      }
      if (slots[slot] > ends[row]) continue;
      kept[count++] = item;
      slots[slot] = count;
    }
  }
  return listColumn(ends, take(items, kept.subarray(0, count)), validity);
}
