// Answers the Run call: finds the client's session, carries out its command, and streams back what happens.
import { once } from "node:events";
import { type Failure, toFailure } from "../../engine/errors.js";
import { checkOutput } from "../../engine/formats/output.js";
import { fit } from "../../engine/ml/fit.js";
import { outputOf, type Plan } from "../../engine/plan/resolved.js";
import { withAccess } from "../../engine/stores/access.js";
import { type Field, field } from "../../engine/types/data-type.js";
import type { Settings } from "../../engine/settings.js";
import { decode, encode } from "../../engine/wire.js";
import type { Reply } from "../../proto/messages.js";
import type { RunCall } from "../../proto/transport.js";
import type { JobRunner } from "../cluster/job-runner.js";
import { isAlive } from "../cluster/processes.js";
import type { Monitor } from "../events/monitor.js";
import { QueryRecorder } from "../events/query-recorder.js";
import type { JobEvent } from "../scheduler/events.js";
import type { Command, Results, SessionInfo } from "./commands.js";
import { countPartitions, execute, explain, iterate } from "./execute.js";
import { Query } from "./query.js";
import { Session } from "./session.js";
import { Sources } from "./sources.js";
import { advanceStream, examineStream } from "./stream-state.js";
import { trainerFor } from "./train.js";
import { writeParts } from "./write-parts.js";
import { write } from "./write.js";

const LIVENESS_MILLIS = 500;

const schemaOf = (plan: Plan): Field[] => outputOf(plan).map(({ name, type, nullable }) => field(name, type, nullable));

export interface UiStarter {
  /** Starts the UI in a while, if the cluster lasts that long. */
  soon(settings: Settings): void;
  url(settings: Settings): Promise<string | undefined>;
}

export class DriverService {
  private readonly sessions = new Map<string, Session>();
  private readonly sources = new Sources();
  private readonly liveness = setInterval(() => {
    for (const [id, session] of this.sessions) if (!isAlive(session.pid)) this.closeSession(id);
  }, LIVENESS_MILLIS);

  constructor(
    private readonly runner: JobRunner,
    private readonly monitor: Monitor,
    private readonly ui: UiStarter,
    private readonly log: (line: string) => void,
  ) {}

  async run(call: RunCall): Promise<void> {
    const cancelled = new AbortController();
    const cancel = (): void => cancelled.abort();
    // The events of one turn of the scheduler travel as one message, after its tasks and before any other reply.
    const events: JobEvent[] = [];
    const put = (reply: Reply): void => void (call.cancelled || call.writableEnded || call.write(reply));
    const sendEvents = (): void =>
      void (events.length > 0 && put({ kind: "events", events: encode(events.splice(0)) }));
    const send = (reply: Reply): void => {
      sendEvents();
      put(reply);
    };
    const drained = async (): Promise<void> => {
      if (call.writableNeedDrain) await once(call, "drain", { signal: cancelled.signal }).catch(() => {});
    };
    call.on("cancelled", cancel);
    let query: Query | undefined;
    let failure: Failure | undefined;
    try {
      const info = decode<SessionInfo>(call.request.session);
      const session = this.sessionFor(info);
      session.signal.addEventListener("abort", cancel, { signal: cancelled.signal });
      query = new Query(info, session, this.runner, this.sources, {
        signal: cancelled.signal,
        event: (event) => void (events.push(event) === 1 && setImmediate(sendEvents)),
        warn: (warning) => send({ kind: "warning", warning }),
      });
      session.commandStarted();
      const command = decode<Command>(call.request.command);
      if (query.settings.recording && command.kind !== "close") this.record(command, info, query);
      const carryOut = this.carryOut.bind(this, command, info, query, send, drained);
      send({ kind: "result", result: encode(await withAccess(info.stores, carryOut)) });
    } catch (error) {
      failure = toFailure(error);
      this.log(`a command failed: ${failure.kind === "internal" ? failure.stack : failure.message}`);
      send({ kind: "failure", failure });
    } finally {
      // A command that failed may still have other jobs running, whose stages are free to go only once they end.
      cancel();
      sendEvents();
      call.end();
      query?.recorder?.end(failure);
      query?.close();
      query?.session.commandEnded();
    }
  }

  close(): void {
    clearInterval(this.liveness);
    for (const id of [...this.sessions.keys()]) this.closeSession(id);
  }

  private record(command: Command, info: SessionInfo, query: Query): void {
    const recorder = this.monitor.recorderFor(info, query.settings.eventLog);
    const warning = recorder.takeWarning();
    if (warning) query.warn(warning);
    this.ui.soon(query.settings);
    if (command.kind === "announce") for (const event of command.events) recorder.announce(event);
    else query.recorder = new QueryRecorder(recorder, info, command);
  }

  private async carryOut(
    command: Command,
    info: SessionInfo,
    query: Query,
    send: (reply: Reply) => void,
    drained: () => Promise<void>,
  ): Promise<Results[Command["kind"]]> {
    const { session } = query;
    if ("plan" in command) session.models.restore(command.plan);
    session.models.drop(info.unwantedModels ?? []);
    switch (command.kind) {
      case "analyze":
        return schemaOf(await query.analyze(command.plan));
      case "partitions":
        return countPartitions(await query.analyze(command.plan), query);
      case "explain":
        return explain(await query.analyze(command.plan), command.extended, query);
      case "execute": {
        const plan = await query.analyze(command.plan);
        await execute(plan, command.action, query, (batch) => send({ kind: "batch", batch }));
        return schemaOf(plan);
      }
      case "iterate": {
        const plan = await query.analyze(command.plan);
        send({ kind: "schema", schema: encode(schemaOf(plan)) });
        await iterate(plan, query, (batch) => send({ kind: "batch", batch }), drained);
        return null;
      }
      case "write":
        await write(await query.analyze(command.plan), command.request, query);
        return null;
      case "writeParts":
        return writeParts(await query.analyze(command.plan), command.request, query);
      case "forgetModels":
        session.models.forget(command.owner);
        return null;
      case "fit":
        return fit(
          await query.analyze(command.plan),
          command.estimator,
          trainerFor(`fit ${command.estimator.className}`, query),
        );
      case "examine":
        return examineStream(await query.analyze(command.plan), command.outputMode);
      case "advance":
        return advanceStream(await query.analyze(command.plan), command.request, query);
      case "uncache":
        session.keepCaches(info.cached);
        return null;
      case "stage":
        await checkOutput(command.destination);
        return (await session.stage(command.destination)).folder;
      case "unstage":
        try {
          if (command.commitTo) await session.staged(command.folder).commitFolder();
        } finally {
          await session.unstage(command.folder);
        }
        return null;
      case "announce":
        return null;
      case "ui":
        return (await this.ui.url(query.settings)) ?? null;
      case "close": {
        const warning = this.closeSession(info.id);
        if (warning) query.warn(warning);
        return null;
      }
    }
  }

  private sessionFor({ id, pid, appName }: SessionInfo): Session {
    let session = this.sessions.get(id);
    if (!session) {
      this.log(`session ${id} opened by ${JSON.stringify(appName)}, pid ${pid}`);
      this.sessions.set(id, (session = new Session(pid, this.runner)));
    }
    return session;
  }

  /** Gives a last warning for the client, if there is one. */
  private closeSession(id: string): string | undefined {
    this.log(`session ${id} closed`);
    // First, so that the record ends with the caches that the session still held.
    const warning = this.monitor.endSession(id);
    this.sessions.get(id)?.close();
    this.sessions.delete(id);
    this.runner.renewExecutors();
    return warning;
  }
}
