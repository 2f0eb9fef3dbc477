// Ends a command that runs until it is told to stop. For such a command Ctrl-C is no failure.
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { StreamingQuery } from "minispark";

/** The command line kills a job eight seconds after the signal, and stopping a query may take one. */
const DRAIN_MILLIS = 600;
/** On a lasting cluster nobody kills it, so one that hangs ends itself. Its checkpoint allows that. */
const STUCK_MILLIS = 10_000;

/** From now on, the signals that would end the process abort this instead. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => stop.abort());
  stop.signal.addEventListener("abort", () => setTimeout(() => process.exit(130), STUCK_MILLIS).unref());
  return stop.signal;
}

const aborted = async (signal: AbortSignal): Promise<unknown> => signal.aborted || once(signal, "abort");

/** Asks until there is an answer. Gives undefined if the command is stopped first. */
export async function pollFor<T>(
  ask: () => Promise<T | undefined>,
  millis: number,
  stop: AbortSignal,
): Promise<T | undefined> {
  while (!stop.aborted) {
    const answer = await ask();
    if (answer !== undefined) return answer;
    await sleep(millis, undefined, { signal: stop }).catch(() => {});
  }
  return undefined;
}

/** Throws the query's error, if it fails. With `drains`, rows that have arrived get a moment to come out first. */
export async function runUntil(stop: AbortSignal, query: StreamingQuery, drains: boolean): Promise<void> {
  const ended = query.awaitTermination();
  await Promise.race([ended, aborted(stop)]);
  if (drains) await Promise.race([query.processAllAvailable(), sleep(DRAIN_MILLIS, undefined, { ref: false })]);
  await query.stop();
  await ended;
}
