// A buffer that a reader fills again for every batch.
//
// Fresh memory for each batch of text would push everything else out of the processor's caches, and
// set off a full garbage collection every 64 MB. The price is the rule that a batch is valid only
// until the next is requested: whoever keeps one calls compact(), which copies out of such buffers.

const recycled = new WeakSet<ArrayBufferLike>();

export const isRecycled = (array: ArrayBufferView): boolean => recycled.has(array.buffer);

export class RecycledBytes {
  private bytes = new Uint8Array(0);

  /** A copy of `source` that lasts until the next call. */
  fill(source: Uint8Array): Uint8Array {
    if (source.length > this.bytes.length) {
      this.bytes = new Uint8Array(Math.ceil(source.length * 1.25));
      recycled.add(this.bytes.buffer);
    }
    this.bytes.set(source);
    return this.bytes.subarray(0, source.length);
  }
}
