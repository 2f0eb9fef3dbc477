import { readFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { sourcePlace } from "../../../driver/backend/source-place.ts";
import { ROOT } from "../../support/files.js";

test("any call in a bundle of several files has the place that Node.js finds for it", () => {
  const bundle = join(ROOT, "dist/jobs/sql.js");
  const map = JSON.parse(readFileSync(`${bundle}.map`, "utf8"));
  const reference = new SourceMap(map);
  const calls = readFileSync(bundle, "utf8")
    .split("\n")
    .flatMap((text, row) => [...text.matchAll(/\w+\(/g)].map(({ index }) => [row, index]))
    // The first line is the build's own, and has no source.
    .filter(([row]) => row > 0);
  expect(map.sources.length).toBeGreaterThan(1);
  fc.assert(
    fc.property(fc.constantFrom(...calls), ([row, column]) => {
      const { originalSource: file, originalLine, originalColumn } = reference.findEntry(row, column);
      expect(sourcePlace(map, row + 1, column + 1)).toEqual({
        file,
        line: originalLine + 1,
        column: originalColumn + 1,
      });
    }),
  );
});
