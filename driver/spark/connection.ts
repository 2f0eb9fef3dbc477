// One session's calls to a Spark Connect server. A call outlives a dropped connection: a question is asked again, and
// an execution goes on from the last response that arrived.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { fail, MinisparkError } from "../../engine/errors.js";
import type { Answers, ExecuteResponse, Message } from "../../proto/spark/messages.js";
import { CallFailure, MAX_DEPTH, SparkChannel, TooDeep } from "../../proto/spark/transport.js";
import { packageVersion } from "../cluster/dist.js";
import { failAsStopped } from "../backend/stopped.js";
import type { SparkAddress } from "./address.js";
import { briefOf, connectionLost, refusedCall, sessionLost, sparkError, unreachable } from "./failures.js";

const CONNECT_MILLIS = 5000;
const RETRY_PAUSE_MILLIS = 100;
/** For the calls that only tidy up. */
const TIDY_MILLIS = 3000;
/** The server keeps what it has sent until it is told that this has arrived. */
const RELEASE_BYTES = 4 << 20;

const classOf = (error: unknown): string => (error instanceof CallFailure && error.info?.metadata?.errorClass) || "";

const isDrop = (error: unknown): error is CallFailure =>
  classOf(error) === "INVALID_CURSOR.DISCONNECTED" ||
  (error instanceof CallFailure &&
    !error.info &&
    (error.code === "UNAVAILABLE" || error.code === "CANCELLED" || /RST_STREAM|ECONNRESET|EPIPE/.test(error.message)));

export class SparkConnection {
  private readonly channel: SparkChannel;
  private readonly envelope: Message;
  private serverSession: string | undefined;
  private readonly calls = new Set<AbortController>();
  private readonly tidying = new Set<Promise<unknown>>();
  private closed = false;

  /** `retrySeconds` gives how long a lost connection is waited for. */
  constructor(
    private readonly address: SparkAddress,
    private readonly retrySeconds: () => number,
  ) {
    this.channel = new SparkChannel(address);
    this.envelope = {
      session: address.session ?? randomUUID(),
      user: { id: address.user ?? process.env.USER ?? process.env.USERNAME ?? "" },
      client: address.userAgent ?? `minispark/${packageVersion()}`,
    };
  }

  /** Opens the session. Nothing is tried twice, so that a wrong address shows at once. */
  async open(): Promise<void> {
    const silence = new AbortController();
    const timer = setTimeout(() => this.channel.isConnected || silence.abort(), CONNECT_MILLIS);
    try {
      const { version, serverSession } = await this.channel.ask(
        "AnalyzePlan",
        this.sealed({ version: {} }),
        silence.signal,
      );
      this.serverSession = serverSession;
      if (!(parseInt(version?.text ?? "") >= 4))
        fail(`The server at ${this.address.address} runs Spark ${version?.text}. Use one that runs Spark 4 or later.`);
    } catch (error) {
      const failure = isDrop(error)
        ? unreachable(this.address, silence.signal.aborted ? undefined : error)
        : await this.explain(error);
      this.channel.close();
      throw failure;
    } finally {
      clearTimeout(timer);
    }
  }

  /** For questions that may be asked twice. */
  async ask<Method extends "AnalyzePlan" | "Config">(method: Method, request: Message): Promise<Answers[Method]> {
    const call = this.begin(true);
    const outage = { since: undefined };
    try {
      for (;;) {
        try {
          return await this.channel.ask(method, this.sealed(request), call.signal);
        } catch (error) {
          await this.waitOut(error, outage, call.signal);
        }
      }
    } finally {
      this.calls.delete(call);
    }
  }

