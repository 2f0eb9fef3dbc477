import fc from "fast-check";
import { expect, test } from "vitest";
import { plainDay, plainWhole } from "../../../engine/functions/plain-casts.ts";
import { parseDate } from "../../../engine/values/calendar.ts";
import { parseDouble, parseInteger, trimmed } from "../../../engine/values/number-text.ts";
import { Text } from "../../../engine/values/text.ts";

/** Amid digits, which a cast must not read. */
const amid = (string) => new Text().point(Buffer.from(`11${string}11`), 2, 2 + Buffer.byteLength(string));

test.each([
  ["a day", plainDay, [parseDate], /^[0-2/]\d{3}[-.][01]\d-[0-3:]\d([ T1é][ :0Z\n]{0,3})?$/],
  ["a whole number", plainWhole, [parseDouble, parseInteger], /^[-+ 0]?\d{0,11}[./:é ]?$/],
])("%s that is read from its bytes has the value that the full rule gives", (_, quick, rules, spelling) => {
  const texts = fc.sample(fc.stringMatching(spelling), 1500).map(amid);
  const read = texts.filter((text) => quick(text) !== undefined);
  expect(read.length).toBeGreaterThan(30);
  for (const rule of rules) expect(read.map(quick)).toEqual(read.map((text) => rule(trimmed(text))));
});
