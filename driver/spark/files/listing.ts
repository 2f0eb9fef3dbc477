// Looks at files through Spark, since this machine may not reach them.
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, posix } from "node:path";
import type { InputFile } from "../../../engine/formats/format.js";
import { BINARY } from "../../../engine/types/data-type.js";
import type { Message } from "../../../proto/spark/messages.js";
import { attribute, call, cast, int, limit, named, project } from "../build.js";
import type { SparkServer } from "../server.js";
import { SparkError } from "../spark-error.js";

/** Enough for the 100 records from which a dialect is told, when each has several lines. */
export const HEAD_LINES = 1000;
const MAX_LINE_BYTES = 1 << 20;

export const source = (
  format: string,
  paths: string[],
  options: Record<string, string> = {},
  schema?: string,
): Message => ({
  read: { source: { format, paths, options, schema } },
});

/** The files as paths that Spark takes again, sorted. Hidden and empty ones are left out. */
export async function listFiles(
  paths: string[],
  server: SparkServer,
  { recursive = true, orNone = false } = {},
): Promise<string[]> {
  try {
    const urls = await server.filesOf(source("binaryFile", paths, { recursiveFileLookup: String(recursive) }));
    return urls.map(decodeURIComponent);
  } catch (error) {
    if (orNone && error instanceof SparkError && error.errorClass === "PATH_NOT_FOUND") return [];
    throw error;
  }
}

/** The path of a listed file, in which Spark must not find a wildcard. */
export const exactly = (file: string): string => file.replace(/[*?[\]{}\\]/g, "\\$&");

/** The first lines of a file, unpacked but not decoded. */
export async function headOf(file: string, server: SparkServer): Promise<Buffer> {
  const line = call("substring", cast(attribute("value"), BINARY), int(1), int(MAX_LINE_BYTES));
  const lines = limit(project(source("text", [exactly(file)]), [named(line, "line")]), HEAD_LINES);
  const rows = await server.rows<{ line: Uint8Array }>(lines, "first lines");
  return Buffer.concat(rows.flatMap(({ line }) => [line, Buffer.of(10)]));
}

/** Lets our own readers look at a head as at a file of the same name. Their errors then name the real one. */
export async function withHeadAsFile<T>(file: string, head: Buffer, use: (copy: InputFile) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "minispark-head-"));
  const path = join(
    folder,
    posix
      .basename(file)
      .replace(/[^\w.-]/g, "_")
      .slice(0, 100),
  );
  try {
    writeFileSync(path, head);
    return await use({ path, size: head.length, modified: statSync(path).mtimeMs });
  } catch (error) {
    if (error instanceof Error) error.message = error.message.replaceAll(path, file);
    throw error;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
