// Infers a schema from JSON values, by Spark's rules: members sorted by name, and string for any conflict.
import { fail } from "../../errors.js";
import type { Workspace } from "../../kernels/workspace.js";
import { MAX_COLUMNS, withCommas } from "../../limits.js";
import * as T from "../../types/data-type.js";
import { typeOfKinds } from "../text/cells.js";
import type { RecordWindow } from "../text/record-window.js";
import { Kind } from "../text/spelling.js";
import { ENTRY_WORDS, entryAfter, KeyLookup, Token } from "./tape.js";

/** Everything seen at one place in the records. */
export interface Shape {
  /** The cell kinds of its scalars. */
  kinds: number;
  item?: Shape;
  members?: Map<string, Shape>;
}

const SCALAR_KINDS = [0, Kind.Boolean, Kind.Long, Kind.Double, Kind.Text];

function checkKeys(count: number): void {
  if (count <= MAX_COLUMNS) return;
  fail(
    `The JSON has more than ${withCommas(MAX_COLUMNS)} different keys. Give a schema, which can read an object as a map.`,
  );
}

export class ShapeCollector {
  readonly shape: Shape = { kinds: 0 };
  private item?: ShapeCollector;
  private members?: KeyLookup<ShapeCollector>;

  /** `seen` counts for all the places in the records. */
  constructor(private readonly seen: { keys: number }) {}

  /** The kernel passes over the records that can add nothing, which in most files are nearly all. */
  addRecords(window: RecordWindow): void {
    const { workspace, records, count } = window;
    const rows = workspace.allocate(count * 4);
    for (const row of workspace.copyWords(rows, workspace.kernels.findNovelRecords(records, count, rows))) {
      const object = window.detailOf(row) >> 2;
      // A scalar kind at the root says that some line was not an object.
      if (object === 0) this.shape.kinds = 1;
      else this.add(workspace, object);
    }
  }

  private add(workspace: Workspace, entry: number): void {
    const { words } = workspace;
    const token = words[entry];
    if (token < Token.Array) {
      const isLong = token === Token.Integer && words[entry + 2] - words[entry + 1] > 15;
      this.shape.kinds |= isLong ? workspace.kernels.classifyCells((entry + 1) << 2, 0, 1) : SCALAR_KINDS[token];
      return;
    }
    const end = entryAfter(words, entry);
    if (token === Token.Array) {
      this.shape.item ??= (this.item = new ShapeCollector(this.seen)).shape;
      for (let at = entry + ENTRY_WORDS; at < end; at = entryAfter(workspace.words, at)) this.item?.add(workspace, at);
      return;
    }
    const members = (this.members ??= this.collectMembers());
    for (let at = entry + ENTRY_WORDS; at < end; at = entryAfter(workspace.words, at + ENTRY_WORDS)) {
      members.find(workspace, at).add(workspace, at + ENTRY_WORDS);
    }
  }

  private collectMembers(): KeyLookup<ShapeCollector> {
    const shapes = (this.shape.members = new Map<string, Shape>());
    // One name can be spelt in several ways, with escapes.
    const collectors = new Map<string, ShapeCollector>();
    return new KeyLookup((name) => {
      if (!collectors.has(name)) checkKeys(++this.seen.keys);
      const collector = collectors.get(name) ?? new ShapeCollector(this.seen);
      collectors.set(name, collector);
      shapes.set(name, collector.shape);
      return collector;
    });
  }
}

/** Adds `other` to `shape`, which it leaves untouched. */
export function mergeShape(shape: Shape, other: Shape): Shape {
  shape.kinds |= other.kinds;
  if (other.item) shape.item = mergeShape(shape.item ?? { kinds: 0 }, other.item);
  if (other.members) {
    const members = (shape.members ??= new Map<string, Shape>());
    other.members.forEach((member, name) => members.set(name, mergeShape(members.get(name) ?? { kinds: 0 }, member)));
  }
  return shape;
}

export interface Inference {
  /** Every scalar is a string. */
  strings: boolean;
  /** What is null or empty in every record is left out. */
  dropNulls: boolean;
}

const keysIn = ({ item, members }: Shape): number =>
  [...(members?.values() ?? [])].reduce((sum, member) => sum + 1 + keysIn(member), item ? keysIn(item) : 0);

export const holdsValue = ({ kinds, item, members }: Shape): boolean =>
  kinds !== 0 || (item !== undefined && holdsValue(item)) || [...(members?.values() ?? [])].some(holdsValue);

function membersOf({ members }: Shape, inference: Inference): T.Field[] {
  return [...(members ?? [])]
    .filter(([, member]) => !inference.dropNulls || holdsValue(member))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, member]) => T.field(name, typeOfShape(member, inference)));
}

function typeOfShape(shape: Shape, inference: Inference): T.DataType {
  const { kinds, item, members } = shape;
  if (Number(kinds !== 0) + Number(item !== undefined) + Number(members !== undefined) > 1) return T.STRING;
  if (item) return T.arrayOf(typeOfShape(item, inference));
  return members?.size ? T.structOf(membersOf(shape, inference)) : inference.strings ? T.STRING : typeOfKinds(kinds);
}

export function fieldsOfShape(shape: Shape, inference: Inference): T.Field[] {
  checkKeys(keysIn(shape));
  return membersOf(shape, inference);
}
