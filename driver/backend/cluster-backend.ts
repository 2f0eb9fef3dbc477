// The backend that sends plans to a minispark driver over gRPC.
import { randomUUID } from "node:crypto";
import type { Batch } from "../../engine/columns/column.js";
import { fromFailure, MinisparkError } from "../../engine/errors.js";
import type { Destination } from "../../engine/formats/commit.js";
import type { EstimatorData } from "../../engine/ml/stage-data.js";
import type { LogicalPlan, WriteRequest } from "../../engine/plan/logical.js";
import type { Conf } from "../../engine/settings.js";
import { decode, encode } from "../../engine/wire.js";
import type { Reply } from "../../proto/messages.js";
import { connect, type DriverClient } from "../../proto/transport.js";
import type { JobEvent } from "../scheduler/events.js";
import type { Command, Results, SessionInfo } from "../service/commands.js";
import type { Backend, Table } from "./backend.js";
import type { Cluster } from "./find-cluster.js";
import { ProgressBar } from "./progress-bar.js";

export class ClusterBackend implements Backend {
  readonly listeners = new Set<(event: JobEvent) => void>();
  private readonly client: DriverClient;
  private readonly id = randomUUID();
  private readonly cached = new Set<number>();
  private readonly warned = new Set<string>();
  private readonly bar: ProgressBar | undefined;
  private closed = false;

  /** `conf` is the session's own object, and is read anew for each command. */
  constructor(
    private readonly cluster: Cluster,
    private readonly appName: string,
    private readonly conf: Conf,
  ) {
    this.client = connect(cluster.state.address, cluster.state.token);
    const wanted = conf["spark.ui.showConsoleProgress"] ?? String(process.stderr.isTTY);
    this.bar = wanted === "true" ? new ProgressBar(process.stderr) : undefined;
  }

  analyze(plan: LogicalPlan): Promise<Results["analyze"]> {
    return this.run({ kind: "analyze", plan });
  }

  explain(plan: LogicalPlan, extended: boolean): Promise<string> {
    return this.run({ kind: "explain", plan, extended });
  }

  async execute(plan: LogicalPlan, action: string): Promise<Table> {
    const batches: Batch[] = [];
    return { schema: await this.run({ kind: "execute", plan, action }, batches), batches };
  }

  async write(plan: LogicalPlan, request: WriteRequest): Promise<void> {
    await this.run({ kind: "write", plan, request });
  }

  fit(plan: LogicalPlan, estimator: EstimatorData): Promise<Results["fit"]> {
    return this.run({ kind: "fit", plan, estimator });
  }

  cache(plan: LogicalPlan): void {
    this.cached.add(plan.id);
  }

  async uncache(plan: LogicalPlan): Promise<void> {
    if (this.cached.delete(plan.id)) await this.run({ kind: "uncache" });
  }

  async staged<T>(destination: Destination, fill: (folder: string) => Promise<T>): Promise<T> {
    const folder = await this.run({ kind: "stage", destination });
    let result: T;
    try {
      result = await fill(folder);
    } catch (error) {
      // If the driver is gone too, the first error is still the one to report.
      await this.run({ kind: "unstage", folder }).catch(() => {});
      throw error;
    }
    await this.run({ kind: "unstage", folder, commitTo: destination });
    return result;
  }

  async close(): Promise<void> {
    if (this.closed) return;
    // A driver that cannot be reached holds nothing to free.
    const goodbye = this.run({ kind: "close" }).catch(() => {});
    this.closed = true;
    await goodbye;
    this.client.close();
    await this.cluster.leave();
  }

  private async run<C extends Command>(command: C, batches: Batch[] = []): Promise<Results[C["kind"]]> {
    if (this.closed)
      throw new MinisparkError("This session has been stopped. Get a new one from SparkSession.builder().");
    const session: SessionInfo = {
      id: this.id,
      pid: process.pid,
      appName: this.appName,
      conf: this.conf,
      cached: [...this.cached],
    };
    const call = this.client.Run({ session: encode(session), command: encode(command) });
    this.bar?.begin();
    return new Promise<Results[C["kind"]]>((resolve, reject) => {
      call.on("data", (reply: Reply) => {
        if (reply.kind === "batch") batches.push(decode<Batch>(reply.batch));
        else if (reply.kind === "event") this.hear(decode<JobEvent>(reply.event));
        else if (reply.kind === "warning") this.warn(reply.warning);
        else if (reply.kind === "result") resolve(decode(reply.result));
        else reject(fromFailure(reply.failure));
      });
      call.on("error", (error) => {
        const message = `The connection to the driver was lost (${error.message.trim()}); see "minispark cluster logs", and start the cluster again.`;
        reject(new MinisparkError(message, "retryable"));
      });
    }).finally(() => this.bar?.end());
  }

  private hear(event: JobEvent): void {
    this.bar?.hear(event);
    for (const listener of this.listeners) listener(event);
  }

  /** A file that is read twice gives the same warning twice, and once is enough. */
  private warn(message: string): void {
    if (this.warned.has(message)) return;
    this.warned.add(message);
    this.bar?.clear();
    console.error(`Warning: ${message}`);
  }
}
