// spark.catalog: the databases, tables and views of a session.
import { parseTableName } from "../../engine/sql/statements/parse-statement.js";
import type { Statement } from "../../engine/sql/statements/statement.js";
import type { Backend } from "../backend/backend.js";
import { databaseNamed } from "./names.js";

export interface CatalogDatabase {
  name: string;
  description: string | null;
  locationUri: string;
}

export interface CatalogTable {
  name: string;
  /** Null for a temporary view. */
  database: string | null;
  description: string | null;
  tableType: "MANAGED" | "EXTERNAL" | "VIEW" | "TEMPORARY";
  isTemporary: boolean;
}

export interface CatalogColumn {
  name: string;
  description: string | null;
  /** Such as `array<string>`. */
  dataType: string;
  nullable: boolean;
  isPartition: boolean;
}

/**
 * Lists and manages databases, tables and views. A table's name may include its database.
 *
 * @example
 * if (await spark.catalog.tableExists("shop.reviews")) await spark.catalog.cacheTable("shop.reviews");
 */
export class Catalog {
  /** @internal */
  constructor(private readonly backend: Backend) {}

  currentDatabase(): Promise<string> {
    return this.backend.readCatalog((catalog) => catalog.currentDatabase());
  }

  setCurrentDatabase(database: string): Promise<void> {
    return this.run({ kind: "use", database });
  }

  listDatabases(): Promise<CatalogDatabase[]> {
    return this.backend.readCatalog((catalog) => catalog.databases());
  }

  async databaseExists(database: string): Promise<boolean> {
    return (await this.listDatabases()).some(({ name }) => name === database.toLowerCase());
  }

  async getDatabase(database: string): Promise<CatalogDatabase> {
    return databaseNamed(await this.listDatabases(), database);
  }

  /** The tables and views of a database, by default the current one, and then the temporary views. */
  listTables(database?: string): Promise<CatalogTable[]> {
    return this.backend.readCatalog((catalog) => catalog.tables(database));
  }

  tableExists(table: string): Promise<boolean> {
    return this.backend.readCatalog((catalog) => catalog.exists(parseTableName(table)));
  }

  getTable(table: string): Promise<CatalogTable> {
    return this.backend.readCatalog((catalog) => catalog.table(parseTableName(table)));
  }

  listColumns(table: string): Promise<CatalogColumn[]> {
    return this.backend.readCatalog((catalog) => catalog.columns(parseTableName(table)));
  }

  /** Says whether there was such a view. Its cache goes with it. */
  async dropTempView(view: string): Promise<boolean> {
    const name = parseTableName(view);
    const [existed] = await Promise.all([
      this.backend.readCatalog((catalog) => catalog.isTemporary(name)),
      this.run({ kind: "drop", what: "temporary view", name, ifExists: true }),
    ]);
    return existed;
  }

  /** The first query that reads the table or view fills the cache. */
  cacheTable(table: string): Promise<void> {
    return this.run({ kind: "cache", name: parseTableName(table), lazy: true });
  }

  uncacheTable(table: string): Promise<void> {
    return this.run({ kind: "uncache", name: parseTableName(table), ifExists: false });
  }

  isCached(table: string): Promise<boolean> {
    return this.backend.readCatalog((catalog) => catalog.isCached(parseTableName(table)));
  }

  /** Frees every cache of the session, those of DataFrames included. */
  clearCache(): Promise<void> {
    return this.run({ kind: "clearCache" });
  }

  /** Has caches read a table again, after something other than minispark has changed its files. */
  refreshTable(table: string): Promise<void> {
    return this.run({ kind: "refresh", name: parseTableName(table) });
  }

  private run(statement: Statement): Promise<void> {
    return this.backend.submit(statement).wait();
  }
}
