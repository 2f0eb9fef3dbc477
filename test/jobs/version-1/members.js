// The summary.json files here are from the first release, on synthetic reviews. Programs of users read such files, so
// a summary may gain members, but loses none and changes no type while its version is 1. Never make them again.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";

/** Such as "metrics.confusion[][]: number". A null says only that the member is there. */
function membersOf(value, path = "") {
  if (Array.isArray(value)) return [path, ...value.flatMap((item) => membersOf(item, `${path}[]`))];
  if (value === null) return [path];
  if (typeof value !== "object") return [path, `${path}: ${typeof value}`];
  return [path, ...Object.entries(value).flatMap(([name, member]) => membersOf(member, `${path}.${name}`))];
}

export function expectMembersOfVersion1(job, summary) {
  const sample = JSON.parse(readFileSync(join(import.meta.dirname, `${job}-summary.json`), "utf8"));
  const present = new Set(membersOf(summary));
  expect(summary.version).toBe(1);
  expect(membersOf(sample).filter((member) => !present.has(member))).toEqual([]);
}
