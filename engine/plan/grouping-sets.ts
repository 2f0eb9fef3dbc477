// The grouping sets that ROLLUP and CUBE stand for.
import { fail } from "../errors.js";

const MAX_CUBE_KEYS = 12;

/** Every prefix of `keys`, the longest first. */
export const rollupOf = <K>(keys: K[]): K[][] =>
  Array.from({ length: keys.length + 1 }, (_, dropped) => keys.slice(0, keys.length - dropped));

/** Every subset of `keys`. */
export function cubeOf<K>(keys: K[]): K[][] {
  if (keys.length > MAX_CUBE_KEYS) {
    fail(`A cube of ${keys.length} keys has too many combinations. Give it at most ${MAX_CUBE_KEYS}.`);
  }
  return keys.reduceRight<K[][]>((sets, key) => [...sets.map((set) => [key, ...set]), ...sets], [[]]);
}
