// DuckDB as a peer. It is a development dependency, so an installed minispark may not have it.

export interface Peer {
  version: string;
  /** `$path` in the SQL stands for `path`. */
  query(sql: string, path: string): Promise<unknown[][]>;
}

export async function duckDb(threads: number): Promise<Peer | undefined> {
  const library = await import("@duckdb/node-api").catch(() => undefined);
  if (!library) return undefined;
  const connection = await (await library.DuckDBInstance.create(":memory:", { threads: String(threads) })).connect();
  return {
    version: library.version(),
    query: async (sql, path) => (await connection.runAndReadAll(sql, { path })).getRowsJS(),
  };
}
