// The session settings that the engine reads, parsed from Spark-style keys.
import { fail } from "./errors.js";
import type { StoreAccess } from "./stores/access.js";
import { zoneNamed } from "./values/zone.js";

/** The settings that change what an expression computes. Every call carries its own. */
export interface Mode {
  ansi: boolean;
  zone: string;
}

export interface Settings {
  mode: Mode;
  /** Undefined lets the size of each shuffle decide. */
  shufflePartitions: number | undefined;
  /** Whether small partitions may share a task even when their count is given. */
  coalescePartitions: boolean;
  /** Undefined lets the size of the input and the number of executors decide. */
  maxPartitionBytes: number | undefined;
  /** A side of a join that is estimated to be no larger is broadcast. Negative when none is. */
  broadcastBytes: number;
  batchRows: number;
  optimize: boolean;
  /** An operator spills once it holds this much, if that is less than its share of the executor's memory. */
  spillBytes: number | undefined;
  /** The most that an action may bring to the client. */
  maxResultBytes: number;
  /** Whether jobs are measured and recorded for the UI, and whether that record is also written to an event log. */
  recording: boolean;
  eventLog: boolean;
  /** For the UI of a temporary cluster. Undefined takes 4040 or the next free port. */
  ui: boolean;
  uiPort: number | undefined;
  /** How long a lost connection to a Spark Connect server is waited for. */
  retrySeconds: number;
  /** The credentials that the command brought, for its tasks. They are never printed or stored. */
  stores?: StoreAccess;
}

export type Conf = Record<string, string>;

/** Holds what setJobDescription was given. */
export const DESCRIPTION_SETTING = "spark.job.description";

const UNITS = "bkmgt";

/** Reads sizes such as `512m` and `2g`. */
export function parseBytes(text: string, what: string): number {
  const match = /^(\d+(?:\.\d+)?)\s*([kmgt]?)i?b?$/i.exec(text.trim());
  const bytes = match ? Math.floor(Number(match[1]) * 1024 ** UNITS.indexOf(match[2].toLowerCase() || "b")) : 0;
  return bytes > 0 ? bytes : fail(`${what} is "${text}", which is not a size. Write it like 512m or 2g.`);
}

function parseThreshold(text: string, what: string): number {
  return /^(-\d+|0)b?$/i.test(text.trim()) ? -1 : parseBytes(text, what);
}

function parseLimit(text: string, what: string): number {
  return /^0[bkmgt]?$/i.test(text.trim()) ? Infinity : parseBytes(text, what);
}

export function parseFlag(text: string, what: string): boolean {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === "true";
  return fail(`${what} is "${text}". Set it to true or false.`);
}

export function parseCount(text: string, what: string): number {
  return /^[1-9]\d{0,8}$/.test(text) ? Number(text) : fail(`${what} is "${text}". Set it to a whole number above 0.`);
}

function parsePort(text: string, what: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  return fail(`${what} is "${text}". Set it to a port up to 65535, or to 0 for any free one.`);
}

export function settingsFrom(conf: Conf): Settings {
  const read = <T>(key: string, parse: (text: string, what: string) => T): T | undefined =>
    conf[key] === undefined ? undefined : parse(conf[key], `The setting ${key}`);
  const zone = conf["spark.sql.session.timeZone"] ?? "UTC";
  if (!zoneNamed(zone)) fail(`The time zone "${zone}" is unknown. Use a name such as Europe/Paris or +01:00.`);
  return {
    mode: { ansi: read("spark.sql.ansi.enabled", parseFlag) ?? true, zone },
    shufflePartitions: read("spark.sql.shuffle.partitions", parseCount),
    coalescePartitions:
      read("spark.sql.adaptive.enabled", parseFlag) !== false &&
      read("spark.sql.adaptive.coalescePartitions.enabled", parseFlag) !== false,
    maxPartitionBytes: read("spark.sql.files.maxPartitionBytes", parseBytes),
    broadcastBytes: read("spark.sql.autoBroadcastJoinThreshold", parseThreshold) ?? 10 << 20,
    batchRows: read("minispark.batchRows", parseCount) ?? 8192,
    optimize: read("minispark.optimizer.enabled", parseFlag) ?? true,
    spillBytes: read("minispark.spillBytes", parseBytes),
    maxResultBytes: read("spark.driver.maxResultSize", parseLimit) ?? 1 << 30,
    recording: read("minispark.recording.enabled", parseFlag) ?? true,
    eventLog: read("spark.eventLog.enabled", parseFlag) ?? true,
    ui: read("spark.ui.enabled", parseFlag) ?? true,
    uiPort: read("spark.ui.port", parsePort),
    retrySeconds: read("minispark.connect.retrySeconds", parseCount) ?? 5,
  };
}
