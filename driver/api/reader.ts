// DataFrameReader: makes DataFrames from files and databases.
import { fail } from "../../engine/errors.js";
import { parseTableName } from "../../engine/sql/statements/parse-statement.js";
import { newPlan, type SessionContext } from "./context.js";
import { DataFrame } from "./data-frame.js";
import { FormatReader } from "./format-reader.js";

/** Each path is a file, a folder or a glob. */
export type Paths = string | readonly string[];

/**
 * Reads files, plain or gzipped, and databases. Nothing is opened until an action runs.
 *
 * @example
 * const reviews = spark.read.option("sep", ";").csv("exports/*.csv");
 */
export class DataFrameReader extends FormatReader<Paths> {
  /** @internal */
  constructor(private readonly context: SessionContext) {
    super();
  }

  /**
   * Files are named here or by the option `path`. A database is named by its options.
   *
   * @example
   * const reviews = spark.read.format("mongodb").option("database", "shop").option("collection", "reviews").load();
   */
  load(paths?: Paths): DataFrame {
    const request = this.context.backend.places.read(this.formatName, paths, { ...this.given }, this.fields);
    return new DataFrame(this.context, newPlan({ kind: "read", ...request }));
  }

  /** A table or view, as `name` or `database.name`. */
  table(name: string): DataFrame {
    if (this.fields || Object.keys(this.given).length > 0)
      fail("A table is read with its own columns and options. Remove the reader's schema and options.");
    const plan = newPlan({ kind: "table", name: parseTableName(name) });
    this.context.backend.bind(plan);
    return new DataFrame(this.context, plan);
  }
}
