// A Parquet file on any store, in the shapes that the two libraries read ranges from.
import { isUrl } from "../../stores/paths.js";
import type { InputFile } from "../format.js";
import { fetchRange } from "../remote-bytes.js";
import { storedBytes } from "../text/file-bytes.js";

/** One request for the end of the file usually holds the footer, and all of a small file. */
const END_BYTES = 1 << 17;

/** The stop of the footer, its length, and PAR1. */
export const TAIL_BYTES = 9;

const ownBuffer = (bytes: Uint8Array): ArrayBuffer =>
  (bytes.byteLength === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer;

export class ParquetBytes {
  private end: Promise<Buffer> | undefined;
  private failure: { error: unknown } | undefined;

  /** The decoder sees `tail` in place of the file's own. */
  constructor(
    private readonly file: InputFile,
    private readonly tail?: Uint8Array,
  ) {}

  get size(): number {
    return this.file.size;
  }

  async range(start: number, end: number): Promise<Buffer> {
    const { file } = this;
    if (!isUrl(file.path)) return storedBytes(file, start, end - start);
    const kept = Math.max(0, file.size - END_BYTES);
    if (start < kept) return fetchRange(file, start, Math.min(end, file.size));
    return (await (this.end ??= fetchRange(file, kept, file.size))).subarray(start - kept, end - kept);
  }

  /** For hyparquet. */
  asAsyncBuffer(): { byteLength: number; slice(start: number, end?: number): Promise<ArrayBuffer> } {
    return { byteLength: this.size, slice: async (start, end = this.size) => ownBuffer(await this.range(start, end)) };
  }

  /** For parquet-wasm, which asks of a Blob only its size and its slices. Node's own Blob reads far more slowly. */
  asBlob(): Blob {
    const { file, tail } = this;
    const size = tail ? file.size - TAIL_BYTES + tail.length : file.size;
    const slice = (start: number, end: number): Pick<Blob, "arrayBuffer"> => ({
      // The library cannot survive a rejection. It gets zeros, and the failure is thrown before any row is used.
      arrayBuffer: () =>
        this.seenRange(start, end).then(ownBuffer, (error: unknown) => {
          this.failure ??= { error };
          return new ArrayBuffer(end - start);
        }),
    });
    return { size, slice } as Blob;
  }

  throwIfFailed(): void {
    if (this.failure) throw this.failure.error;
  }

  private async seenRange(start: number, end: number): Promise<Uint8Array> {
    const cut = this.file.size - TAIL_BYTES;
    if (!this.tail || end <= cut) return this.range(start, end);
    const ofTail = this.tail.subarray(Math.max(0, start - cut), end - cut);
    return start < cut ? Buffer.concat([await this.range(start, cut), ofTail]) : ofTail;
  }
}
