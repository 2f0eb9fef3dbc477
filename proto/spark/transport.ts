// Loads our part of Spark Connect's contract, and opens a channel to a server.
import { createRequire } from "node:module";
import { isIP } from "node:net";
import { checkServerIdentity, createSecureContext } from "node:tls";
import * as grpc from "@grpc/grpc-js";
import protobuf from "protobufjs";
import type { Answers, ErrorInfo, ExecuteResponse, Message } from "./messages.js";

const contract = protobuf.loadSync(createRequire(import.meta.url).resolve("#dist/spark/service.proto")).resolveAll();
const SERVICE = "spark.connect.SparkConnectService";
const { methods } = contract.lookupService(SERVICE);

/** A Spark server takes plans that nest this deep. The library would stop at 100 levels, or 50 operators. */
export const MAX_DEPTH = 1024;
protobuf.util.recursionLimit = Math.max(protobuf.util.recursionLimit, MAX_DEPTH + 1);

export class TooDeep extends Error {}

function check(type: protobuf.Type, message: object, depth: number): void {
  if (depth >= MAX_DEPTH) throw new TooDeep();
  for (const [name, value] of Object.entries(message)) {
    if (!Object.hasOwn(type.fields, name)) throw new TypeError(`${type.fullName} has no field ${name}`);
    if (value === undefined) continue;
    const { resolvedType, map, repeated } = type.fields[name];
    if (resolvedType instanceof protobuf.Enum && !Object.hasOwn(resolvedType.values, value as string))
      throw new TypeError(`${resolvedType.fullName} has no value ${String(value)}`);
    if (!(resolvedType instanceof protobuf.Type)) continue;
    for (const part of map || repeated ? Object.values(value as object) : [value])
      check(resolvedType, part as object, depth + 1);
  }
}

function encode(type: protobuf.Type, message: Message): Buffer {
  check(type, message, 0);
  return type.encode(type.fromObject(message)).finish() as Buffer;
}

const decode = <T>(type: protobuf.Type, bytes: Uint8Array): T =>
  type.toObject(type.decode(bytes), { longs: String, enums: String, arrays: true, oneofs: true }) as T;

export interface Endpoint {
  /** `host:port` */
  address: string;
  isLoopback: boolean;
  useTls: boolean;
  headers: Record<string, string>;
  keepalive: { timeMillis: number; timeoutMillis: number } | undefined;
}

/** How a call failed. `info` is there when Spark itself raised the error. */
export class CallFailure extends Error {
  readonly code: keyof typeof grpc.status;
  readonly info: ErrorInfo | undefined;

  constructor({ code, details, metadata }: grpc.StatusObject) {
    super(details);
    this.code = grpc.status[code] as keyof typeof grpc.status;
    const [status] = metadata.get("grpc-status-details-bin");
    try {
      const type = contract.lookupType("spark.connect.Status");
      this.info = status
        ? decode<{ details: { info: ErrorInfo }[] }>(type, status as Buffer).details[0]?.info
        : undefined;
    } catch {
      // A proxy may send details of another kind.
    }
  }
}

const asItIs = (bytes: Buffer): Buffer => bytes;

/** Trusts the authorities that Node.js does, as our other clients do. The certificate must be that of `host`. */
const credentialsFor = (host: string): grpc.ChannelCredentials =>
  grpc.credentials.createFromSecureContext(createSecureContext(), {
    checkServerIdentity: (_, certificate) => checkServerIdentity(host, certificate),
  });

export class SparkChannel {
  private readonly client: grpc.Client;
  private readonly metadata = new grpc.Metadata();

  constructor({ address, isLoopback, useTls, headers, keepalive }: Endpoint) {
    const host = address.replace(/^\[|\]?:\d+$/g, "");
    for (const [name, value] of Object.entries(headers)) this.metadata.set(name, value);
    this.client = new grpc.Client(`dns:${address}`, useTls ? credentialsFor(host) : grpc.credentials.createInsecure(), {
      "grpc.max_receive_message_length": -1,
      "grpc.enable_http_proxy": isLoopback ? 0 : 1,
      "grpc.enable_channelz": 0,
      "grpc.enable_retries": 0,
      "grpc.service_config_disable_resolution": 1,
      "grpc.use_local_subchannel_pool": 1,
      "grpc.initial_reconnect_backoff_ms": 100,
      "grpc.max_reconnect_backoff_ms": 1000,
      "grpc.dns_min_time_between_resolutions_ms": 1000,
      "grpc-node.flow_control_window": 16 << 20,
      // The greeting of TLS may not hold an IP address, which the library would put there.
      ...(useTls && isIP(host) && { "grpc.ssl_target_name_override": "spark-connect.invalid" }),
      ...(keepalive && {
        "grpc.keepalive_time_ms": keepalive.timeMillis,
        "grpc.keepalive_timeout_ms": keepalive.timeoutMillis,
      }),
    });
  }

  /** Whether the server has answered the opening of a connection. */
  get isConnected(): boolean {
    return this.client.getChannel().getConnectivityState(false) === grpc.connectivityState.READY;
  }

  ask<Method extends keyof Answers>(method: Method, request: Message, signal: AbortSignal): Promise<Answers[Method]> {
    const [path, bytes, read] = this.prepare<Answers[Method]>(method, request);
    return new Promise((resolve, reject) => {
      const cancel = (): void => call.cancel();
      const call = this.client.makeUnaryRequest(path, asItIs, read, bytes, this.metadata, (error, answer) => {
        signal.removeEventListener("abort", cancel);
        if (error) reject(new CallFailure(error));
        else resolve(answer as Answers[Method]);
      });
      if (signal.aborted) cancel();
      else signal.addEventListener("abort", cancel);
    });
  }

  /** The server sends further responses only as these are taken. */
  async *listen(
    method: "ExecutePlan" | "ReattachExecute",
    request: Message,
    signal: AbortSignal,
  ): AsyncGenerator<ExecuteResponse> {
    const [path, bytes, read] = this.prepare<ExecuteResponse>(method, request);
    const call = this.client.makeServerStreamRequest(path, asItIs, read, bytes, this.metadata);
    const cancel = (): void => call.cancel();
    // A call that is cancelled reports that as an error, when its loop may have been left.
    call.on("error", () => {});
    if (signal.aborted) cancel();
    else signal.addEventListener("abort", cancel);
    try {
      yield* call;
    } catch (error) {
      throw error instanceof Error && "details" in error ? new CallFailure(error as grpc.ServiceError) : error;
    } finally {
      signal.removeEventListener("abort", cancel);
      cancel();
    }
  }

  close(): void {
    this.client.close();
  }

  private prepare<T>(method: string, request: Message): [path: string, bytes: Buffer, read: (bytes: Buffer) => T] {
    const { resolvedRequestType, resolvedResponseType } = methods[method];
    return [
      `/${SERVICE}/${method}`,
      encode(resolvedRequestType as protobuf.Type, request),
      (bytes) => decode<T>(resolvedResponseType as protobuf.Type, bytes),
    ];
  }
}
