// Runs the statements of a script in order, and stops at the first that fails.
import { MinisparkError, type SparkSession, type SqlResult } from "minispark";
import { harmless, type Output, printResult } from "./print-result.js";
import type { Script } from "./read-script.js";
import { splitStatements } from "./split-statements.js";

export const isExit = (sql: string): boolean => /^(exit|quit)$/i.test(sql);

/** `before` is the script up to the statement. */
function start(spark: SparkSession, sql: string, before: string): SqlResult {
  try {
    return spark.sql(sql);
  } catch {
    // Nothing has run. Behind blanks, the statement fails again with the script's own line and column.
    return spark.sql(before.replace(/[^\n\t]/gu, " ") + sql);
  }
}

export async function runScript(spark: SparkSession, { text, name }: Script, output: Output): Promise<void> {
  for (const { text: sql, offset } of splitStatements(text)) {
    if (isExit(sql)) return;
    const before = text.slice(0, offset);
    try {
      await printResult(await start(spark, sql, before), sql, output);
    } catch (error) {
      if (!(error instanceof MinisparkError)) throw error;
      const line = /^.* at line \d+, column \d+: /.test(error.message) ? "" : `, line ${before.split("\n").length}`;
      error.message = harmless(name === undefined ? error.message : `${name}${line}: ${error.message}`);
      throw error;
    }
  }
}
