import fc from "fast-check";
import { expect, test } from "vitest";
import { Text } from "../../../engine/values/text.ts";
import { anyTexts } from "../../support/texts.js";

test("strings of any length become the bytes that Buffer gives, and come back", () => {
  const reused = new Text();
  fc.assert(
    fc.property(anyTexts, fc.nat(60), (whole, length) => {
      const value = [...whole].slice(0, length).join("");
      for (const text of [Text.of(value), reused.assign(value)]) {
        expect(Buffer.from(text.view())).toEqual(Buffer.from(value));
        expect(String(text)).toBe(value);
      }
    }),
    { numRuns: 1000 },
  );
});
