// Checksums, digests, and Spark's two hashes of values of any type.
import { createHash } from "node:crypto";
import { crc32 } from "node:zlib";
import { js } from "../codegen/code.js";
import { isOrderable } from "../types/coercion.js";
import * as T from "../types/data-type.js";
import { bigEndianBytes, type Exact, storeExact, wrap } from "../values/exact.js";
import { finishHash, mixWord, wordAt } from "../values/murmur3.js";
import type { Text } from "../values/text.js";
import type { Value } from "../values/value.js";
import { xxhash64 } from "../values/xxhash64.js";
import { invoke, onStrings, seeingNulls } from "./calling.js";
import { asGiven, scalar, type ScalarFunction } from "./define.js";

type HashBytes<H> = (bytes: Uint8Array, start: number, end: number, seed: H) => H;

/** Unlike the standard MurmurHash3, Spark's mixes in each of the last bytes as a signed word. */
function sparkMurmur3(bytes: Uint8Array, start: number, end: number, hash: number): number {
  let at = start;
  for (; at + 4 <= end; at += 4) hash = mixWord(hash, wordAt(bytes, at));
  for (; at < end; at++) hash = mixWord(hash, (bytes[at] << 24) >> 24);
  return finishHash(hash, end - start);
}

const BYTES = new Uint8Array(8);
const [WORDS, FLOATS, DOUBLES] = [
  new Int32Array(BYTES.buffer),
  new Float32Array(BYTES.buffer),
  new Float64Array(BYTES.buffer),
];

/** Folds a value into a hash. Null leaves the hash as it is. */
export function hasher<H>(type: T.DataType, hashBytes: HashBytes<H>): (value: Value, seed: H) => H {
  const stored = T.storageType(type);
  if (stored.kind === "array" || stored.kind === "struct") {
    const parts = (stored.kind === "array" ? [stored.element] : stored.fields.map((member) => member.type)).map(
      (part) => hasher(part, hashBytes),
    );
    return (items, seed) =>
      ((items ?? []) as Value[]).reduce<H>((hash, item, i) => parts[i % parts.length](item, hash), seed);
  }
  const size = ["long", "timestamp", "decimal", "double"].includes(type.kind) ? 8 : 4;
  return (value, seed) => {
    if (value === null) return seed;
    if (T.isBytes(type)) return hashBytes((value as Text).bytes, (value as Text).start, (value as Text).end, seed);
    if (type.kind === "decimal" && type.precision > 18) {
      const unscaled = BigInt(value as Exact);
      const count = ((unscaled < 0 ? ~unscaled : unscaled).toString(2).length >> 3) + 1;
      return hashBytes(bigEndianBytes(unscaled, count), 0, count, seed);
    }
    // Adding 0 turns -0 into 0, and every NaN is hashed as the same one.
    if (T.isFloating(type)) (size === 8 ? DOUBLES : FLOATS)[0] = Number.isNaN(value) ? NaN : (value as number) + 0;
    else storeExact(WORDS, 0, 2, typeof value === "boolean" ? Number(value) : (value as Exact));
    return hashBytes(BYTES, 0, size, seed);
  };
}

function hashing<H extends Exact>(
  name: string,
  doc: string,
  returns: T.DataType,
  hashBytes: HashBytes<H>,
  seed: H,
): ScalarFunction {
  return scalar({
    name,
    doc,
    ...asGiven("one or more values that are not maps", [1, Infinity], (types) => types.every(isOrderable) && returns),
    nullable: () => false,
    control: seeingNulls((args) =>
      invoke(
        wrap,
        args.reduce((hash, arg) => invoke(hasher(arg.type, hashBytes), arg, hash), js`${seed}`),
        64,
      ),
    ),
  });
}

const digest = (algorithm: string, bytes: Text): string => createHash(algorithm).update(bytes.view()).digest("hex");

function digesting(name: string, title: string, aliases: string[]): ScalarFunction {
  return scalar({
    name,
    aliases,
    doc: `The ${title} digest, in hexadecimal.`,
    args: [T.BINARY],
    returns: T.STRING,
    emit: onStrings((bytes: Text) => digest(name, bytes)),
  });
}

export const hashFunctions = [
  hashing("hash", "The 32-bit Murmur3 hash of the values.", T.INT, sparkMurmur3, 42),
  hashing("xxhash64", "The 64-bit xxHash of the values.", T.LONG, xxhash64, 42n),
  scalar({
    name: "crc32",
    doc: "The CRC-32 checksum of the bytes.",
    args: [T.BINARY],
    returns: T.LONG,
    emit: ([bytes]) => js`${crc32}(${bytes}.view())`,
  }),
  digesting("md5", "MD5", []),
  digesting("sha1", "SHA-1", ["sha"]),
  scalar({
    name: "sha2",
    doc: "The SHA-2 digest of 224, 256 (or 0), 384 or 512 bits, in hexadecimal; null for any other size.",
    args: [T.BINARY, T.INT],
    returns: T.STRING,
    givesNull: true,
    emit: onStrings((bytes: Text, bits: number) =>
      [0, 224, 256, 384, 512].includes(bits) ? digest(`sha${bits || 256}`, bytes) : null,
    ),
  }),
];
