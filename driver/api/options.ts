// What readers and writers have in common: options and paths.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { fail } from "../../engine/errors.js";
import type { Options } from "../../engine/plan/logical.js";

/** Options by name, in any case. One that is undefined is left out. */
export type OptionValues = Record<string, string | number | boolean | undefined>;

export abstract class WithOptions {
  /** @internal */
  protected readonly given: Options = {};

  option(name: string, value: OptionValues[string]): this {
    if (value !== undefined) this.given[name.toLowerCase()] = String(value);
    return this;
  }

  options(values: OptionValues): this {
    for (const [name, value] of Object.entries(values)) this.option(name, value);
    return this;
  }
}

/** @internal The driver has a working folder of its own, so paths are made absolute here. */
export function localPath(path: string): string {
  if (typeof path !== "string" || path === "") fail("A path is missing. Name a file or a folder.");
  if (path.startsWith("file://")) return fileURLToPath(path);
  if (/^[a-z][a-z\d+]*:\/\//i.test(path))
    fail(`${path} is a URL, which this release cannot reach; use a path on this machine.`);
  return resolve(path);
}
