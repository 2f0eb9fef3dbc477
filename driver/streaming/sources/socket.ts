// The source "socket": the lines that a TCP server sends. An offset counts lines. They are held in memory until their
// batch is committed and cannot be asked for again, so those that a crash catches there are lost.
import { connect, type Socket } from "node:net";
import { columnOf } from "../../../engine/columns/builder.js";
import { type Batch, batchBytes, type BytesColumn } from "../../../engine/columns/column.js";
import { concatBatches } from "../../../engine/columns/concat.js";
import { checkOptionNames } from "../../../engine/connectors/option-names.js";
import { errorCode, fail } from "../../../engine/errors.js";
import { countOption, flagOption } from "../../../engine/formats/options.js";
import { counted } from "../../../engine/formats/text/notes.js";
import { type Field, field, STRING, TIMESTAMP } from "../../../engine/types/data-type.js";
import type { Source, SourceBatch, SourceContext, SourceProvider, SourceRequest } from "../source.js";
import { type Flaw, LineSplitter } from "./line-splitter.js";

const OPTIONS = ["host", "port", "includeTimestamp"];
const MAX_LINE_BYTES = 4 << 20;
/** With this much in memory, reading pauses, and TCP makes the sender wait. */
const MAX_HELD_BYTES = 16 << 20;
/** What holding a packet costs besides its lines, so that tiny ones count too. */
const PACKET_BYTES = 1000;
const [MIN_PAUSE_MILLIS, MAX_PAUSE_MILLIS] = [50, 1000];
const CONNECT_MILLIS = 10_000;
const KEEP_ALIVE_MILLIS = 30_000;
/** For availableNow, a server that is silent for this long has sent what there is. */
const QUIET_MILLIS = 1000;

const FLAWS: Record<Flaw, string> = {
  "too long": `had more than ${MAX_LINE_BYTES >> 20} MB and became null. End each line with a line feed.`,
  "not UTF-8": "had bytes that are not UTF-8, which became U+FFFD. Send UTF-8.",
};

interface Target {
  host: string;
  port: number;
  includeTimestamp: boolean;
}

const weightOf = (lines: Batch): number => batchBytes(lines) + PACKET_BYTES;

class SocketSource implements Source<number> {
  readonly description: string;
  readonly pollMillis = 1000;
  private readonly address: string;
  /** The lines of each packet, from offset `first` on. Only the first call of `next` tells what that is. */
  private readonly held: Batch[] = [];
  private first?: number;
  private heldLines = 0;
  private heldBytes = 0;
  private readonly flaws = new Map<Flaw, number>();
  private socket?: Socket;
  private retry?: NodeJS.Timeout;
  private pause = MIN_PAUSE_MILLIS;
  private isAway = false;
  private reconnects = true;
  private onChange = (): void => {};
  /** Settles with the first attempt to connect, and gives its error. */
  readonly opened: Promise<Error | undefined>;

  constructor(
    private readonly target: Target,
    private readonly context: SourceContext,
  ) {
    const { host, port } = target;
    this.address = `${host.includes(":") ? `[${host}]` : host}:${port}`;
    this.description = `TextSocketV2[host: ${host}, port: ${port}]`;
    this.opened = new Promise((resolve) => this.connect(resolve));
  }

  private connect(settle: (error: Error | undefined) => void = () => {}): void {
    const { host, port } = this.target;
    const splitter = new LineSplitter(MAX_LINE_BYTES, (flaw) => this.flaws.set(flaw, (this.flaws.get(flaw) ?? 0) + 1));
    const socket = (this.socket = connect({ host, port, timeout: CONNECT_MILLIS }));
    let failure: Error | undefined;
    socket.on("timeout", () => socket.destroy(new Error("no answer")));
    socket.on("error", (error) => settle((failure = error)));
    socket.on("connect", () => {
      // With nothing listening on a local port, the system may give that very port to this end of the connection.
      if (socket.localPort === port && socket.localAddress === socket.remoteAddress) socket.destroy();
      else socket.setTimeout(0).setKeepAlive(true, KEEP_ALIVE_MILLIS);
      settle(undefined);
    });
    socket.on("data", (packet: Buffer) => {
      [this.isAway, this.pause] = [false, MIN_PAUSE_MILLIS];
      this.hold(splitter.push(packet));
      if (this.heldBytes >= MAX_HELD_BYTES) socket.pause();
    });
    socket.on("close", () => {
      if (this.socket !== socket) return;
      this.socket = undefined;
      if (failure && splitter.isWithinLine)
        this.context.warn(`The connection to ${this.address} broke within a line, which is kept as far as it came.`);
      this.hold(splitter.end());
      this.retry = setTimeout(() => this.reconnect(failure), this.pause);
      this.pause = Math.min(this.pause * 2, MAX_PAUSE_MILLIS);
    });
  }

