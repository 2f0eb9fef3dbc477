// A string or binary value inside the engine: a window on UTF-8 bytes.
//
// A generated loop reuses one Text per expression for every row, so whoever keeps a value
// past its row must call copy().

const EMPTY = new Uint8Array(0);
const encoder = new TextEncoder();
/** Up to this length, a loop over ASCII beats a call into the runtime. Past it, V8 would build strings as ropes. */
const SHORT = 12;
const SHORT_TO_ENCODE = 48;

/** Writes `value` if it is all ASCII, and says whether it was. */
function putAscii(value: string, bytes: Uint8Array): boolean {
  let all = 0;
  for (let i = 0; i < value.length; i++) all |= bytes[i] = value.charCodeAt(i);
  return all < 0x80;
}

/** Decodes UTF-8, keeping a leading byte-order mark as a character. */
export function decodeUtf8(bytes: Uint8Array, start: number, end: number): string {
  if (end - start <= SHORT) {
    let text = "";
    let at = start;
    while (at < end && bytes[at] < 0x80) text += String.fromCharCode(bytes[at++]);
    if (at === end) return text;
  }
  return Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString();
}

/** Copies a run of bytes. A loop beats the cost of making a subarray for short runs. */
export function copyBytes(from: Uint8Array, start: number, end: number, to: Uint8Array, at: number): void {
  if (end - start > 40) to.set(from.subarray(start, end), at);
  else while (start < end) to[at++] = from[start++];
}

export class Text {
  bytes: Uint8Array = EMPTY;
  start = 0;
  end = 0;
  private own: Uint8Array = EMPTY;

  static of(value: string): Text {
    const bytes = value.length <= SHORT_TO_ENCODE ? new Uint8Array(value.length) : undefined;
    return Text.over(bytes && putAscii(value, bytes) ? bytes : encoder.encode(value));
  }

  static over(bytes: Uint8Array): Text {
    return new Text().point(bytes, 0, bytes.length);
  }

  get length(): number {
    return this.end - this.start;
  }

  point(bytes: Uint8Array, start: number, end: number): this {
    this.bytes = bytes;
    this.start = start;
    this.end = end;
    return this;
  }

  /** Points at `length` bytes of this Text's own buffer, for the caller to fill. */
  allocate(length: number): Uint8Array {
    if (this.own.length < length) this.own = new Uint8Array(Math.max(64, length * 2));
    this.point(this.own, 0, length);
    return this.own;
  }

  assign(value: string): this {
    const bytes = this.allocate(value.length * 3);
    const isShortAscii = value.length <= SHORT_TO_ENCODE && putAscii(value, bytes);
    this.end = isShortAscii ? value.length : encoder.encodeInto(value, bytes).written;
    return this;
  }

  view(): Uint8Array {
    return this.bytes.subarray(this.start, this.end);
  }

  copy(): Text {
    return Text.over(this.bytes.slice(this.start, this.end));
  }

  toString(): string {
    return decodeUtf8(this.bytes, this.start, this.end);
  }
}

/** Byte order, which for UTF-8 is code point order. */
export function compareText(a: Text, b: Text): number {
  const x = a.bytes,
    y = b.bytes;
  let i = a.start,
    j = b.start;
  for (; i < a.end && j < b.end; i++, j++) if (x[i] !== y[j]) return x[i] - y[j];
  return a.end - i - (b.end - j);
}

export function equalText(a: Text, b: Text): boolean {
  return a.length === b.length && compareText(a, b) === 0;
}
