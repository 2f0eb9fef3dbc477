// Brings back the values that packValues() wrote.
import { createRequire } from "node:module";
import { deserialize } from "node:v8";
import { bug, fail } from "../../errors.js";
import type { Broadcasts } from "../script.js";
import { type Tally, TaskAccumulator, taskTally } from "../tally.js";
import { instantiate } from "./compile.js";
import * as G from "./graph.js";
import type { AnyFunction } from "./inspect.js";
import { isReference, valueAtAddress } from "./known-values.js";
import { unpackPlain } from "./plain.js";

/** What code is revived with. Without it the bytes are data, whose instances take the classes that this process has. */
export interface CodeSetting {
  broadcasts?: Broadcasts;
  tally: Tally;
}

type NodeOf<K> = Extract<G.GraphNode, { kind: K }>;

/** A broadcast as a task sees it. */
class TaskBroadcast {
  private decoded: unknown[] | undefined;

  constructor(
    id: string,
    private readonly bytes: Uint8Array,
  ) {
    G.sharedVariables.set(this, { kind: "broadcast", id, bytes: () => bytes });
  }

  get value(): unknown {
    return (this.decoded ??= unpackValues(this.bytes))[0];
  }
}

/** Each is decoded once, and lives as long as the code of some stage names it. */
const broadcastsById = new Map<string, WeakRef<TaskBroadcast>>();
const forgetBroadcast = new FinalizationRegistry<string>(
  (id) => broadcastsById.get(id)?.deref() ?? broadcastsById.delete(id),
);

function broadcastOf(id: string, bytes: Uint8Array | undefined): TaskBroadcast {
  let broadcast = broadcastsById.get(id)?.deref();
  if (!broadcast) {
    broadcast = new TaskBroadcast(id, bytes ?? bug(`The broadcast ${id} never arrived`));
    broadcastsById.set(id, new WeakRef(broadcast));
    forgetBroadcast.register(broadcast, id);
  }
  return broadcast;
}

/** Each closure has its own copy of a class, and `instanceof` must see through that. */
function hasInstance(this: object, value: unknown): boolean {
  const id = G.classIds.get(this);
  for (let at = value; isReference(at) && (at = Object.getPrototypeOf(at));) {
    const { constructor } = at as object;
    if (constructor === this || (id !== undefined && G.classIds.get(constructor) === id)) return true;
  }
  return false;
}

const BASES: Record<string, new () => object> = { array: Array, set: Set, map: Map, error: Error, object: Object };
const UNDER_WAY = Symbol("under way");

class Unpacker {
  private readonly values = new Map<number, unknown>();

  constructor(
    private readonly nodes: G.GraphNode[],
    private readonly setting: CodeSetting | undefined,
  ) {}

  value(slot: G.Slot): unknown {
    if (!Array.isArray(slot)) return slot;
    const [position] = slot;
    if (!this.values.has(position)) {
      this.values.set(position, UNDER_WAY);
      const keep = <T>(value: T): T => (this.values.set(position, value), value);
      keep(this.revive(this.nodes[position], keep));
    }
    const value = this.values.get(position);
    return value === UNDER_WAY
      ? fail("A captured class or bound function is needed to define itself. Move it into a module UDF.")
      : value;
  }

  /** `keep` makes a value known before its parts are, as they may lead back to it. */
  private revive(node: G.GraphNode, keep: <T>(value: T) => T): unknown {
    switch (node.kind) {
      case "known":
        return valueAtAddress(node);
      case "require":
        return createRequire(node.file);
      case "symbol":
        return Symbol.for(node.key);
      case "cloned":
        return node.value;
      case "url":
        return new URL(node.href);
      case "broadcast":
        return broadcastOf(node.id, node.bytes ?? this.setting?.broadcasts?.get(node.id));
      case "accumulator":
        return new TaskAccumulator(node.id, this.value(node.merge), this.setting?.tally ?? taskTally);
      case "bound":
        return (this.value(node.target) as AnyFunction).bind(this.value(node.self), ...this.all(node.args));
      case "function":
        return this.function(node, keep);
      default:
        return this.object(node, keep);
    }
  }

  private all(slots: G.Slot[]): unknown[] {
    return slots.map((slot) => this.value(slot));
  }

  private assign(target: object, entries: G.Entries): void {
    for (let i = 0; i < entries.length; i += 2) {
      const member = { value: this.value(entries[i + 1]), enumerable: true, writable: true, configurable: true };
      Object.defineProperty(target, this.value(entries[i]) as PropertyKey, member);
    }
  }

  private object(node: Extract<G.GraphNode, { items: G.Slot[] }>, keep: <T>(value: T) => T): object {
    const made = keep<object>(new BASES[node.kind]());
    if (node.class !== undefined) {
      const maker = this.value(node.class) as { prototype: object } | null;
      if (maker === TextEncoder) return new TextEncoder();
      Object.setPrototypeOf(made, maker && maker.prototype);
    }
    const items = this.all(node.items);
    if (node.kind === "array") items.forEach((item, i) => ((made as unknown[])[i] = item));
    else if (node.kind === "set") for (const item of items) Set.prototype.add.call(made, item);
    else if (node.kind === "error") Object.assign(made, { message: items[0], stack: items[1] });
    else for (let i = 0; i < items.length; i += 2) Map.prototype.set.call(made, items[i], items[i + 1]);
    this.assign(made, node.members);
    return made;
  }

  private function(node: NodeOf<"function">, keep: <T>(value: T) => T): object {
    const { source, classId } = node;
    const known = !this.setting && classId && G.classesById.get(classId)?.deref();
    if (known) return known;
    const { make, bind } = instantiate(node);
    if (/^class\b/.test(source)) {
      // Defining a class runs its extends clause and its static fields.
      const early = /\bstatic\s+([\w$#]+\s*=|\{)|^\s*\[/m.test(source) ? source : source.slice(0, source.indexOf("{"));
      const words = new Set(early.split(/[^\p{ID_Continue}$]+/u));
      bind(node.values.map((slot, i) => (words.has(node.variables[i]) ? this.value(slot) : undefined)));
    }
    const made = keep(make());
    G.placesOfCopies.set(made, node.place);
    if (typeof Reflect.get(made, "name") === "string") Object.defineProperty(made, "name", { value: node.name });
    if (classId) {
      G.nameClass(made, classId);
      if (Reflect.get(made, Symbol.hasInstance) === Function.prototype[Symbol.hasInstance])
        Object.defineProperty(made, Symbol.hasInstance, { value: hasInstance });
    }
    bind(this.all(node.values));
    this.assign(made, node.members);
    this.assign(Reflect.get(made, "prototype") as object, node.prototypeMembers);
    return made;
  }
}

export function unpackValues<T = unknown>(bytes: Uint8Array, setting?: CodeSetting): T[] {
  const content = unpackPlain(bytes);
  if (Array.isArray(content)) return content as T[];
  const { roots, nodes } = deserialize(content as Uint8Array) as G.Graph;
  const unpacker = new Unpacker(nodes, setting);
  return roots.map((root) => unpacker.value(root) as T);
}

/** Gives a function that makes a new copy of the one value in `bytes` at each call. */
export function copier<T>(bytes: Uint8Array): () => T {
  const [first] = unpackValues<T>(bytes);
  if (!isReference(first)) return () => first;
  if (Array.isArray(first) && first.constructor === Array && !first.some(isReference)) return () => first.slice() as T;
  if (Object.getPrototypeOf(first) === Object.prototype && !Object.values(first).some(isReference))
    return () => ({ ...first });
  return () => unpackValues<T>(bytes)[0];
}
