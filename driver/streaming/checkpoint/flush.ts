// Waits until files and folder entries are on the disk. Flushes that run at once share one commit of the file system.
import { open } from "node:fs/promises";
import { errorCode } from "../../../engine/errors.js";
import { mapAtOnce } from "../../../engine/stores/requests.js";

/** Stays well below the limit on open files. */
const AT_ONCE = 32;
/** Windows cannot flush a folder, and some network file systems flush nothing. */
const UNSUPPORTED = ["EPERM", "EACCES", "EINVAL", "ENOTSUP"];

async function flushPath(path: string): Promise<void> {
  try {
    // Only Windows needs the right to write.
    const handle = await open(path, process.platform === "win32" ? "r+" : "r");
    await handle.sync().finally(() => handle.close());
  } catch (error) {
    if (![...UNSUPPORTED, "EISDIR"].includes(errorCode(error) ?? "")) throw error;
  }
}

export async function flushPaths(paths: string[]): Promise<void> {
  await mapAtOnce(paths, flushPath, AT_ONCE);
}
