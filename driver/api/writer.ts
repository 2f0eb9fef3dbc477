// DataFrameWriter: saves a DataFrame as files, as a table or in a database.
import { fail } from "../../engine/errors.js";
import type { LogicalPlan, SaveMode } from "../../engine/plan/logical.js";
import { parseTableName } from "../../engine/sql/statements/parse-statement.js";
import type { SessionContext } from "./context.js";
import { type OptionValues, WithOptions } from "./options.js";

const MODES: SaveMode[] = ["error", "overwrite", "append", "ignore"];

/**
 * Writes a folder of `part-*` files, which appears only when it is complete.
 *
 * @example
 * await reviews.write.mode("overwrite").option("header", true).csv("out");
 */
export class DataFrameWriter extends WithOptions {
  private formatName = "parquet";
  private saveMode: SaveMode = "error";
  private partitionColumns: string[] = [];

  /** @internal */
  constructor(
    private readonly context: SessionContext,
    private readonly plan: LogicalPlan,
  ) {
    super();
  }

  /** What to do when the path or table exists. The default is `error`. */
  mode(mode: "error" | "errorifexists" | "overwrite" | "append" | "ignore"): this {
    const name = mode.toLowerCase().replace("errorifexists", "error");
    this.saveMode =
      MODES.find((known) => known === name) ??
      fail(`There is no save mode "${mode}". Use one of: ${MODES.join(", ")}.`);
    return this;
  }

  /** `parquet` (the default), `csv`, `json`, `text`, `mongodb`, `bigquery` or `kafka`. */
  format(name: string): this {
    this.formatName = name.toLowerCase();
    return this;
  }

  /** Puts the rows in `column=value` folders, which a filter on these columns can skip. */
  partitionBy(...columns: (string | readonly string[])[]): this {
    this.partitionColumns = columns.flat();
    return this;
  }

  /**
   * Saves the rows as a table of the catalog: a managed one, or with the option `path` an external one.
   * The append mode matches columns by name.
   *
   * @example
   * await trends.write.mode("overwrite").saveAsTable("shop.trends");
   */
  async saveAsTable(name: string): Promise<void> {
    const { path, ...options } = this.given;
    const submitted = this.context.backend.submit({
      kind: "createTable",
      name: parseTableName(name),
      mode: this.saveMode,
      format: this.formatName,
      options,
      location: path === undefined ? undefined : this.context.backend.places.path(path),
      partitionBy: this.partitionColumns,
      properties: [],
      query: this.plan,
    });
    await submitted.wait();
  }

  /** Adds the rows to a table that exists, matching columns by position. The overwrite mode replaces its rows. */
  async insertInto(name: string, overwrite = this.saveMode === "overwrite"): Promise<void> {
    if (this.partitionColumns.length > 0 || Object.keys(this.given).length > 0)
      fail("insertInto follows the table's own partitions and options. Remove partitionBy and the options.");
    await this.context.backend
      .submit({ kind: "insert", name: parseTableName(name), overwrite, partition: [], query: this.plan })
      .wait();
  }

  /**
   * A folder is named here or by the option `path`. A database is named by its options.
   *
   * @example
   * await trends.write.format("mongodb").option("database", "shop").option("collection", "trends").save();
   */
  async save(path: string = this.given.path): Promise<void> {
    const { formatName: format, context } = this;
    const options = { ...this.given };
    delete options.path;
    await context.backend.write(this.plan, {
      format,
      ...context.backend.places.write(format, path, options),
      mode: this.saveMode,
      partitionBy: this.partitionColumns.length > 0 ? this.partitionColumns : undefined,
    });
  }

  csv(path: string, options: OptionValues = {}): Promise<void> {
    return this.format("csv").options(options).save(path);
  }

  json(path: string, options: OptionValues = {}): Promise<void> {
    return this.format("json").options(options).save(path);
  }

  parquet(path: string, options: OptionValues = {}): Promise<void> {
    return this.format("parquet").options(options).save(path);
  }

  /** A line for each row, which must have one string column. */
  text(path: string, options: OptionValues = {}): Promise<void> {
    return this.format("text").options(options).save(path);
  }
}
