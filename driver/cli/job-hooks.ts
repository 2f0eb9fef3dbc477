// Module hooks for a submitted job: "minispark" resolves wherever the file lies, and TypeScript loads.
// Node.js 20 has only hooks that run on a thread of their own, and Node.js 26 warns of those, so there are both kinds.
import { readFileSync } from "node:fs";
import Module, { type InitializeHook, type LoadHook, type ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import type { TransformOptions } from "esbuild";

type Resolved = Awaited<ReturnType<ResolveHook>>;
type Loaded = Awaited<ReturnType<LoadHook>>;
type ResolveContext = Parameters<ResolveHook>[1];
type LoadContext = Parameters<LoadHook>[1];

interface SynchronousHooks {
  resolve(
    specifier: string,
    context: ResolveContext,
    next: (name: string, context: ResolveContext) => Resolved,
  ): Resolved;
  load(url: string, context: LoadContext, next: (url: string, context: LoadContext) => Loaded): Loaded;
}

/** The URL of each of our entry points, by the name that imports it. */
let entries = new Map<string, string>();

function entryNamed(specifier: string): Resolved | undefined {
  const url = entries.get(specifier);
  return url ? { url, format: "module", shortCircuit: true } : undefined;
}

/** TypeScript files name each other with ".js", or with no ending at all. */
function spellingsOf(specifier: string): string[] {
  const endings = specifier.startsWith(".") ? [".ts", ".mts", ".js", "/index.ts", "/index.js"] : [];
  return [specifier, ...endings.map((ending) => specifier.replace(/\.m?js$/, "") + ending)];
}

/** An executor marks the module of a UDF with its job, and the user's files that it imports inherit that mark. */
function marked(found: Resolved, { parentURL = "" }: ResolveContext): Resolved {
  const mark = /\?job=[\w-]+$/.exec(parentURL)?.[0];
  const isOwn = /^file:[^?]*$/.test(found.url) && !found.url.includes("/node_modules/");
  return mark && isOwn ? { ...found, url: found.url + mark } : found;
}

const isTypeScript = (url: string): boolean => url.startsWith("file:") && /\.m?ts$/.test(new URL(url).pathname);

function compilationOf(url: string): [source: string, options: TransformOptions] {
  const [sourcefile, target] = [fileURLToPath(url), `node${process.versions.node}`];
  return [readFileSync(sourcefile, "utf8"), { loader: "ts", format: "esm", target, sourcefile, sourcemap: "inline" }];
}

export const initialize: InitializeHook<Map<string, string>> = (data) => {
  entries = data;
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  const entry = entryNamed(specifier);
  if (entry) return entry;
  let firstError: unknown;
  for (const spelling of spellingsOf(specifier)) {
    try {
      return marked(await next(spelling, context), context);
    } catch (error) {
      firstError ??= error;
    }
  }
  throw firstError;
};

export const load: LoadHook = async (url, context, next) => {
  if (!isTypeScript(url)) return next(url, context);
  const { code } = await (await import("esbuild")).transform(...compilationOf(url));
  return { format: "module", source: code, shortCircuit: true };
};

const SYNCHRONOUS: SynchronousHooks = {
  resolve(specifier, context, next) {
    // Only this kind of hook sees require(), which must find the same files on every release of Node.js.
    if (!context.conditions.includes("import")) return next(specifier, context);
    const entry = entryNamed(specifier);
    if (entry) return entry;
    let firstError: unknown;
    for (const spelling of spellingsOf(specifier)) {
      try {
        return marked(next(spelling, context), context);
      } catch (error) {
        firstError ??= error;
      }
    }
    throw firstError;
  },

  load(url, context, next) {
    if (!isTypeScript(url)) return next(url, context);
    const { transformSync } = Module.createRequire(import.meta.url)("esbuild") as typeof import("esbuild");
    return { format: "module", source: transformSync(...compilationOf(url)).code, shortCircuit: true };
  },
};

/** Call it on the built file, which is an entry point of its own, since that is what the hooks' thread loads. */
export function installHooks(data: Map<string, string>): void {
  if (parseInt(process.versions.node) < 26) return Module.register(import.meta.url, { data });
  entries = data;
  (Module as unknown as { registerHooks(hooks: SynchronousHooks): void }).registerHooks(SYNCHRONOUS);
}
