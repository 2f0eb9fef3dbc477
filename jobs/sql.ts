// minispark sql: runs SQL from the command line, a file, a pipe or a prompt.
import { SparkSession } from "minispark";
import { runPrompt } from "./sql-shell/prompt.js";
import { readScript } from "./sql-shell/read-script.js";
import { runScript } from "./sql-shell/run-script.js";
import { jobArguments, number, text, usageError } from "./terminal/arguments.js";

const PROMPT_ROWS = 1000;

const flags = await jobArguments("sql", "[-e SQL | -f FILE] [--format table|csv|json]")
  // SQL may open with a comment, which must not be taken for a flag.
  .parserConfiguration({ "nargs-eats-options": true })
  .options({
    execute: {
      ...text("The statements to run, with semicolons between them; may be repeated"),
      alias: "e",
      coerce: (value: string | string[]) => [value].flat().join("\n;"),
    },
    file: {
      ...text("A file of statements, or - for standard input"),
      alias: "f",
      coerce: (value: string | string[]) => (Array.isArray(value) ? usageError("-f takes one file") : value),
    },
    format: { ...text("How rows are printed"), choices: ["table", "csv", "json"], default: "table" },
    "max-rows": number(
      "max-rows",
      `The most rows that a table shows; ${PROMPT_ROWS} at the prompt, and otherwise all`,
      (rows) => Number.isInteger(rows) && rows > 0 && rows < 2 ** 30,
      "a whole number above 0",
    ),
  } as const)
  .conflicts("execute", "file")
  .demandCommand(0, 0, "", "Pass statements with -e, or a file with -f")
  .parse();

const { execute, file, format } = flags;
if (flags.maxRows !== undefined && format !== "table") usageError("--max-rows is for the table format; use LIMIT.");
const isInteractive = execute === undefined && file === undefined && process.stdin.isTTY;
const script = isInteractive ? undefined : execute === undefined ? await readScript(file ?? "-") : { text: execute };

const spark = await SparkSession.builder().appName("sql").getOrCreate();
try {
  if (script) await runScript(spark, script, { format, maxRows: flags.maxRows ?? 2 ** 30 });
  else await runPrompt(spark, { format, maxRows: flags.maxRows ?? PROMPT_ROWS });
} finally {
  await spark.stop();
}
