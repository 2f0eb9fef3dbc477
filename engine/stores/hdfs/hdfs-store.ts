// HDFS as a FileStore, through the operations of WebHDFS.
import type { IncomingMessage } from "node:http";
import { fail } from "../../errors.js";
import type { HdfsAccess } from "../access.js";
import { type ByteOutput, changedWhileRead, type Entry, type FileStore, writeChunks } from "../file-store.js";
import { parentOf, type StoreUrl } from "../paths.js";
import { failedAs, joined, resumed, tolerate, withRetries } from "../requests.js";
import { HdfsOutput } from "./hdfs-output.js";
import { NameNode, NoAnswer, type Operation } from "./name-node.js";

interface FileStatus {
  pathSuffix: string;
  type: "FILE" | "DIRECTORY" | "SYMLINK";
  length: number;
  modificationTime: number;
  fileId?: number;
}

interface Listing {
  DirectoryListing: { partialListing: { FileStatuses: { FileStatus: FileStatus[] } }; remainingEntries: number };
}

/** HDFS never changes a file's bytes in place: a new file has a new id, and an append a new length. */
const entryOf = (path: string, { type, length, modificationTime, fileId }: FileStatus): Entry => ({
  path,
  isFolder: type === "DIRECTORY",
  size: length,
  modified: modificationTime,
  version: `${fileId}-${length}-${modificationTime}`,
});

/** Nothing lies below a file. */
const undefinedIfMissing = tolerate("missing", "below a file");

export class HdfsStore implements FileStore {
  private readonly node: NameNode;

  constructor(url: StoreUrl, access: HdfsAccess) {
    this.node = new NameNode(url, access);
  }

  async stat(path: string): Promise<Entry | undefined> {
    const answer = await this.node
      .ask<{ FileStatus: FileStatus }>({ method: "GET", op: "GETFILESTATUS", path, verb: "read" })
      .catch(undefinedIfMissing);
    return answer && entryOf(path, answer.FileStatus);
  }

  async *list(folder: string): AsyncGenerator<Entry[]> {
    const operation: Operation = { method: "GET", op: "LISTSTATUS_BATCH", path: folder, verb: "listed" };
    for (;;) {
      const page = (await this.node.ask<Listing>(operation).catch(undefinedIfMissing))?.DirectoryListing;
      if (!page && operation.parameters) fail(changedWhileRead(folder));
      // A file lists itself, under no name.
      const found = page?.partialListing.FileStatuses.FileStatus.filter(({ pathSuffix }) => pathSuffix !== "") ?? [];
      yield found.map((status) => entryOf(`${folder}/${status.pathSuffix}`, status));
      if (!page?.remainingEntries || found.length === 0) return;
      operation.parameters = { startAfter: found[found.length - 1].pathSuffix };
    }
  }

  read({ path, version }: Pick<Entry, "path" | "version">, start: number, end: number): AsyncIterable<Uint8Array> {
    const { node } = this;
    const operation: Operation = { method: "GET", op: "OPEN", path, verb: "read" };
    const requireSame = async (): Promise<void> => {
      if ((await this.stat(path))?.version !== version) fail(changedWhileRead(path));
    };
    // OPEN takes no condition. If the file is still the same once it is open, then that is the one that was opened.
    const open = async (offset: number): Promise<IncomingMessage> => {
      const request = { ...operation, parameters: { offset, length: end - offset } };
      const body = await withRetries(node.access.attempts, () => node.open(request)).catch(async (error: unknown) => {
        if (!(error instanceof NoAnswer)) await requireSame();
        throw error;
      });
      await requireSame().catch((error: unknown) => {
        body.destroy();
        throw error;
      });
      return body;
    };
    return resumed(node.access.attempts, [start, end], open, (error) => node.silent(error, operation));
  }

  async create(path: string): Promise<ByteOutput> {
    return this.draftOf(path, async (hidden) => {
      if (!(await this.move(hidden, path, "OVERWRITE")))
        fail(`${path} was removed while it was being written. Run again.`);
    });
  }

  async writeFile(path: string, content: Uint8Array | string): Promise<void> {
    await writeChunks(await this.create(path), [content]);
  }

  async createIfAbsent(path: string, content: Uint8Array | string): Promise<boolean> {
    try {
      await writeChunks(
        this.draftOf(path, (hidden) => this.rename(hidden, path)),
        [content],
      );
      return true;
    } catch (error) {
      return tolerate("exists")(error) ?? false;
    }
  }

  readFile(path: string): Promise<Buffer | undefined> {
    const { node } = this;
    const operation: Operation = { method: "GET", op: "OPEN", path, verb: "read" };
    return withRetries(node.access.attempts, async () =>
      joined(await node.open(operation)).catch((error: unknown) => {
        throw node.silent(error, operation);
      }),
    ).catch(undefinedIfMissing);
  }

  async makeFolder(path: string): Promise<void> {
    await this.node.ask({ method: "PUT", op: "MKDIRS", path, verb: "made" });
  }

  remove(path: string): Promise<void> {
    return this.delete(path, true);
  }

  removeFile(path: string): Promise<void> {
    return this.delete(path, false);
  }

  async removeIfEmpty(folder: string): Promise<void> {
    if ((await this.stat(folder))?.isFolder) await this.delete(folder, false).catch(tolerate("exists", "denied"));
  }

  async moveFile(from: string, to: string): Promise<boolean> {
    if (await this.move(from, to, "OVERWRITE")) return true;
    if (!(await this.stat(from))) return false;
    await this.makeFolder(parentOf(to));
    return this.move(from, to, "OVERWRITE");
  }

  async rename(from: string, to: string): Promise<void> {
    if (!(await this.move(from, to, "NONE")))
      fail(`${from} cannot be moved to ${to}; check that it and that folder exist.`);
  }

  private async delete(path: string, recursive: boolean): Promise<void> {
    await this.node
      .ask({ method: "DELETE", op: "DELETE", path, verb: "removed", parameters: { recursive } })
      .catch(undefinedIfMissing);
  }

  /**
   * False if `from`, or the folder of `to`, is missing. Given an option, RENAME says why it fails;
   * without one it answers false, or moves `from` into a folder that is in the way.
   */
  private async move(from: string, to: string, option: "NONE" | "OVERWRITE"): Promise<boolean> {
    const parameters = { destination: this.node.nameOf(to), renameoptions: option };
    let isRepeated = false;
    try {
      await this.node.ask(
        { method: "PUT", op: "RENAME", path: from, verb: "moved", parameters },
        () => (isRepeated = true),
      );
      return true;
    } catch (error) {
      if (!failedAs(error, "missing")) throw error;
      // The first attempt may have moved it, and lost its answer.
      return isRepeated && !(await this.stat(from)) && (await this.stat(to)) !== undefined;
    }
  }

  private draftOf(path: string, publish: (hiddenPath: string) => Promise<void>): ByteOutput {
    return new HdfsOutput(this.node, { path, publish, discard: (hiddenPath) => this.removeFile(hiddenPath) });
  }
}
