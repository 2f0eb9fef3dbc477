// Connections to the brokers of one Kafka cluster, and the retries that outlast a restart or a change of leader.
// It uses the client library's protocol layer: its consumer is made for groups, and our offsets are in checkpoints.
import { isIP } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Connection, metadataV12 } from "@platformatic/kafka";
import { fail } from "../../errors.js";
import { type Address, addressText, type ClientSettings } from "./client-settings.js";
import { connectionError, Passing, type Refusal, refusalError, Unreachable } from "./failures.js";
import { tlsOptions } from "./security.js";

export type Library = typeof import("@platformatic/kafka");

export interface TopicPartition {
  topic: string;
  partition: number;
}

export interface Topic {
  name: string;
  /** Tells a topic from an earlier one of its name. Brokers before Kafka 3.1 give none. */
  id?: string;
  isInternal: boolean;
  /** For each partition; undefined during an election. */
  leaders: (Address | undefined)[];
}

/** Kafka's own notation, such as `reviews-0`. */
export const nameOf = ({ topic, partition }: TopicPartition): string => `${topic}-${partition}`;

export const UNKNOWN_TOPIC = 3;
const METADATA_KEY = 3;
const MAX_PAUSE_MILLIS = 500;

export class Brokers {
  private readonly connections = new Map<string, Promise<Connection>>();
  private readonly sockets = new Set<Connection>();
  private readonly known = new Map<string, Topic>();
  /** Where to ask for metadata: the one that last answered comes first. */
  private contacts: Address[];
  private hasTopicIds: boolean | undefined;
  private isClosed = false;

  private constructor(
    readonly library: Library,
    readonly settings: ClientSettings,
  ) {
    this.contacts = settings.servers;
  }

  /** Connects to nothing yet. */
  static async of(settings: ClientSettings): Promise<Brokers> {
    return new Brokers(await import("@platformatic/kafka"), settings);
  }

  /** For the first requests of a query, over connections that end with them. */
  static async briefly<T>(settings: ClientSettings, work: (brokers: Brokers) => Promise<T>): Promise<T> {
    const brokers = await Brokers.of(settings);
    return brokers.patiently(() => work(brokers), settings.firstPatienceMillis).finally(() => brokers.close());
  }

  private connect(address: Address): Promise<Connection> {
    if (this.isClosed) fail("The connection to Kafka was closed.");
    const { clientId, requestMillis, tls, sasl } = this.settings;
    const connection = new this.library.Connection(clientId, {
      requestTimeout: requestMillis,
      connectTimeout: Math.min(requestMillis, 10_000),
      tls: tls && tlsOptions(tls),
      tlsServerName: tls && isIP(address.host) === 0,
      sasl,
    });
    // Each request that is waiting hears of the failure too.
    connection.on("error", () => {});
    const opened = Promise.resolve(connection.connect(address.host, address.port)).then(() => connection);
    const key = addressText(address);
    const forget = (): void => {
      if (this.connections.get(key) === opened) this.connections.delete(key);
      this.sockets.delete(connection);
      connection.socket.destroy();
      void connection.close();
    };
    connection.socket.once("close", forget);
    opened.catch(forget);
    // A request's timer keeps the process alive; an idle connection must not.
    connection.socket.unref();
    this.connections.set(key, opened);
    this.sockets.add(connection);
    return opened;
  }

  /** Sends one request. An answer with error codes is returned like any other. */
  async ask<Answer>(address: Address, request: (connection: Connection) => Promise<Answer>): Promise<Answer> {
    const opening = this.connections.get(addressText(address)) ?? this.connect(address);
    let connection: Connection | undefined;
    try {
      return await request((connection = await opening));
    } catch (error) {
      if (connection && error instanceof this.library.ResponseError) return error.response as Answer;
      connection?.socket.destroy();
      throw connectionError(error, addressText(address));
    }
  }

  /** Throws what an error code of the protocol stands for, unless it is 0. */
  check(code: number, subject: string): void {
    if (code === 0) return;
    const { protocolErrors, protocolErrorsCodesById } = this.library;
    const unknown = { id: `error ${code}`, message: "", canRetry: false };
    const refusal: Refusal = protocolErrors[protocolErrorsCodesById[code]] ?? unknown;
    throw refusalError(refusal, subject);
  }

  /** Repeats `work` while it fails in passing. `breathe` may throw to end the wait. */
  async patiently<T>(work: () => Promise<T>, millis: number, breathe?: () => unknown): Promise<T> {
    const deadline = performance.now() + millis;
    for (let pause = 20; ; pause = Math.min(pause * 2, MAX_PAUSE_MILLIS)) {
      try {
        return await work();
      } catch (error) {
        if (!(error instanceof Passing)) throw error;
        this.known.clear();
        if (performance.now() >= deadline || this.isClosed) throw this.unreachable(error, millis);
      }
      await sleep(pause);
      await breathe?.();
    }
  }

