// The places that readers and writers name are the cluster's, and every format and connector is Spark's own.
import { resolve } from "node:path";
import { fail } from "../../engine/errors.js";
import { FILE_FORMATS } from "../../engine/sql/relations.js";
import type { Places } from "../backend/places.js";

/** A URL of any scheme is left to Spark. A relative path is the caller's, which suits a disk that both sides share. */
export function clusterPath(path: string): string {
  if (typeof path !== "string" || path === "") fail("A path is missing. Name a file or a folder.");
  return /^[a-z][a-z\d+.-]+:\//i.test(path) ? path.replace(/(?<=[^/:])\/+$/, "") : resolve(path);
}

/** These take the name of a table where others take a path. */
const placeOf = (format: string, path: string): string => (format === "bigquery" ? path : clusterPath(path));

const pathsOf = (format: string, given: readonly string[]): string[] =>
  given.length === 0 && [...FILE_FORMATS, "auto"].includes(format)
    ? [clusterPath("")]
    : given.map((path) => placeOf(format, path));

export const sparkPlaces: Places = {
  path: clusterPath,
  read: (format, paths, { path, ...options }, schema) => ({
    format,
    paths: pathsOf(format, [paths ?? path ?? []].flat()),
    options,
    schema,
  }),
  write: (format, path, options) => ({ path: pathsOf(format, path === undefined ? [] : [path])[0] ?? "", options }),
};
