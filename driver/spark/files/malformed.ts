// Counts and reports the records that Spark could not read whole, which it passes over in silence.
import { fail } from "../../../engine/errors.js";
import { excerpt } from "../../../engine/formats/csv/csv-layout.js";
import { counted } from "../../../engine/formats/text/notes.js";
import type { Message } from "../../../proto/spark/messages.js";
import { attribute, call, int, named } from "../build.js";
import type { SparkServer } from "../server.js";

export interface MalformedTotals {
  malformed: number;
  example: string | null;
}

export const malformedTotals = (corrupt: string): Message[] => [
  named(call("count", attribute(corrupt)), "malformed"),
  named(call("min", call("left", attribute(corrupt), int(100))), "example"),
];

/** `mode` is in lower case. */
export function reportMalformed(
  { malformed, example }: MalformedTotals,
  mode: string,
  place: string,
  server: SparkServer,
): void {
  if (malformed === 0) return;
  const found = `${place} has ${counted(malformed, "malformed row")}, such as ${excerpt(example ?? "")}`;
  if (mode === "failfast") fail(`${found}. Correct the file, or read it in the mode PERMISSIVE.`);
  const fate =
    mode === "dropmalformed" ? "They are dropped" : "What does not fit is null, and extra fields are left out";
  server.notices.warn(`${found}. ${fate}. The option columnNameOfCorruptRecord shows them.`);
}
