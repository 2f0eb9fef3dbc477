// Loads the contract, and makes the two ends of a connection: loopback only, and never without the token.
import { timingSafeEqual } from "node:crypto";
import { createRequire } from "node:module";
import { promisify } from "node:util";
import * as grpc from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import type { ClusterStatus, FromExecutor, Reply, Request, ToExecutor } from "./messages.js";

const contract = loadSync(createRequire(import.meta.url).resolve("#dist/cluster.proto"), {
  oneofs: true,
  arrays: true,
});
const service = contract["minispark.v1.Driver"] as grpc.ServiceDefinition;

const OPTIONS: grpc.ChannelOptions = {
  "grpc.max_receive_message_length": -1,
  "grpc.enable_http_proxy": 0,
  "grpc.enable_channelz": 0,
  "grpc.enable_retries": 0,
  "grpc-node.flow_control_window": 16 << 20,
};

type Empty = Record<string, never>;
type Unary<Result> = (
  request: Empty,
  options: grpc.CallOptions,
  done: grpc.requestCallback<Result>,
) => grpc.ClientUnaryCall;

export interface DriverClient {
  Run(request: Request): grpc.ClientReadableStream<Reply>;
  Status: Unary<ClusterStatus>;
  Stop: Unary<Empty>;
  Attach(): grpc.ClientDuplexStream<FromExecutor, ToExecutor>;
  close(): void;
}

export type RunCall = grpc.ServerWritableStream<Request, Reply>;
export type AttachCall = grpc.ServerDuplexStream<FromExecutor, ToExecutor>;

export interface DriverHandlers {
  Run(call: RunCall): void;
  Status: grpc.handleUnaryCall<Empty, ClusterStatus>;
  Stop: grpc.handleUnaryCall<Empty, Empty>;
  Attach(call: AttachCall): void;
}

export function connect(address: string, token: string): DriverClient {
  const addToken: grpc.Interceptor = (options, next) =>
    new grpc.InterceptingCall(next(options), {
      start(metadata, listener, proceed) {
        metadata.set("authorization", token);
        proceed(metadata, listener);
      },
    });
  const Client = grpc.makeClientConstructor(service, "Driver");
  return new Client(`ipv4:${address}`, grpc.credentials.createInsecure(), {
    ...OPTIONS,
    interceptors: [addToken],
  }) as unknown as DriverClient;
}

/** Refuses a call before any of its messages is read. */
function requireToken(token: string): grpc.ServerInterceptor {
  const expected = Buffer.from(token);
  return (_, call) =>
    new grpc.ServerInterceptingCall(call, {
      start: (proceed) =>
        proceed({
          onReceiveMetadata(metadata, accept) {
            const given = Buffer.from(metadata.get("authorization")[0] ?? "");
            if (given.length === expected.length && timingSafeEqual(given, expected)) accept(metadata);
            else
              call.sendStatus({
                code: grpc.status.UNAUTHENTICATED,
                details: "The cluster's token is missing or wrong.",
              });
          },
        }),
    });
}

/** Listens on a free loopback port. */
export async function serve(handlers: DriverHandlers, token: string): Promise<{ address: string; close(): void }> {
  const server = new grpc.Server({ ...OPTIONS, interceptors: [requireToken(token)] });
  server.addService(service, { ...handlers });
  const port = await promisify(server.bindAsync.bind(server))("127.0.0.1:0", grpc.ServerCredentials.createInsecure());
  return { address: `127.0.0.1:${port}`, close: () => server.forceShutdown() };
}
