// Jobs as users write them, and the manual's programs, pass tsc --strict against the declarations that the package ships.
import { execFile } from "node:child_process";
import { copyFileSync, mkdirSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { EXAMPLES, isWholeProgram } from "../../manual/pages.js";
import { folderWith, ROOT } from "../../support/files.js";

const JOBS = ["typed-job.ts", "typed-rdds.ts", "../ml/typed-tuning.ts"];
const PROGRAMS = Object.fromEntries(
  EXAMPLES.filter((example) => example.language === "ts" && isWholeProgram(example)).map(({ page, code }, i) => [
    `${basename(page, ".md")}-${i}.ts`,
    code,
  ]),
);

const tsc = (cwd, ...args) =>
  promisify(execFile)(process.execPath, [join(ROOT, "node_modules/typescript/bin/tsc"), ...args], { cwd }).then(
    () => "",
    (error) => error.stdout || error.message,
  );

test("the declarations accept right jobs and refuse wrong ones", async () => {
  const folder = folderWith({ "package.json": '{"type": "module"}', ...PROGRAMS });
  const installed = join(folder, "node_modules/minispark");
  mkdirSync(installed, { recursive: true });
  copyFileSync(join(ROOT, "package.json"), join(installed, "package.json"));
  symlinkSync(join(ROOT, "node_modules/@types"), join(folder, "node_modules/@types"));
  for (const job of JOBS) copyFileSync(join(import.meta.dirname, job), join(folder, basename(job)));
  expect(await tsc(ROOT, "--noCheck", "--outDir", join(installed, "dist/types"))).toBe("");
  const options = ["--strict", "--noEmit", "--skipLibCheck", "--target", "es2022", "--module", "nodenext"];
  const files = [...JOBS.map((job) => basename(job)), ...Object.keys(PROGRAMS)];
  expect(await tsc(folder, ...options, "--types", "node", ...files)).toBe("");
});
