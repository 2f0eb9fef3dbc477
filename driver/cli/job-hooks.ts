// Module hooks for a submitted job: "minispark" resolves wherever the file lies, and TypeScript loads.
import { readFile } from "node:fs/promises";
import type { InitializeHook, LoadHook, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";

/** The URL of each of our entry points, by the name that imports it. */
let entries = new Map<string, string>();

export const initialize: InitializeHook<Map<string, string>> = (data) => {
  entries = data;
};

const find: ResolveHook = async (specifier, context, next) => {
  const url = entries.get(specifier);
  if (url) return { url, format: "module", shortCircuit: true };
  try {
    return await next(specifier, context);
  } catch (error) {
    // TypeScript files name each other with ".js", or with no ending at all.
    const stem = specifier.replace(/\.m?js$/, "");
    for (const ending of specifier.startsWith(".") ? [".ts", ".mts", ".js", "/index.ts", "/index.js"] : []) {
      const found = await Promise.resolve(next(stem + ending, context)).catch(() => undefined);
      if (found) return found;
    }
    throw error;
  }
};

/** An executor marks the module of a UDF with its job, and the user's files that it imports inherit that mark. */
export const resolve: ResolveHook = async (specifier, context, next) => {
  const found = await find(specifier, context, next);
  const mark = /\?job=[\w-]+$/.exec(context.parentURL ?? "")?.[0];
  const isOwn = /^file:[^?]*$/.test(found.url) && !found.url.includes("/node_modules/") && !entries.has(specifier);
  return mark && isOwn ? { ...found, url: found.url + mark } : found;
};

export const load: LoadHook = async (url, context, next) => {
  if (!url.startsWith("file:") || !/\.m?ts$/.test(new URL(url).pathname)) return next(url, context);
  const { transform } = await import("esbuild");
  const path = fileURLToPath(url);
  const options = {
    loader: "ts",
    format: "esm",
    target: `node${process.versions.node}`,
    sourcefile: path,
    sourcemap: "inline",
  } as const;
  return {
    format: "module",
    source: (await transform(await readFile(path, "utf8"), options)).code,
    shortCircuit: true,
  };
};
