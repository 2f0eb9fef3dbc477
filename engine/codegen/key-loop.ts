// Compiles the loops that look only at each row's key: hash partitioning, de-duplication and the look-ups of joins.
import { type Batch, layoutOf } from "../columns/column.js";
import { bucketOfInteger, Key, type KeyTable } from "../columns/key-table.js";
import type { Attribute, Typed } from "../plan/typed.js";
import { compile, js } from "./code.js";
import { Emitter } from "./emitter.js";
import { isOneInteger, keyPart, type KeyPart, wordsOf, writeKey } from "./key-parts.js";
import { numberKey } from "./number-key.js";

function keyLoop<T extends Key>(
  input: Attribute[],
  keys: Typed[],
  partition: number,
  use: (out: Emitter, parts: KeyPart[]) => void,
  required: boolean[] = [],
): (batch: Batch, key: T) => Int32Array {
  const out = new Emitter(input, partition);
  const parts = keys.map((key, k) => {
    const part = keyPart(out, key);
    if (required[k] && part.isNull) out.line(js`if (${part.isNull}) { result[n++] = -1; continue; }`);
    return part;
  });
  use(out, parts);
  return compile(js`function byKey({ length, columns }, key) {
    const result = new Int32Array(length);
    let n = 0;
    ${out.loop()}
    return n === length ? result : result.subarray(0, n);
  }`);
}

/** Gives each row's bucket, or -1 when a `required` part is null. */
export function compileBuckets(
  input: Attribute[],
  keys: Typed[],
  buckets: number,
  partition: number,
  required?: boolean[],
): (batch: Batch) => Int32Array {
  const use = (out: Emitter, parts: KeyPart[]): void => {
    if (isOneInteger(parts)) {
      const [[low, high], isWide] = [wordsOf(parts[0]), layoutOf(keys[0].type).layout === "wide"];
      const bucket = js`${bucketOfInteger}(${low}, ${high}, ${isWide ? js`true` : js`false`}, ${buckets})`;
      out.line(js`if (!${parts[0].isNull ?? js`false`}) { result[n++] = ${bucket}; continue; }`);
    }
    writeKey(out, js`key`, parts);
    out.line(js`result[n++] = key.bucket(${buckets});`);
  };
  const [loop, key] = [keyLoop(input, keys, partition, use, required), new Key()];
  return (batch) => loop(batch, key);
}

/** Gives the rows whose key the table has not seen before. */
export function compileFirstSeen(
  input: Attribute[],
  keys: Typed[],
  partition: number,
): (batch: Batch, seen: KeyTable) => Int32Array {
  return keyLoop(input, keys, partition, (out, parts) =>
    numberKey(out, { table: js`key`, parts, action: "intern", whenNew: () => out.line(js`result[n++] = i;`) }),
  );
}

/**
 * Gives the number that each row's key has in the table. It is -1 when a `required` part is null,
 * and when `find` meets a key that `intern` never did.
 */
export function compileKeyNumbers(
  input: Attribute[],
  keys: Typed[],
  action: "intern" | "find",
  required?: boolean[],
): (batch: Batch, table: KeyTable) => Int32Array {
  const use = (out: Emitter, parts: KeyPart[]): void =>
    out.line(js`result[n++] = ${numberKey(out, { table: js`key`, parts, action })};`);
  return keyLoop(input, keys, 0, use, required);
}
