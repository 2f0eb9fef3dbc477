// Makes output appear whole or not at all: it is built in a hidden folder beside its destination,
// and renamed into place.
import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fail } from "../errors.js";

export interface Destination {
  path: string;
  overwrite: boolean;
  /** What earlier output at the path looks like: a file, or a folder of nothing but entries with these names, in which * stands for any text. */
  replaces: "file" | string[];
}

/** What file managers and Hadoop leave beside data. */
const LITTER = /^(\.DS_Store|Thumbs\.db|\..*\.crc)$/;

export const PART_FOLDER = ["part-*", "_SUCCESS", "*=*"];

function matches(pattern: string, name: string): boolean {
  return new RegExp(`^${pattern.replace(/[^\w*]/g, "\\$&").replaceAll("*", ".*")}$`, "s").test(name);
}

const resolved = (path: string): string => (existsSync(path) ? realpathSync(path) : path);

/** Whether anything is at `path`. An empty folder is nothing. */
export function isOccupied(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats !== undefined && (!stats.isDirectory() || readdirSync(path).length > 0);
}

export function checkDestination({ path, overwrite, replaces }: Destination): void {
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  if (isFolder && replaces === "file") fail(`${path} is a folder, and the output is one file; name a file.`);
  if (!isOccupied(path)) return;
  if (!overwrite)
    fail(`${path} already exists; choose another path, or replace it with --overwrite (in code, the overwrite mode).`);
  if (replaces === "file") return;
  if (!isFolder) fail(`${path} is a file, and the output is a folder; remove the file or choose another path.`);
  const isOurs = (name: string): boolean => replaces.some((own) => matches(own, name));
  const foreign = readdirSync(path).find((name) => !isOurs(name) && !LITTER.test(name));
  if (foreign)
    fail(
      `${path} holds ${foreign}, which this job does not write, so it will not be replaced; move that away or choose another path.`,
    );
}

/** A new hidden folder on the same file system as `path`. */
export function createStaging(path: string): string {
  const target = resolved(path);
  const staging = join(
    dirname(target),
    `.${basename(target).slice(0, 100)}.minispark-${randomBytes(6).toString("hex")}`,
  );
  mkdirSync(staging, { recursive: true });
  return staging;
}

export function remove(path: string): void {
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}

/** Moves `built` to the destination. What was there is removed only once the new output is in place. */
export function commit(built: string, destination: Destination): void {
  checkDestination(destination);
  const target = resolved(destination.path);
  if (destination.replaces === "file" || !existsSync(target)) return renameSync(built, target);
  const old = `${built}.old`;
  renameSync(target, old);
  try {
    renameSync(built, target);
  } catch (error) {
    renameSync(old, target);
    throw error;
  }
  remove(old);
}
