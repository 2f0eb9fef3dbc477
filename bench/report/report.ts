// What a benchmark reports. This is the format of results.json, which the tables and the page are made from.
import { arch, availableParallelism, cpus, platform, totalmem } from "node:os";
import type { Measurement } from "../harness/measure.js";
import { counted, formatRange, formatSeconds } from "./figures.js";

/** Members may be added. A change to the meaning of one needs a new version. */
const FORMAT_VERSION = 1;
/** The settings that bear on speed. Others may hold credentials. */
const SHOWN_SETTINGS = /^(spark\.(sql|executor|default)\.|minispark\.(batchRows|spillBytes|optimizer|recording))/;
const PRODUCTS = {
  minispark: "minispark",
  node: "Node.js",
  spark: "Spark",
  java: "Java",
  python: "Python",
  duckdb: "DuckDB",
};

export interface Table {
  title: string;
  columns: string[];
  rows: string[][];
}

export interface Bar {
  label: string;
  value: number;
  min?: number;
  max?: number;
  isPeer?: boolean;
}

export interface Chart {
  title: string;
  unit: "seconds" | "bytes" | "rows a second";
  bars: Bar[];
}

export interface View {
  tables: Table[];
  charts: Chart[];
  /** What the figures mean, in sentences. */
  findings: string[];
}

export interface Report extends View {
  format: "minispark.bench";
  version: typeof FORMAT_VERSION;
  benchmark: string;
  command: string;
  startedAt: string;
  elapsedSeconds: number;
  /** False while it runs, and after an interruption or an error. */
  complete: boolean;
  hardware: string;
  versions: Record<string, string>;
  /** The reason, by the name of the peer. */
  absent: Record<string, string>;
  executors: number;
  data?: { kind: string; sources: string[]; rows: number; bytes: number; distinctTexts: number; notes: string[] };
  method: string[];
  warnings: string[];
}

export const withoutCredentials = (path: string): string =>
  path.replace(/(:\/\/).*@/, "$1").replace(/(:\/\/[^?]*)\?.*/, "$1");

const forShell = (word: string): string => (/^[\w./:=,@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

export function newReport(benchmark: string, release: string, executors: number, conf: Record<string, string>): Report {
  const settings = Object.entries(conf).filter(([key]) => SHOWN_SETTINGS.test(key));
  const args = [...process.argv.slice(2), ...settings.flatMap((setting) => ["--conf", setting.join("=")])];
  const shown = args.map((arg) => withoutCredentials(arg).replace(/((?:secret|password|token|key)\w*=).*/i, "$1***"));
  const processor = cpus()[0]?.model.trim() ?? "an unknown processor";
  return {
    format: "minispark.bench",
    version: FORMAT_VERSION,
    benchmark,
    command: ["minispark", "bench", benchmark, ...shown].map(forShell).join(" "),
    startedAt: new Date().toISOString(),
    elapsedSeconds: 0,
    complete: false,
    hardware: `${counted(availableParallelism(), "core")} of ${processor}, ${Math.round(totalmem() / 2 ** 30)} GB, ${platform()} ${arch()}`,
    versions: { minispark: release, node: process.versions.node },
    absent: {},
    executors,
    method: [],
    warnings: [],
    tables: [],
    charts: [],
    findings: [],
  };
}

/** The circumstances of the run, as names and sentences. */
export function factsOf({ hardware, executors, versions, data, absent }: Report): [name: string, text: string][] {
  const products = Object.entries(PRODUCTS).flatMap(([key, name]) => (versions[key] ? `${name} ${versions[key]}` : []));
  const facts: [string, string][] = [
    ["Machine", `${hardware}; ${counted(executors, "executor")}`],
    ["Versions", products.join(", ")],
  ];
  if (data) facts.push(["Data", data.notes.join(" ")]);
  for (const [peer, reason] of Object.entries(absent)) facts.push([`${peer} is absent`, reason]);
  return facts;
}

export const warningsOf = ({ complete, warnings }: Report): string[] =>
  complete ? warnings : ["This run has not finished; these are its results so far.", ...warnings];

export const TIME_COLUMNS = ["Median", "Range", "Runs"];

export const timeCells = ({ seconds, runs }: Measurement): string[] => [
  formatSeconds(seconds.median),
  formatRange(seconds),
  String(runs.length),
];

export function timeBar({ name, seconds: { median, min, max } }: Measurement, label = name): Bar {
  return { label, value: median, min, max };
}

/** Columns of figures are aligned to the right. */
export const isNumeric = ({ rows }: Table, column: number): boolean =>
  column > 0 && rows.every((row) => /^(\d[^;]{0,34}|absent|unknown|)$/.test(row[column]));
