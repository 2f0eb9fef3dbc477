// The stored bytes of an input file. Every text format and archive reads them through here.
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { fail } from "../../errors.js";
import { changedWhileRead } from "../../stores/file-store.js";
import { isUrl } from "../../stores/paths.js";
import type { InputFile } from "../format.js";
import { RemoteBytes } from "../remote-bytes.js";

export interface ByteInput {
  /** Fills as much of `into` as it can; less only at the end. */
  read(into: Uint8Array): number | Promise<number>;
  close(): void;
}

export const CHUNK_BYTES = 1 << 18;

/** Reads on from `position`. `end`, when the caller knows it, saves asking a server for more. */
export function openBytes(file: InputFile, position: number, end = file.size): ByteInput {
  if (isUrl(file.path)) return new RemoteBytes(file, position, Math.min(end, file.size));
  const descriptor = openSync(file.path, "r");
  const { size, mtimeMs } = fstatSync(descriptor);
  if (size !== file.size || mtimeMs !== file.modified) {
    closeSync(descriptor);
    fail(changedWhileRead(file.path));
  }
  return {
    read(into) {
      let filled = 0;
      for (let count = 1; count > 0 && filled < into.length; filled += count) {
        count = readSync(descriptor, into, filled, into.length - filled, position + filled);
      }
      position += filled;
      return filled;
    },
    close: () => closeSync(descriptor),
  };
}

/** The bytes in [start, end), a piece at a time. */
export async function* storedChunks(file: InputFile, start: number, end: number): AsyncGenerator<Buffer> {
  const input = openBytes(file, start, end);
  try {
    for (let left = Math.min(end, file.size) - start; left > 0;) {
      const chunk = Buffer.allocUnsafe(Math.min(left, CHUNK_BYTES));
      const count = await input.read(chunk);
      if (count === 0) return;
      left -= count;
      yield chunk.subarray(0, count);
    }
  } finally {
    input.close();
  }
}

/** Up to `count` bytes from `start`. */
export async function storedBytes(file: InputFile, start: number, count: number): Promise<Buffer> {
  const input = openBytes(file, start, start + count);
  try {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(count, file.size - start)));
    return bytes.subarray(0, await input.read(bytes));
  } finally {
    input.close();
  }
}

/** How messages name a file: `reviews.zip/2024.csv` for one in an archive. */
export const nameOf = ({ path, entry }: InputFile): string => (entry ? `${path}/${entry.name}` : path);