  /** Runs a plan once. Leaving the loop cancels it. Without `interruptible`, `interrupt` leaves it alone. */
  async *execute(plan: Message, interruptible = true): AsyncGenerator<ExecuteResponse> {
    const [call, operation] = [this.begin(interruptible), randomUUID()];
    const start = { operation, plan, options: [{ reattach: { reattachable: true } }] };
    const outage: { since: number | undefined } = { since: undefined };
    let [hasStarted, isComplete, heldBytes] = [false, false, 0];
    let lastResponse: string | undefined;
    try {
      while (!isComplete) {
        const responses = hasStarted
          ? this.channel.listen("ReattachExecute", this.sealed({ operation, lastResponse }), call.signal)
          : this.channel.listen("ExecutePlan", this.sealed(start), call.signal);
        hasStarted = true;
        try {
          // The server also ends a healthy stream now and then, and waits to be asked for the rest.
          for await (const response of responses) {
            if (call.signal.aborted) fail("The job was cancelled.");
            [outage.since, lastResponse] = [undefined, response.id];
            isComplete ||= response.complete !== undefined;
            yield response;
            if ((heldBytes += response.arrow?.data.length ?? 0) < RELEASE_BYTES) continue;
            heldBytes = 0;
            this.tidy("ReleaseExecute", { operation, until: { response: lastResponse } });
          }
        } catch (error) {
          if (isComplete) return;
          // The connection dropped before the plan got there, or just after.
          if (lastResponse === undefined && classOf(error) === "INVALID_HANDLE.OPERATION_NOT_FOUND") hasStarted = false;
          else if (classOf(error) !== "INVALID_HANDLE.OPERATION_ALREADY_EXISTS")
            await this.waitOut(error, outage, call.signal);
        }
      }
    } finally {
      this.calls.delete(call);
      // Releasing an execution also stops it.
      this.tidy("ReleaseExecute", { operation, all: {} });
    }
  }

  /** Runs a command, and gives all its responses. */
  async run(command: Message, interruptible = true): Promise<ExecuteResponse[]> {
    const responses: ExecuteResponse[] = [];
    for await (const response of this.execute({ command }, interruptible)) responses.push(response);
    return responses;
  }

  interrupt(): void {
    for (const call of this.calls) call.abort();
    this.calls.clear();
  }

  /** Ends the session on the server, with whatever runs in it. One that was joined stays. */
  async close(): Promise<void> {
    if (this.closed) return;
    this.interrupt();
    await new Promise(setImmediate);
    await Promise.all(this.tidying);
    if (this.address.session === undefined) this.tidy("ReleaseSession", {});
    this.closed = true;
    await Promise.all(this.tidying);
    this.channel.close();
  }

  /** A call whose failure does not matter: a server that cannot be reached frees idle things by itself. */
  tidy(method: keyof Answers, request: Message): void {
    if (this.closed) return;
    const sealed = method === "ReleaseSession" ? this.envelope : this.sealed(request);
    const done = this.channel.ask(method, sealed, AbortSignal.timeout(TIDY_MILLIS)).catch(() => {});
    this.tidying.add(done);
    void done.then(() => this.tidying.delete(done));
  }

  private sealed(request: Message): Message {
    return { ...this.envelope, serverSession: this.serverSession, ...request };
  }

  private begin(interruptible: boolean): AbortController {
    if (this.closed) failAsStopped();
    const call = new AbortController();
    if (interruptible) this.calls.add(call);
    return call;
  }

  /** Returns when the call is worth another try, and otherwise throws what the user should see. */
  private async waitOut(error: unknown, outage: { since: number | undefined }, signal: AbortSignal): Promise<void> {
    if (signal.aborted || this.closed) fail("The job was cancelled.");
    if (!isDrop(error)) throw await this.explain(error);
    const seconds = this.retrySeconds();
    if (performance.now() - (outage.since ??= performance.now()) >= seconds * 1000)
      throw connectionLost(this.address, error, seconds);
    await sleep(RETRY_PAUSE_MILLIS);
    // A query may run for long without a response, so each drop gets the whole time.
    if (this.channel.isConnected && !/status code|upstream/i.test(error.message)) outage.since = undefined;
  }

  private async explain(error: unknown): Promise<unknown> {
    if (error instanceof TooDeep) {
      return new MinisparkError(
        `The plan nests more than ${MAX_DEPTH / 2} operations, which is too deep for Spark Connect. Use withColumns for many columns, or write the rows out on the way.`,
      );
    }
    if (!(error instanceof CallFailure)) return error;
    if (/^INVALID_HANDLE\.(SESSION|OPERATION)/.test(classOf(error))) return sessionLost(this.address);
    if (!error.info || error.code === "UNAUTHENTICATED") return refusedCall(this.address, error);
    const id = error.info.metadata?.errorId;
    const details = id
      ? await this.channel
          .ask("FetchErrorDetails", this.sealed({ error: id }), AbortSignal.timeout(TIDY_MILLIS))
          .catch(() => undefined)
      : undefined;
    return sparkError(details?.errors.length ? details.errors : [briefOf(error)]);
  }
}
