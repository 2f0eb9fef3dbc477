// The rows of a result, as the objects that a DataFrame's actions give.
import { rowReader } from "../../engine/script/row-edge.js";
import type { Table } from "../backend/backend.js";

export function resultRows<T>({ schema, batches }: Table): T[] {
  return batches.flatMap(rowReader(schema)) as T[];
}
