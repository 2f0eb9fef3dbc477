// The rows of a result, as the objects that a DataFrame's actions give.
import { fail } from "../../engine/errors.js";
import type { Table } from "../backend/backend.js";
import { rowsOf } from "../../engine/script/js-values.js";

export function resultRows<T>({ schema, batches }: Table): T[] {
  const repeated = schema.find(({ name }, i) => schema.findIndex((other) => other.name === name) !== i);
  if (repeated)
    fail(`Two columns are named "${repeated.name}", and a row could hold only one. Rename or drop the other.`);
  return rowsOf(schema, batches) as T[];
}
