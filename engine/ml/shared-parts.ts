// The large arrays of models travel to an executor once, however many stages hold them. Messages to one executor arrive
// in order, so the driver's end alone decides what is kept, and the executor's end is never asked for what it lacks.
import { bug } from "../errors.js";
import { decode, encode } from "../wire.js";
import { originOf } from "./learned.js";

const LEAST_BYTES = 1 << 15;
/** A guess, with the string's own overhead. */
const BYTES_A_WORD = 32;

interface Parcel {
  /** A `Placeholder` stands for each shared part. */
  body: unknown;
  added: [number: number, part: object][];
  /** To forget once the body is whole again. */
  dropped: number[];
}

interface Placeholder {
  sharedPart: number;
}

const numbers = new WeakMap<object, number>();
let lastNumber = 0;

export function bytesOfPart(part: object): number {
  if (ArrayBuffer.isView(part)) return part.byteLength;
  return Array.isArray(part) && typeof part[0] === "string" ? part.length * BYTES_A_WORD : 0;
}

/** A copy of plain data with what `replace` gives in place of some objects. What holds none of them is not copied. */
function replacing(
  value: unknown,
  replace: (part: object, holder: object) => object | undefined,
  holder = {},
): unknown {
  if (typeof value !== "object" || value === null) return value;
  const replaced = replace(value, holder);
  const isList = Array.isArray(value);
  if (replaced || (isList ? typeof value[0] === "string" : value.constructor !== Object)) return replaced ?? value;
  let copy = value;
  for (const key of isList ? value.keys() : Object.keys(value)) {
    const part: unknown = Reflect.get(value, key);
    const other = typeof part === "object" ? replacing(part, replace, value) : part;
    if (Object.is(other, part)) continue;
    if (copy === value) copy = isList ? [...value] : { ...value };
    Reflect.set(copy, key, other);
  }
  return copy;
}

/** The driver's end. */
export class PartSender {
  /** The size of each part that the executor has, the least recently used first. */
  private held = new Map<number, number>();

  constructor(private readonly budgetBytes: number) {}

  encode(value: unknown): Buffer {
    const held = new Map(this.held);
    const added: Parcel["added"] = [];
    const body = replacing(value, (part, holder): Placeholder | undefined => {
      const bytes = bytesOfPart(part);
      // Only what belongs to a model is known never to change.
      if (bytes < LEAST_BYTES || !(originOf(part) ?? originOf(holder))) return undefined;
      const number = numbers.get(part) ?? ++lastNumber;
      numbers.set(part, number);
      if (!held.delete(number)) added.push([number, part]);
      held.set(number, bytes);
      return { sharedPart: number };
    });
    const dropped: number[] = [];
    let total = [...held.values()].reduce((sum, bytes) => sum + bytes, 0);
    for (const [number, bytes] of held) {
      if (total <= this.budgetBytes) break;
      total -= bytes;
      held.delete(number);
      dropped.push(number);
    }
    const bytes = encode({ body, added, dropped } satisfies Parcel);
    // Only now, since encoding may throw.
    this.held = held;
    return bytes;
  }
}

/** The executor's end. */
export class PartReceiver {
  private readonly held = new Map<number, object>();

  decode<T>(bytes: Uint8Array): T {
    const { body, added, dropped } = decode<Parcel>(bytes);
    for (const [number, part] of added) this.held.set(number, part);
    const restore = (part: object): object | undefined =>
      "sharedPart" in part && typeof part.sharedPart === "number"
        ? (this.held.get(part.sharedPart) ?? bug("A part of a model never arrived"))
        : undefined;
    const whole = this.held.size === 0 ? body : replacing(body, restore);
    for (const number of dropped) this.held.delete(number);
    return whole as T;
  }
}
