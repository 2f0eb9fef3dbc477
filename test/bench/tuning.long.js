// The benchmarks that help users to tune their own work, at a small size, on generated reviews and on their own.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { describeInBrowser, openPage, PHONE, sidewaysOverflow } from "../support/browser.js";
import { fileWith, folderWith } from "../support/files.js";
import { bench, ONCE, startBench } from "./run-bench.js";

const data = folderWith();
const GENERATED = ["--rows", "2500", "--data", data, ...ONCE];

test("partitions measures each count at two sizes, and recommends one", async () => {
  const { report, stdout } = await bench("partitions", GENERATED);
  expect(report.results.map(({ rows }) => rows)).toEqual([2340, 2500]);
  expect(report.data.distinctTexts).toBeGreaterThan(2400);
  for (const { variants, recommended } of report.results) {
    expect(variants.map(({ partitions }) => partitions)).toEqual([null, 1, 2, 10, 50, 100, 200]);
    expect(stdout).toMatch(new RegExp(`use ${recommended}\\b`));
  }
});

test("caching measures a query and a fit in each state, on the kept data", async () => {
  const { report, stderr } = await bench("caching", [...GENERATED, "--json"]);
  expect(stderr).toContain("Reusing");
  expect(report.results.map(({ work, variants }) => [work, ...variants.map(({ name }) => name)])).toEqual([
    ["Query", "uncached", "first use", "reuse"],
    ["Training", "uncached", "first use", "reuse"],
  ]);
});

test("scaling measures sizes and executors", async () => {
  const { byRows, byExecutors } = (
    await bench("scaling", ["--rows", "2500", "--data", data, "--repeats", "1", "--master", "local[2]"])
  ).report;
  expect([...byRows, ...byExecutors].map(({ rows, executors }) => `${rows} on ${executors}`)).toEqual([
    ...["250 on 2", "2500 on 2"],
    ...["2500 on 1", "2500 on 2"],
  ]);
  for (const { rows, seconds, rowsPerSecond, peakMemoryBytes } of byExecutors) {
    expect(rowsPerSecond).toBe(Math.round(rows / seconds.median));
    if (process.platform === "linux") expect(peakMemoryBytes).toBeGreaterThan(50e6);
  }
});

describeInBrowser("a user's own reviews", () => {
  const MARKUP = "<img src=x onerror=alert(1)>";
  const line = (i) => `${(i % 5) + 1},"Review ${i}, which says ""fine"".\nIt has a second line.",Shop ${i % 3}\n`;
  const lines = Array.from({ length: 150 }, (_, i) => line(i)).join("");
  const input = fileWith("own.csv", `rating,comment,${MARKUP}\n${lines}4,,Shop 0\n`);

  test("apis says which columns and rows it used, explains the gap, and draws it", async () => {
    const before = statSync(input).mtimeMs;
    const kept = folderWith();
    const { report, stdout, pathOf } = await bench("apis", [
      "--input",
      input,
      "--brand-col",
      MARKUP,
      "--data",
      kept,
      ...ONCE,
    ]);
    expect(stdout).toContain(`text "comment", stars "rating", brand "${MARKUP}"`);
    expect(stdout).toContain("151 read, 150 usable (dropped: 1 ");
    expect(Object.fromEntries(report.answer)).toEqual({ negative: 1.5, neutral: 3, positive: 4.5 });
    expect(report.samePlan).toBe(true);
    expect(stdout).toContain("a JavaScript object of every row");
    expect(statSync(input).mtimeMs).toBe(before);
    const copy = readFileSync(join(kept, readdirSync(kept)[0], "reviews-1000000.csv"), "utf8");
    expect(copy).toContain('\nShop 2,unknown,150,,5,"Review 149, which says ""fine"".\nIt has a second line.",\n');

    const page = await openPage(pathToFileURL(pathOf("report.html")).href, { viewport: PHONE });
    expect(await page.locator("header").innerText()).toContain(MARKUP);
    expect(await sidewaysOverflow(page)).toBe(0);
    const widths = await page
      .locator(".bar")
      .evaluateAll((bars) => bars.map((bar) => bar.getBoundingClientRect().width));
    const times = report.results.map(({ seconds }) => seconds.median);
    expect(widths).toHaveLength(4);
    for (const [i, width] of widths.entries())
      expect(Math.abs(width - (Math.max(...widths) * times[i]) / Math.max(...times))).toBeLessThan(2.1);
  });
});

test.each([
  [["--rows", "5"], 2, "--rows must be a whole number of at least 100"],
  [["--text-col", "body"], 2, "--text-col describes your own reviews, so it needs --input"],
  [["--out", data], 1, "already exists"],
  [["--input", "missing.csv", "--executors", "1"], 1, "missing.csv"],
])("%j is refused, and leaves nothing", async (args, status, words) => {
  const result = await startBench("apis", args).finished;
  expect([result.status, result.stderr]).toEqual([status, expect.stringContaining(words)]);
  expect(readdirSync(result.cwd)).toEqual([]);
});
