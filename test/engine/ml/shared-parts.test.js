import fc from "fast-check";
import { expect, test } from "vitest";
import { derived, numbersIn, wordsIn } from "../../../engine/ml/learned.ts";
import { PartReceiver, PartSender } from "../../../engine/ml/shared-parts.ts";

const BYTES = 40_000;
const numbers = (seed) => new Float64Array(BYTES / 8).map((_, i) => seed + i);
const weightsOf = (seed) => numbersIn({ weights: numbers(seed) }, "weights");

test("whatever the budget and the order, each message arrives as it was sent", () => {
  const parts = [
    ...[1, 2, 3].map(weightsOf),
    wordsIn({ words: Array.from({ length: 1100 }, (_, i) => `wört${i}`) }, "words"),
    derived({}, "margins", () => ({ coefficients: numbers(4) })),
    ...[numbers(5), null, NaN, "text", new Map([[1, 2]])],
  ];
  const messages = fc.array(fc.array(fc.constantFrom(...parts), { maxLength: 3 }), { maxLength: 6 });
  const text = (value) => JSON.stringify(value, (_, part) => (part?.length ? `${part[0]} ${part.length}` : part));
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 4 }), messages, (room, lists) => {
      const [sender, receiver] = [new PartSender(room * BYTES), new PartReceiver()];
      for (const list of lists) {
        const message = { root: { list, named: { ...list } } };
        const { root } = receiver.decode(sender.encode(message));
        expect([...root.list, ...Object.values(root.named)].map(text)).toEqual([...list, ...list].map(text));
      }
    }),
    { numRuns: 40 },
  );
});

test("a model's array is sent once while there is room for it, and any other array every time", () => {
  const [sender, receiver] = [new PartSender(2 * BYTES), new PartReceiver()];
  const [a, b, c, changing] = [weightsOf(1), weightsOf(2), weightsOf(3), numbers(4)];
  const isSent = (part) => {
    const bytes = sender.encode({ part });
    expect(Buffer.from(new Float64Array(receiver.decode(bytes).part).buffer).equals(Buffer.from(part.buffer))).toBe(
      true,
    );
    return bytes.length > BYTES;
  };
  expect([a, b, a, c, a, b].map(isSent)).toEqual([true, true, false, true, false, true]);
  expect([changing, changing].map(isSent)).toEqual([true, true]);
});
