// Files for tests: scratch ones, and the public data sets.
import { existsSync, mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";

export const ROOT = resolve(import.meta.dirname, "../..");

const DATA = resolve(ROOT, process.env.MINISPARK_TEST_DATA ?? "../shared/data");
export const hasData = existsSync(DATA);
export const dataPath = (name) => join(DATA, name);

/** A new folder that holds `files`, by relative path. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "files-"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export const fileWith = (name, content) => join(folderWith({ [name]: content }), name);
