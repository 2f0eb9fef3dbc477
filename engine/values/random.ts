// Spark's XORShiftRandom, so that a seed gives the numbers that it gives there.
import { type Exact, storeExact } from "./exact.js";
import { murmur3 } from "./murmur3.js";

const SEED_HASH = 0x3c074a61;

export class XorShiftRandom {
  private low: number;
  private high: number;
  private spare: number | undefined;

  constructor(seed: Exact) {
    const words = new Int32Array(2);
    storeExact(words, 0, 2, seed);
    const bigEndian = new Uint8Array(words.buffer).reverse();
    this.low = murmur3(bigEndian, 0, 8, SEED_HASH);
    this.high = murmur3(bigEndian, 0, 8, this.low);
  }

  /** Uniform in [0, 1). */
  nextDouble(): number {
    return (this.nextBits(26) * 2 ** 27 + this.nextBits(27)) / 2 ** 53;
  }

  /** Standard normal, by the polar method as Java has it, which makes two at a time. */
  nextGaussian(): number {
    const { spare } = this;
    this.spare = undefined;
    if (spare !== undefined) return spare;
    for (;;) {
      const [x, y] = [2 * this.nextDouble() - 1, 2 * this.nextDouble() - 1];
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      this.spare = y * factor;
      return x * factor;
    }
  }

  private nextBits(bits: number): number {
    let { low, high } = this;
    high ^= (high << 21) | (low >>> 11);
    low ^= low << 21;
    low ^= high >>> 3;
    this.high = high ^ ((high << 4) | (low >>> 28));
    this.low = low ^ (low << 4);
    return this.low & ((1 << bits) - 1);
  }
}
