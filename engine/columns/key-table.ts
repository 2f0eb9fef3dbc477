// Numbers distinct keys in the order in which they are first seen: the heart of grouping.
//
// A key is written part by part as 32-bit words, so that keys are equal exactly when their words are.
// A key that is just one integer needs no words, and has an index of its own.
import type { DataType } from "../types/data-type.js";
import { type Exact, storeExact } from "../values/exact.js";
import { finishHash, tailAt, wordAt } from "../values/murmur3.js";
import type { Text } from "../values/text.js";
import type { Value } from "../values/value.js";
import { withRoom } from "./builder.js";
import { layoutOf } from "./column.js";
import { IntegerIndex, keysToHold } from "./integer-index.js";

const doubleBits = new Float64Array(1);
const doubleWords = new Int32Array(doubleBits.buffer);

function mixed(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** The high bits choose, because a table downstream places the bucket's keys by the low ones. */
const bucketOfHash = (hash: number, buckets: number): number => ((hash >>> 0) * 2 ** -32 * buckets) | 0;

/** What Key.bucket() gives for a key that is one integer which is not null, and has one word or two. */
export function bucketOfInteger(low: number, high: number, isWide: boolean, buckets: number): number {
  const hash = mixed(mixed(0, 1), low);
  return bucketOfHash(finishHash(isWide ? mixed(hash, high) : hash, 0), buckets);
}

/** The key of the current row. It lies at the free end of `words`, so keeping it costs no copy. */
export class Key {
  protected words = new Int32Array(256);
  protected start = 0;
  protected end = 0;

  addInt(value: number): void {
    this.reserve(1);
    this.words[this.end++] = value;
  }

  addExact(value: Exact, width: number): void {
    this.reserve(width);
    storeExact(this.words, this.end, width, value);
    this.end += width;
  }

  addWords(source: Int32Array, at: number, width: number): void {
    this.reserve(width);
    for (let word = 0; word < width; word++) this.words[this.end++] = source[at + word];
  }

  /** Both zeros are one key, and so are all NaNs. */
  addDouble(value: number): void {
    doubleBits[0] = value + 0;
    this.addInt(value === value ? doubleWords[0] : -1);
    this.addInt(value === value ? doubleWords[1] : -1);
  }

  addText({ bytes, start, end }: Text): void {
    this.reserve(2 + ((end - start) >> 2));
    const { words } = this;
    let to = this.end;
    words[to++] = end - start;
    for (; start + 4 <= end; start += 4) words[to++] = wordAt(bytes, start);
    if (start < end) words[to++] = tailAt(bytes, start, end);
    this.end = to;
  }

  addValue(value: Value, type: DataType): void {
    this.addInt(value === null ? 0 : 1);
    if (value === null) return;
    const shape = layoutOf(type);
    switch (shape.layout) {
      case "fixed":
        return this.addDouble(Number(value));
      case "wide":
        return this.addExact(value as Exact, shape.width);
      case "bytes":
        return this.addText(value as Text);
      case "list":
        this.addInt((value as Value[]).length);
        return (value as Value[]).forEach((item) => this.addValue(item, shape.item));
      case "struct":
        return (value as Value[]).forEach((member, i) => this.addValue(member, shape.members[i]));
    }
  }

  /** Ends the key, and gives the one of `buckets` that it belongs to. */
  bucket(buckets: number): number {
    const bucket = bucketOfHash(this.hash(), buckets);
    this.end = this.start;
    return bucket;
  }

  protected hash(): number {
    const { words, end } = this;
    let hash = 0;
    for (let at = this.start; at < end; at++) hash = mixed(hash, words[at]);
    return finishHash(hash, 0);
  }

  private reserve(words: number): void {
    if (this.end + words > this.words.length) this.words = withRoom(this.words, this.end + words);
  }
}

export class KeyTable extends Key {
  size = 0;
  /** While this is off, a key that is interned counts as new, and is not kept. */
  merges = true;
  /** How many of the keys are words. */
  private written = 0;
  /** Where each key starts in `words`. The next entry marks its end. */
  private starts = new Int32Array(64);
  /** Open addressing. A slot is a hash and the key's number plus one, or 0 when empty. */
  private slots = new Int32Array(128);
  private readonly integers: IntegerIndex;

  /** `expected` is how many keys it may come to hold, which saves it from growing step by step. */
  constructor(private readonly expected = 0) {
    super();
    this.integers = new IntegerIndex(expected);
  }

  /** The memory that it has taken, and half as much again, since an array that grows lives on beside its successor. */
  get memory(): number {
    return 1.5 * (this.words.byteLength + this.starts.byteLength + this.slots.byteLength + this.integers.byteLength);
  }

  wordsOf(key: number): Int32Array {
    return this.words.subarray(this.starts[key], this.starts[key + 1]);
  }

  /** Ends the key, and gives its number. A new key gets the number that `size` had. */
  intern(): number {
    if (!this.merges) {
      this.end = this.start;
      return this.size++;
    }
    const hash = this.hash();
    const { slots } = this;
    const slot = this.slotFor(hash);
    if (slots[slot + 1] !== 0) {
      this.end = this.start;
      return slots[slot + 1] - 1;
    }
    slots[slot] = hash;
    slots[slot + 1] = ++this.size;
    if (this.size >= this.starts.length) this.starts = withRoom(this.starts, this.size + 1);
    this.starts[this.size - 1] = this.start;
    this.starts[this.size] = this.start = this.end;
    if (++this.written * 4 > slots.length) this.grow();
    return this.size - 1;
  }

  /** As intern(), for the key that is the 64-bit integer with these words. It equals no key that is written. */
  internInteger(low: number, high: number): number {
    if (!this.merges) return this.size++;
    const number = this.integers.intern(low, (high - (low >> 31)) | 0, this.size);
    if (number === this.size) this.size++;
    return number;
  }

  findInteger(low: number, high: number): number {
    return this.integers.find(low, (high - (low >> 31)) | 0);
  }

  /** Ends the key, and says whether it is seen for the first time. */
  isNew(): boolean {
    const { size } = this;
    return this.intern() === size;
  }

  /** Ends the key, and gives its number, or -1 when the table does not hold it. */
  find(): number {
    const slot = this.slotFor(this.hash());
    this.end = this.start;
    return this.slots[slot + 1] - 1;
  }

  /** The slot that holds the current key, or the empty one where it belongs. */
  private slotFor(hash: number): number {
    const { slots } = this;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    while (slots[slot + 1] !== 0 && !(slots[slot] === hash && this.matches(slots[slot + 1] - 1))) {
      slot = (slot + 2) & mask;
    }
    return slot;
  }

  private matches(key: number): boolean {
    const { words, end } = this;
    let other = this.starts[key];
    if (this.starts[key + 1] - other !== end - this.start) return false;
    for (let at = this.start; at < end;) if (words[at++] !== words[other++]) return false;
    return true;
  }

  private grow(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(2 ** (34 - Math.clz32(keysToHold(this.written, this.expected)))));
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
  }
}
