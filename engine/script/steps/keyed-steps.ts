// Runs the steps that bring the values of equal keys together.
import type { Segment } from "../../plan/physical.js";
import { copier } from "../closures/unpack.js";
import { asPair, hashOf, KeyIndex } from "../keys.js";
import type { KeyedStep } from "../script.js";
import { CHUNK_VALUES, type Runner, type UserFunction } from "./runner.js";
import type { Spill } from "./spill.js";

/** Before a shuffle, a table that has grown to this many keys is passed on and started anew. */
const MAX_PARTIAL_KEYS = 500_000;
/** A table that spills is cut into 2 to this power of slices, which are finished one at a time. */
const SLICE_BITS = 6;

interface Combiner {
  first(value: unknown): unknown;
  next(total: unknown, value: unknown): unknown;
  /** Joins two totals, for the steps that come after a shuffle. */
  merge?(total: unknown, other: unknown): unknown;
  /** The values are the keys themselves, not pairs. */
  bare?: boolean;
}

class Table {
  private index = new KeyIndex();
  private totals: unknown[] = [];

  constructor(private readonly combiner: Combiner) {}

  get size(): number {
    return this.totals.length;
  }

  add(values: unknown[]): void {
    const { index, totals } = this;
    const { first, next, bare } = this.combiner;
    for (let i = 0; i < values.length; i++) {
      const pair = bare ? undefined : asPair(values[i]);
      const number = index.numberOf(pair ? pair[0] : values[i]);
      const value = pair?.[1];
      if (number === totals.length) totals.push(first(value));
      else totals[number] = next(totals[number], value);
    }
  }

  /** Gives the pairs of key and total, and leaves the table empty. */
  *drain(): Generator<[unknown, unknown][]> {
    const { index, totals } = this;
    [this.index, this.totals] = [new KeyIndex(), []];
    for (let start = 0; start < totals.length; start += CHUNK_VALUES)
      yield index.keys.slice(start, start + CHUNK_VALUES).map((key, i) => [key, totals[start + i]]);
  }
}

function partialRunner(table: Table): Runner {
  return {
    push(values) {
      table.add(values);
      return table.size < MAX_PARTIAL_KEYS ? undefined : table.drain();
    },
    end: () => table.drain(),
  };
}

/** The keys of a partition agree in their hash modulo some number, so the slice comes from the high bits of a product. */
const sliceOf = (key: unknown): number => Math.imul(hashOf(key), 0x9e3779b1) >>> (32 - SLICE_BITS);

function finalRunner(table: Table, merge: Combiner["next"], spill: Spill): Runner {
  const slices = Array.from({ length: 1 << SLICE_BITS }, (): Segment[] => []);
  const writeOut = (): void => {
    const parts = slices.map((): unknown[] => []);
    for (const pairs of table.drain()) for (const pair of pairs) parts[sliceOf(pair[0])].push(pair);
    parts.forEach((part, i) => slices[i].push(...spill.write(part)));
  };
  return {
    push(values) {
      table.add(values);
      if (spill.isDue) writeOut();
    },
    *end() {
      if (!spill.isUsed) return yield* table.drain();
      writeOut();
      const merging = new Table({ first: (total) => total, next: merge });
      for (const slice of slices) {
        for (const pairs of spill.read(slice)) merging.add(pairs);
        yield* merging.drain();
      }
      return undefined;
    },
  };
}

function append(group: unknown, more: unknown): unknown {
  for (const value of more as unknown[]) (group as unknown[]).push(value);
  return group;
}

function addToSide(groups: unknown, tagged: unknown): unknown {
  const [side, value] = tagged as [number, unknown];
  (groups as unknown[][])[side].push(value);
  return groups;
}

function combinerOf(step: KeyedStep, [f, g]: UserFunction[]): Combiner {
  switch (step.kind) {
    case "reduceByKey":
      return { first: (value) => value, next: f, merge: f };
    case "combineByKey":
      return { first: f, next: g };
    case "foldByKey": {
      const zero = copier(step.zero);
      return { first: (value) => f(zero(), value), next: f };
    }
    case "countByValue":
      return { first: () => 1, next: (count) => (count as number) + 1, bare: true };
    case "distinct":
      return { first: () => 0, next: () => 0, merge: () => 0, bare: true };
    case "groupByKey":
      return {
        first: (value) => [value],
        next: (group, value) => ((group as unknown[]).push(value), group),
        merge: append,
      };
    case "cogroup": {
      const empty = (): unknown[][] => Array.from({ length: step.sides }, () => []);
      return {
        first: (tagged) => addToSide(empty(), tagged),
        next: addToSide,
        merge: (groups, others) => (groups as unknown[]).map((group, i) => append(group, (others as unknown[])[i])),
      };
    }
  }
}

export function keyedRunner(step: KeyedStep, functions: UserFunction[], spill: Spill): Runner {
  const combiner = combinerOf(step, functions);
  const table = new Table(combiner);
  const isPartial = "partial" in step && step.partial;
  return isPartial || !combiner.merge ? partialRunner(table) : finalRunner(table, combiner.merge, spill);
}