  private describe(failure: Error): string {
    return `There is no connection to ${this.address} (${errorCode(failure) ?? failure.message}).`;
  }

  private reconnect(failure: Error | undefined): void {
    if (!this.reconnects) return;
    const cause = failure ? this.describe(failure) : `${this.address} closed the connection.`;
    if (!this.isAway) this.context.warn(`${cause} The stream waits until a server listens there.`);
    this.isAway = true;
    this.connect();
  }

  private hold(values: BytesColumn): void {
    const { length } = values;
    if (length > 0) {
      const times = this.target.includeTimestamp ? [columnOf(TIMESTAMP, Array(length).fill(Date.now() * 1000))] : [];
      const lines = { length, columns: [values, ...times] };
      this.held.push(lines);
      this.heldLines += length;
      this.heldBytes += weightOf(lines);
      this.context.wake();
    }
    this.onChange();
  }

  async initialOffset(): Promise<number> {
    return 0;
  }

  async limitToAvailable(): Promise<void> {
    this.reconnects = false;
    const failure = await this.opened;
    if (failure) fail(`${this.describe(failure)} Start the server first, such as with nc -lk ${this.target.port}.`);
  }

  /** Waits for a packet or the end of the connection, and says whether either came. */
  private hearsMore(): Promise<boolean> {
    return new Promise((resolve) => {
      // The detour lets in a packet that came while this process was busy.
      const timer = setTimeout(() => setImmediate(resolve, false), QUIET_MILLIS);
      this.onChange = () => {
        clearTimeout(timer);
        resolve(true);
      };
    });
  }

  async next(start: number): Promise<number | undefined> {
    const end = (): number => (this.first ??= start) + this.heldLines;
    while (!this.reconnects && this.socket && end() === start) if (!(await this.hearsMore())) this.socket?.destroy();
    for (const [flaw, lines] of this.flaws)
      this.context.warn(`${counted(lines, "line")} from ${this.address} ${FLAWS[flaw]}`);
    this.flaws.clear();
    return end() > start ? end() : undefined;
  }

  async read(start: number, end: number): Promise<SourceBatch> {
    const { schema } = this.context;
    let at = this.first ?? Infinity;
    // Batches begin and end between packets.
    const packets = this.held.filter(({ length }) => (at += length) > start && at <= end);
    if (packets.length === 0 && end > start)
      this.context.warn(
        `The last run ended while it handled ${counted(end - start, "line")} from ${this.address}, which may be lost: a socket cannot repeat them. Use a folder or Kafka where every row counts.`,
      );
    const none = { length: 0, columns: schema.map(({ type }) => columnOf(type, [])) };
    const batch = packets.length > 0 ? concatBatches(packets) : none;
    return { relation: { kind: "local", schema, batch }, rows: batch.length };
  }

  async commit(end: number): Promise<void> {
    if (this.first === undefined) return;
    let done = 0;
    for (; this.first < end; done++) {
      this.first += this.held[done].length;
      this.heldLines -= this.held[done].length;
      this.heldBytes -= weightOf(this.held[done]);
    }
    this.held.splice(0, done);
    if (this.heldBytes < MAX_HELD_BYTES) this.socket?.resume();
  }

  async close(): Promise<void> {
    const { socket } = this;
    [this.socket, this.reconnects] = [undefined, false];
    socket?.destroy();
    clearTimeout(this.retry);
    this.onChange();
    if (this.heldLines > 0)
      this.context.warn(
        `The stream ended before it had finished with ${counted(this.heldLines, "line")} from ${this.address}.`,
      );
  }
}

function targetOf({ paths, options, schema }: SourceRequest): Target {
  if (schema) fail("A socket gives lines of text, so it takes no schema. Remove it, and parse the column value.");
  checkOptionNames(options, OPTIONS, "socket");
  const port = countOption(options, "port");
  if (!options.host || port === undefined || paths.length > 0)
    fail('A socket is named by the options host and port. Set both, like { host: "localhost", port: 9999 }.');
  if (port > 65535) fail(`The option port is ${port}. Set it to a number up to 65535.`);
  return { host: options.host, port, includeTimestamp: flagOption(options, "includeTimestamp") ?? false };
}

const fieldsOf = ({ includeTimestamp }: Target): Field[] => [
  field("value", STRING),
  ...(includeTimestamp ? [field("timestamp", TIMESTAMP)] : []),
];

export const socketProvider: SourceProvider = {
  schema: async (request) => fieldsOf(targetOf(request)),
  // Its offsets mean nothing to a server, so a checkpoint may move from one to another.
  identity: () => "a socket",
  async open(request, context) {
    const target = targetOf(request);
    const source = new SocketSource(target, context);
    if (errorCode(await source.opened) !== "ENOTFOUND") return source;
    await source.close();
    return fail(`The host ${target.host} is unknown. Check its spelling.`);
  },
};
