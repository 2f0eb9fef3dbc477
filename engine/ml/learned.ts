// What fitting found, by name. It may come from a saved model, so each use checks that it is there.
import { fail } from "../errors.js";
import { travelShort } from "../wire.js";

export type Learned = Record<string, Float64Array | string[]>;

const origins = new WeakMap<object, Learned>();
const derivations = new WeakMap<Learned, Map<string, object>>();

function owned<T extends object>(part: T, learned: Learned): T {
  origins.set(part, learned);
  travelShort(part);
  return part;
}

/** The model that `part` was taken or derived from, by the functions below. Such a part never changes. */
export const originOf = (part: object): Learned | undefined => origins.get(part);

/** What `derive` makes of a model, made once however many batches of a stream are planned with it. */
export function derived<T extends object>(learned: Learned, name: string, derive: (learned: Learned) => T): T {
  const made = derivations.get(learned) ?? new Map<string, object>();
  derivations.set(learned, made);
  if (!made.has(name)) made.set(name, owned(derive(learned), learned));
  return made.get(name) as T;
}

export function numbersIn(learned: Learned, name: string): Float64Array {
  const found = learned[name];
  return found instanceof Float64Array ? owned(found, learned) : fail(`A stage lacks its ${name}. Fit it again.`);
}

export function wordsIn(learned: Learned, name: string): string[] {
  const found = learned[name];
  return Array.isArray(found) ? owned(found, learned) : fail(`A stage lacks its ${name}. Fit it again.`);
}
