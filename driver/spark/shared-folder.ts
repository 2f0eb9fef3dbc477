// A folder of several outputs, of which Spark writes some and this process others. Both must see the same folder.
import { randomUUID } from "node:crypto";
import { fail } from "../../engine/errors.js";
import type { Destination } from "../../engine/formats/commit.js";
import { beginOutput, checkOutput } from "../../engine/formats/output.js";
import { joinPath } from "../../engine/stores/paths.js";
import { storeAt } from "../../engine/stores/store-at.js";
import { listFiles } from "./files/listing.js";
import type { SparkServer } from "./server.js";

async function requireShared(folder: string, shown: string, server: SparkServer): Promise<void> {
  const [store, probe] = [await storeAt(folder), joinPath(folder, `probe-${randomUUID()}`)];
  await store.writeFile(probe, "probe");
  const seen = await listFiles([probe], server, { orNone: true }).finally(() => store.removeFile(probe));
  if (seen.length > 0) return;
  fail(
    `Spark does not see the folder of ${shown}, in which it must write beside this process. Choose a place that both reach: an s3a:// or webhdfs:// URL, or a disk that is mounted at the same path.`,
  );
}

/** Without `server`, only this process writes there. */
export async function fillSharedFolder<T>(
  destination: Destination,
  fill: (folder: string) => Promise<T>,
  server: SparkServer | undefined,
): Promise<T> {
  await checkOutput(destination);
  const output = await beginOutput(destination);
  try {
    if (server) await requireShared(output.folder, destination.path, server);
    const result = await fill(output.folder);
    await output.commitFolder();
    return result;
  } finally {
    await output.discard();
  }
}
