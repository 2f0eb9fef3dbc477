// Finds the program that a name on the command line means.
import { readdirSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { fail } from "../../engine/errors.js";
import { distPath } from "../cluster/dist.js";

export const builtIns = (folder: string): string[] =>
  readdirSync(distPath(folder)).flatMap((file) => /^(.*)\.js$/.exec(file)?.[1] ?? []);

export const isBuiltIn = (name: string): boolean => builtIns("jobs").includes(name);

export function jobFile(name: string): string {
  if (isBuiltIn(name)) return distPath(`jobs/${name}.js`);
  if (/\.(py|scala|jar)$/.test(name))
    fail(`${name} cannot be run: a job is a .ts or .js file. Port it; the names are Spark's, camel-cased.`);
  if (statSync(name, { throwIfNoEntry: false })?.isFile()) return resolve(name);
  return fail(
    `${name} is neither a file nor a built-in job; name a .ts or .js file, or one of: ${builtIns("jobs").join(", ")}.`,
  );
}
