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
/** Null until the array first travels, and undefined when it has too few repeats. */
const shortForms = new WeakMap<object, WithoutRepeats | null | undefined>();

/** Lets an array that never changes travel without its repeats. It arrives whole. */
export function travelShort(array: unknown): void {
  if (array instanceof Float64Array && array.length >= LEAST_SHORTENED_LENGTH && !shortForms.has(array))
    shortForms.set(array, null);
}

function shortFormOf(array: object): WithoutRepeats | undefined {
  if (shortForms.get(array) === null) shortForms.set(array, withoutRepeats(array as Float64Array));
  return shortForms.get(array) ?? undefined;
}

addExtension({
  // msgpackr picks an extension by `instanceof`.
  Class: class {
    static [Symbol.hasInstance](value: object): boolean {
      return shortFormOf(value) !== undefined;
    }
  },
  type: 2,
  write: shortFormOf,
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
