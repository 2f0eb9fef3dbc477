// What it takes to run one step of a script over one partition.

/** A function of the user's. */
export type UserFunction = (...args: unknown[]) => unknown;

/** Values move between steps in arrays of about this many. */
export const CHUNK_VALUES = 4096;

/** The arrays that a step gives. They may be made lazily, and may be empty. */
export type Output = Iterable<unknown[]> | AsyncIterable<unknown[]>;

export interface Runner {
  /** Takes the next values of the partition. The array is the runner's to keep or change. */
  push(values: unknown[]): Output | void;
  /** Called once the partition has ended. */
  end?(): Output;
  /** Whether it wants no more values. */
  satisfied?(): boolean;
}

export function* inChunks(values: unknown[]): Generator<unknown[]> {
  for (let start = 0; start < values.length; start += CHUNK_VALUES) yield values.slice(start, start + CHUNK_VALUES);
}
