// Reads a Spark Connect connection string: sc://host:port/;name=value;name=value
import { MinisparkError } from "../../engine/errors.js";
import type { Endpoint } from "../../proto/spark/transport.js";

export interface SparkAddress extends Endpoint {
  hasToken: boolean;
  user: string | undefined;
  userAgent: string | undefined;
  /** A session to join, which then outlives ours. */
  session: string | undefined;
}

const SHAPE = /^sc:\/\/(\[[\da-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?(?:\/?$|\/;(.*)$)/is;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const DEFAULT_PORT = 15_002;

/** The string is never repeated, because a token may be anywhere in one that is malformed. */
function invalid(problem: string): never {
  const form = "sc://host:15002, or sc://host:443/;use_ssl=true;token=...";
  throw new MinisparkError(`The Spark Connect address ${problem}. Write it like ${form}`, "usage");
}

function parametersOf(text: string): Record<string, string> {
  const pairs = text.split(";").filter((pair) => pair !== "");
  return Object.fromEntries(
    pairs.map((pair) => {
      const [, name, written] = /^([\w.-]+)=(.+)$/s.exec(pair) ?? invalid("has a parameter that is not name=value");
      try {
        return [name.toLowerCase(), decodeURIComponent(written)];
      } catch {
        return invalid(`has a stray % in ${name}, which is written %25`);
      }
    }),
  );
}

function flag(text: string | undefined, name: string, otherwise: boolean): boolean {
  if (text === undefined) return otherwise;
  return /^(true|false)$/i.test(text) ? text.toLowerCase() === "true" : invalid(`takes true or false for ${name}`);
}

function millis(text: string | undefined, name: string, otherwise: number): number {
  if (text === undefined) return otherwise;
  return /^[1-9]\d{0,8}$/.test(text) ? Number(text) : invalid(`takes a number of milliseconds for ${name}`);
}

export function parseAddress(master: string, env: NodeJS.ProcessEnv = process.env): SparkAddress {
  const [, host, port = DEFAULT_PORT, rest = ""] = SHAPE.exec(master) ?? invalid("is not valid");
  if (Number(port) < 1 || Number(port) > 65_535) invalid("has a port that is not from 1 to 65535");
  const {
    token = env.SPARK_CONNECT_AUTHENTICATE_TOKEN || undefined,
    use_ssl: ssl,
    user_id: user,
    user_agent: userAgent,
    session_id: session,
    grpc_keepalive_enabled: pings,
    grpc_keepalive_time_ms: time,
    grpc_keepalive_timeout_ms: timeout,
    ...others
  } = parametersOf(rest);
  if (session !== undefined && !UUID.test(session)) invalid("has a session_id that is not a UUID");
  const isLoopback = /^(localhost|127(\.\d+){3}|\[::1\])$/i.test(host);
  const needsTls = token !== undefined && !isLoopback;
  const useTls = flag(ssl, "use_ssl", needsTls);
  if (needsTls && !useTls) invalid("would send its token to another machine in the clear; remove use_ssl=false");
  const headers = { ...others, ...(token !== undefined && { authorization: `Bearer ${token}` }) };
  if (!Object.values(headers).every((value) => /^[ -~]*$/.test(value)))
    invalid("has a token or a parameter that is not printable ASCII");
  const keepalive = {
    timeMillis: millis(time, "grpc_keepalive_time_ms", 60_000),
    timeoutMillis: millis(timeout, "grpc_keepalive_timeout_ms", 20_000),
  };
  return {
    address: `${host}:${port}`,
    isLoopback,
    useTls,
    headers,
    keepalive: flag(pings, "grpc_keepalive_enabled", true) ? keepalive : undefined,
    hasToken: token !== undefined,
    user,
    userAgent,
    session: session?.toLowerCase(),
  };
}
