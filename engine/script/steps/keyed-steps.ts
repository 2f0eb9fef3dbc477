// Runs the steps that bring the values of equal keys together.
import { copier } from "../closures/unpack.js";
import { asPair, KeyIndex } from "../keys.js";
import type { KeyedStep } from "../script.js";
import { CHUNK_VALUES, type Runner, type UserFunction } from "./runner.js";

/** Before a shuffle, a table that has grown to this many keys is passed on and started anew. */
const MAX_PARTIAL_KEYS = 500_000;

interface Combiner {
  first(value: unknown): unknown;
  next(total: unknown, value: unknown): unknown;
  /** The values are the keys themselves, not pairs. */
  bare?: boolean;
}

function* entries(keys: unknown[], totals: unknown[]): Generator<unknown[]> {
  for (let start = 0; start < keys.length; start += CHUNK_VALUES)
    yield keys.slice(start, start + CHUNK_VALUES).map((key, i) => [key, totals[start + i]]);
}

function combining({ first, next, bare }: Combiner, partial: boolean): Runner {
  let index = new KeyIndex();
  let totals: unknown[] = [];
  return {
    push(values) {
      for (let i = 0; i < values.length; i++) {
        const pair = bare ? undefined : asPair(values[i]);
        const number = index.numberOf(pair ? pair[0] : values[i]);
        const value = pair?.[1];
        if (number === totals.length) totals.push(first(value));
        else totals[number] = next(totals[number], value);
      }
      if (!partial || totals.length < MAX_PARTIAL_KEYS) return undefined;
      const full = entries(index.keys, totals);
      [index, totals] = [new KeyIndex(), []];
      return full;
    },
    end: () => entries(index.keys, totals),
  };
}

function addToSide(groups: unknown, tagged: unknown): unknown {
  const [side, value] = tagged as [number, unknown];
  (groups as unknown[][])[side].push(value);
  return groups;
}

function combinerOf(step: KeyedStep, [f, g]: UserFunction[]): Combiner {
  switch (step.kind) {
    case "reduceByKey":
      return { first: (value) => value, next: f };
    case "combineByKey":
      return { first: f, next: g };
    case "foldByKey": {
      const zero = copier(step.zero);
      return { first: (value) => f(zero(), value), next: f };
    }
    case "countByValue":
      return { first: () => 1, next: (count) => (count as number) + 1, bare: true };
    case "distinct":
      return { first: () => 0, next: () => 0, bare: true };
    case "groupByKey":
      return { first: (value) => [value], next: (group, value) => ((group as unknown[]).push(value), group) };
    case "cogroup": {
      const empty = (): unknown[][] => Array.from({ length: step.sides }, () => []);
      return { first: (tagged) => addToSide(empty(), tagged), next: addToSide };
    }
  }
}

export function keyedRunner(step: KeyedStep, functions: UserFunction[]): Runner {
  return combining(combinerOf(step, functions), "partial" in step && step.partial);
}
