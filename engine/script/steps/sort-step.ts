// Sorts the pairs of a partition by key, stably: in memory, or by merging sorted runs from a scratch file.
import type { Segment } from "../../plan/physical.js";
import { asPair, keyOrder, type Pair } from "../keys.js";
import { CHUNK_VALUES, inChunks, type Runner } from "./runner.js";
import type { Spill } from "./spill.js";

type Order = (a: Pair, b: Pair) => number;

function* flattened(chunks: Iterable<unknown[]>): Generator<Pair> {
  for (const chunk of chunks) yield* chunk as Pair[];
}

/** Halves the runs, so that a pair meets few others on its way out. Of equal keys, the earlier run's come first. */
function* merged(runs: Iterator<Pair>[], order: Order): Generator<Pair> {
  const half = runs.length >> 1;
  const [left, right] = [runs.slice(0, half), runs.slice(half)].map((part) =>
    part.length === 1 ? part[0] : merged(part, order),
  );
  for (let a = left.next(), b = right.next(); !a.done || !b.done;) {
    if (b.done || (!a.done && order(a.value, b.value) <= 0)) {
      yield a.value;
      a = left.next();
    } else {
      yield b.value;
      b = right.next();
    }
  }
}

export function sortRunner(descending: boolean, spill: Spill): Runner {
  const compare = keyOrder(descending);
  const order: Order = (a, b) => compare(a[0], b[0]);
  const held: Pair[] = [];
  const runs: Segment[][] = [];
  return {
    push(values) {
      for (const value of values) held.push(asPair(value));
      if (spill.isDue) runs.push(spill.write(held.splice(0).sort(order)));
    },
    *end() {
      held.sort(order);
      if (runs.length === 0) return yield* inChunks(held);
      const out: Pair[] = [];
      for (const pair of merged([...runs.map((run) => flattened(spill.read(run))), held.values()], order))
        if (out.push(pair) === CHUNK_VALUES) yield out.splice(0);
      return yield out;
    },
  };
}
