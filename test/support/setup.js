// Gives each test file a home and a temporary folder of its own, and seeds the property tests.
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll } from "vitest";

const outer = tmpdir();
const root = realpathSync(mkdtempSync(join(outer, "ms-test-")));
process.env.TMPDIR = root;
process.env.MINISPARK_HOME = join(root, "home");
fc.configureGlobal({ seed: Number(process.env.MINISPARK_TEST_SEED ?? 1) });

afterAll(() => {
  process.env.TMPDIR = outer;
  rmSync(root, { recursive: true, force: true });
});
