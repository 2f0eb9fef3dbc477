// DuckDB as a peer, in this process. It is a development dependency, so an installed minispark may not have it.
import { join } from "node:path";
import { type Answer, answerFrom } from "./answers.js";
import type { Worker } from "./measure.js";
import type { Run } from "./run.js";

export interface DuckDb extends Worker {
  query(sql: string): Promise<Answer>;
  close(): void;
}

/** DuckDB's spelling of a string. */
export const duckString = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** Undefined when it is absent, which the report then says. */
export async function openDuckDb(run: Run): Promise<DuckDb | undefined> {
  const library = await import("@duckdb/node-api").catch(() => undefined);
  if (!library) {
    run.report.absent.DuckDB = "the package @duckdb/node-api is not installed";
    return undefined;
  }
  const instance = await library.DuckDBInstance.create(":memory:", {
    threads: String(run.executors),
    temp_directory: join(run.folder, "duckdb"),
    autoinstall_known_extensions: "false",
  });
  const connection = await instance.connect();
  // It would answer from a copy of the file in memory, which the other engines do not have.
  await connection.run("SET enable_external_file_cache = false");
  const interrupt = (): void => connection.interrupt();
  run.interrupted.addEventListener("abort", interrupt);
  run.report.versions.duckdb = library.version().replace(/^v/, "");
  return {
    pids: () => [process.pid],
    query: async (sql) => answerFrom((await connection.runAndReadAll(sql)).getRowsJS()),
    close() {
      run.interrupted.removeEventListener("abort", interrupt);
      connection.closeSync();
      instance.closeSync();
    },
  };
}
