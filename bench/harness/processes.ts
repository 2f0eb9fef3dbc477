// The memory and processor time of processes, from Linux's /proc. Elsewhere every figure is 0, and reported as unknown.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const SAMPLE_MILLIS = 100;
const TICKS_PER_SECOND = 100;
const QUIET_MILLIS = 50;
const MAX_SETTLING_MILLIS = 3000;

/** A process may end at any moment. */
function orElse<T>(fallback: T, attempt: () => T): T {
  try {
    return attempt();
  } catch {
    return fallback;
  }
}

const readOrEmpty = (path: string): string => orElse("", () => readFileSync(path, "latin1"));

export const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);

const bytesOf = (pid: number, pattern: RegExp): number =>
  Number(pattern.exec(readOrEmpty(`/proc/${pid}/status`))?.[1] ?? 0) * 1024;

export const residentBytes = (pid: number): number => bytesOf(pid, /VmRSS:\s*(\d+)/);

/** The process and all that descend from it, but for the branches that start at one of `except`. */
export function familyOf(pid: number, except: ReadonlySet<number> = new Set()): number[] {
  const children = orElse([], () => readdirSync(`/proc/${pid}/task`))
    .flatMap((thread) => readOrEmpty(`/proc/${pid}/task/${thread}/children`).split(" ").filter(Boolean).map(Number))
    .filter((child) => !except.has(child));
  return [pid, ...children.flatMap((child) => familyOf(child, except))];
}

/** User and system time, with that of children that have ended. */
export function processorSeconds(pids: number[]): number {
  const ticks = pids.flatMap((pid) => {
    const stat = readOrEmpty(`/proc/${pid}/stat`);
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return fields.slice(11, 15).map(Number);
  });
  return sum(ticks) / TICKS_PER_SECOND;
}

/** The processor time of the whole machine, with what a hypervisor has taken from it. */
export function machineSeconds(): number {
  const [, user, nice, system, , , , , stolen] = readOrEmpty("/proc/stat").split(/\s+/, 9).map(Number);
  return (user + nice + system + stolen) / TICKS_PER_SECOND || 0;
}

/** Waits until the processes are idle: a JVM goes on compiling and collecting garbage after it has answered. */
export async function settle(pids: number[]): Promise<void> {
  for (let waited = 0; waited < MAX_SETTLING_MILLIS; waited += QUIET_MILLIS) {
    const before = processorSeconds(pids);
    await sleep(QUIET_MILLIS);
    if (processorSeconds(pids) === before) return;
  }
}

/**
 * Adds up the peak resident size, from now on, of each of the `lasting` processes and of a command that it follows.
 * Peaks need not coincide, and shared pages count once for each process, so this is an upper bound.
 */
export class PeakMemory {
  private readonly peaks = new Map<number, number>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly lasting: number[]) {
    // This makes the kernel forget the peak so far.
    for (const pid of lasting) orElse(undefined, () => writeFileSync(`/proc/${pid}/clear_refs`, "5"));
  }

  follow(command: number): void {
    this.timer = setInterval(() => this.sample(familyOf(command)), SAMPLE_MILLIS).unref();
  }

  /** Bytes; null where the system does not tell. */
  finish(): number | null {
    clearInterval(this.timer);
    this.sample(this.lasting);
    return sum([...this.peaks.values()]) || null;
  }

  private sample(pids: number[]): void {
    for (const pid of pids) this.peaks.set(pid, Math.max(this.peaks.get(pid) ?? 0, bytesOf(pid, /VmHWM:\s*(\d+)/)));
  }
}
