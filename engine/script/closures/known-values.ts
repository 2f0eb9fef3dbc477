// Values that travel as an address, because every process has them: globals, Node.js modules and npm packages.
import { builtinModules, createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Vector } from "../vector.js";
import type { Address } from "./graph.js";

const require = createRequire(import.meta.url);
const OWN_MODULE = "minispark";
const IN_PACKAGE = /[\\/]node_modules[\\/]/;
/** Other getters of the global object are left alone, as they load large modules. */
const GLOBAL_GETTERS = ["process", "Buffer", "performance", "atob", "btoa", "TextDecoder", "TextEncoder"];

const addresses = new Map<unknown, Address>();
const indexed = new Set<string>();

export const isReference = (value: unknown): value is object =>
  typeof value === "function" || (typeof value === "object" && value !== null);

/** Notes `value` and the functions within it. Its other members are data, which the client may have changed. */
function index(value: unknown, address: Address, depth: number, readsGetters = false): void {
  if (!isReference(value)) return;
  if (!addresses.has(value)) addresses.set(value, address);
  if (depth === 0 || Array.isArray(value) || ArrayBuffer.isView(value)) return;
  for (const name of Object.getOwnPropertyNames(value)) {
    const member = Object.getOwnPropertyDescriptor(value, name);
    const inner: unknown = readsGetters && member?.get && member.enumerable ? tryGet(value, name) : member?.value;
    if (typeof inner === "function" || name === "prototype")
      index(inner, { ...address, path: [...address.path, name] }, depth - 1);
  }
}

function tryGet(holder: object, name: string): unknown {
  try {
    return Reflect.get(holder, name);
  } catch {
    return undefined;
  }
}

function indexGlobals(): void {
  addresses.set(globalThis, { path: [] });
  addresses.set(Vector, { module: OWN_MODULE, path: ["Vector"] });
  for (const name of Object.getOwnPropertyNames(globalThis)) {
    const member = Object.getOwnPropertyDescriptor(globalThis, name);
    // What a program adds to the global object is in no other process.
    const isStandard = member?.enumerable === false || ["structuredClone", "fetch", "setTimeout"].includes(name);
    if (GLOBAL_GETTERS.includes(name)) index(Reflect.get(globalThis, name), { path: [name] }, 1);
    else if (isStandard) index(member?.value, { path: [name] }, 2);
  }
}

/** Takes note of the modules that were loaded since the last call. */
export function indexLoadedModules(): void {
  if (addresses.size === 0) indexGlobals();
  for (const entry of Reflect.get(process, "moduleLoadList") as string[]) {
    if (indexed.has(entry)) continue;
    indexed.add(entry);
    const name = entry.replace("NativeModule ", "");
    if (builtinModules.includes(name)) index(require(name), { module: `node:${name}`, path: [] }, 1);
  }
  for (const [file, module] of Object.entries(require.cache)) {
    if (!module?.loaded || indexed.has(file) || !IN_PACKAGE.test(file)) continue;
    indexed.add(file);
    index(module.exports, { module: file, path: [] }, 1);
  }
}

export const addressOf = (value: object): Address | undefined => addresses.get(value);

/** The address of a function that the file of a package exports. ES modules are in no cache that can be listed. */
export function exportedAddress(value: object, url: string): Address | undefined {
  if (!IN_PACKAGE.test(url)) return undefined;
  try {
    const file = url.startsWith("file:") ? fileURLToPath(url) : url;
    index(require(file), { module: file, path: [] }, 1, true);
  } catch {
    // A module with top-level await cannot be required, so its function travels as source.
  }
  return addresses.get(value);
}

export function valueAtAddress({ module, path }: Address): unknown {
  const root: unknown = module === undefined ? globalThis : module === OWN_MODULE ? { Vector } : require(module);
  return path.reduce((holder, name) => Reflect.get(holder as object, name), root);
}
