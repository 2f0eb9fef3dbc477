// Checksums and seeded random numbers.
import { crc32 } from "node:zlib";
import { js } from "../codegen/code.js";
import { BINARY, DOUBLE, isIntegral, LONG } from "../types/data-type.js";
import { addExact, type Exact } from "../values/exact.js";
import { XorShiftRandom } from "../values/random.js";
import { wrappedLong } from "./numbers.js";
import { Operand, scalar } from "./define.js";

export const hashFunctions = [
  scalar({
    name: "crc32",
    doc: "The CRC-32 checksum of the bytes.",
    args: [BINARY],
    returns: LONG,
    emit: ([bytes]) => js`${crc32}(${bytes}.view())`,
  }),
  scalar({
    name: "rand",
    aliases: ["random"],
    doc: "A random number in [0, 1). A seed gives the same numbers for the same partitions.",
    expects: "a constant whole number as the seed",
    resolve: ([seed, ...rest]) =>
      rest.length === 0 && seed?.kind === "literal" && isIntegral(seed.type)
        ? { args: [seed.type], returns: DOUBLE }
        : undefined,
    stateful: true,
    nullable: () => false,
    control: (
      out,
      {
        call: {
          args: [seed],
        },
        partition,
      },
    ) => {
      const start = seed.kind === "literal" ? (seed.value as Exact) : 0;
      const value = out.fresh();
      out.line(js`const ${value} = ${new XorShiftRandom(wrappedLong(addExact(start, partition)))}.nextDouble();`);
      return new Operand(value, undefined, DOUBLE);
    },
  }),
];
