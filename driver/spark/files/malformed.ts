// Counts and reports the records that Spark could not read whole, which it passes over in silence.
import { fail } from "../../../engine/errors.js";
import { excerpt } from "../../../engine/formats/csv/csv-layout.js";
import { modeOption } from "../../../engine/formats/text/malformed.js";
import { counted } from "../../../engine/formats/text/notes.js";
import type { Options } from "../../../engine/plan/logical.js";
import { type Field, field, STRING } from "../../../engine/types/data-type.js";
import type { Message } from "../../../proto/spark/messages.js";
import { attribute, call, cast, int, named, totals } from "../build.js";
import { type Input, placeOf } from "./input.js";

/** The column for the text of malformed records, when the user has asked for none. */
export const HIDDEN_CORRUPT = "minispark_corrupt_record";

export interface MalformedTotals {
  malformed: number;
  example: string | null;
}

/** Spark is always asked for every record, so that they can be counted. */
export const keepingAll = (corrupt: string): Options => ({ mode: "PERMISSIVE", columnnameofcorruptrecord: corrupt });

export const withCorrupt = (fields: Field[], corrupt: string): Field[] =>
  fields.some(({ name }) => name === corrupt) ? fields : [...fields, field(corrupt, STRING)];

export const malformedTotals = (corrupt: string): Message[] => [
  named(call("count", attribute(corrupt)), "malformed"),
  named(call("min", call("left", attribute(corrupt), int(100))), "example"),
];

export function reportMalformed({ malformed, example }: MalformedTotals, input: Input): void {
  if (malformed === 0) return;
  const mode = modeOption(input.options);
  const found = `${placeOf(input)} has ${counted(malformed, "malformed row")}, such as ${excerpt(example ?? "")}`;
  if (mode === "failfast") fail(`${found}. Correct the file, or read it in the mode PERMISSIVE.`);
  const fate =
    mode === "dropmalformed" ? "They are dropped" : "What does not fit is null, and extra fields are left out";
  input.server.notices.warn(`${found}. ${fate}. The option columnNameOfCorruptRecord shows them.`);
}

/** Spark checks only the columns that are read, so all of `fields` are counted. */
export async function countMalformed(rows: Message, fields: Field[], corrupt: string, input: Input): Promise<void> {
  const counts = fields.map(({ name }, i) => named(call("count", attribute(name)), `c${i}`));
  const [found] = await input.server.rows<MalformedTotals>(
    totals(rows, [...counts, ...malformedTotals(corrupt)]),
    "survey",
  );
  reportMalformed(found, input);
}

/** Drops the rows that the mode says to, and the column `corrupt` unless the user asked for it. */
export function inMode(all: Message, fields: Field[], corrupt: string, input: Input): Message {
  // Spark refuses a query that reads no other column of a file, so this one is made to depend on the first.
  const first = attribute(fields.find(({ name }) => name !== corrupt)?.name ?? corrupt);
  const always = call(">=", call("coalesce", call("octet_length", cast(first, STRING)), int(0)), int(0));
  const column = { child: call("when", always, attribute(corrupt)), names: [corrupt] };
  let rows: Message = { withColumns: { input: all, columns: [column] } };
  if (modeOption(input.options) === "dropmalformed")
    rows = { filter: { input: rows, condition: call("isnull", attribute(corrupt)) } };
  return input.corrupt === undefined ? { drop: { input: rows, names: [corrupt] } } : rows;
}
