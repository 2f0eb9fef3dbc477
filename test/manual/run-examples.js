// Runs the examples of each page in a folder of its own, as a reader would: first its programs, then its commands.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { isFull } from "../support/depth.js";
import { folderWith, ROOT } from "../support/files.js";
import { eventually, lineServer } from "../support/live.js";
import { REVIEWS, toCsv } from "../support/reviews.js";
import { EXAMPLES } from "./pages.js";
import { programRunner, programsOf } from "./programs.js";
import { reachesOut, ruleFor } from "./rules.js";

/** Several pages start with it, and more read what it writes. It is run once. */
const ANALYZE = "minispark analyze reviews.csv --out results";

const newFolder = () => folderWith({ "reviews.csv": toCsv(REVIEWS) });

function addFiles(folder, files = {}) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

async function shell(command, options, until) {
  const child = spawn("bash", ["-c", command], { ...options, stdio: ["ignore", "pipe", "pipe"] });
  onTestFinished(() => child.kill("SIGKILL"));
  const [output, closed] = [{ stdout: "", stderr: "" }, once(child, "close")];
  for (const name of ["stdout", "stderr"]) child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  if (until) {
    const expectPrinted = () => expect(output.stdout + output.stderr, command).toMatch(until);
    await eventually(() => child.exitCode !== null || expectPrinted());
    expectPrinted();
    child.kill("SIGINT");
  }
  expect((await closed)[0], `${command}\n${output.stderr}`).toBe(0);
  return output;
}

/** The example as it is run, with the addresses of the test's servers. */
async function prepared(example, addresses) {
  expect(reachesOut(example), `This names a server, and needs a rule:\n${example.code}`).toBe(false);
  const { rule } = example;
  let code = example.code;
  if (rule.edit) expect((code = code.replace(...rule.edit)), "Its rule's edit is out of date").not.toBe(example.code);
  if (rule.hasLines) {
    const server = await lineServer();
    server.connection().then(
      (socket) => socket.write("It is not good, just bad\n"),
      () => {},
    );
    code = code.replace("localhost", "127.0.0.1").replace("9999", server.port);
  }
  for (const [written, real] of Object.entries(addresses)) code = code.replaceAll(written, real);
  expect(code, "This address is not one of the test's").not.toMatch(/localhost|namenode|\.example\b/);
  return { ...example, code };
}

/**
 * Makes a test of each page that has examples for `server`, or without that of each that has some which need none.
 * `setUp` runs before each, and may give `env`, and `addresses` to put in the place of those in the text.
 */
export function testExamples(server, setUp = () => ({})) {
  const examples = EXAMPLES.map((example) => ({ ...example, rule: ruleFor(example) })).filter(
    ({ rule }) => !rule.not && rule.server === server && (isFull || !rule.isCostly),
  );
  const bin = folderWith();
  symlinkSync(join(ROOT, "dist/cli.js"), join(bin, "minispark"));
  const PATH = [bin, dirname(process.execPath), process.env.PATH].join(delimiter);
  let env, analysis;
  const runner = programRunner(() => env);
  afterAll(() => runner.stop());

  async function copyAnalysis(cwd) {
    analysis ??= Promise.resolve(newFolder()).then((own) => shell(ANALYZE, { cwd: own, env }).then(() => own));
    if (!existsSync(join(cwd, "results")))
      cpSync(join(await analysis, "results"), join(cwd, "results"), { recursive: true });
  }

  async function runCommand({ code, rule, prints }, cwd) {
    addFiles(cwd, rule.files?.());
    if (code === ANALYZE || code.includes("results/model")) await copyAnalysis(cwd);
    if (code === ANALYZE) return expect(existsSync(join(cwd, "results/report.html"))).toBe(true);
    if (rule.given) await shell(rule.given, { cwd, env });
    const { stdout } = await shell(code, { cwd, env }, rule.until);
    for (const text of prints) expect(stdout, code).toContain(text);
    if (rule.then) await shell(rule.then, { cwd, env });
  }

  async function runProgram({ code, examples }, path) {
    for (const { rule } of examples) addFiles(dirname(path), rule.files?.());
    writeFileSync(path, code);
    const { stdout, stderr, error } = await runner.run(path);
    expect(error, code).toBeUndefined();
    expect(stderr).toBe("");
    for (const text of examples.flatMap(({ prints }) => prints)) expect(stdout).toContain(text);
  }

  test.each([...new Set(examples.map(({ page }) => page))])(
    "the examples of %s run",
    { timeout: 600_000 },
    async (page) => {
      const [cwd, setting] = [newFolder(), await setUp(page)];
      env = { ...process.env, PATH, ...setting.env };
      const own = examples.filter((example) => example.page === page);
      const prepare = (example) => prepared(example, setting.addresses ?? {});
      for (const { file, code } of own) if (file) addFiles(cwd, { [file]: code });
      const blocks = await Promise.all(own.filter(({ language, file }) => language !== "sh" && !file).map(prepare));
      for (const [i, program] of programsOf(blocks).entries()) await runProgram(program, join(cwd, `job${i || ""}.ts`));
      for (const example of own) if (example.language === "sh") await runCommand(await prepare(example), cwd);
    },
  );
}
