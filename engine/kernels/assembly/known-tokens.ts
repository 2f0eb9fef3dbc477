// The features of single tokens, through a table of the tokens met so far. Text repeats its words, so one look-up
// mostly takes the place of the stop words, the hash and the weight. A token that is not there takes over its slot.
//
// A slot has 32 bytes: the token padded with 0xff, its weight, and its feature or -1. Neither 0xff nor 0xfe, which
// fills an empty slot, occurs in UTF-8. So the first 16 bytes of a longer token, which is never kept, match no slot.
import { ends, featureOfToken, features, splitText, starts } from "./text-terms";

const SLOT_BITS: u64 = 16;
const WEIGHT = 16;
const FEATURE = 24;
/** Sixteen clear bytes, then sixteen set ones: a load from 16 - n pads a token of n bytes. */
const PADDING = memory.data<i64>([0, 0, -1, -1]);
const UNKEPT_SLOT = memory.data(32, 16);

export let knownTokens: usize = 0;
let weights: usize = 0;

/** `slots` is 0, or 2^16 slots filled with 0xfe. `weightTable` is 0, or has a double for each feature. */
export function configureKnownTokens(slots: usize, weightTable: usize): void {
  knownTokens = slots;
  weights = weightTable;
}

function keyOf(p: usize, length: usize): v128 {
  return v128.or(v128.load(p), v128.load(PADDING + 16 - min<usize>(length, 16)));
}

function learn(slot: usize, p: usize, length: usize): usize {
  const to = length < 16 ? slot : UNKEPT_SLOT;
  const feature = featureOfToken(p, length);
  v128.store(to, inline.always(keyOf(p, length)));
  store<f64>(to, feature < 0 || weights == 0 ? 0 : load<f64>(weights + (feature << 3)), WEIGHT);
  store<i32>(to, feature, FEATURE);
  return to;
}

/** The slot of the token whose start lies at `at`, valid until the next call. */
function slotOfToken(slots: usize, at: usize, toEnds: usize): usize {
  const p = load<u32>(at);
  const length = load<u32>(at + toEnds) - p;
  const key = inline.always(keyOf(p, length));
  const low = <u64>i64x2.extract_lane(key, 0) * 0x9e3779b97f4a7c15;
  const high = <u64>i64x2.extract_lane(key, 1) * 0xc2b2ae3d27d4eb4f;
  const slot = slots + ((<usize>((low + high) >> (64 - SLOT_BITS))) << 5);
  return v128.any_true(v128.xor(v128.load(slot), key)) ? learn(slot, p, length) : slot;
}

/** The summed weights of the tokens of the text that `span` points at. */
export function sumKnownTokens(span: usize): f64 {
  const last = starts + (splitText(span) << 2);
  const slots = knownTokens;
  const toEnds = ends - starts;
  let sum: f64 = 0;
  for (let at = starts; at < last; at += 4) sum += load<f64>(inline.always(slotOfToken(slots, at, toEnds)), WEIGHT);
  return sum;
}

/** The sign bits of sixteen words. */
function signsAt(p: usize): u64 {
  const low = i16x8.narrow_i32x4_s(v128.load(p), v128.load(p, 16));
  const high = i16x8.narrow_i32x4_s(v128.load(p, 32), v128.load(p, 48));
  return <u64>i8x16.bitmask(i8x16.narrow_i16x8_s(low, high));
}

/** Closes the gaps that negative words leave in [from, end), and gives the new end. */
function dropNegative(from: usize, end: usize): usize {
  let to = from;
  for (let first = from; first < end; first += 256) {
    const bytes = min<usize>(256, end - first);
    let negative: u64 = 0;
    for (let at: usize = 0; at < bytes; at += 64) negative |= inline.always(signsAt(first + at)) << (at >> 2);
    for (let kept = ~negative & ((<u64>-1) >> (64 - (bytes >> 2))); kept != 0; kept &= kept - 1, to += 4)
      store<i32>(to, load<i32>(first + ((<usize>ctz(kept)) << 2)));
  }
  return to;
}

/** As listFeatures. The gaps are closed afterwards, since look-ups overlap only while no address depends on them. */
export function listKnownTokens(span: usize): usize {
  const last = starts + (splitText(span) << 2);
  const slots = knownTokens;
  const toEnds = ends - starts;
  const toFeatures = features - starts;
  for (let at = starts; at < last; at += 4)
    store<i32>(at + toFeatures, load<i32>(inline.always(slotOfToken(slots, at, toEnds)), FEATURE));
  return dropNegative(features, last + toFeatures);
}
