// Remembers the number of each key that is a combination of small codes, so that each is hashed only once.
import { withRoom } from "./builder.js";
import type { BytesColumn } from "./column.js";
import { isGrowing } from "./growing-dictionary.js";
import { isRecycled } from "./recycled.js";

const MAX_COMBINATIONS = 1 << 18;
/** No integer lies in this range. */
export const NO_RANGE = 0x7fffffff;

function sharesDictionary(a: BytesColumn, b: BytesColumn): boolean {
  if (isGrowing(a.offsets)) return a.offsets.buffer === b.offsets.buffer;
  return a.offsets === b.offsets && a.bytes === b.bytes && !isRecycled(a.offsets) && !isRecycled(a.bytes);
}

/** How many codes the dictionary of a column can ever have, and one more for null. */
export const codesOf = ({ offsets }: BytesColumn): number =>
  isGrowing(offsets) ? offsets.buffer.byteLength >> 2 : offsets.length;

export class KeyMemo {
  /** For each part of the key that is an integer, the one range of values that have codes: the first that it met. */
  readonly ranges: Int32Array;
  /** For each combination, its number plus 2, or 0. */
  private numbers = new Int32Array(0);
  /** The combinations that have a number, so that forgetting costs no more than remembering did. */
  private known = new Int32Array(16);
  private count = 0;
  private owner: object | undefined;
  private version = 0;
  private strings: BytesColumn[] = [];

  /** `combinations` counts those of the parts that are not columns of strings. */
  constructor(
    parts: number,
    private readonly combinations: number,
  ) {
    this.ranges = new Int32Array(parts).fill(NO_RANGE);
  }

  /**
   * Gives the numbers for a batch, or null when its keys have too many combinations. They last for as long as the
   * table that `owner` is, its `version`, and the dictionaries of `strings` all stay the same.
   */
  open(owner: object, version: number, strings: BytesColumn[]): Int32Array | null {
    let size = this.combinations;
    for (const column of strings) size *= column.codes === null ? Infinity : codesOf(column);
    if (size > MAX_COMBINATIONS) return null;
    const isCurrent = owner === this.owner && version === this.version;
    if (isCurrent && strings.every((column, i) => sharesDictionary(column, this.strings[i]))) return this.numbers;
    while (this.count > 0) this.numbers[this.known[--this.count]] = 0;
    this.owner = owner;
    this.version = version;
    this.strings = strings;
    return (this.numbers = withRoom(this.numbers, size));
  }

  remember(combination: number, number: number): void {
    if (this.count === this.known.length) this.known = withRoom(this.known, this.count + 1);
    this.known[this.count++] = combination;
    this.numbers[combination] = number + 2;
  }
}
