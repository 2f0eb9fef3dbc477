// Turns JavaScript values into bytes, functions with the variables that they name included, or says what cannot travel.
import { randomUUID } from "node:crypto";
import { types } from "node:util";
import { serialize } from "node:v8";
import { fail } from "../../errors.js";
import type { Broadcasts } from "../script.js";
import { Vector } from "../vector.js";
import * as G from "./graph.js";
import { inspectFunction } from "./inspect.js";
import { addressOf, exportedAddress, indexLoadedModules, isReference } from "./known-values.js";
import { isPlain, packPlain } from "./plain.js";
import { membersRead, placeOf, type Usage, usageOf } from "./read-source.js";

const CREATE_INSIDE = "Create it inside the function, or in a module that the executors load.";
const COLLECTIONS: [kind: "array" | "map" | "set" | "error", test: (value: unknown) => boolean, base: unknown][] = [
  ["array", Array.isArray, Array],
  ["map", types.isMap, Map],
  ["set", types.isSet, Set],
  ["error", types.isNativeError, Error],
];

const sourceOf = (value: object): string => Function.prototype.toString.call(value);
const isNative = (source: string): boolean => /\{\s*\[native code\]\s*\}$/.test(source);
const isNamespace = (value: unknown): value is Record<string, unknown> =>
  isReference(value) && Object.getOwnPropertyDescriptor(value, Symbol.toStringTag)?.value === "Module";

function kindOf(value: object): string {
  const name = String(value.constructor?.name || Reflect.get(value, Symbol.toStringTag) || "object").replace(/^_/, "");
  return `${/^([aeio]|RDD)/i.test(name) ? "an" : "a"} ${name}`;
}

class Packer {
  readonly nodes: G.GraphNode[] = [];
  private readonly slots = new Map<unknown, G.Slot>();
  private readonly checkedClasses = new Set<unknown>([Vector]);
  /** The variables that lead to the value at hand. */
  private readonly trail: string[] = [];
  private file = "";

  constructor(
    private readonly subject: string,
    private readonly broadcasts: Broadcasts | undefined,
  ) {}

  slot(value: unknown): G.Slot {
    if (!isReference(value) && typeof value !== "symbol") return value as G.Slot;
    let slot = this.slots.get(value);
    if (!slot) {
      const position = this.nodes.length++;
      this.slots.set(value, (slot = [position]));
      this.nodes[position] = this.node(value);
    }
    return slot;
  }

  private refuse(problem: string, remedy: string): never {
    const [last, ...users] = this.trail.map((name) => `"${name}"`).reverse();
    const through = users.length > 0 ? ` (reached through ${users.reverse().join(", ")})` : "";
    return fail(
      `${this.subject} cannot be sent between processes: ${last ? `the variable ${last}${through}` : "it"} ${problem}. ${remedy}`,
    );
  }

  private node(value: object | symbol): G.GraphNode {
    if (typeof value === "symbol") {
      const name = /^Symbol\.(\w+)$/.exec(value.description ?? "")?.[1];
      if (name && Reflect.get(Symbol, name) === value) return { kind: "known", path: ["Symbol", name] };
      const key = Symbol.keyFor(value) ?? this.refuse("holds a unique symbol", "Use a string, or Symbol.for().");
      return { kind: "symbol", key };
    }
    const shared = G.sharedVariables.get(value);
    if (shared?.kind === "accumulator") return { ...shared, merge: this.slot(shared.merge) };
    if (shared) {
      this.broadcasts?.set(shared.id, shared.bytes());
      return { kind: "broadcast", id: shared.id, bytes: this.broadcasts ? undefined : shared.bytes() };
    }
    const address = addressOf(value);
    if (address) return { kind: "known", ...address };
    if (types.isProxy(value)) this.refuse("holds a Proxy", "Copy what the function needs into a plain object.");
    return typeof value === "function" ? this.function(value) : this.object(value);
  }

  private object(value: object): G.GraphNode {
    if (types.isDate(value) || types.isRegExp(value) || ArrayBuffer.isView(value) || types.isArrayBuffer(value))
      return { kind: "cloned", value };
    if (value instanceof URL) return { kind: "url", href: value.href };
    if (value instanceof TextEncoder) return { kind: "object", items: [], members: [], class: this.slot(TextEncoder) };
    const [kind, , base] = COLLECTIONS.find(([, test]) => test(value)) ?? (["object", null, Object] as const);
    const prototype = value === process.env ? Object.prototype : (Object.getPrototypeOf(value) as object | null);
    const maker: unknown = prototype && Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
    if (prototype && maker !== base) this.checkInstance(value, maker, base);
    let items: unknown[] = [];
    if (kind === "array" || kind === "set") items = Array.from(value as Iterable<unknown>);
    else if (kind === "map") for (const [key, item] of value as Map<unknown, unknown>) items.push(key, item);
    else if (kind === "error") items = [(value as Error).message, (value as Error).stack];
    return {
      kind,
      items: items.map((item) => this.slot(item)),
      members: kind === "array" ? [] : this.members(value),
      class: !prototype ? null : maker === base ? undefined : this.slot(maker),
    };
  }

