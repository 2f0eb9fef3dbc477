import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { start } from "../../support/command.js";
import { fileWith, folderWith, ROOT } from "../../support/files.js";
import { hasProc, processesWith } from "../../support/processes.js";

const OPEN = `import { SparkSession } from "minispark";
  const spark = await SparkSession.builder().getOrCreate();
  console.log(await spark.range(0, 100, 1, 4).repartition(3).cache().count());`;
const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 20 });

/** Runs a job whose temporary files and output all go to one folder. */
function submit(rest) {
  const folder = folderWith();
  const options = { cwd: folder, env: { TMPDIR: folder }, detached: true };
  const leftovers = () => [...processesWith("TMPDIR", folder), ...readdirSync(folder)];
  return { folder, leftovers, ...start(["submit", "--master", "local[2]", fileWith("job.mjs", OPEN + rest)], options) };
}

describe.skipIf(!hasProc)("a temporary cluster leaves no process and no file", () => {
  test.each([
    ["ends without stopping its session", "", 0],
    ["calls process.exit", "process.exit(3);", 3],
    ["throws", "throw new Error('no');", 1],
  ])("when the job %s", async (_, rest, status) => {
    const { child, finished, leftovers } = submit(rest);
    await once(child, "exit");
    expect(leftovers()).toEqual([]);
    expect(await finished).toMatchObject({ status, stdout: "100\n" });
  });

  test.each([
    ["in a write", 'await spark.range(1e12).write.parquet("out");', /attempt/],
    ["stuck in a loop of its own", "for (;;);", /stage-/],
  ])("on Ctrl-C while the job is %s", async (_, rest, sign) => {
    const { child, output, folder, leftovers } = submit(rest);
    await eventually(() =>
      expect(output.stdout + readdirSync(folder, { recursive: true })).toMatch(new RegExp(`100.*${sign.source}`, "s")),
    );
    // The driver, its reaper, two executors and the job.
    expect(processesWith("TMPDIR", folder)).toHaveLength(5);
    // A terminal signals the whole process group.
    process.kill(-child.pid, "SIGINT");
    expect(await once(child, "exit")).toEqual([130, null]);
    expect(leftovers()).toEqual([]);
  });

  test("when a program that uses the library is killed", async () => {
    const folder = folderWith();
    const code = `${OPEN} setInterval(() => {}, 1000);`;
    const child = spawn(process.execPath, ["--input-type=module", "-e", code], {
      cwd: ROOT,
      env: { ...process.env, TMPDIR: folder },
    });
    await once(child.stdout, "data");
    child.kill("SIGKILL");
    await eventually(() => expect([...processesWith("TMPDIR", folder), ...readdirSync(folder)]).toEqual([]));
  });
});
