// Answers spark.catalog from Spark's own catalog.
import type { Message } from "../../proto/spark/messages.js";
import type { CatalogColumn, CatalogDatabase, CatalogTable } from "../catalog/catalog.js";
import type { CatalogReader } from "../catalog/listings.js";
import { quoted } from "./build.js";
import type { SparkServer } from "./server.js";
import { HIDDEN_VIEW } from "./translator.js";

type TableRow = Omit<CatalogTable, "database"> & { namespace: string[] | null };

const tableOf = ({ name, namespace, description, tableType, isTemporary }: TableRow): CatalogTable => ({
  name,
  database: isTemporary ? null : (namespace?.join(".") ?? null),
  description,
  tableType,
  isTemporary,
});

export class SparkCatalog implements CatalogReader {
  constructor(private readonly server: SparkServer) {}

  currentDatabase(): Promise<string> {
    return this.value({ currentDatabase: {} });
  }

  async databases(): Promise<CatalogDatabase[]> {
    const rows = await this.rows<CatalogDatabase>({ listDatabases: {} });
    return rows.map(({ name, description, locationUri }) => ({ name, description: description || null, locationUri }));
  }

  async tables(database?: string): Promise<CatalogTable[]> {
    const rows = await this.rows<TableRow>({ listTables: { database } });
    return rows.filter(({ name }) => !name.startsWith(HIDDEN_VIEW)).map(tableOf);
  }

  exists(name: string[]): Promise<boolean> {
    return this.value({ tableExists: { name: quoted(...name) } });
  }

  async isTemporary(name: string[]): Promise<boolean> {
    return (await this.exists(name)) && (await this.table(name)).isTemporary;
  }

  async table(name: string[]): Promise<CatalogTable> {
    return tableOf((await this.rows<TableRow>({ getTable: { name: quoted(...name) } }))[0]);
  }

  async columns(table: string[]): Promise<CatalogColumn[]> {
    const rows = await this.rows<CatalogColumn>({ listColumns: { name: quoted(...table) } });
    return rows.map(({ name, description, dataType, nullable, isPartition }) => ({
      name,
      description,
      dataType,
      nullable,
      isPartition,
    }));
  }

  isCached(name: string[]): Promise<boolean> {
    return this.value({ isCached: { name: quoted(...name) } });
  }

  rows<T>(catalog: Message): Promise<T[]> {
    return this.server.rows<T>({ catalog }, "catalog");
  }

  private async value<T>(catalog: Message): Promise<T> {
    return Object.values((await this.rows<Record<string, T>>(catalog))[0])[0];
  }
}
