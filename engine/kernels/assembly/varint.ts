// Unsigned integers of seven bits a byte, the lowest first, as Parquet and Snappy store them.

/** Where the next readVarint() reads. A call moves it by ten bytes at most. */
let cursor: usize = 0;

export function seekVarint(p: usize): void {
  cursor = p;
}

export function afterVarint(): usize {
  return cursor;
}

export function readVarint(): u64 {
  let value: u64 = 0;
  for (let shift: u64 = 0; shift < 64; shift += 7) {
    const byte = <u64>load<u8>(cursor++);
    value |= (byte & 127) << shift;
    if (byte < 128) break;
  }
  return value;
}

export function readZigzag(): i64 {
  const value = readVarint();
  return (<i64>(value >> 1)) ^ -(<i64>(value & 1));
}

/** Gives the end of what it wrote. */
export function putVarint(value: u64, to: usize): usize {
  for (; value > 127; value >>= 7) store<u8>(to++, value | 128);
  store<u8>(to, value);
  return to + 1;
}

export function putZigzag(value: i64, to: usize): usize {
  return putVarint(<u64>((value << 1) ^ (value >> 63)), to);
}
