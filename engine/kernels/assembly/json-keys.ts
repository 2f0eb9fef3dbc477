// Numbers the keys of JSON objects, so that work on a key is done once, and not once for each record.
//
// Records of one file mostly have the same keys in the same order. Each key remembers the one that followed it,
// and the parser compares the text with that before it searches for a closing quote.
import { sameBytes } from "./bytes";
import { hashWord } from "./hash";

/** The first word of a key's tape entry is this plus its number, which is 0 if it is too long or came too late. */
export const KEY: u32 = 7;
const MAX_KEYS: u32 = 1024;
const INTEGER: u32 = 2;
const ARRAY: u32 = 5;
/** A longer integer may not fit a double. */
const PLAIN_DIGITS: u32 = 15;
const MAX_FOLLOWER_TEXT: usize = 32;
const UNKNOWN_PLACE = -2;

// A key takes 64 bytes: its text with the closing quote, and then these.
const MAX_TEXT: usize = 56;
const LENGTH = 56;
/** One bit for each kind of value that it has had in a record's own object. */
const KINDS = 57;
const FOLLOWER = 58;
/** One bit for each byte of the text. */
const MASK = 60;
const keys = memory.data(MAX_KEYS * 64, 64);

const SLOTS = 4096;
const slots = memory.data(SLOTS * 2, 16);
let known: u32 = 0;

export function forgetKeys(): void {
  memory.fill(slots, 0, SLOTS * 2);
  store<u64>(keys, 0, LENGTH);
  known = 0;
}

/** The key that followed `previous` last time, or 0. */
export function followerOf(previous: u32): u32 {
  return load<u16>(keys + (previous << 6), FOLLOWER);
}

/** Whether the text at `p` is this follower again. */
export function isKeyAt(key: u32, p: usize): bool {
  const text = keys + (key << 6);
  const low = i8x16.bitmask(i8x16.eq(v128.load(text), v128.load(p)));
  const high = i8x16.bitmask(i8x16.eq(v128.load(text, 16), v128.load(p, 16)));
  return (~(low | (high << 16)) & load<i32>(text, MASK)) == 0;
}

/** With its closing quote. */
export function keyLength(key: u32): usize {
  return load<u8>(keys + (key << 6), LENGTH);
}

/** The number of the key at `p`, which has followed `previous`. `length` counts its closing quote. */
export function numberKey(previous: u32, p: usize, length: usize, isEscaped: bool): u32 {
  if (length > MAX_TEXT) return 0;
  let slot = <usize>((hashWord(p, length) * 0x9e3779b97f4a7c15) >> 52);
  let key: u32;
  for (; (key = load<u16>(slots + (slot << 1))) != 0; slot = (slot + 1) & (SLOTS - 1))
    if (keyLength(key) == length && sameBytes(keys + (key << 6), p, length)) break;
  if (key == 0 && known < MAX_KEYS - 1) {
    store<u16>(slots + (slot << 1), (key = ++known));
    memory.copy(keys + (key << 6), p, length);
    store<u64>(keys + (key << 6), (<u64>length) | ((((<u64>1) << length) - 1) << 32), LENGTH);
  }
  store<u16>(keys + (previous << 6), isEscaped || length > MAX_FOLLOWER_TEXT ? 0 : key, FOLLOWER);
  return key;
}

/**
 * Lists the rows that may change an inferred schema, and gives their number. The others are objects of scalars,
 * each of a kind that its key has had in a row listed before.
 */
export function findNovelRecords(records: usize, count: i32, rows: usize): i32 {
  let listed = 0;
  for (let row = 0; row < count; row++, records += 12) {
    const object = <usize>load<u32>(records, 8);
    let isNovel = object == 0;
    const end: usize = isNovel ? 0 : <usize>load<u32>(object, 12);
    for (let member = object + 16; member < end; member += 32) {
      const key = load<u32>(member) - KEY;
      const kind = load<u32>(member, 16);
      const kinds = <u32>load<u8>(keys + (key << 6), KINDS);
      if (kind >= ARRAY || key == 0) {
        isNovel = true;
        break;
      }
      if (kind == INTEGER && load<u32>(member, 24) - load<u32>(member, 20) > PLAIN_DIGITS) isNovel = true;
      else if (((kinds >> kind) & 1) == 0) {
        store<u8>(keys + (key << 6), kinds | (1 << kind), KINDS);
        isNovel = true;
      }
    }
    if (isNovel) store<i32>(rows + (listed++ << 2), row);
  }
  return listed;
}

/**
 * Writes the tape entry of each record's value for each column, as the index of its first word; `entries` has
 * `count` words a column. `places` gives the column of each key's number: -1 for none, and -2 if that is not
 * known. Rows with such a key and rows without an object are listed for the caller, and it gives their number.
 */
export function locateMembers(records: usize, count: i32, places: usize, entries: usize, rows: usize): i32 {
  let listed = 0;
  for (let row = 0; row < count; row++, records += 12) {
    const object = <usize>load<u32>(records, 8);
    let isLeft = object == 0;
    const end: usize = isLeft ? 0 : <usize>load<u32>(object, 12);
    for (let member = object + 16; member < end; member = load<u32>(member, 28)) {
      const place = load<i32>(places + ((load<u32>(member) - KEY) << 2));
      if (place >= 0) store<u32>(entries + ((place * count + row) << 2), (<u32>(member + 16)) >> 2);
      else if (place == UNKNOWN_PLACE) isLeft = true;
    }
    if (isLeft) store<i32>(rows + (listed++ << 2), row);
  }
  return listed;
}
