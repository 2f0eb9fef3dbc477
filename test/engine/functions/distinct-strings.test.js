import fc from "fast-check";
import { expect, test } from "vitest";
import { columnOf } from "../../../engine/columns/builder.ts";
import { valuesOf } from "../../../engine/columns/read.ts";
import { take } from "../../../engine/columns/take.ts";
import { distinctStrings } from "../../../engine/functions/distinct-strings.ts";
import { arrayOf, STRING } from "../../../engine/types/data-type.ts";
import { Text } from "../../../engine/values/text.ts";

test("each array keeps the first of its equal strings and of its nulls, as a Set does", () => {
  const word = fc.option(fc.string({ unit: fc.constantFrom("a", "b", "é", "\0"), maxLength: 3 }));
  const strings = (list, convert) => list && list.map((item) => (item === null ? null : convert(item)));
  fc.assert(
    fc.property(
      fc.array(fc.option(fc.array(word, { maxLength: 70, size: "max" }))),
      fc.boolean(),
      (lists, isPicked) => {
        const flat = columnOf(
          arrayOf(STRING),
          lists.map((list) => strings(list, Text.of)),
        );
        const column = isPicked ? take(flat, Int32Array.from(lists.keys())) : flat;
        const found = Array.from(valuesOf(distinctStrings(column)), (list) => strings(list, String));
        expect(found).toEqual(lists.map((list) => list && [...new Set(list)]));
      },
    ),
  );
});
