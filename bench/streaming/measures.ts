// The three measures of a stream: latency, the highest sustained rate, and memory over time.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { residentBytes } from "../harness/processes.js";
import type { Engine } from "./engine.js";
import { type Setting, type SourceKind, Trial } from "./trial.js";
import { linesOf } from "./workload.js";

export const ARRIVALS_PER_SECOND = 10;
export const ROWS_PER_ARRIVAL = { folder: 100, socket: 1 };
/** While the rate is measured, this much work is kept waiting, which makes batches large and still bounds latency. */
export const BACKLOG_SECONDS = 2;
const WARMING_ROUNDS = 3;
const MEMORY_SAMPLES = 10;

export interface Latency {
  arrivals: number;
  medianMillis: number;
  p99Millis: number;
}

export interface Rate {
  rows: number;
  rowsPerSecond: number;
}

export interface MemorySample {
  seconds: number;
  rows: number;
  /** The mean of a reading each second since the sample before; null where the system does not tell. */
  bytes: number | null;
}

const percentile = (sorted: number[], share: number): number => sorted[Math.ceil(share * sorted.length) - 1];

/** Sends on a schedule, whatever the engine does, and waits for all of it. Gives the time of each arrival. */
async function sendSteadily(trial: Trial, { workload }: Setting, rows: number, seconds: number): Promise<number[]> {
  const [times, firstId, started] = [[] as number[], trial.answers.rows, performance.now()];
  for (let i = 0; i < Math.ceil(seconds * ARRIVALS_PER_SECOND); i++) {
    // Each falls elsewhere in its slot, so that arrivals cannot keep step with batches.
    const due = started + ((i + ((i * 0.618034) % 1)) * 1000) / ARRIVALS_PER_SECOND;
    const lines = linesOf(workload, firstId + i * rows, rows);
    await sleep(Math.max(0, due - performance.now()));
    trial.check();
    times.push(trial.send(lines));
  }
  await trial.until(() => trial.answers.rows >= firstId + times.length * rows);
  return times;
}

/** From an arrival until the last of its rows is committed, after as long again of warming up. */
export async function measureLatency(
  engine: Engine,
  kind: SourceKind,
  setting: Setting,
  seconds: number,
): Promise<Latency> {
  const rows = ROWS_PER_ARRIVAL[kind];
  const { answers, sent, millis } = await Trial.run(engine, kind, setting, async (trial) => {
    const warming = await sendSteadily(trial, setting, rows, seconds);
    const done: number[] = [];
    trial.onRow = (id, time) => (done[Math.floor(id / rows) - warming.length] = time);
    const times = await sendSteadily(trial, setting, rows, seconds);
    const millis = times.map((time, i) => done[i] - time).sort((a, b) => a - b);
    return { answers: trial.answers, sent: (warming.length + times.length) * rows, millis };
  });
  answers.verify(sent, 1);
  return { arrivals: millis.length, medianMillis: percentile(millis, 0.5), p99Millis: percentile(millis, 0.99) };
}

/** Rows that came out, over the time from the first arrival to the last commit, after as long again of warming up. */
export async function measureRate(engine: Engine, setting: Setting, seconds: number): Promise<Rate> {
  const [file, rows] = [join(setting.folder, "all-reviews.json"), setting.workload.texts.length];
  writeFileSync(file, linesOf(setting.workload, 0, rows));
  let files = 0;
  async function saturate(trial: Trial, guess: number, span: number): Promise<Rate> {
    const [started, before] = [performance.now(), trial.answers.rows];
    const rateSoFar = (): number => ((trial.answers.rows - before) * 1000) / (trial.lastOutput - started);
    for (let rate = guess; performance.now() - started < span * 1000; rate = Math.max(guess, rateSoFar())) {
      do trial.sendAgain(file);
      while (++files * rows - trial.answers.rows < Math.max(2 * rows, rate * Math.min(BACKLOG_SECONDS, seconds)));
      const seen = trial.answers.rows;
      await trial.until(() => trial.answers.rows > seen);
    }
    await trial.until(() => trial.answers.rows >= files * rows);
    return { rows: trial.answers.rows - before, rowsPerSecond: Math.round(rateSoFar()) };
  }
  const [answers, rate] = await Trial.run(engine, "folder", setting, async (trial) => {
    // In several rounds, so that a cold start does not keep the backlog, and with it the batches, small.
    let guess = 0;
    for (let round = 0; round < WARMING_ROUNDS; round++)
      guess = (await saturate(trial, guess, seconds / WARMING_ROUNDS)).rowsPerSecond;
    return [trial.answers, await saturate(trial, guess, seconds)] as const;
  });
  answers.verify(rows, files);
  return rate;
}

/** The resident memory of the query's process and of `pids`, while 100 rows arrive ten times a second. */
export async function measureMemory(
  engine: Engine,
  kind: SourceKind,
  setting: Setting,
  pids: number[],
  seconds: number,
): Promise<MemorySample[]> {
  const [samples, step] = [[] as MemorySample[], seconds / MEMORY_SAMPLES];
  let sent = 0;
  const answers = await Trial.run(engine, kind, setting, async (trial) => {
    const read = (): number => [...pids, trial.query.pid ?? 0].reduce((sum, pid) => sum + residentBytes(pid), 0);
    for (let i = 1; i <= MEMORY_SAMPLES; i++) {
      const readings = [read()];
      const timer = setInterval(() => readings.push(read()), 1000);
      const times = await sendSteadily(trial, setting, ROWS_PER_ARRIVAL.folder, step).finally(() =>
        clearInterval(timer),
      );
      sent += times.length * ROWS_PER_ARRIVAL.folder;
      const bytes = Math.round(readings.reduce((a, b) => a + b) / readings.length) || null;
      samples.push({ seconds: i * step, rows: sent, bytes });
    }
    return trial.answers;
  });
  answers.verify(sent, 1);
  return samples;
}
