// DataStreamReader: makes streaming DataFrames.
import type { SessionContext } from "../../api/context.js";
import type { DataFrame } from "../../api/data-frame.js";
import { FormatReader } from "../../api/format-reader.js";

/**
 * Reads rows as they arrive. Nothing is opened until a query starts.
 *
 * @example
 * const reviews = spark.readStream.schema("text STRING, stars INT").option("maxFilesPerTrigger", 1).json("incoming");
 */
export class DataStreamReader extends FormatReader<string> {
  /** @internal */
  constructor(private readonly context: SessionContext) {
    super();
  }

  /** A folder, which may end in a glob, is named here or by the option `path`. Other sources are named by their options. */
  load(folder?: string): DataFrame {
    const { path, ...options } = this.given;
    const given = folder ?? (path as string | undefined);
    const paths = given === undefined ? [] : [this.context.backend.places.path(given)];
    const { formatName: format, fields: schema } = this;
    return this.context.frame({ kind: "read", streaming: true, format, paths, options, schema });
  }
}
