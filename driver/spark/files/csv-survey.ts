// One pass of Spark over CSV that has been read as text: it finds each column's type by our rules, and counts what is amiss.
// Spark's own inference would make 7 of 007, and count nothing.
import { typeOfKinds } from "../../../engine/formats/text/cells.js";
import { counted } from "../../../engine/formats/text/notes.js";
import { MISSING } from "../../../engine/formats/text/spelled-numbers.js";
import { Kind } from "../../../engine/formats/text/spelling.js";
import type { Options } from "../../../engine/plan/logical.js";
import * as T from "../../../engine/types/data-type.js";
import type { Message } from "../../../proto/spark/messages.js";
import { attribute, call, cast, int, named, string, totals } from "../build.js";
import type { SparkServer } from "../server.js";
import { malformedTotals, type MalformedTotals } from "./malformed.js";

/** The kind of a word such as N/A, which stands for no value. */
const PLACEHOLDER = 256;
const MAX_VALUE_LENGTH = 80;
const WHOLE = "^-?(0|[1-9]\\d*)$";
const FRACTION = "^(-?((0|[1-9]\\d*)(\\.\\d*)?|\\.\\d+)([eE][+-]?\\d+)?|NaN|-?Inf(inity)?)$";
const DAY = "^\\d{4}-\\d\\d-\\d\\d";
const TIME = "[T ]\\d\\d:\\d\\d(:\\d\\d(\\.\\d{1,9})?)?( ?(Z|UTC|GMT|[+-]\\d\\d(:?\\d\\d)?))?$";

const matches = (text: Message, pattern: string): Message => call("rlike", text, string(pattern));
const isPresent = (value: Message): Message => call("isnotnull", value);

/** Null where the text is no value of that type. */
function valueOf(text: Message, type: T.DataType, options: Options): Message {
  const pattern =
    type.kind === "date" ? options.dateformat : type.kind === "timestamp" ? options.timestampformat : undefined;
  if (pattern === undefined) return cast(text, type, true);
  const parsed = (format: string): Message => call("try_to_timestamp", text, string(format));
  const days = type.kind === "timestamp" && options.dateformat !== undefined ? [parsed(options.dateformat)] : [];
  return cast(call("coalesce", parsed(pattern), ...days), type);
}

function kindOf(cell: Message, options: Options): Message {
  const text = call("trim", cell);
  const is = (type: T.DataType): Message => isPresent(valueOf(text, type, options));
  const isPlain = (type: T.DataType, pattern: string, format?: string): Message =>
    format === undefined
      ? call("and", matches(text, pattern), is(type))
      : isPresent(call("try_to_timestamp", text, string(format)));
  const exact = call(
    "between",
    cast(text, T.LONG, true),
    { literal: { long: -(2 ** 53) } },
    { literal: { long: 2 ** 53 } },
  );
  const whole = call(
    "when",
    is(T.INT),
    int(Kind.Int),
    exact,
    int(Kind.Long),
    is(T.LONG),
    int(Kind.Huge),
    int(Kind.Text),
  );
  const branches: [Message, Message][] = [
    [call("isnull", cell), int(0)],
    [call(">", call("octet_length", cell), int(MAX_VALUE_LENGTH)), int(Kind.Text)],
    [isPlain(T.DATE, `${DAY}$`, options.dateformat), int(Kind.Date)],
    [isPlain(T.TIMESTAMP, DAY + TIME, options.timestampformat), int(Kind.Timestamp)],
    [matches(text, WHOLE), whole],
    [matches(text, FRACTION), int(Kind.Double)],
    [matches(text, "(?i)^(true|false)$"), int(Kind.Boolean)],
    [call("=", text, string("")), int(0)],
    [matches(text, `(?i)${MISSING.source}`), int(PLACEHOLDER)],
  ];
  return call("when", ...branches.flat(), int(Kind.Text));
}

export interface Survey extends MalformedTotals {
  /** Of each column that was asked about: its values in their type. */
  typed: Map<string, Message>;
}

/** `corrupt` is the column of `rows` that holds the text of malformed records. `place` names the files in warnings. */
export async function surveyCsv(
  rows: Message,
  { names, corrupt, options, place }: { names: string[]; corrupt: string; options: Options; place: string },
  server: SparkServer,
): Promise<Survey> {
  const kinds = names.map((name, i) => named(kindOf(attribute(name), options), `kind${i}`));
  const isGarbled = call(
    "contains",
    call("concat_ws", string(""), ...names.map((name) => attribute(name))),
    string("\uFFFD"),
  );
  const input = { project: { input: rows, expressions: [...kinds, attribute(corrupt), named(isGarbled, "garbled")] } };
  const measures = names.flatMap((_, i) => [
    named(call("bit_or", attribute(`kind${i}`)), `kinds${i}`),
    named(call("count_if", call("=", attribute(`kind${i}`), int(PLACEHOLDER))), `missing${i}`),
  ]);
  measures.push(named(call("count_if", attribute("garbled")), "garbled"));
  type Found = MalformedTotals & { garbled: number } & Record<`${"kinds" | "missing"}${number}`, number | null>;
  const [found] = await server.rows<Found>(totals(input, [...measures, ...malformedTotals(corrupt)]), "survey");
  if (found.garbled > 0) {
    server.notices.warn(
      `${place} has ${counted(found.garbled, "row")} with the sign \uFFFD, which Spark puts in the place of bytes that are not UTF-8. Check the encoding.`,
    );
  }
  const typed = new Map<string, Message>();
  for (const [i, name] of names.entries()) {
    const [type, missing] = [typeOfKinds((found[`kinds${i}`] ?? 0) & ~PLACEHOLDER), found[`missing${i}`] ?? 0];
    if (type.kind === "string") continue;
    const text = call("trim", attribute(name));
    // Spark's cast would take "nan" for a number.
    const isValue = call("or", call("=", text, string("NaN")), call("not", matches(text, `(?i)${MISSING.source}`)));
    const value = valueOf(text, type, options);
    typed.set(name, missing > 0 ? call("when", isValue, value) : value);
    if (missing > 0)
      server.notices.warn(
        `${place}: the column "${name}" has null in place of ${counted(missing, "value")} such as "N/A".`,
      );
  }
  return { malformed: found.malformed, example: found.example, typed };
}
