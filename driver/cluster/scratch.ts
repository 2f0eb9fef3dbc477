// The driver's care of its scratch folder, which a cleaner of temporary files may empty or remove at any time.
import { chmodSync, mkdirSync, statSync } from "node:fs";
import { readdir, rm, rmdir, unlink } from "node:fs/promises";
import { join } from "node:path";
import type { ShuffleOutput } from "../../engine/plan/physical.js";

/** Makes the folder again if it is gone, and private again if an executor got there first. */
export function restoreScratch(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (statSync(folder).mode & 0o077) chmodSync(folder, 0o700);
  } catch {
    // The next task that needs the folder fails, and tells its client why.
  }
}

/** It seldom holds more than files, which go in half the calls that a recursive removal makes. */
export async function removeStageFolder(folder: string): Promise<void> {
  const names = await readdir(folder).catch(() => undefined);
  if (!names) return;
  try {
    await Promise.all(names.map((name) => unlink(join(folder, name))));
    await rmdir(folder);
  } catch {
    // What cannot be removed now goes with the whole scratch folder at the end.
    await rm(folder, { recursive: true, force: true }).catch(() => {});
  }
}

export function isIntact({ path, buckets }: ShuffleOutput): boolean {
  const written = buckets.flat().reduce((end, { offset, length }) => Math.max(end, offset + length), 0);
  try {
    return written === 0 || statSync(path).size >= written;
  } catch {
    return false;
  }
}
