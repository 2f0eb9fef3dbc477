// JavaScript's operators on a Column are a habit from PySpark and Scala, and must not give a wrong query.
import { col, when } from "minispark";
import { expect, test } from "vitest";

const stars = col("stars");

test.each([() => stars * 2, () => stars + 1, () => -stars, () => stars >= 4, () => stars.geq(4) & stars.leq(5)])(
  "%s is refused, with the remedy",
  (use) => expect(use).toThrow(/do not work on a Column.*geq/),
);

test.each([() => when(stars === 4, 1), () => when(stars.geq(4), 1).when(stars === 3, 2)])(
  "%s is refused, since its condition is no Column",
  (use) => expect(use).toThrow(/when takes a Column.*equalTo/),
);
