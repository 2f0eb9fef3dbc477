// The file sink. Tasks write into the checkpoint, and a file moves to the output only once its batch is committed. So
// the output never holds a file that is partial, repeated or later taken back, and readers need no log to tell.
// Each run has a staging folder of its own, and nothing that the tasks of a dead run still write there is ever published.
import { createReadStream, existsSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { randomUUID } from "node:crypto";
import { dirname, join, relative } from "node:path";
import { errorCode, fail } from "../../../engine/errors.js";
import { remove } from "../../../engine/formats/staging.js";
import { anonymous, type LogicalPlan, type WriteRequest } from "../../../engine/plan/logical.js";
import { writeChunks } from "../../../engine/stores/file-store.js";
import { isUrl, joinPath } from "../../../engine/stores/paths.js";
import { mapAtOnce } from "../../../engine/stores/requests.js";
import { storeAt } from "../../../engine/stores/store-at.js";
import { flushPaths } from "../checkpoint/flush.js";
import type { Delivery, Sink, SinkContext, SinkProvider } from "../sink.js";
import { noRows } from "../bind-batch.js";

/** Each file's place within the sink's folder, and within the output. */
type Moves = [from: string, to: string][];

const UPLOADS_AT_ONCE = 8;

const padded = (number: number, digits: number): string => String(number).padStart(digits, "0");

/** False when the two paths are on different file systems. */
function tryRename(from: string, to: string): boolean {
  try {
    mkdirSync(dirname(to), { recursive: true });
    renameSync(from, to);
    return true;
  } catch (error) {
    if (errorCode(error) === "EXDEV") return false;
    throw error;
  }
}

class FileSink implements Sink<Moves> {
  readonly description: string;
  private readonly staging: string;
  private isTidy = false;

  constructor(
    private readonly request: WriteRequest,
    private readonly context: SinkContext,
  ) {
    this.description = `FileSink[${request.path}]`;
    this.staging = join(context.folder, randomUUID());
  }

  async addBatch(batchId: number, plan: LogicalPlan): Promise<Delivery<Moves>> {
    const { jobs, folder, queryId } = this.context;
    await this.tidy();
    const { files, ending } = await jobs.writeParts(plan, { ...this.request, path: this.staging });
    const parts = files.filter(({ isEmpty }) => !isEmpty);
    if (parts.length > 0) await flushPaths([this.staging, ...parts.map(({ path }) => path)]);
    const staged: Moves = parts.map((part, i) => [
      relative(folder, part.path),
      `${part.folder}/part-${padded(batchId, 10)}-${padded(i, 5)}-${queryId}${ending}`,
    ]);
    return { staged };
  }

  async publish(_: number, moves: Moves): Promise<void> {
    const root = this.request.path;
    // A file that is no longer staged has been published.
    const due = moves
      .map(([from, to]) => [join(this.context.folder, from), joinPath(root, to)])
      .filter(([from]) => existsSync(from));
    const copies = due.filter(([from, to]) => isUrl(root) || !tryRename(from, to));
    const copy = async ([from, to]: string[]): Promise<void> =>
      writeChunks(await (await storeAt(root)).create(to), createReadStream(from, { highWaterMark: 1 << 20 }));
    await mapAtOnce(copies, copy, UPLOADS_AT_ONCE);
    if (!isUrl(root)) await flushPaths([...new Set(due.map(([, to]) => dirname(to)))]);
    for (const [from] of copies) rmSync(from);
  }

  async close(): Promise<void> {}

  /** All that was committed has been published by now, so whatever is still staged is the litter of failed attempts. */
  private async tidy(): Promise<void> {
    const { folder } = this.context;
    const within = this.isTidy ? this.staging : folder;
    mkdirSync(this.staging, { recursive: true });
    for (const path of readdirSync(within).map((name) => join(within, name))) {
      try {
        if (path !== this.staging) remove(path);
      } catch {
        // A task of a dead run may be writing there. The next run will try again.
      }
    }
    if (!this.isTidy) await flushPaths([folder, dirname(folder)]);
    this.isTidy = true;
  }
}

export const fileSink: SinkProvider = {
  async open({ format, path, options, partitionBy, outputMode }, context) {
    if (path === undefined) fail(`A stream to ${format} files needs a folder. Pass it to start().`);
    if (outputMode !== "append")
      fail(`Files can only be added to, so they take the append mode and not ${outputMode}. Use it, or foreachBatch.`);
    if (options.singlefile !== undefined)
      fail("A stream writes new files for each batch. Remove the option singleFile.");
    const request: WriteRequest = { format, path, options, partitionBy, mode: "append" };
    // With no rows this writes no file, and still checks the options and the columns.
    await context.jobs.writeParts(anonymous(noRows(context.schema)), { ...request, path: context.folder });
    await (await storeAt(path)).makeFolder(path);
    return new FileSink(request, context);
  },
};
