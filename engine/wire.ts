// Turns plans, batches and results into bytes and back, for gRPC messages and scratch files.
import { addExtension, Packr } from "msgpackr";
import { Text } from "./values/text.js";

addExtension({
  Class: Text,
  type: 1,
  write: (text: Text) => text.view(),
  read: (bytes: Uint8Array) => Text.over(bytes),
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
