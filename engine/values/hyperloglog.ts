// A HyperLogLog sketch: a byte for each of 2^precision registers, which holds the longest run of zeros seen there, plus 1.

/** By precision from 4, the estimate up to which HyperLogLog++ counts empty registers instead. */
const LINEAR_LIMITS = [10, 20, 40, 80, 220, 400, 900, 1800, 3100, 6500, 15500, 20000, 50000, 120000, 350000];

export const precisionFor = (relativeError: number): number =>
  Math.ceil((2 * Math.log(1.106 / relativeError)) / Math.LN2);

export function addHash(registers: Uint8Array, hash: bigint): void {
  const precision = 31 - Math.clz32(registers.length);
  const [high, low] = [Number(hash >> 32n), Number(hash & 0xffffffffn)];
  const zeros = high << precision === 0 ? 32 - precision + Math.clz32(low) : Math.clz32(high << precision);
  const index = high >>> (32 - precision);
  registers[index] = Math.max(registers[index], zeros + 1);
}

/** What the empty registers weigh in Ertl's estimator, for their share `empty`. */
function sigma(empty: number): number {
  let sum = empty;
  for (let power = empty * empty, weight = 1; power > 1e-30; power *= power, weight *= 2) sum += power * weight;
  return sum;
}

/** Small and large counts are estimated as in Spark. Between them, Ertl's estimator stands in for tables of bias. */
export function estimate(registers: Uint8Array): number {
  const size = registers.length;
  let [empty, sum] = [0, 0];
  for (const register of registers) {
    if (register === 0) empty++;
    else sum += 2 ** -register;
  }
  const linear = size * Math.log(size / empty);
  if (linear <= LINEAR_LIMITS[Math.log2(size) - 4]) return Math.round(linear);
  const scale =
    (size > 64 ? 0.7213 / (1 + 1.079 / size) : size === 64 ? 0.709 : size === 32 ? 0.697 : 0.673) * size * size;
  const raw = scale / (sum + empty);
  return Math.round(raw >= 5 * size ? raw : scale / (sum + size * sigma(empty / size)));
}
