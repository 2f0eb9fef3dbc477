// Maps 64-bit integers to numbers. Integers that come in runs, as ids do, index blocks of an array; others are hashed.
//
// An integer is given as two signed words, `page * 2^32 + low`, so the page of every 32-bit integer is 0.
import { withRoom } from "./builder.js";

/** Integers that agree but for this many low bits share a block. */
export const BLOCK_BITS = 8;
const BLOCK = 1 << BLOCK_BITS;
/** Blocks and their directory are used while they take no more memory than a hash table would. */
const PLACES_A_KEY = 4;
const SPARE_PLACES = 4 * BLOCK;
const MIN_ROOM = 16;
const SLOTS_A_KEY = 1.75;
const SPARSE_SLOTS = 1 << 14;
const SLOT_WORDS = 3;
/** A table that holds this part of the keys that it expects makes room for them all: moving costs more than adding. */
const EXPECTED_PART = 16;
const NONE = new Int32Array(0);

/** The number of keys that a hash table of `count` should have room for once it has grown. */
export const keysToHold = (count: number, expected: number): number =>
  count * EXPECTED_PART >= expected ? Math.max(count, expected) : count;

export class IntegerIndex {
  private count = 0;
  /** For each block from `firstBlock` on, where it starts in `places`, or 0 when it has no integer. */
  private directory = NONE;
  private firstBlock = 0;
  /** The one page of all blocks. */
  private page = 0;
  /** A place is a number plus one, or 0. The first block stays empty. */
  private places = NONE;
  private placesUsed = BLOCK;
  /** Open addressing. A slot is a low word, a page, and the number plus one, or 0 when it is empty. */
  private slots = NONE;
  /** Turns a hash of 31 bits into the number of a slot. */
  private scale = 0.5;
  /** How many integers the slots may hold. It is 0 while blocks are used. */
  private room = 0;

  constructor(private readonly expected = 0) {}

  get byteLength(): number {
    return this.directory.byteLength + this.places.byteLength + this.slots.byteLength;
  }

  /** Gives -1 for an integer that it lacks. */
  find(low: number, page: number): number {
    if (this.room !== 0) return this.slots[this.slotFor(low, page) + 2] - 1;
    const start = this.blockOf(low, page);
    return start === 0 ? -1 : this.places[start + (low & (BLOCK - 1))] - 1;
  }

  /** Gives the number of an integer, which is `next` if it had none. */
  intern(low: number, page: number, next: number): number {
    if (this.room === 0) {
      const start = this.blockOf(low, page) || this.addBlock(low, page);
      if (start !== 0) {
        const place = start + (low & (BLOCK - 1));
        if (this.places[place] !== 0) return this.places[place] - 1;
        this.places[place] = next + 1;
        this.count++;
        return next;
      }
    }
    const slot = this.slotFor(low, page);
    if (this.slots[slot + 2] !== 0) return this.slots[slot + 2] - 1;
    this.fill(slot, low, page, next + 1);
    if (++this.count > this.room) this.grow();
    return next;
  }

  private blockOf(low: number, page: number): number {
    const block = (low >> BLOCK_BITS) - this.firstBlock;
    return page === this.page && block >= 0 && block < this.directory.length ? this.directory[block] : 0;
  }

  /** Gives the start of a new block; or else 0, and the integers have moved to slots. */
  private addBlock(low: number, page: number): number {
    const { directory } = this;
    const block = low >> BLOCK_BITS;
    if (directory.length === 0) [this.firstBlock, this.page] = [block, page];
    const first = Math.min(block, this.firstBlock);
    const span = Math.max(block + 1, this.firstBlock + directory.length) - first;
    if (page !== this.page || this.placesUsed + span > this.count * PLACES_A_KEY + SPARE_PLACES + BLOCK) {
      this.leaveBlocks();
      return 0;
    }
    if (span > directory.length) {
      const margin = span >> 1;
      const wider = new Int32Array(span + margin);
      const start = block < this.firstBlock ? first - margin : first;
      wider.set(directory, this.firstBlock - start);
      [this.directory, this.firstBlock] = [wider, start];
    }
    this.directory[block - this.firstBlock] = this.placesUsed;
    this.places = withRoom(this.places, (this.placesUsed += BLOCK));
    return this.placesUsed - BLOCK;
  }

