// Infers a schema from JSON values, by Spark's rules: members sorted by name, and string for any conflict.
import { fail } from "../../errors.js";
import type { Workspace } from "../../kernels/workspace.js";
import * as T from "../../types/data-type.js";
import { Kind, typeOfKinds } from "../text/cells.js";
import { ENTRY_WORDS, entryAfter, KeyLookup, Token } from "./tape.js";

/** Everything seen at one place in the records. */
export interface Shape {
  /** The cell kinds of its scalars. */
  kinds: number;
  item?: Shape;
  members?: Map<string, Shape>;
}

const MAX_MEMBERS = 20_480;
const SCALAR_KINDS = [0, Kind.Boolean, Kind.Long, Kind.Double, Kind.Text];

export class ShapeCollector {
  readonly shape: Shape = { kinds: 0 };
  private item?: ShapeCollector;
  private members?: KeyLookup<ShapeCollector>;

  add(workspace: Workspace, entry: number): void {
    const { words } = workspace;
    const token = words[entry];
    if (token < Token.Array) {
      const isLong = token === Token.Integer && words[entry + 2] - words[entry + 1] > 15;
      this.shape.kinds |= isLong ? workspace.kernels.classifyCells((entry + 1) << 2, 0, 1) : SCALAR_KINDS[token];
      return;
    }
    const end = entryAfter(words, entry);
    if (token === Token.Array) {
      this.shape.item ??= (this.item = new ShapeCollector()).shape;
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
      if (shapes.size >= MAX_MEMBERS)
        fail("A JSON object has more than 20,480 different keys. Give a schema that reads it as a map.");
      const collector = collectors.get(name) ?? new ShapeCollector();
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

export function fieldsOfShape({ members }: Shape): T.Field[] {
  return [...(members ?? [])]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, member]) => T.field(name, typeOfShape(member)));
}

function typeOfShape(shape: Shape): T.DataType {
  const { kinds, item, members } = shape;
  if (Number(kinds !== 0) + Number(item !== undefined) + Number(members !== undefined) > 1) return T.STRING;
  if (item) return T.arrayOf(typeOfShape(item));
  return members?.size ? T.structOf(fieldsOfShape(shape)) : typeOfKinds(kinds);
}
