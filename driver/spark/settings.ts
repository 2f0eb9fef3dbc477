// Keeps the settings of the session on the server like those of ours.
import type { Conf } from "../../engine/settings.js";
import type { SparkServer } from "./server.js";
import { SparkError } from "./spark-error.js";

/** What makes Spark answer as our own cluster does, unless the user says otherwise. */
const DEFAULTS: Conf = {
  "spark.sql.session.timeZone": "UTC",
  "spark.sql.ansi.enabled": "true",
  "spark.sql.variable.substitute": "false",
  "spark.sql.parquet.inferTimestampNTZ.enabled": "false",
  // Or a cache after a shuffle keeps 200 partitions, however few its rows.
  "spark.sql.optimizer.canChangeCachedPlanOutputPartitioning": "true",
  // With pruning, whether a row is malformed depends on the columns that are read.
  "spark.sql.csv.parser.columnPruning.enabled": "false",
};

/** These are for this process. The master may hold a token, and `spark.hadoop.` the credentials of our own stores. */
const OURS =
  /^(minispark\.|spark\.(master$|app\.name$|ui\.|eventLog\.|hadoop\.|driver\.maxResultSize$|job\.description$))/;

export class ServerSettings {
  private readonly sent = new Map<string, string>();

  constructor(private readonly server: SparkServer) {}

  /** After SET or RESET, which change the server's settings by themselves. */
  forget(): void {
    for (const key of this.sent.keys()) this.sent.set(key, "\0");
  }

  matches(conf: Conf): boolean {
    const { set, unset } = this.changesFor(conf);
    return set.length + unset.length === 0;
  }

  async send(conf: Conf): Promise<void> {
    const { set, unset } = this.changesFor(conf);
    if (unset.length > 0) await this.change({ unset: { keys: unset } });
    for (const key of unset) this.sent.delete(key);
    // One at a time, since the server stops at the first that it refuses.
    for (const [key, value] of set) {
      await this.change({ set: { pairs: [{ key, value }] } }, key);
      this.sent.set(key, value);
    }
  }

  private changesFor(conf: Conf): { set: [string, string][]; unset: string[] } {
    const wanted = new Map(Object.entries({ ...DEFAULTS, ...conf }).filter(([key]) => !OURS.test(key)));
    return {
      set: [...wanted].filter(([key, value]) => this.sent.get(key) !== value),
      unset: [...this.sent.keys()].filter((key) => !wanted.has(key)),
    };
  }

  private async change(change: object, key?: string): Promise<void> {
    const { connection, notices } = this.server;
    try {
      for (const warning of (await connection.ask("Config", { change })).warnings) notices.warn(warning);
    } catch (error) {
      if (!(error instanceof SparkError && error.errorClass.startsWith("CANNOT_MODIFY"))) throw error;
      if (key)
        notices.warn(
          `The setting ${key} has no effect here, since the Spark server fixed it when it started. Set it there.`,
        );
    }
  }
}
