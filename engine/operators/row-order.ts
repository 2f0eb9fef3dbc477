// Compares rows by sort keys, within one batch or across two.
import type { Batch, Column } from "../columns/column.js";
import { textAt, valueAt } from "../columns/read.js";
import { rowRange } from "../columns/take.js";
import { isValid } from "../columns/validity.js";
import type { SortKey } from "../plan/physical.js";
import { compareText, Text } from "../values/text.js";
import { compareNumbers, compareValues } from "../values/value.js";

/** Takes a row of the left side and a row of the right. */
export type RowOrder = (left: number, right: number) => number;

function presentOrder(a: Column, b: Column): RowOrder {
  if (a.layout === "fixed" && b.layout === "fixed") {
    const [x, y] = [a.values, b.values];
    return (i, j) => compareNumbers(x[i], y[j]);
  }
  if (a.layout === "wide" && b.layout === "wide" && a.width === 2) {
    const [x, y] = [a.words, b.words];
    return (i, j) => x[2 * i + 1] - y[2 * j + 1] || (x[2 * i] >>> 0) - (y[2 * j] >>> 0);
  }
  if (a.layout === "bytes" && b.layout === "bytes") {
    const [x, y] = [new Text(), new Text()];
    return (i, j) => compareText(textAt(a, i, x), textAt(b, j, y));
  }
  return (i, j) => compareValues(valueAt(a, i), valueAt(b, j));
}

function columnOrder(a: Column, b: Column, { descending, nullsFirst }: SortKey): RowOrder {
  const present = presentOrder(a, b);
  const directed: RowOrder = descending ? (i, j) => -present(i, j) : present;
  if (a.validity === null && b.validity === null) return directed;
  return (i, j) => {
    const left = isValid(a.validity, i);
    const right = isValid(b.validity, j);
    return left && right ? directed(i, j) : (Number(left) - Number(right)) * (nullsFirst ? 1 : -1);
  };
}

/** `left[k]` and `right[k]` are the columns of `keys[k]`. */
export function rowOrder(left: Column[], right: Column[], keys: SortKey[]): RowOrder {
  const orders = keys.map((key, k) => columnOrder(left[k], right[k], key));
  return orders.length === 0 ? () => 0 : orders.reduceRight((rest, first) => (i, j) => first(i, j) || rest(i, j));
}

export const keyColumns = (batch: Batch, keys: SortKey[]): Column[] => keys.map((key) => batch.columns[key.column]);

/** The rows in order. Equal rows keep their order. */
export function sortedRows(columns: Column[], length: number, keys: SortKey[]): Int32Array {
  return rowRange(0, length).sort(rowOrder(columns, columns, keys));
}
