// Collects the levels and values of one of Parquet's leaf columns, until its row group is written.
import { withRoom } from "../../columns/builder.js";
import { type Column, expectLayout } from "../../columns/column.js";
import { flatten, take } from "../../columns/take.js";
import type { DataType } from "../../types/data-type.js";
import { Physical } from "./codes.js";

/** The places that a batch has at one depth of a nested column: one for each value, null or empty list. */
export interface Slots {
  count: number;
  /** The row of each in the column at this depth, or ~d where it ended above, at definition level d. Null: row i. */
  rows: Int32Array | null;
  /** Null outside lists. */
  repetitions: Uint8Array | null;
}

/** The numbers of slots, of values and of the values' bytes before some point. */
export interface Mark {
  slots: number;
  values: number;
  bytes: number;
}

export const START: Mark = { slots: 0, values: 0, bytes: 0 };

const PAGE_SLOTS = 1 << 15;
const PAGE_BYTES = 1 << 20;

/** The physical type and the bytes of a value, which for byte arrays are 0. Booleans are packed later. */
function storageOf(type: DataType): [physical: number, size: number] {
  switch (type.kind) {
    case "boolean":
      return [Physical.Boolean, 1];
    case "long":
    case "timestamp":
      return [Physical.Int64, 8];
    case "float":
      return [Physical.Float, 4];
    case "double":
      return [Physical.Double, 8];
    case "string":
    case "binary":
      return [Physical.ByteArray, 0];
    case "decimal":
      if (type.precision > 18) return [Physical.FixedBytes, 16];
      return type.precision > 9 ? [Physical.Int64, 8] : [Physical.Int32, 4];
    default:
      return [Physical.Int32, 4];
  }
}

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** Small decimals are integers, and large ones have their highest byte first. */
function decimalBytes(words: Int32Array, size: number): Uint8Array {
  if (size < 16) return bytesOf(words.filter((_, i) => (i & 3) < size / 4));
  return bytesOf(words).map((_, i, all) => all[i ^ 15]);
}

export class Leaf {
  readonly physical: number;
  readonly size: number;
  repetitions = new Uint8Array(0);
  definitions = new Uint8Array(0);
  /** The values of the slots that have one, end to end, and for byte arrays their lengths. */
  bytes = new Uint8Array(0);
  lengths = new Int32Array(0);
  end = START;
  private cuts: Mark[] = [];

  constructor(
    readonly path: string[],
    readonly type: DataType,
    readonly maxDefinition: number,
    readonly maxRepetition: number,
  ) {
    [this.physical, this.size] = storageOf(type);
  }

  /** Where each page ends. */
  get pages(): Mark[] {
    return this.cuts.at(-1) === this.end ? this.cuts : [...this.cuts, this.end];
  }

  /** The bytes that it holds. */
  get weight(): number {
    return this.end.bytes + 2 * this.end.slots + (this.size === 0 ? 4 * this.end.values : 0);
  }

  /** `slots` name no null row. */
  add(column: Column, slots: Slots): void {
    const values = slots.rows ? take(column, this.addDefinitions(slots.rows)) : column;
    const before = this.end;
    if (!slots.rows) {
      this.definitions = withRoom(this.definitions, before.slots + slots.count);
      this.definitions.fill(this.maxDefinition, before.slots, before.slots + slots.count);
    }
    if (slots.repetitions) {
      this.repetitions = withRoom(this.repetitions, before.slots + slots.count);
      this.repetitions.set(slots.repetitions, before.slots);
    }
    const bytes = this.size === 0 ? this.addLengths(values) : this.fixedBytes(values);
    this.bytes = withRoom(this.bytes, before.bytes + bytes.length);
    this.bytes.set(bytes, before.bytes);
    this.end = {
      slots: before.slots + slots.count,
      values: before.values + values.length,
      bytes: before.bytes + bytes.length,
    };
    // Pages end where batches do, so no row lies in two.
    const cut = this.cuts.at(-1) ?? START;
    if (this.end.slots - cut.slots >= PAGE_SLOTS || this.end.bytes - cut.bytes >= PAGE_BYTES) this.cuts.push(this.end);
  }

  /** Keeps its memory for the next row group. */
  clear(): void {
    [this.end, this.cuts] = [START, []];
  }

  /** Gives the rows that have a value. */
  private addDefinitions(rows: Int32Array): Int32Array {
    const { maxDefinition } = this;
    const first = this.end.slots;
    const definitions = (this.definitions = withRoom(this.definitions, first + rows.length));
    const present = new Int32Array(rows.length);
    let count = 0;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      definitions[first + i] = row < 0 ? ~row : maxDefinition;
      if (row >= 0) present[count++] = row;
    }
    return present.subarray(0, count);
  }

  private addLengths(column: Column): Uint8Array {
    const { offsets, bytes, length } = flatten(expectLayout(column, "bytes"));
    const first = this.end.values;
    const lengths = (this.lengths = withRoom(this.lengths, first + length));
    for (let row = 0; row < length; row++) lengths[first + row] = offsets[row + 1] - offsets[row];
    return bytes.subarray(offsets[0], offsets[length]);
  }

  private fixedBytes(column: Column): Uint8Array {
    if (column.layout === "wide")
      return this.type.kind === "decimal" ? decimalBytes(column.words, this.size) : bytesOf(column.words);
    const { values } = expectLayout(column, "fixed");
    return bytesOf(values.BYTES_PER_ELEMENT < this.size ? new Int32Array(values) : values);
  }
}
