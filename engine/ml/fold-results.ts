// The arrays of a fold on their way to the driver: without their untouched places, when those are most.
import { fail } from "../errors.js";
import type { Workspace } from "../kernels/workspace.js";

/** An array that is `background` but for a few places. Hashed features leave most of a result untouched. */
interface Scattered {
  length: number;
  background: number;
  places: Int32Array;
  values: Float64Array;
}

/** What one task found, as it travels to the driver. */
export type FoldResult = (Float64Array | Scattered)[];

const LEAST_SCATTERED_LENGTH = 1024;

export function shrink(array: Float64Array, background: number): Float64Array | Scattered {
  const { length } = array;
  if (length < LEAST_SCATTERED_LENGTH) return array;
  let count = 0;
  for (let i = 0; i < length; i++) if (array[i] !== background && ++count * 3 > length) return array;
  const [places, values] = [new Int32Array(count), new Float64Array(count)];
  for (let i = 0, stored = 0; stored < count; i++) {
    if (array[i] === background) continue;
    places[stored] = i;
    values[stored++] = array[i];
  }
  return { length, background, places, values };
}

export const zerosOfLength = (length: number): Scattered => ({
  length,
  background: 0,
  places: new Int32Array(0),
  values: new Float64Array(0),
});

/**
 * An array for each double of a table's cells, which began as `backgrounds`. A kernel keeps a feature's sums side by
 * side, to miss the cache only once.
 */
export function partsOf(workspace: Workspace, table: number, length: number, backgrounds: number[]): FoldResult {
  const { top } = workspace;
  const [places, values] = [workspace.allocate(length * 4), workspace.allocate(length * 8)];
  workspace.top = top;
  return backgrounds.map((background, part) => {
    const count = workspace.kernels.listTouched(
      table + part * 8,
      length,
      backgrounds.length * 8,
      background,
      places,
      values,
    );
    const found = workspace.copyDoubles(values, count);
    return count === length ? found : { length, background, places: workspace.copyWords(places, count), values: found };
  });
}

export function expand(part: Float64Array | Scattered): Float64Array {
  if (part instanceof Float64Array) return part;
  const { length, background, places, values } = part;
  const array = background === 0 ? new Float64Array(length) : new Float64Array(length).fill(background);
  for (let i = 0; i < places.length; i++) array[places[i]] = values[i];
  return array;
}

export function mergeInto(into: Float64Array, from: Float64Array | Scattered, maxima: boolean): void {
  if (from.length !== into.length)
    fail(
      `Some vectors have ${into.length} features and others ${from.length}. Make all features with the same stages.`,
    );
  if (!(from instanceof Float64Array)) {
    const { places, values } = from;
    for (let i = 0; i < places.length; i++)
      into[places[i]] = maxima ? Math.max(into[places[i]], values[i]) : into[places[i]] + values[i];
  } else if (maxima) for (let i = 0; i < into.length; i++) into[i] = Math.max(into[i], from[i]);
  else for (let i = 0; i < into.length; i++) into[i] += from[i];
}
