// What can be checked of the manual without running it: its links, and that no example escapes manual.long.js.
import { existsSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { anchorsOf, EXAMPLES, linksOf, PAGES } from "./manual/pages.js";
import { reachesOut, ruleFor, RULES } from "./manual/rules.js";
import { ROOT } from "./support/files.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const TESTS = globSync("test/**/*.js", { cwd: ROOT });
const LINKS = PAGES.flatMap((page) =>
  linksOf(page)
    .filter((link) => !/^https?:/.test(link))
    .map((link) => {
      const [path, anchor] = link.split("#");
      return { page, target: path ? posix.join(posix.dirname(page), path) : page, anchor };
    }),
);

test("every link leads to a file, and to a heading that is there", () => {
  const isSound = ({ target, anchor }) =>
    existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor));
  expect(LINKS.length).toBeGreaterThan(PAGES.length);
  expect(LINKS.filter((link) => !isSound(link))).toEqual([]);
});

test("every page is at most two links from the README", () => {
  const from = (pages) => LINKS.filter(({ page }) => pages.includes(page)).map(({ target }) => target);
  const near = ["README.md", ...from(["README.md"])];
  expect(PAGES.filter((page) => ![...near, ...from(near)].includes(page))).toEqual([]);
});

test("every example can be run, or has a reason not to be", () => {
  const canRun = (example) => ["ts", "js", "sql", "sh"].includes(example.language) && !reachesOut(example);
  expect(EXAMPLES.filter((example) => !ruleFor(example).not && !canRun(example))).toEqual([]);
});

test("an example that is a file is used by another on its page", () => {
  const isUsed = ({ page, file }) =>
    EXAMPLES.some((other) => other.page === page && !other.file && other.code.includes(file) && !ruleFor(other).not);
  expect(EXAMPLES.filter((example) => example.file && !isUsed(example))).toEqual([]);
});

test("every rule has an example, and the tests that it counts on exist", () => {
  const used = new Set(EXAMPLES.map(ruleFor));
  const unused = Object.entries(RULES).flatMap(([page, rules]) =>
    Object.keys(rules).flatMap((text) => (used.has(rules[text]) ? [] : `${page}: ${text}`)),
  );
  expect(unused).toEqual([]);
  const services = TESTS.filter((path) => path.endsWith(".service.js"))
    .map(read)
    .join();
  expect([...used].filter(({ server }) => server && !services.includes(`testExamples("${server}"`))).toEqual([]);
  const named = [...used].flatMap(({ not = "" }) => not.match(/test\/[\w./-]*[\w/]/g) ?? []);
  expect(named.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
});

test("the npm scripts and the test files that the pages name exist", () => {
  const { scripts } = JSON.parse(read("package.json"));
  const missing = PAGES.flatMap((page) => {
    const text = read(page);
    const names = [...text.matchAll(/npm run ([\w:]+)/g)].map((match) => match[1]);
    const filters = text.match(/(?<=(--|run|services)\s)test\/[\w./-]+/g) ?? [];
    return [
      ...names.filter((name) => !(name in scripts)),
      ...filters.filter((start) => !TESTS.some((path) => path.startsWith(start))),
    ].map((what) => `${page}: ${what}`);
  });
  expect(missing).toEqual([]);
});
