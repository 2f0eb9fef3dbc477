// Turns plans, batches and results into bytes and back, for gRPC messages and scratch files.
import { addExtension, Packr } from "msgpackr";
import { withoutRepeats, type WithoutRepeats, withRepeats } from "./repeats.js";
import { Text } from "./values/text.js";

addExtension({
  Class: Text,
  type: 1,
  write: (text: Text) => text.view(),
  read: (bytes: Uint8Array) => Text.over(bytes),
});

const LEAST_SHORTENED_LENGTH = 1 << 15;
const repetitive = new WeakSet<object>();
/** Of the array that is about to be written. It is made anew each time, since a user may have changed the array. */
let shortForm: WithoutRepeats | undefined;

/** Lets a long array of doubles travel without its repeats. It arrives whole. */
export function travelShort(array: unknown): void {
  if (array instanceof Float64Array && array.length >= LEAST_SHORTENED_LENGTH) repetitive.add(array);
}

addExtension({
  // msgpackr picks an extension by `instanceof`, and then writes at once.
  Class: class {
    static [Symbol.hasInstance](value: object): boolean {
      shortForm = repetitive.has(value) ? withoutRepeats(value as Float64Array) : undefined;
      return shortForm !== undefined;
    }
  },
  type: 2,
  write: () => shortForm,
  read: withRepeats,
});

// moreTypes keeps typed arrays typed and copies their bytes as they are.
const packr = new Packr({ moreTypes: true, useRecords: true });

export function encode(value: unknown): Buffer {
  return packr.pack(value);
}

/** The caller names the type: both ends of a wire run the same build. */
export function decode<T>(bytes: Uint8Array): T {
  return packr.unpack(bytes) as T;
}
