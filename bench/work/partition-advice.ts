// Chooses a partition count from measurements. It advises a change only for a gain that is more than noise.
import type { Measurement } from "../harness/measure.js";
import { counted, formatNumber } from "../report/figures.js";

/** Medians this close count as equal. */
const NOISE = 1.1;

export interface Trial extends Measurement {
  /** Null for the default. */
  partitions: number | null;
}

export interface Advice {
  /** The smallest count that is about as fast as any. */
  recommended: number;
  /** Whether setting that count would gain nothing over setting none. */
  keepDefault: boolean;
  advice: string;
}

/** `trials` are the default's, and then those of rising counts. */
export function adviceFor([usual, ...fixed]: Trial[]): Advice {
  const byTime = fixed.toSorted((a, b) => a.seconds.median - b.seconds.median);
  const [fastest, slowest] = [byTime[0], byTime[byTime.length - 1]];
  const best = fixed.find(({ seconds }) => seconds.median <= fastest.seconds.median * NOISE) ?? fastest;
  const against = ({ seconds }: Trial): string => `${formatNumber(seconds.median / best.seconds.median)} times as long`;
  const recommended = best.partitions ?? 1;
  const keepDefault = usual.seconds.median <= best.seconds.median * NOISE || usual.seconds.min <= best.seconds.median;
  const choice = keepDefault
    ? `keep the default, which no count clearly beats. If you set a count, use ${recommended}.`
    : `use ${counted(recommended, "partition")} (--conf spark.sql.shuffle.partitions=${recommended}). The default takes ${against(usual)}.`;
  const worst =
    slowest === best ? "" : ` The slowest count, ${slowest.partitions}, takes ${against(slowest)} as ${recommended}.`;
  return { recommended, keepDefault, advice: choice + worst };
}
