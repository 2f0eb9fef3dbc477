// The results of `peers` as tables, charts and findings. A loss is shown as a win is.
import { counted, formatBytes, formatPercent, formatSeconds } from "../report/figures.js";
import { type Chart, TIME_COLUMNS, timeBar, timeCells, type View } from "../report/report.js";
import type { Line, Side, verdictOf } from "./targets.js";

const PEERS = ["Spark", "DuckDB"] as const;

export interface Result extends Line {
  /** The name of its row, for --only. */
  id: string;
  verdict: ReturnType<typeof verdictOf> | "failed";
  error?: string;
}

const isPeer = ({ name }: Side): boolean => PEERS.some((peer) => peer === name);

function headlineOf({ seconds, peakMemoryBytes, quality }: Side): string {
  const memory = peakMemoryBytes ? `, ${formatBytes(peakMemoryBytes)}` : "";
  return `${formatSeconds(seconds.median)}${memory}${quality ? `, F1 ${quality.macroF1.toFixed(3)}` : ""}`;
}

function summaryOf({ work, peers, sides, checks, verdict }: Result): string[] {
  const ours = sides.filter((side) => !isPeer(side));
  const theirs = PEERS.map(
    (peer) => sides.filter(({ name }) => name === peer).map(headlineOf)[0] ?? (peers.includes(peer) ? "absent" : ""),
  );
  const targets = checks.map(({ target }) => target).join("; ");
  const measured = checks.flatMap(({ measured }) => measured ?? []).join("; ");
  return [work, ours.map(headlineOf).join(" → "), ...theirs, targets, measured, verdict];
}

function detailsOf({ work, sides }: Result): string[][] {
  return sides.map((side, i) => [
    i === 0 ? work : "",
    side.name,
    ...timeCells(side),
    String(side.warmUps),
    side.processorSeconds === null ? "" : formatSeconds(side.processorSeconds),
  ]);
}

function qualitiesOf({ work, sides }: Result): string[][] {
  return sides.flatMap(({ name, seconds, quality }, i) => {
    if (!quality) return [];
    const scores = [formatPercent(quality.accuracy), quality.macroF1.toFixed(3), quality.areaUnderRoc.toFixed(3)];
    return [[i === 0 ? work : "", name, formatSeconds(seconds.median), ...scores]];
  });
}

function chartsOf({ work, sides }: Result): Chart[] {
  const times = sides.map((side) => ({ ...timeBar(side), isPeer: isPeer(side) }));
  const sizes = sides.flatMap((side) =>
    side.peakMemoryBytes ? { label: side.name, value: side.peakMemoryBytes, isPeer: isPeer(side) } : [],
  );
  const charts: Chart[] = [
    { title: work, unit: "seconds", bars: times },
    { title: `${work}: memory`, unit: "bytes", bars: sizes },
  ];
  return charts.filter(({ bars }) => bars.length > 0);
}

function findingsOf(results: Result[]): string[] {
  const withVerdict = (wanted: Result["verdict"]): Result[] => results.filter(({ verdict }) => verdict === wanted);
  const [met, missed, unknown, failed] = (["met", "missed", "unknown", "failed"] as const).map(withVerdict);
  const rest = [
    unknown.length > 0 ? `, ${unknown.length} cannot be judged for want of a peer or a figure` : "",
    failed.length > 0 ? `, ${failed.length} failed` : "",
  ];
  return [
    `Of ${counted(results.length, "line")}, ${met.length} met the target, ${missed.length} missed it${rest.join("")}.`,
    ...missed.flatMap(({ work, checks }) =>
      checks.flatMap(({ met, measured, target }) =>
        met === false ? `Missed: ${work}: ${measured}, where the target is ${target}.` : [],
      ),
    ),
    ...failed.map(({ work, error }) => `Failed: ${work}: ${error}`),
  ];
}

export function viewOf(results: Result[]): View {
  const tables = [
    {
      title: "Targets",
      columns: ["Work", "minispark", ...PEERS, "Target", "Measured", "Verdict"],
      rows: results.map(summaryOf),
    },
    {
      title: "Quality on held-out rows",
      columns: ["Work", "Engine", "Fit", "Accuracy", "Macro-F1", "Area under ROC"],
      rows: results.flatMap(qualitiesOf),
    },
    {
      title: "Runs",
      columns: ["Work", "Variant", ...TIME_COLUMNS, "Warm-ups", "Processor time"],
      rows: results.flatMap(detailsOf),
    },
  ];
  return {
    tables: tables.filter(({ rows }) => rows.length > 0),
    charts: results.flatMap(chartsOf),
    findings: findingsOf(results),
  };
}
