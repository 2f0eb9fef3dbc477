// Finds the file of a module UDF in the client, so that a wrong path is known before any task runs.
import { randomUUID } from "node:crypto";
import { realpathSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { fail } from "../../engine/errors.js";

/** Executors cache modules by URL, and may have served an earlier job with an earlier version of the file. */
const JOB_MARK = `?job=${randomUUID()}`;

/** The folder of the first file on the stack that is not part of this bundle. */
function callerFolder(): string | undefined {
  const { prepareStackTrace } = Error;
  try {
    Error.prepareStackTrace = (_, sites) => sites.map((site) => site.getFileName());
    const files = new Error().stack as unknown as (string | null)[];
    const file = files.find((name) => name && name !== import.meta.url);
    const path = file?.startsWith("file:") ? fileURLToPath(file) : file;
    return path && isAbsolute(path) ? dirname(path) : undefined;
  } finally {
    Error.prepareStackTrace = prepareStackTrace;
  }
}

function fileAt(path: string): string | undefined {
  // TypeScript files name each other with ".js", or with no ending at all.
  const stem = path.replace(/\.m?js$/, "");
  return [path, `${stem}.ts`, `${stem}.mts`, `${stem}.js`].find((candidate) =>
    statSync(candidate, { throwIfNoEntry: false })?.isFile(),
  );
}

function packageAt(name: string, folder: string): string | undefined {
  try {
    return createRequire(join(folder, "job.js")).resolve(name);
  } catch {
    return undefined;
  }
}

export function moduleUrl(module: string | URL): string {
  const name = String(module).startsWith("file:") ? fileURLToPath(module) : String(module);
  const folders = [...new Set([callerFolder() ?? process.cwd(), process.cwd()])];
  const file =
    folders.map((folder) => fileAt(resolve(folder, name)) ?? packageAt(name, folder)).find(Boolean) ??
    fail(`The module ${name} of a UDF was not found from ${folders.join(" or ")}. Check its path.`);
  if (!isAbsolute(file)) return file;
  const { href } = pathToFileURL(realpathSync(file));
  return href.includes("/node_modules/") ? href : href + JOB_MARK;
}
