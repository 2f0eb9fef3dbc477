// Makes programs of the blocks of TypeScript and SQL on a page, and has one process run them.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import * as api from "minispark";
import * as ml from "minispark/ml";
import { ROOT } from "../support/files.js";
import { isWholeProgram } from "./pages.js";

const STOP = /await spark\.stop\(\);\n$/;
/** What a page without a whole program takes for granted. */
const OPENING = `import { SparkSession } from "minispark";
const spark = await SparkSession.builder().getOrCreate();
const reviews = spark.read.csv("reviews.csv");
`;

const runningSql = (script) =>
  script
    .split(/;\s*$/m)
    .filter((statement) => statement.trim())
    .map((statement) => `await (await spark.sql(${JSON.stringify(statement)})).show();`)
    .join("\n");

/** A fragment leaves out its imports, so it gets every name of the API that its program has not taken. */
function scoped({ language, code, rule: { given = "", then = "" } }, opening) {
  const body = language === "sql" ? runningSql(code) : code.replace(/^import .* from "minispark.*";$/gm, "");
  const block = `${given}\n{\n${body}\n${then}\n}`;
  const isWanted = (name) =>
    new RegExp(`\\b${name}\\b`).test(block) && !new RegExp(`const (\\[[^\\]]*)?\\b${name}\\b`).test(opening);
  const imports = Object.entries({ minispark: api, "minispark/ml": ml }).map(
    ([from, names]) => `{ const { ${Object.keys(names).filter(isWanted)} } = await import("${from}");\n`,
  );
  return `${imports.join("")}{ const assert = await import("node:assert/strict");\n{ ${block}\n}}}}\n`;
}

/** Each whole program, with the fragments that follow it put before its end. */
export function programsOf(examples) {
  const groups = [];
  for (const example of examples) {
    if (isWholeProgram(example) || groups.length === 0) groups.push([]);
    groups.at(-1).push(example);
  }
  return groups.map((group) => {
    const [opening, fragments] = isWholeProgram(group[0]) ? [group[0].code, group.slice(1)] : [OPENING, group];
    const rest = fragments.map((fragment) => scoped(fragment, opening)).join("");
    return { examples: group, code: opening.replace(STOP, "") + rest + (STOP.exec(opening)?.[0] ?? "") };
  });
}

/** The process starts with the first program. */
export function programRunner(environment) {
  let child, answers;
  return {
    async run(path) {
      const command = [join(ROOT, "dist/cli.js"), "submit", join(import.meta.dirname, "program-runner.mjs")];
      child ??= spawn(process.execPath, command, { env: environment(), stdio: ["pipe", "pipe", "inherit"] });
      answers ??= createInterface(child.stdout)[Symbol.asyncIterator]();
      child.stdin.write(`${path}\n`);
      const { value } = await answers.next();
      if (value !== undefined) return JSON.parse(value);
      [child, answers] = [];
      return { error: "The program ended its process." };
    },
    stop: () => child && once(child.stdin.end() && child, "close"),
  };
}