  /** An instance travels as its class and its members, which is all of it only when no ancestor hides state. */
  private checkInstance(value: object, maker: unknown, base: unknown): void {
    if (this.checkedClasses.has(maker)) return;
    const holds = `holds ${kindOf(value)}`;
    if (Object.values(value).some((member) => isReference(member) && G.sessionStates.has(member)))
      this.refuse(
        `${holds}, which works only in the program that made it`,
        "Collect what the function needs beforehand, and capture or broadcast that; or use a join.",
      );
    if (types.isPromise(value)) this.refuse(holds, "Await it first, and use its result.");
    if (typeof maker !== "function") this.refuse(`${holds}, whose state cannot be copied`, CREATE_INSIDE);
    for (let at: unknown = maker; typeof at === "function" && at !== base; at = Object.getPrototypeOf(at)) {
      if (at === Function.prototype) break;
      const source = sourceOf(at);
      const isBuiltIn =
        isNative(source) || (!G.placesOfCopies.has(at) && inspectFunction(at).location()?.url.startsWith("node:"));
      if (isBuiltIn && base !== Error) this.refuse(`${holds}, whose state cannot be copied`, CREATE_INSIDE);
      if (/\bthis\.#/.test(source)) this.refuse(`${holds}, whose #private fields cannot be read`, CREATE_INSIDE);
    }
    this.checkedClasses.add(maker);
  }

  private members(value: object): G.Entries {
    const entries: G.Entries = [];
    for (const key of Reflect.ownKeys(value)) {
      if (Object.prototype.propertyIsEnumerable.call(value, key))
        entries.push(this.slot(key), this.slot(Reflect.get(value, key)));
    }
    return entries;
  }

  private function(value: object): G.GraphNode {
    const source = sourceOf(value);
    const { name, prototype } = value as { name: unknown; prototype?: object };
    const { scopes, location, bound } = inspectFunction(value);
    if (bound) {
      const [target, self, ...args] = [bound.target, bound.self, ...bound.args].map((part) => this.slot(part));
      return { kind: "bound", target, self, args };
    }
    let place = G.placesOfCopies.get(value);
    if (!place) {
      const at = location();
      if (name === "require" && "resolve" in value && this.file) return { kind: "require", file: this.file };
      if (!at || isNative(source) || at.url.startsWith("node:"))
        return this.refuse(`holds the native function ${String(name) || "(anonymous)"}`, CREATE_INSIDE);
      const address = exportedAddress(value, at.url);
      if (address) return { kind: "known", ...address };
      place = placeOf(source, at);
    }

    // A variable that only an extends clause names is gone once the class exists.
    const parent = /^class\b[^{(]*?\sextends\s+([\w$]+)\s*\{/.exec(source)?.[1];
    const visible = parent ? [{ __proto__: null, [parent]: Object.getPrototypeOf(value) }, ...scopes] : scopes;
    const scopeOf = (variable: string): Record<string, unknown> | undefined =>
      visible.find((scope) => variable in scope);
    const { variables } = this.usage(source, (variable) => scopeOf(variable) !== undefined);
    const { file } = place;
    const values = variables.map((variable) => {
      this.trail.push(variable);
      this.file = file;
      const slot = this.slot(narrowed(scopeOf(variable)?.[variable], source, variable));
      this.trail.pop();
      return slot;
    });
    if (prototype?.constructor === value && !G.classIds.has(value)) G.nameClass(value, randomUUID());
    return {
      kind: "function",
      name: String(name),
      source,
      variables,
      place,
      values,
      members: this.members(value),
      prototypeMembers: prototype ? this.members(prototype) : [],
      classId: G.classIds.get(value),
    };
  }

  private usage(source: string, isDeclared: (name: string) => boolean): Usage {
    let usage: Usage;
    try {
      usage = usageOf(source, isDeclared);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      return this.refuse(
        "uses import.meta, super or a #private member, which mean nothing outside their module or class",
        "Copy the value into a constant outside the function, and use that.",
      );
    }
    if (usage.usesThis)
      this.refuse('uses the "this" around it', "Copy what the function needs into a constant, and use that.");
    if (usage.assigned.length > 0) {
      this.trail.push(usage.assigned[0]);
      this.refuse(
        "is assigned to, and each executor would change only its own copy",
        "Use an accumulator to count, return the value, or declare the variable inside the function.",
      );
    }
    return usage;
  }
}

/** Of a module that was imported whole, only the exports that the function names. */
function narrowed(value: unknown, source: string, variable: string): unknown {
  if (!isNamespace(value)) return value;
  const names = membersRead(source, variable) ?? Object.keys(value);
  const whole = value.default;
  // The exports of Node.js and CommonJS modules are members of the default one, which has an address.
  if (isReference(whole) && addressOf(whole) && !names.includes("default") && names.every((name) => name in whole))
    return whole;
  return Object.fromEntries(names.map((name) => [name, value[name]]));
}

/**
 * `subject` starts the sentence that says why a value cannot travel. With `broadcasts`, the values of the
 * broadcasts that are met go there instead of into the result.
 */
export function packValues(values: unknown[], subject: string, broadcasts?: Broadcasts): Uint8Array {
  if (isPlain(values)) return packPlain(values);
  indexLoadedModules();
  const packer = new Packer(subject, broadcasts);
  const graph: G.Graph = { roots: values.map((value) => packer.slot(value)), nodes: packer.nodes };
  return packPlain(serialize(graph));
}