  /** The slot that holds an integer, or the empty one where it belongs. */
  private slotFor(low: number, page: number): number {
    const { slots } = this;
    const mixed = Math.imul(low ^ Math.imul(page, 0xc2b2ae35), 0x9e3779b1);
    let slot = Math.imul(((Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 1) * this.scale) | 0, SLOT_WORDS);
    while (slots[slot + 2] !== 0 && (slots[slot] !== low || slots[slot + 1] !== page)) {
      slot += SLOT_WORDS;
      if (slot === slots.length) slot = 0;
    }
    return slot;
  }

  private fill(slot: number, low: number, page: number, stored: number): void {
    const { slots } = this;
    slots[slot] = low;
    slots[slot + 1] = page;
    slots[slot + 2] = stored;
  }

  private newSlots(): void {
    const { count, expected } = this;
    const wanted = keysToHold(count, expected);
    // A small table stays sparse, which spares branches. A large one is packed, which spares the cache.
    this.room = Math.max(MIN_ROOM, wanted > count ? wanted : 2 * count);
    const slots = Math.ceil(Math.max(this.room * SLOTS_A_KEY, Math.min(4 * this.room, SPARSE_SLOTS)));
    this.slots = new Int32Array(SLOT_WORDS * slots);
    this.scale = slots / 2 ** 31;
  }

  private leaveBlocks(): void {
    const { directory, places, firstBlock, page } = this;
    [this.directory, this.places, this.placesUsed] = [NONE, NONE, BLOCK];
    this.newSlots();
    directory.forEach((start, block) => {
      for (let at = 0; start !== 0 && at < BLOCK; at++) {
        const low = ((firstBlock + block) << BLOCK_BITS) + at;
        if (places[start + at] !== 0) this.fill(this.slotFor(low, page), low, page, places[start + at]);
      }
    });
  }

  private grow(): void {
    const { slots } = this;
    if (this.enterBlocks()) return;
    this.newSlots();
    for (let slot = 0; slot < slots.length; slot += SLOT_WORDS) {
      if (slots[slot + 2] === 0) continue;
      this.fill(this.slotFor(slots[slot], slots[slot + 1]), slots[slot], slots[slot + 1], slots[slot + 2]);
    }
  }

  /** Ids that come in no order look scattered at first. Says whether they have turned out to fill their range. */
  private enterBlocks(): boolean {
    const { slots } = this;
    let [least, greatest, page] = [0x7fffffff, -0x80000000, 0];
    for (let slot = 0; slot < slots.length; slot += SLOT_WORDS) {
      if (slots[slot + 2] === 0) continue;
      if (least <= greatest && slots[slot + 1] !== page) return false;
      least = Math.min(least, slots[slot]);
      greatest = Math.max(greatest, slots[slot]);
      page = slots[slot + 1];
      if (greatest - least > this.count * PLACES_A_KEY) return false;
    }
    const first = least >> BLOCK_BITS;
    const blocks = (greatest >> BLOCK_BITS) - first + 1;
    this.directory = Int32Array.from({ length: blocks }, (_, block) => (block + 1) * BLOCK);
    this.places = new Int32Array((this.placesUsed = (blocks + 1) * BLOCK));
    [this.firstBlock, this.page, this.slots, this.room] = [first, page, NONE, 0];
    for (let slot = 0; slot < slots.length; slot += SLOT_WORDS)
      if (slots[slot + 2] !== 0) this.places[slots[slot] - (first - 1) * BLOCK] = slots[slot + 2];
    return true;
  }
}
