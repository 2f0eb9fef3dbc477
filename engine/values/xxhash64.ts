// XXH64. Hashes and seeds are unsigned.

const P1 = 0x9e3779b185ebca87n;
const P2 = 0xc2b2ae3d27d4eb4fn;
const P3 = 0x165667b19e3779f9n;
const P4 = 0x85ebca77c2b2ae63n;
const P5 = 0x27d4eb2f165667c5n;

const low = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotate = (value: bigint, by: bigint): bigint => low(value << by) | (value >> (64n - by));
const round = (lane: bigint, input: bigint): bigint => low(rotate(low(lane + input * P2), 31n) * P1);

export function xxhash64(bytes: Uint8Array, start: number, end: number, seed: bigint): bigint {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  let [at, hash] = [start, seed + P5];
  if (end - start >= 32) {
    const lanes = [seed + P1 + P2, seed + P2, seed, seed - P1];
    for (; at + 32 <= end; at += 32)
      for (let i = 0; i < 4; i++) lanes[i] = round(lanes[i], view.getBigUint64(at + 8 * i, true));
    hash = low(rotate(lanes[0], 1n) + rotate(lanes[1], 7n) + rotate(lanes[2], 12n) + rotate(lanes[3], 18n));
    for (const lane of lanes) hash = low((hash ^ round(0n, lane)) * P1 + P4);
  }
  hash = low(hash + BigInt(end - start));
  for (; at + 8 <= end; at += 8) hash = low(rotate(hash ^ round(0n, view.getBigUint64(at, true)), 27n) * P1 + P4);
  for (; at + 4 <= end; at += 4) hash = low(rotate(hash ^ low(BigInt(view.getUint32(at, true)) * P1), 23n) * P2 + P3);
  for (; at < end; at++) hash = low(rotate(hash ^ low(BigInt(bytes[at]) * P5), 11n) * P1);
  hash = low((hash ^ (hash >> 33n)) * P2);
  hash = low((hash ^ (hash >> 29n)) * P3);
  return hash ^ (hash >> 32n);
}
