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
import { sliced } from "../columns/regroup.js";
import { take } from "../columns/take.js";
import { allValid, isValid, setNull, settle } from "../columns/validity.js";
import type { GenerateOperator } from "../plan/physical.js";

/** Each of `rows` with one of `items`. A row without any has the index just past the last item. */
interface Picks {
  rows: Int32Array;
  items: Int32Array;
}

/** Where the next picks start: a row, and a position among its items. */
interface Cursor {
  row: number;
  position: number;
}

function nextPicks(
  { length, offsets, validity, items: all }: ListColumn,
  outer: boolean,
  most: number,
  cursor: Cursor,
): Picks {
  const [rows, items] = [new Int32Array(most), new Int32Array(most)];
  let { row, position } = cursor;
  let count = 0;
  for (; row < length && count < most; row++, position = 0) {
    const first = offsets[row];
    const size = isValid(validity, row) ? offsets[row + 1] - first : 0;
    if (size === 0 && outer) {
      rows[count] = row;
      items[count++] = all.length;
    }
    for (; position < size && count < most; position++) {
      rows[count] = row;
      items[count++] = first + position;
    }
    if (position < size) break;
  }
  cursor.row = row;
  cursor.position = position;
  return { rows: rows.subarray(0, count), items: items.subarray(0, count) };
}

function* picksOf(list: ListColumn, outer: boolean, most: number): Generator<Picks> {
  for (const cursor = { row: 0, position: 0 }; cursor.row < list.length;) {
    const picks = nextPicks(list, outer, most, cursor);
    if (picks.rows.length > 0) yield picks;
  }
}

/** Whether each item belongs to a row that is not null. */
function ownsEveryItem({ length, offsets, validity, items }: ListColumn): boolean {
  if (validity)
    for (let row = 0; row < length; row++) if (offsets[row] < offsets[row + 1] && !isValid(validity, row)) return false;
  return offsets[0] === 0 && offsets[length] === items.length;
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
  const partsRead = output.map(({ id }) => itemColumns.findIndex((column) => column.id === id));
  const givesOnlyItems = !outer && !partsRead.includes(-1);
  for await (const batch of input) {
    const list = expectLayout(batch.columns[placeOf(operator.input.id)], "list");
    const parts = operator.input.type.kind === "map" ? expectLayout(list.items, "struct").members : [list.items];
    if (givesOnlyItems && ownsEveryItem(list)) {
      yield* sliced({ length: list.items.length, columns: partsRead.map((part) => parts[part]) }, batchRows);
      continue;
    }
    const sources = outer ? parts.map((part, i) => withNullRow(part, itemColumns[i].type)) : parts;
    for (const picks of picksOf(list, outer, batchRows)) {
      const columns = output.map(({ id }, i) => {
        if (placeOf(id) >= 0) return take(batch.columns[placeOf(id)], picks.rows);
        return partsRead[i] >= 0 ? take(sources[partsRead[i]], picks.items) : positions(list, picks);
      });
      yield { length: picks.rows.length, columns };
    }
  }
}
