// Explodes arrays and maps. It walks the offsets of their column, and picks rows and items by index.
import {
  type Batch,
  type Batches,
  type Column,
  expectLayout,
  fixedColumn,
  type ListColumn,
} from "../columns/column.js";
import { withNullRow } from "../columns/concat.js";
import { take } from "../columns/take.js";
import { allValid, isValid, setNull, settle } from "../columns/validity.js";
import type { GenerateOperator } from "../plan/physical.js";

/** Each of `rows` with one of `items`. A row without any has the index just past the last item. */
interface Picks {
  rows: Int32Array;
  items: Int32Array;
}

function* picksOf(
  { length, offsets, validity, items: all }: ListColumn,
  outer: boolean,
  most: number,
): Generator<Picks> {
  for (let row = 0, position = 0; row < length;) {
    const [rows, items] = [new Int32Array(most), new Int32Array(most)];
    let count = 0;
    while (row < length && count < most) {
      const size = isValid(validity, row) ? offsets[row + 1] - offsets[row] : 0;
      if (size > 0 || outer) {
        rows[count] = row;
        items[count++] = size > 0 ? offsets[row] + position : all.length;
      }
      if (++position < size) continue;
      row++;
      position = 0;
    }
    if (count > 0) yield { rows: rows.subarray(0, count), items: items.subarray(0, count) };
  }
}

function positions({ offsets, items: all }: ListColumn, { rows, items }: Picks): Column {
  const [values, validity] = [new Int32Array(rows.length), allValid(rows.length)];
  for (let k = 0; k < rows.length; k++) {
    if (items[k] === all.length) setNull(validity, k);
    else values[k] = items[k] - offsets[rows[k]];
  }
  return fixedColumn(values, settle(validity, rows.length));
}

export async function* generate(operator: GenerateOperator, input: Batches, batchRows: number): AsyncGenerator<Batch> {
  const { child, output, generated, withPosition, outer } = operator;
  const placeOf = (id: number): number => child.output.findIndex((column) => column.id === id);
  const itemColumns = generated.slice(withPosition ? 1 : 0);
  for await (const batch of input) {
    const list = expectLayout(batch.columns[placeOf(operator.input.id)], "list");
    const parts = operator.input.type.kind === "map" ? expectLayout(list.items, "struct").members : [list.items];
    const sources = outer ? parts.map((part, i) => withNullRow(part, itemColumns[i].type)) : parts;
    for (const picks of picksOf(list, outer, batchRows)) {
      const columns = output.map(({ id }) => {
        if (placeOf(id) >= 0) return take(batch.columns[placeOf(id)], picks.rows);
        const part = itemColumns.findIndex((column) => column.id === id);
        return part >= 0 ? take(sources[part], picks.items) : positions(list, picks);
      });
      yield { length: picks.rows.length, columns };
    }
  }
}
