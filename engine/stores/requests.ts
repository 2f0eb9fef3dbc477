// How the stores that are servers make their requests: several at once, again when that may help, and
// with failures that say what to do.
import { setTimeout as sleep } from "node:timers/promises";
import { MinisparkError } from "../errors.js";

const REQUESTS_AT_ONCE = 16;
const FIRST_PAUSE_MILLIS = 200;
const LONGEST_PAUSE_MILLIS = 5000;

/**
 * `passing` is a failure that the same request may get past: a broken connection, or a busy server.
 * `below a file` is that of a path which has a file in the place of one of its folders.
 */
export type Cause = "passing" | "denied" | "missing" | "below a file" | "exists" | "other";

/** It holds words of our own choosing, and never the request, whose URL or headers carry credentials. */
export class StoreError extends MinisparkError {
  constructor(
    message: string,
    readonly reason: Cause,
  ) {
    super(message);
  }
}

export const failedAs = (error: unknown, ...causes: Cause[]): boolean =>
  error instanceof StoreError && causes.includes(error.reason);

/** For `catch`: gives undefined for a failure with one of these causes, and throws any other. */
export const tolerate =
  (...causes: Cause[]) =>
  (error: unknown): undefined => {
    if (failedAs(error, ...causes)) return undefined;
    throw error;
  };

/** The random part keeps executors from coming back all at once. */
export const pauseAfter = (attempt: number): Promise<void> =>
  sleep(Math.min(LONGEST_PAUSE_MILLIS, FIRST_PAUSE_MILLIS * 2 ** (attempt - 1)) * (0.5 + Math.random() / 2));

/** `request` gets the number of its attempt, from 1, since an earlier one may have worked without an answer. */
export async function withRetries<T>(attempts: number, request: (attempt: number) => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await request(attempt);
    } catch (error) {
      if (attempt >= attempts || !failedAs(error, "passing")) throw error;
    }
    await pauseAfter(attempt);
  }
}

/** The bytes in [start, end). When a connection breaks or ends early, `open` is asked for the rest. */
export async function* resumed(
  attempts: number,
  [start, end]: [number, number],
  open: (start: number) => Promise<AsyncIterable<Uint8Array>>,
  broken: (error: unknown) => StoreError,
): AsyncGenerator<Uint8Array> {
  for (let failures = 0; start < end;) {
    const body = await open(start);
    let cause: unknown = new Error("the answer ended early");
    try {
      for await (const chunk of body) {
        const wanted = chunk.subarray(0, end - start);
        start += wanted.length;
        failures = 0;
        yield wanted;
      }
    } catch (error) {
      cause = error;
    }
    if (start === end) return;
    if (++failures >= attempts) throw broken(cause);
    await pauseAfter(failures);
  }
}

export async function joined(chunks: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const all: Uint8Array[] = [];
  for await (const chunk of chunks) all.push(chunk);
  return Buffer.concat(all);
}

/** As `map`, with several calls under way. After a failure it starts no more, and waits for those that run. */
export async function mapAtOnce<T, R>(
  items: readonly T[],
  call: (item: T) => Promise<R>,
  most = REQUESTS_AT_ONCE,
): Promise<R[]> {
  const results: R[] = [];
  const failures: { index: number; error: unknown }[] = [];
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < items.length && failures.length === 0) {
      const index = next++;
      try {
        results[index] = await call(items[index]);
      } catch (error) {
        failures.push({ index, error });
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(most, items.length) }, work));
  if (failures.length > 0) throw failures.sort((a, b) => a.index - b.index)[0].error;
  return results;
}
