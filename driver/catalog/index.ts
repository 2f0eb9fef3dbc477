// The catalog's share of the public API.
export type { Catalog, CatalogColumn, CatalogDatabase, CatalogTable } from "./catalog.js";
export type { SqlResult } from "./sql-result.js";
