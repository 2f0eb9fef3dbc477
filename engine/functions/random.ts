// Functions of a row's place rather than its values: seeded random numbers and ids. A retry repeats them.
import { type Code, js } from "../codegen/code.js";
import type { Typed } from "../plan/typed.js";
import * as T from "../types/data-type.js";
import { addExact, type Exact, multiplyExact } from "../values/exact.js";
import { XorShiftRandom } from "../values/random.js";
import type { Value } from "../values/value.js";
import { asText, invoke } from "./calling.js";
import {
  asGiven,
  constantOf,
  inCapitals,
  Operand,
  scalar,
  type ScalarFunction,
  type Site,
  type Typing,
} from "./define.js";
import { wrappedLong } from "./numbers.js";

const isSeed = (arg: Typed): boolean => arg.kind === "literal" && (T.isIntegral(arg.type) || arg.value === null);
const seeded = (returns: T.DataType): Typing =>
  asGiven("a constant whole number as the seed", [1, 1], (_, [seed]) => isSeed(seed) && returns);

function generatorOf({ call, partition }: Site): XorShiftRandom {
  return new XorShiftRandom(wrappedLong(addExact((constantOf(call.args.at(-1)) ?? 0) as Exact, partition)));
}

/** `next` is an expression for the value of the next row, which is never null. */
function perRow(name: string, doc: string, typing: Typing, next: (site: Site) => Code): ScalarFunction {
  return scalar({
    name,
    doc,
    ...typing,
    stateful: true,
    nullable: () => false,
    control: (out, site) => {
      const value = out.fresh();
      out.line(js`const ${value} = ${next(site)};`);
      return new Operand(value, undefined, site.call.type);
    },
  });
}

function randomUuid(random: XorShiftRandom): string {
  return "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx".replace(/[xy]/g, (place) =>
    Math.floor(place === "x" ? random.nextDouble() * 16 : 8 + random.nextDouble() * 4).toString(16),
  );
}

function shuffle(items: Value[], random: XorShiftRandom): Value[] {
  const shuffled = [...items];
  for (let i = shuffled.length - 1; i > 0; i--) {
    const other = Math.floor(random.nextDouble() * (i + 1));
    [shuffled[i], shuffled[other]] = [shuffled[other], shuffled[i]];
  }
  return shuffled;
}

export const randomFunctions = [
  {
    ...perRow(
      "rand",
      "A random number in [0, 1). A seed gives the same numbers for the same partitions.",
      seeded(T.DOUBLE),
      (site) => js`${generatorOf(site)}.nextDouble()`,
    ),
    aliases: ["random"],
  },
  perRow(
    "randn",
    "A random number from the standard normal distribution.",
    seeded(T.DOUBLE),
    (site) => js`${generatorOf(site)}.nextGaussian()`,
  ),
  perRow("uuid", "A random version 4 UUID. It is not fit for secrets.", seeded(T.STRING), (site) =>
    asText(invoke(randomUuid, generatorOf(site)), site),
  ),
  scalar({
    name: "shuffle",
    doc: "The array in random order.",
    display: ([items]) => `shuffle(${items})`,
    ...asGiven(
      "an array and a constant seed",
      [2, 2],
      ([type], [, seed]) => type.kind === "array" && isSeed(seed) && type,
    ),
    stateful: true,
    emit: ([items], site) => invoke(shuffle, items, generatorOf(site)),
  }),
  perRow(
    "monotonically_increasing_id",
    "A unique id: the partition's number times 2^33, plus the row's place in it.",
    { args: [], returns: T.LONG },
    ({ partition }) => invoke(addExact, multiplyExact(partition, 2 ** 33), js`${{ rows: 0 }}.rows++`),
  ),
  {
    ...perRow(
      "spark_partition_id",
      "The number of the row's partition.",
      { args: [], returns: T.INT },
      ({ partition }) => js`${partition}`,
    ),
    display: inCapitals("spark_partition_id"),
  },
];
