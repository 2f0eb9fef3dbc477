// The interactive prompt. A statement runs when its semicolon is typed, and an error ends only that statement.
import { createInterface } from "node:readline";
import type { SparkSession } from "minispark";
import { History, HISTORY_SIZE } from "./history.js";
import { harmless, type Output, printResult } from "./print-result.js";
import { isExit } from "./run-script.js";
import { splitStatements } from "./split-statements.js";

/** Says whether the statement succeeded. */
async function run(spark: SparkSession, sql: string, output: Output): Promise<boolean> {
  const started = performance.now();
  try {
    await printResult(await spark.sql(sql), sql, output);
    console.error(`Done in ${((performance.now() - started) / 1000).toFixed(2)} s.`);
    return true;
  } catch (error) {
    const { message, stack = message } = error instanceof Error ? error : new Error(String(error));
    console.error(harmless(process.env.MINISPARK_VERBOSE ? stack : `Error: ${message}`));
    return false;
  }
}

export async function runPrompt(spark: SparkSession, output: Output): Promise<void> {
  let database = await spark.catalog.currentDatabase();
  const history = new History();
  const recalled = [...history.statements];
  // On standard error, so that the results alone can be sent to a file.
  const lines = createInterface({
    input: process.stdin,
    output: process.stderr,
    history: recalled,
    historySize: HISTORY_SIZE,
  });
  let pending = "";
  let isRunning = false;
  let isOpen = true;
  const ask = (): void => {
    if (!isOpen) return;
    lines.setPrompt(pending === "" ? `${database}> ` : `${"...".padStart(database.length)}> `);
    lines.prompt(true);
  };
  lines.on("close", () => (isOpen = false));
  lines.on("SIGINT", () => {
    if (isRunning) return spark.interruptAll();
    pending = "";
    lines.write("", { ctrl: true, name: "e" });
    process.stderr.write("^C\n");
    lines.write("", { ctrl: true, name: "u" });
    ask();
  });

  console.error("End a statement with a semicolon. Ctrl-C cancels, and exit or Ctrl-D leaves.");
  ask();
  try {
    for await (const line of lines) {
      if (pending === "" && isExit(line.trim())) return;
      const typed = `${pending}${line}\n`;
      const statements = splitStatements(typed);
      const unfinished = statements.find(({ isEnded }) => !isEnded);
      pending = unfinished ? typed.slice(unfinished.offset) : "";
      for (const { text, oneLine, isEnded } of statements) {
        if (!isEnded) break;
        if (isExit(text)) return;
        history.add(`${oneLine};`);
        // Whole statements take the place of the single lines that readline has noted.
        recalled.splice(0, Infinity, ...history.statements);
        // Pasted lines arrive before their prompts, the last of which is still standing.
        if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
        isRunning = true;
        const succeeded = await run(spark, text, output);
        database = await spark.catalog.currentDatabase();
        isRunning = false;
        if (!succeeded) break;
      }
      ask();
    }
    console.error(pending === "" ? "" : "\nThe last statement had no semicolon, and was not run.");
  } finally {
    lines.close();
  }
}
