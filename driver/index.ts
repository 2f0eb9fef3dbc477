// The public API of "minispark". Whatever is exported here is kept in every later release.
export { MinisparkError } from "../engine/errors.js";
export type { DataType, Field } from "../engine/types/data-type.js";
export { Column, type ColumnOrLiteral, type ColumnOrName, expr, type Literal } from "./api/column.js";
export { DataFrame } from "./api/data-frame.js";
export * from "./api/functions.js";
export { GroupedData } from "./api/grouped-data.js";
export { broadcast } from "./api/joining.js";
export { DataFrameNaFunctions } from "./api/missing-values.js";
export { DataFrameReader } from "./api/reader.js";
export type { Row } from "../engine/script/js-values.js";
export { type FolderOptions, type RuntimeConfig, SparkSession, type SparkSessionBuilder } from "./api/spark-session.js";
export { DataFrameStatFunctions } from "./api/statistics.js";
export { StorageLevel } from "./api/storage-level.js";
export { Window, WindowSpec } from "./api/window.js";
export { DataFrameWriter } from "./api/writer.js";
export * from "./catalog/index.js";
export * from "./rdd/index.js";
