// One session's calls to its driver: commands out; rows, events and warnings back.
import { randomUUID } from "node:crypto";
import type { Batch } from "../../engine/columns/column.js";
import { fail, fromFailure, MinisparkError } from "../../engine/errors.js";
import type { Conf } from "../../engine/settings.js";
import { accessFor } from "../../engine/stores/access.js";
import type { Field } from "../../engine/types/data-type.js";
import { decode, encode } from "../../engine/wire.js";
import type { Reply } from "../../proto/messages.js";
import { connect, type DriverClient } from "../../proto/transport.js";
import type { JobEvent } from "../scheduler/events.js";
import type { Command, Results, SessionInfo } from "../service/commands.js";
import type { ScopedCall, StreamScope } from "../streaming/stream-scope.js";
import type { Table } from "./backend.js";
import { watchDriver } from "./driver-watch.js";
import type { Cluster } from "./find-cluster.js";
import { urlsIn } from "./named-paths.js";
import { Notices } from "./notices.js";
import { SentModels } from "./sent-models.js";

/** What may differ from one command to the next. */
export type SessionState = Omit<SessionInfo, "id" | "pid">;

type Call = ReturnType<DriverClient["Run"]>;
type Answer = Extract<Reply, { kind: "batch" | "schema" | "result" }>;

export class DriverConnection {
  readonly listeners = new Set<(event: JobEvent) => void>();
  readonly notices: Notices;
  private readonly client: DriverClient;
  private readonly id = randomUUID();
  private readonly calls = new Set<Call>();
  /** Why a call was given up, when the user did not ask for that. */
  private readonly givenUp = new WeakMap<Call, string>();
  private readonly endWatch: () => void;
  private readonly models = new SentModels();

  /** `uiUrl` gives the address that is shown beside the progress of a long run. */
  constructor({ state }: Cluster, conf: Conf, uiUrl: () => Promise<string | undefined>) {
    this.client = connect(state.address, state.token);
    this.notices = new Notices(conf, () => void this.pointTo(uiUrl()));
    this.endWatch = watchDriver(
      state.pid,
      this.client,
      () => this.calls.size > 0,
      (message) => {
        for (const call of this.calls) this.givenUp.set(call, message);
        this.interrupt();
      },
    );
  }

  async run<C extends Command>(
    command: C,
    session: SessionState,
    batches: Batch[] = [],
    scope?: StreamScope,
  ): Promise<Results[C["kind"]]> {
    let result: Results[C["kind"]] | undefined;
    for await (const answer of this.call(command, session, scope)) {
      if (answer.kind === "batch") batches.push(decode<Batch>(answer.batch));
      else if (answer.kind === "result") result = decode(answer.result);
    }
    return result as Results[C["kind"]];
  }

  /** A table for each batch, or one without any. The driver runs further tasks only as these are taken. */
  async *iterate(
    command: Extract<Command, { kind: "iterate" }>,
    session: SessionState,
    scope?: StreamScope,
  ): AsyncGenerator<Table> {
    let schema: Field[] = [];
    let isEmpty = true;
    for await (const answer of this.call(command, session, scope)) {
      if (answer.kind === "schema") schema = decode(answer.schema);
      if (answer.kind !== "batch") continue;
      isEmpty = false;
      yield { schema, batches: [decode<Batch>(answer.batch)] };
    }
    if (isEmpty) yield { schema, batches: [] };
  }

  interrupt(): void {
    for (const call of this.calls) call.cancel();
    this.calls.clear();
  }

  close(): void {
    this.endWatch();
    this.interrupt();
    this.client.close();
  }

  private async *call(command: Command, state: SessionState, scope?: StreamScope): AsyncGenerator<Answer> {
    const session: SessionInfo = { id: this.id, pid: process.pid, now: scope?.now, ...state };
    const urls = urlsIn(command);
    if (urls.length > 0) session.stores = await accessFor(urls, state.conf);
    if (scope?.signal.aborted) fail("The job was cancelled, since its streaming query has stopped.");
    const scoped = "plan" in command ? scope?.call(command.plan, command.kind) : undefined;
    const models = "plan" in command && !scope ? this.models.call(command.plan) : undefined;
    const plan = (scoped ?? models)?.plan;
    const call = this.client.Run({
      session: encode({ ...session, unwantedModels: models?.unwanted } satisfies SessionInfo),
      command: encode(plan ? { ...command, plan } : command),
    });
    const cancel = (): void => void (this.calls.delete(call) && call.cancel());
    scope?.signal.addEventListener("abort", cancel);
    // A call that is cancelled reports that as an error, when its loop may have been left.
    call.on("error", () => {});
    this.calls.add(call);
    let { bar } = this.notices;
    // The stream is read to its end: each one that is cancelled counts towards HTTP/2's limit on resets.
    let last: Extract<Reply, { kind: "result" | "failure" }> | undefined;
    let ended = false;
    bar?.begin();
    try {
      for await (const reply of call as AsyncIterable<Reply>) {
        if (!this.calls.has(call)) break;
        if (reply.kind === "result" || reply.kind === "failure") last = reply;
        else if (reply.kind === "events")
          for (const event of decode<JobEvent[]>(reply.events)) this.hear(event, scoped);
        else if (reply.kind === "warning") this.notices.warn(reply.warning);
        else {
          if (reply.kind === "batch" && command.kind === "iterate") {
            // The caller may print these rows where the bar is.
            bar?.end();
            bar = undefined;
          }
          yield reply;
        }
      }
      ended = last !== undefined;
    } catch (error) {
      if (!(error instanceof Error && "details" in error)) throw error;
      const message = `The connection to the driver was lost (${error.message.trim()}); see "minispark cluster logs", and start the cluster again.`;
      if (!last && this.calls.has(call)) throw new MinisparkError(message, "retryable");
    } finally {
      scope?.signal.removeEventListener("abort", cancel);
      this.calls.delete(call);
      if (!ended) call.cancel();
      bar?.end();
    }
    if (last?.kind === "failure") throw fromFailure(last.failure);
    const givenUp = this.givenUp.get(call);
    if (givenUp && !last) throw new MinisparkError(givenUp, "retryable");
    if (last) (scoped ?? models)?.succeeded();
    yield last ?? fail("The job was cancelled.");
  }

  private async pointTo(asked: Promise<string | undefined>): Promise<void> {
    const url = await asked.catch(() => undefined);
    if (url) this.notices.print(`Follow this run at ${url}`);
  }

  private hear(event: JobEvent, scoped?: ScopedCall): void {
    scoped?.hear(event);
    this.notices.bar?.hear(event);
    for (const listener of this.listeners) listener(event);
  }
}
