// Builds a column one value at a time, when the number of rows is not known beforehand.
import type { DataType } from "../types/data-type.js";
import { type Exact, storeExact } from "../values/exact.js";
import { copyBytes, type Text } from "../values/text.js";
import type { Value } from "../values/value.js";
import * as C from "./column.js";
import { allValid, setNull } from "./validity.js";

/** `array` with room for at least `size` items. */
export function withRoom<A extends C.NumberArray>(array: A, size: number): A {
  if (size <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => A)(Math.max(size, array.length * 2));
  larger.set(array);
  return larger;
}

export abstract class Builder {
  length = 0;
  private readonly nullRows: number[] = [];

  /** The value must be of the builder's type. It is copied, so it may be a reused Text. */
  abstract push(value: Value): void;
  abstract finish(): C.Column;
  protected abstract arrayBytes(): number;

  /** The memory that it has taken, room to grow included. */
  get memory(): number {
    return this.arrayBytes() + 8 * this.nullRows.length;
  }

  protected noteNull(): void {
    this.nullRows.push(this.length);
  }

  protected validity(): Uint8Array | null {
    if (this.nullRows.length === 0) return null;
    const validity = allValid(this.length);
    for (const row of this.nullRows) setNull(validity, row);
    return validity;
  }
}

class FixedBuilder extends Builder {
  constructor(
    private values: C.NumberArray,
    private readonly boolean: boolean,
  ) {
    super();
  }

  push(value: Value): void {
    if (this.length === this.values.length) this.values = withRoom(this.values, this.length + 1);
    if (value === null) this.noteNull();
    this.values[this.length++] = Number(value);
  }

  finish(): C.Column {
    return C.fixedColumn(this.values.subarray(0, this.length), this.validity(), this.boolean);
  }

  protected arrayBytes(): number {
    return this.values.byteLength;
  }
}

class WideBuilder extends Builder {
  private words = new Int32Array(16);

  constructor(private readonly width: number) {
    super();
  }

  push(value: Value): void {
    const at = this.length * this.width;
    if (at === this.words.length) this.words = withRoom(this.words, at + this.width);
    if (value === null) this.noteNull();
    else storeExact(this.words, at, this.width, value as Exact);
    this.length++;
  }

  /** For generated code, which copies a value of a column this way, and so makes no bigint of it. */
  pushWords(source: Int32Array, from: number): void {
    const at = this.length++ * this.width;
    if (at === this.words.length) this.words = withRoom(this.words, at + this.width);
    for (let word = 0; word < this.width; word++) this.words[at + word] = source[from + word];
  }

  finish(): C.Column {
    return C.wideColumn(this.words.subarray(0, this.length * this.width), this.width, this.validity());
  }

  protected arrayBytes(): number {
    return this.words.byteLength;
  }
}

export class BytesBuilder extends Builder {
  private offsets: Int32Array;
  private bytes: Uint8Array;
  private used = 0;

  constructor(rows = 8) {
    super();
    this.offsets = new Int32Array(rows + 1);
    this.bytes = new Uint8Array(rows * 8);
  }

  push(value: Value): void {
    const text = value as Text | null;
    if (text === null) {
      this.noteNull();
      this.pushBytes(this.bytes, 0, 0);
    } else this.pushBytes(text.bytes, text.start, text.end);
  }

  pushBytes(bytes: Uint8Array, start: number, end: number): void {
    const used = this.used + end - start;
    if (used > this.bytes.length) this.bytes = withRoom(this.bytes, used);
    if (this.length + 2 > this.offsets.length) this.offsets = withRoom(this.offsets, this.length + 2);
    copyBytes(bytes, start, end, this.bytes, this.used);
    this.offsets[++this.length] = this.used = used;
  }

  finish(): C.BytesColumn {
    return C.bytesColumn(
      this.offsets.subarray(0, this.length + 1),
      this.bytes.subarray(0, this.used),
      null,
      this.validity(),
    );
  }

  protected arrayBytes(): number {
    return this.offsets.byteLength + this.bytes.length;
  }
}

class ListBuilder extends Builder {
  private offsets = new Int32Array(16);

  constructor(private readonly items: Builder) {
    super();
  }

  push(value: Value): void {
    if (value === null) this.noteNull();
    else for (const item of value as Value[]) this.items.push(item);
    this.offsets = withRoom(this.offsets, this.length + 2);
    this.offsets[++this.length] = this.items.length;
  }

  finish(): C.Column {
    return C.listColumn(this.offsets.subarray(0, this.length + 1), this.items.finish(), this.validity());
  }

  protected arrayBytes(): number {
    return this.offsets.byteLength + this.items.memory;
  }
}

class StructBuilder extends Builder {
  constructor(private readonly members: Builder[]) {
    super();
  }

  push(value: Value): void {
    if (value === null) this.noteNull();
    this.members.forEach((member, i) => member.push(value === null ? null : (value as Value[])[i]));
    this.length++;
  }

  finish(): C.Column {
    return C.structColumn(
      this.length,
      this.members.map((member) => member.finish()),
      this.validity(),
    );
  }

  protected arrayBytes(): number {
    return this.members.reduce((sum, member) => sum + member.memory, 0);
  }
}

/** `rows` is a guess at the number of values, which saves strings from growing step by step. */
export function builderFor(type: DataType, rows?: number): Builder {
  const shape = C.layoutOf(type);
  switch (shape.layout) {
    case "fixed":
      return new FixedBuilder(new shape.array(8), shape.boolean);
    case "wide":
      return new WideBuilder(shape.width);
    case "bytes":
      return new BytesBuilder(rows);
    case "list":
      return new ListBuilder(builderFor(shape.item));
    case "struct":
      return new StructBuilder(shape.members.map((member) => builderFor(member)));
  }
}

export function columnOf(type: DataType, values: Iterable<Value>): C.Column {
  const builder = builderFor(type);
  for (const value of values) builder.push(value);
  return builder.finish();
}

export function nullColumn(type: DataType, length: number): C.Column {
  return columnOf(type, new Array<Value>(length).fill(null));
}