  private unreachable({ message }: Passing, millis: number): Unreachable {
    const servers = this.settings.servers.map(addressText).join(",");
    return new Unreachable(
      `Kafka at ${servers} gave no usable answer for ${millis / 1000} s (${message}). Check that it is running, and that kafka.bootstrap.servers and kafka.security.protocol are right; kafka.default.api.timeout.ms sets the wait.`,
    );
  }

  private async metadata(names: string[] | null, create: boolean): Promise<metadataV12.MetadataResponse> {
    const { apiVersionsV3, metadataV9, metadataV12 } = this.library;
    let failure: unknown;
    for (const contact of this.contacts) {
      try {
        const answer = await this.ask(contact, async (connection) => {
          this.hasTopicIds ??= (await apiVersionsV3.api.async(connection, "minispark", "1")).apiKeys.some(
            ({ apiKey, maxVersion }) => apiKey === METADATA_KEY && maxVersion >= 12,
          );
          return (this.hasTopicIds ? metadataV12 : metadataV9).api.async(connection, names, create);
        });
        const all = [contact, ...this.settings.servers, ...answer.brokers];
        this.contacts = [...new Map(all.map((address) => [addressText(address), address])).values()];
        return answer;
      } catch (error) {
        if (!(error instanceof Passing)) throw error;
        failure ??= error;
      }
    }
    throw failure;
  }

  /** Asks which of these topics exist, or for all. With `create`, a broker that makes topics on first use does so. */
  async topics(names: string[] | null, create = false): Promise<Topic[]> {
    const { brokers, topics } = await this.metadata(names, create);
    for (const name of names ?? []) this.known.delete(name);
    return topics.flatMap(({ name, topicId, errorCode, isInternal, partitions }) => {
      if (!name || errorCode === UNKNOWN_TOPIC) return [];
      this.check(errorCode, `the topic "${name}"`);
      const leaders = partitions
        .toSorted((a, b) => a.partitionIndex - b.partitionIndex)
        .map(({ leaderId }) => brokers.find(({ nodeId }) => nodeId === leaderId));
      const topic = { name, id: this.hasTopicIds ? topicId : undefined, isInternal, leaders };
      this.known.set(name, topic);
      return topic;
    });
  }

  /** Undefined when there is no such partition. */
  async leaderOf(place: TopicPartition): Promise<Address | undefined> {
    const remembered = this.known.get(place.topic)?.leaders[place.partition];
    if (remembered) return remembered;
    const leaders = (await this.topics([place.topic])).at(0)?.leaders ?? [];
    if (place.partition >= leaders.length) return undefined;
    if (!leaders[place.partition]) throw new Passing(`${nameOf(place)} has no leader`);
    return leaders[place.partition];
  }

  /** Sends one request to the leader of each share of `places`. No request is still under way when it throws. */
  async askLeaders<Place extends TopicPartition, T>(
    places: Place[],
    request: (leader: Address, share: Place[]) => Promise<T>,
  ): Promise<T[]> {
    const shares = new Map<string, [Address, Place[]]>();
    for (const place of places) {
      const leader = await this.leaderOf(place);
      if (!leader) throw new Passing(`${nameOf(place)} does not exist`);
      const share = shares.get(addressText(leader)) ?? [leader, []];
      shares.set(addressText(leader), share);
      share[1].push(place);
    }
    const requests = [...shares.values()].map(([leader, share]) => request(leader, share));
    await Promise.allSettled(requests);
    return Promise.all(requests);
  }

  /** Fails the requests that are waiting. */
  close(): void {
    this.isClosed = true;
    for (const connection of this.sockets) {
      // The library stops waiting for a connection to open only on an error, and its timer keeps the process alive.
      connection.socket.destroy(connection.isConnected() ? undefined : new Error("the connection was closed"));
    }
  }
}

const lasting = new Map<string, Promise<Brokers>>();

/** For tasks: the connections outlive them, so that a micro-batch does not pay for a handshake. */
export function lastingBrokers(settings: ClientSettings): Promise<Brokers> {
  const key = JSON.stringify(settings);
  const brokers = lasting.get(key) ?? Brokers.of(settings);
  lasting.set(key, brokers);
  return brokers;
}

/** Requests list partitions under their topics. */
export function byTopic<Place extends TopicPartition>(places: Place[]): [topic: string, places: Place[]][] {
  const topics = new Map<string, Place[]>(places.map(({ topic }) => [topic, []]));
  for (const place of places) topics.get(place.topic)?.push(place);
  return [...topics];
}
