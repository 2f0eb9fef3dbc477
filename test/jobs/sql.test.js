// minispark sql, as a user runs it.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { minispark, succeed } from "../support/command.js";
import { fileWith, ROOT } from "../support/files.js";

await succeed(["cluster", "start", "--executors", "1", "--ui-port", "0"]);
afterAll(() => minispark(["cluster", "stop"]));

const output = async (format, sql) => (await succeed(["sql", "--format", format, "-e", sql])).stdout;

test("JSON has nulls, exact numbers and dates", async () => {
  const sql = `-- every kind
    SET a=b; SELECT NULL AS n, 9007199254740993 AS l, 12345678901234567890.10 AS \`d.d\`, DATE '2024-02-29' AS day,
      array(1, NULL) AS a, 'é\\u001b\\u009b' AS s`;
  expect(await output("json", sql)).toBe(
    '{"n":null,"l":9007199254740993,"d.d":12345678901234567890.10,"day":"2024-02-29","a":[1,null],"s":"é\\u001b\\u009b"}\n',
  );
});

test("CSV tells null from empty, repeats names, and has a header even without rows", async () => {
  const sql = `SELECT NULL AS a, '' AS a, 'x,"y"' AS \`b,\`, array(1, 2) AS c; SELECT 1 AS x WHERE false`;
  expect(await output("csv", sql)).toBe('a,a,"b,",c\n,"","x,""y""","[1, 2]"\nx\n');
});

test("a table repeats names and spells out control characters", async () => {
  expect(await output("table", "SELECT 1 AS a, '\\u001b[2J' AS a")).toContain(
    "|a  |a      |\n+---+-------+\n|1  |\\x1b[2J|",
  );
});

const SCRIPT = `SELECT ';é' AS \`a;\`; -- it's; a comment\r\n/* one; /* two; */ three; */ SELECT 'it\\'s;', r'\\' AS b;;\r\n-- end`;
const utf16 = Buffer.from(`\uFEFF${SCRIPT}`, "utf16le");

test.each([
  ["UTF-8 with a mark", `\uFEFF${SCRIPT}`],
  ["UTF-16", utf16],
  ["big-endian UTF-16 without a mark", Buffer.from(utf16.subarray(2)).swap16()],
])("a script in %s is cut at its real semicolons", async (_, content) => {
  const { stdout } = await succeed(["sql", "--format", "csv", "-f", fileWith("script.sql", content)]);
  expect(stdout).toBe("a;\n;é\nit's;,b\nit's;,\\\n");
});

test("a piped script stops at its first error, and says where that is", async () => {
  const { status, stdout, stderr } = await minispark(["sql", "--format", "json"], {
    input: "SELECT 1 AS x;\n\nSELECT 2 AS x; DROP 5;\nSELECT 3 AS x",
  });
  expect([status, stdout]).toEqual([1, '{"x":1}\n{"x":2}\n']);
  expect(stderr).toContain("standard input: Syntax error at line 3, column 21");
});

test("wrong usage gives 2, and a script that cannot be read gives 1", async () => {
  expect((await minispark(["sql", "-e", "SELECT 1", "-f", "x.sql"])).status).toBe(2);
  const { status, stderr } = await minispark(["sql", "-f", fileWith("old.sql", Buffer.from("\nSELECT 'é'", "latin1"))]);
  expect([status, stderr]).toEqual([1, expect.stringContaining("old.sql, line 2: this is not UTF-8")]);
});

/** Types each text into a terminal once the output has what comes before it. */
async function atPrompt(...steps) {
  const child = spawn("script", ["-qec", '"$NODE" "$CLI" sql --format csv', "/dev/null"], {
    env: { ...process.env, TERM: "xterm", NODE: process.execPath, CLI: join(ROOT, "dist/cli.js") },
  });
  let [screen, seen] = ["", 0];
  child.stdout.setEncoding("utf8").on("data", (text) => {
    screen += text;
    if (steps.length === 0 || !screen.includes(steps[0][0], seen)) return;
    seen = screen.length;
    child.stdin.write(steps.shift()[1]);
  });
  return [(await once(child, "close"))[0], screen];
}

const hasScript = spawnSync("script", ["--version"]).stdout?.includes("util-linux");

test.runIf(hasScript)("the prompt takes several lines, survives errors and remembers", async () => {
  const [status, screen] = await atPrompt(
    ["default> ", "SELECT nope;\r"],
    ["default> ", "SELECT 6 * -- six\r"],
    ["...> ", "7 AS `\x75`, '\\u001b[5m' AS s;\r"],
    ["Done", "exit\r"],
  );
  expect(status).toBe(0);
  expect(screen).toMatch(/Error: [^]*u,s\r\n42,\\x1b\[5m/);
  const [, again] = await atPrompt(["default> ", "\x1b[A\r"], ["Done", "quit;\r"]);
  expect(again).toContain("\n42,");
});
