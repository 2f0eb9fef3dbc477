// What a row of `peers` measures, and how its targets are judged.
import type { Measurement } from "../harness/measure.js";
import { formatNumber, formatPercent } from "../report/figures.js";
import type { Quality } from "../work/pipelines.js";
import type { Contest } from "./contest.js";
import type { EngineName } from "./engines.js";

/** Optimizers stop at slightly different points, and forests draw other rows. */
export const QUALITY_MARGINS = { accuracy: 0.01, macroF1: 0.02, areaUnderRoc: 0.02 };

export interface Side extends Measurement {
  peakMemoryBytes?: number | null;
  quality?: Quality;
}

export interface Check {
  target: string;
  /** These are null when a figure is missing, as for an absent peer. */
  value: number | null;
  measured: string | null;
  met: boolean | null;
}

/** One line of the table. The names of its sides are those of engines, unless it compares minispark with itself. */
export interface Line {
  work: string;
  /** The peers that take part when they are present. */
  peers: EngineName[];
  sides: Side[];
  checks: Check[];
}

export interface Row {
  /** For --only. */
  id: string;
  method: string[];
  measure(contest: Contest): Promise<Line[]>;
}

export function check(
  target: string,
  value: number | null,
  describe: (value: number) => string,
  isMet: (value: number) => boolean,
): Check {
  if (value === null) return { target, value, measured: null, met: null };
  return { target, value, measured: describe(value), met: isMet(value) };
}

/** A figure of the side `top` over that of `bottom`. */
function ratio(
  sides: Side[],
  top: EngineName,
  bottom: EngineName,
  of: (side: Side) => number | null | undefined = (side) => side.seconds.median,
): number | null {
  const [a, b] = [top, bottom].map((name) => sides.filter((side) => side.name === name).map(of)[0]);
  return a && b ? a / b : null;
}

const speedOfSpark = (value: number): string => `${formatNumber(value)}× Spark's speed`;

export const timesSpark = (sides: Side[], times: number): Check =>
  check(`${times}× Spark's speed`, ratio(sides, "Spark", "minispark"), speedOfSpark, (value) => value >= times);

export const aheadOfSpark = (sides: Side[]): Check =>
  check("ahead of Spark", ratio(sides, "Spark", "minispark"), speedOfSpark, (value) => value > 1);

export const withinDuckDb = (sides: Side[], times: number): Check =>
  check(
    times === 1 ? "no slower than DuckDB" : `within ${times}× DuckDB's time`,
    ratio(sides, "minispark", "DuckDB"),
    (value) => `${formatNumber(value)}× DuckDB's time`,
    (value) => value <= times,
  );

export const quarterOfSparksMemory = (sides: Side[]): Check =>
  check(
    "25% of its memory",
    ratio(sides, "minispark", "Spark", (side) => side.peakMemoryBytes),
    (value) => `${formatPercent(value)} of its memory`,
    (value) => value <= 0.25,
  );

/** The value is our worst shortfall, as a multiple of its margin. */
export function equalQuality([{ quality: ours }, spark]: Side[]): Check {
  const theirs = spark?.quality;
  const metrics = Object.keys(QUALITY_MARGINS) as (keyof typeof QUALITY_MARGINS)[];
  const shortfall =
    ours && theirs ? Math.max(...metrics.map((name) => (theirs[name] - ours[name]) / QUALITY_MARGINS[name])) : null;
  return check(
    "equal quality",
    shortfall,
    (value) => (value <= 1 ? "equal quality" : "lower quality"),
    (value) => value <= 1,
  );
}

/** A target that is missed outweighs one that cannot be judged. */
export function verdictOf({ checks }: Pick<Line, "checks">): "met" | "missed" | "unknown" {
  if (checks.some(({ met }) => met === false)) return "missed";
  return checks.every(({ met }) => met) ? "met" : "unknown";
}
