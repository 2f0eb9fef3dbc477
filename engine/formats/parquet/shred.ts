// Gives Parquet's schema for our types, and takes columns apart into its leaves.
//
// A slot's definition level counts the optional and repeated fields above it that are there. Its repetition level is
// the depth of the list in which it is a further item, or 0 at the start of a row.
import { type Column, expectLayout } from "../../columns/column.js";
import { isValid } from "../../columns/validity.js";
import { fail } from "../../errors.js";
import { type DataType, type Field, storageType } from "../../types/data-type.js";
import { Physical, Repetition } from "./codes.js";
import { Leaf, type Slots } from "./leaf.js";
import type { Struct } from "./thrift.js";

export interface Shredder {
  /** The SchemaElements of the field and all below it, depth first. */
  elements: Struct[];
  leaves: Leaf[];
  add(column: Column, slots: Slots): void;
}

/** What lies above a field. */
interface Parent {
  path: string[];
  definition: number;
  repetition: number;
}

/** A level is kept in a byte. */
const MAX_LEVEL = 255;

/** A SchemaElement's converted type (6), and the logical type (10) that has replaced it. */
const ANNOTATIONS: Partial<Record<DataType["kind"], Struct>> = {
  string: { 6: 0, 10: { 1: {} } },
  map: { 6: 1, 10: { 2: {} } },
  array: { 6: 3, 10: { 3: {} } },
  date: { 6: 6, 10: { 6: {} } },
  timestamp: { 6: 10, 10: { 8: { 1: true, 2: { 2: {} } } } },
  byte: { 6: 15 },
  short: { 6: 16 },
  null: { 10: { 11: {} } },
};

const annotationOf = (type: DataType): Struct | undefined =>
  type.kind === "decimal"
    ? { 6: 5, 7: type.scale, 8: type.precision, 10: { 5: { 1: type.scale, 2: type.precision } } }
    : ANNOTATIONS[type.kind];

/** Ends the slots of null rows at the level `definition`. */
function withoutNulls(slots: Slots, validity: Uint8Array | null, definition: number): Slots {
  if (validity === null) return slots;
  const { count, rows: from, repetitions } = slots;
  const rows = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    const row = from ? from[i] : i;
    rows[i] = row < 0 || isValid(validity, row) ? row : ~definition;
  }
  return { count, rows, repetitions };
}

/** The slots of the lists' items. An empty list ends at the level `definition`. */
function intoItems(slots: Slots, offsets: Int32Array, definition: number, repetition: number): Slots {
  const { count, rows: from, repetitions: outer } = slots;
  const most = count + offsets[offsets.length - 1];
  const [rows, repetitions] = [new Int32Array(most), new Uint8Array(most).fill(repetition)];
  let [made, ended] = [0, 0];
  for (let i = 0; i < count; i++) {
    const row = from ? from[i] : i;
    repetitions[made] = outer ? outer[i] : 0;
    if (row < 0 || offsets[row] === offsets[row + 1]) {
      rows[made++] = row < 0 ? row : ~definition;
      ended++;
    } else for (let item = offsets[row]; item < offsets[row + 1]; item++) rows[made++] = item;
  }
  const isEveryItem = ended === 0 && made === offsets[offsets.length - 1];
  return { count: made, rows: isEveryItem ? null : rows.subarray(0, made), repetitions: repetitions.subarray(0, made) };
}

/** Takes the members of a struct column, which Parquet has as the children of a group. */
function group(element: Struct, children: Shredder[]): Shredder {
  return {
    elements: [{ ...element, 5: children.length }, ...children.flatMap(({ elements }) => elements)],
    leaves: children.flatMap(({ leaves }) => leaves),
    add(column, slots) {
      const { members } = expectLayout(column, "struct");
      children.forEach((child, i) => child.add(members[i], slots));
    },
  };
}

function list(element: Struct, type: Extract<DataType, { kind: "array" | "map" }>, own: Parent): Shredder {
  const name = type.kind === "map" ? "key_value" : "list";
  const inner = { path: [...own.path, name], definition: own.definition + 1, repetition: own.repetition + 1 };
  const children =
    type.kind === "map"
      ? [shredder("key", type.key, inner, false), shredder("value", type.value, inner)]
      : [shredder("element", type.element, inner)];
  const repeated = group({ 3: Repetition.Repeated, 4: name }, children);
  return {
    ...group(element, [repeated]),
    add(column, slots) {
      const { offsets, items } = expectLayout(column, "list");
      const taker = type.kind === "map" ? repeated : children[0];
      taker.add(items, intoItems(slots, offsets, own.definition, inner.repetition));
    },
  };
}

/** Takes the slots that have a value. */
function present(element: Struct, type: DataType, own: Parent): Shredder {
  if (type.kind === "vector") return present(element, storageType(type), own);
  if (type.kind === "array" || type.kind === "map") return list(element, type, own);
  if (type.kind === "struct") {
    if (type.fields.length === 0)
      fail(`Parquet cannot hold "${own.path.join(".")}", a struct without fields. Drop it, or write JSON.`);
    return group(
      element,
      type.fields.map((member) => shredder(member.name, member.type, own)),
    );
  }
  if (own.definition > MAX_LEVEL)
    fail(`The column "${own.path[0]}" is nested too deeply for Parquet. Flatten it, or write JSON.`);
  const leaf = new Leaf(own.path, type, own.definition, own.repetition);
  return {
    elements: [{ ...element, 1: leaf.physical, 2: leaf.physical === Physical.FixedBytes ? leaf.size : undefined }],
    leaves: [leaf],
    add: (column, slots) => leaf.add(column, slots),
  };
}

function shredder(name: string, type: DataType, parent: Parent, optional = true): Shredder {
  const own = { ...parent, path: [...parent.path, name], definition: parent.definition + Number(optional) };
  const element = { 3: optional ? Repetition.Optional : Repetition.Required, 4: name, ...annotationOf(type) };
  const inner = present(element, type, own);
  if (!optional) return inner;
  return {
    ...inner,
    add: (column, slots) => inner.add(column, withoutNulls(slots, column.validity, parent.definition)),
  };
}

/** For whole rows, as a struct column. Every field may be null, except the keys of maps. */
export const shredderOf = (fields: Field[]): Shredder =>
  group(
    { 4: "schema" },
    fields.map(({ name, type }) => shredder(name, type, { path: [], definition: 0, repetition: 0 })),
  );
