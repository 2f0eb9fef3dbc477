// Timings, and the machine that they were taken on.
import { availableParallelism, cpus, totalmem } from "node:os";

export interface Timing {
  median: number;
  min: number;
  max: number;
}

export async function secondsOf(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

export function timingOf(seconds: number[]): Timing {
  const sorted = seconds.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return {
    median: (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2,
    min: sorted[0],
    max: sorted[sorted.length - 1],
  };
}

export const formatTiming = ({ median, min, max }: Timing): string =>
  `${median.toFixed(2)} s (${min.toFixed(2)} to ${max.toFixed(2)})`;

export function hardware(): string {
  return `${availableParallelism()} cores of ${cpus()[0]?.model.trim() ?? "an unknown processor"}, ${Math.round(totalmem() / 2 ** 30)} GB`;
}
