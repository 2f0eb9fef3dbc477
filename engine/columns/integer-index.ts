// Maps 64-bit integers to numbers. Integers that lie close together, as ids do, index an array; others are hashed.
//
// An integer is given as two signed words, `page * 2^32 + low`, so the page of every 32-bit integer is 0.

const NONE = new Int32Array(0);
/** An array is used while it has no more than this many places for each integer. It then takes no more than a table. */
const PLACES_A_KEY = 6;
const MIN_PLACES = 64;
const MIN_SLOT_BITS = 5;
const SLOT_WORDS = 3;

/** A table that holds this part of the keys that it expects makes room for them all: moving costs more than adding. */
const EXPECTED_PART = 16;

/** The number of keys that a hash table of `count` should have room for once it has grown. */
export const keysToHold = (count: number, expected: number): number =>
  count * EXPECTED_PART >= expected ? Math.max(count, expected) : count;

export class IntegerIndex {
  private count = 0;
  private least = 0x7fffffff;
  private greatest = -0x80000000;
  private page = 0;
  private hasOnePage = true;
  /** For each low word from `base` on, its number plus one, or 0. Empty while `slots` is not. */
  private places = NONE;
  private base = 0;
  /** Open addressing. A slot is a low word, a page, and the number plus one, or 0 when it is empty. */
  private slots = NONE;
  private shift = 0;
  /** How many integers the slots may hold. */
  private room = 0;

  constructor(private readonly expected = 0) {}

  get byteLength(): number {
    return this.places.byteLength + this.slots.byteLength;
  }

  /** Gives -1 for an integer that it lacks. */
  find(low: number, page: number): number {
    if (this.room !== 0) return this.slots[this.slotFor(low, page) + 2] - 1;
    const place = low - this.base;
    return page === this.page && place >= 0 && place < this.places.length ? this.places[place] - 1 : -1;
  }

  /** Gives the number of an integer, which is `next` if it had none. */
  intern(low: number, page: number, next: number): number {
    if (this.room !== 0) {
      const { slots } = this;
      const slot = this.slotFor(low, page);
      if (slots[slot + 2] !== 0) return slots[slot + 2] - 1;
      slots[slot] = low;
      slots[slot + 1] = page;
      slots[slot + 2] = next + 1;
      this.note(low, page);
      if (this.count > this.room) this.rebuild();
      return next;
    }
    const { places } = this;
    const place = low - this.base;
    if (page === this.page && place >= 0 && place < places.length) {
      if (places[place] !== 0) return places[place] - 1;
      places[place] = next + 1;
      this.note(low, page);
    } else this.addOutside(low, page, next);
    return next;
  }

  private note(low: number, page: number): void {
    this.count++;
    if (low < this.least) this.least = low;
    if (low > this.greatest) this.greatest = low;
    if (page !== this.page) this.hasOnePage = false;
  }

  private addOutside(low: number, page: number, number: number): void {
    if (this.count === 0) this.page = page;
    this.note(low, page);
    this.rebuild();
    this.put(low, page, number + 1);
  }

  /** The slot that holds an integer, or the empty one where it belongs. */
  private slotFor(low: number, page: number): number {
    const { slots } = this;
    const mixed = Math.imul(low ^ Math.imul(page, 0xc2b2ae35), 0x9e3779b1);
    let slot = Math.imul(Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> this.shift, SLOT_WORDS);
    while (slots[slot + 2] !== 0 && (slots[slot] !== low || slots[slot + 1] !== page)) {
      slot += SLOT_WORDS;
      if (slot === slots.length) slot = 0;
    }
    return slot;
  }

  private put(low: number, page: number, stored: number): void {
    if (this.room === 0) return void (this.places[low - this.base] = stored);
    const { slots } = this;
    const slot = this.slotFor(low, page);
    slots[slot] = low;
    slots[slot + 1] = page;
    slots[slot + 2] = stored;
  }

  /** Moves to whichever form suits the integers so far, with room for more. */
  private rebuild(): void {
    const { places, base, slots, page } = this;
    const span = this.greatest - this.least + 1;
    if (this.hasOnePage && span <= Math.max(MIN_PLACES, this.count * PLACES_A_KEY)) {
      const margin = Math.max(MIN_PLACES, span) >> 1;
      this.base = Math.max(-0x80000000, this.least - margin) | 0;
      this.places = new Int32Array(span + 2 * margin);
      this.slots = NONE;
      this.room = 0;
    } else {
      const bits = Math.max(MIN_SLOT_BITS, 33 - Math.clz32(keysToHold(this.count, this.expected)));
      this.places = NONE;
      this.slots = new Int32Array(SLOT_WORDS * 2 ** bits);
      this.shift = 32 - bits;
      this.room = 1 << (bits - 1);
    }
    for (let place = 0; place < places.length; place++)
      if (places[place] !== 0) this.put((base + place) | 0, page, places[place]);
    for (let slot = 0; slot < slots.length; slot += SLOT_WORDS)
      if (slots[slot + 2] !== 0) this.put(slots[slot], slots[slot + 1], slots[slot + 2]);
  }
}
