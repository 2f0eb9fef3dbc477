// DataStreamWriter: says where the rows of a streaming DataFrame go and when, and starts the query.
import { isConnector } from "../../../engine/connectors/registry.js";
import { fail } from "../../../engine/errors.js";
import type { LogicalPlan, OutputMode } from "../../../engine/plan/logical.js";
import type { SessionContext } from "../../api/context.js";
import type { DataFrame } from "../../api/data-frame.js";
import { WithOptions } from "../../api/options.js";
import { parseMillis } from "../durations.js";
import type { BatchHandler } from "../sink.js";
import type { TriggerRule } from "../stream.js";
import type { StreamingQuery } from "./query.js";

const MODES: OutputMode[] = ["append", "update", "complete"];

/** An interval as text or in milliseconds, or a run over what is there now. */
export type Trigger = { processingTime: string | number } | { availableNow: true };

function ruleOf(trigger: Trigger): TriggerRule {
  const [first, ...others]: [string, unknown][] = Object.entries(trigger ?? {});
  const [kind, value] = first ?? [];
  if (others.length === 0 && kind === "availableNow" && value === true) return { kind };
  if (others.length === 0 && kind === "processingTime")
    return { kind: "interval", millis: parseMillis(typeof value === "number" ? `${value} ms` : String(value), kind) };
  return fail('A trigger is either { processingTime: "10 seconds" } or { availableNow: true }. Pass one of them.');
}

/**
 * Starts a streaming query.
 *
 * @example
 * const query = await scored.writeStream.format("parquet").option("checkpointLocation", "checkpoint").start("scored");
 * await query.awaitTermination();
 */
export class DataStreamWriter extends WithOptions {
  private formatName = "parquet";
  private mode: OutputMode = "append";
  private rule: TriggerRule = { kind: "interval", millis: 0 };
  private name: string | null = null;
  private partitionColumns: string[] = [];
  private handler: BatchHandler | undefined;

  /** @internal */
  constructor(
    private readonly context: SessionContext,
    private readonly plan: LogicalPlan,
    private readonly frameOf: (context: SessionContext, plan: LogicalPlan) => DataFrame,
  ) {
    super();
  }

  /** `parquet` (the default), `csv`, `json`, `text`, `console`, `memory`, `noop`, `mongodb`, `bigquery` or `kafka`. */
  format(name: string): this {
    this.formatName = name.toLowerCase();
    return this;
  }

  /** Each batch gives the rows that are final (`append`, the default), those that changed, or all. */
  outputMode(mode: "append" | "update" | "complete"): this {
    this.mode =
      MODES.find((known) => known === String(mode).toLowerCase()) ??
      fail(`There is no output mode "${mode}". Use one of: ${MODES.join(", ")}.`);
    return this;
  }

  /**
   * Without a trigger, a batch starts as soon as there is data.
   *
   * @example
   * scored.writeStream.trigger({ processingTime: "10 seconds" });
   * scored.writeStream.trigger({ availableNow: true });
   */
  trigger(trigger: Trigger): this {
    this.rule = ruleOf(trigger);
    return this;
  }

  /** No two active queries of a session have the same name. The memory sink names its table so. */
  queryName(name: string): this {
    this.name = typeof name === "string" && name.trim() ? name : fail("The query's name is empty. Pass some text.");
    return this;
  }

  /** Puts the files in `column=value` folders. */
  partitionBy(...columns: (string | readonly string[])[]): this {
    this.partitionColumns = columns.flat();
    return this;
  }

  /**
   * Hands each batch to a function, as an ordinary DataFrame, and waits for the promise that it returns. After a crash
   * the last batch may come again, with the same id.
   *
   * @example
   * scored.writeStream.foreachBatch((batch, id) => batch.write.mode("overwrite").json(`scored/${id}`));
   */
  foreachBatch(handle: (batch: DataFrame, batchId: number) => unknown): this {
    if (typeof handle !== "function") fail("foreachBatch takes a function of a DataFrame and a batch id. Pass one.");
    this.handler = async (plan, batchId, backend) => {
      const context: SessionContext = {
        ...this.context,
        backend,
        frame: (relation) => this.frameOf(context, this.context.frame(relation).plan),
      };
      // The function may cache its DataFrame, which must therefore have an id that no other batch has.
      return handle(context.frame({ kind: "union", children: [plan] }), batchId);
    };
    return this.format("foreachBatch");
  }

  /** Resolves once the query has been checked and holds its checkpoint. A folder is named here or by the option `path`. */
  async start(path?: string): Promise<StreamingQuery> {
    const { path: option, checkpointlocation: checkpoint, ...options } = this.given;
    const { formatName: format, mode: outputMode, partitionColumns: partitionBy } = this;
    const place = path ?? (option as string | undefined);
    return this.context.streams.start(this.plan, {
      name: this.name,
      checkpoint: checkpoint === undefined ? undefined : this.context.backend.places.path(checkpoint),
      trigger: this.rule,
      sink: {
        format,
        path: place === undefined || isConnector(format) ? place : this.context.backend.places.path(place),
        options,
        partitionBy,
        outputMode,
      },
      handler: this.handler,
    });
  }
}
