// DataFrameWriter: saves a DataFrame as files.
import { fail } from "../../engine/errors.js";
import type { LogicalPlan, SaveMode } from "../../engine/plan/logical.js";
import type { SessionContext } from "./context.js";
import { localPath, type OptionValues, WithOptions } from "./options.js";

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

  /** @internal */
  constructor(
    private readonly context: SessionContext,
    private readonly plan: LogicalPlan,
  ) {
    super();
  }

  /** What to do when the path exists. The default is `error`. */
  mode(mode: "error" | "errorifexists" | "overwrite" | "append" | "ignore"): this {
    const name = mode.toLowerCase().replace("errorifexists", "error");
    this.saveMode =
      MODES.find((known) => known === name) ??
      fail(`There is no save mode "${mode}". Use one of: ${MODES.join(", ")}.`);
    return this;
  }

  /** `parquet` (the default), `csv` or `json`. */
  format(name: string): this {
    this.formatName = name.toLowerCase();
    return this;
  }

  async save(path: string): Promise<void> {
    await this.context.backend.write(this.plan, {
      format: this.formatName,
      path: localPath(path),
      mode: this.saveMode,
      options: { ...this.given },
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
}
