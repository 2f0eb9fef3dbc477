// Times the variants of one piece of work. Each warms up, and then they take turns, so that a machine whose speed
// drifts treats them alike.
import { availableParallelism } from "node:os";
import { machineSeconds, processorSeconds, settle, sum } from "./processes.js";

const USUAL_RUNS = 5;
/** Quick work is noisy and cheap, so it runs until this much time has been measured. */
const QUICK = { seconds: 1, runs: 31 };
const WARM_UP = { seconds: 3, runs: 10 };
const USUAL_MAX_SECONDS = 20;

export interface Timing {
  median: number;
  min: number;
  max: number;
}

/** Whatever does the work. Before another's turn, its processes are given time to fall idle. */
export interface Worker {
  pids(): number[];
}

export interface Variant<Result> {
  name: string;
  worker: Worker;
  /** Comes before each run, and is not timed. */
  before?(): unknown;
  run(): Promise<Result>;
  /** Less of the same work, to warm up on; null for work that is meant to start cold. */
  warmUp?: (() => Promise<unknown>) | null;
}

export interface Measurement {
  name: string;
  seconds: Timing;
  /** The seconds of each timed run. */
  runs: number[];
  warmUps: number;
  /** The mean of a run, over all of the worker's processes; null where the system does not tell. */
  processorSeconds: number | null;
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

export class Stopwatch {
  private readonly maxSeconds: number;
  private last: Worker | undefined;
  private timedSeconds = 0;
  private foreignSeconds = 0;

  constructor(
    private readonly interrupted: AbortSignal,
    private readonly repeats?: number,
    maxSeconds?: number,
  ) {
    this.maxSeconds = maxSeconds ?? (repeats ? Infinity : USUAL_MAX_SECONDS);
  }

  get method(): string {
    const { repeats, maxSeconds } = this;
    const runs = repeats
      ? `${repeats === 1 ? "once" : `${repeats} times`}`
      : `${USUAL_RUNS} times, or up to ${QUICK.runs} times if that takes under a second`;
    const limit = maxSeconds < Infinity ? ` One whose runs add up to ${maxSeconds} s is not repeated further.` : "";
    return `Each variant warms up, and is then timed ${runs}.${limit} A time is the median of those runs.`;
  }

  /** The share of the machine that other programs took during timed runs, once there is enough to tell. */
  get foreignShare(): number | undefined {
    return this.timedSeconds < 1 ? undefined : this.foreignSeconds / this.timedSeconds / availableParallelism();
  }

  /** Gives the measurement of each variant, and the result of its last run. */
  async measure<Result>(variants: Variant<Result>[]): Promise<{ measurements: Measurement[]; results: Result[] }> {
    const tallies = variants.map((variant) => ({ variant, warmUps: 0, runs: [] as number[], processor: 0 }));
    const results: Result[] = [];
    for (const tally of tallies) tally.warmUps = await this.warmUp(tally.variant);
    for (let round = 0, due = tallies; due.length > 0; round++) {
      for (const tally of round % 2 === 0 ? due : due.toReversed()) {
        const { result, seconds, processor, machine } = await this.time(tally.variant, () => tally.variant.run());
        results[tallies.indexOf(tally)] = result;
        tally.runs.push(seconds);
        tally.processor += processor;
        this.timedSeconds += seconds;
        this.foreignSeconds += machine - processor;
      }
      due = due.filter(({ runs }) => this.wantsMore(runs));
    }
    const measurements = tallies.map(({ variant: { name }, warmUps, runs, processor }) => ({
      name,
      seconds: timingOf(runs),
      runs,
      warmUps,
      processorSeconds: processor / runs.length || null,
    }));
    return { measurements, results };
  }

  private wantsMore(runs: number[]): boolean {
    if (sum(runs) >= this.maxSeconds) return false;
    if (this.repeats) return runs.length < this.repeats;
    return runs.length < USUAL_RUNS || (runs.length < QUICK.runs && sum(runs) < QUICK.seconds);
  }

  private async warmUp<Result>(variant: Variant<Result>): Promise<number> {
    const { warmUp = () => variant.run() } = variant;
    const most = Math.min(WARM_UP.runs, this.repeats ?? Infinity);
    let runs = 0;
    for (let spent = 0; warmUp && runs < most && spent < WARM_UP.seconds; runs++)
      spent += (await this.time(variant, warmUp)).seconds;
    return runs;
  }

  private async time<T>(
    variant: Variant<unknown>,
    work: () => Promise<T>,
  ): Promise<{ result: T; seconds: number; processor: number; machine: number }> {
    const { worker } = variant;
    await variant.before?.();
    if (this.last && this.last !== worker) await settle([...this.last.pids(), ...worker.pids()]);
    this.last = worker;
    this.interrupted.throwIfAborted();
    const [processor, machine, started] = [processorSeconds(worker.pids()), machineSeconds(), performance.now()];
    const result = await work();
    const seconds = (performance.now() - started) / 1000;
    return {
      result,
      seconds,
      machine: machineSeconds() - machine,
      processor: Math.max(0, processorSeconds(worker.pids()) - processor),
    };
  }
}
