// Timestamps to and from text, counts since 1970, their fields, and other time zones.
import { type Code, js } from "../codegen/code.js";
import { fail } from "../errors.js";
import { literal } from "../plan/typed.js";
import type { Mode } from "../settings.js";
import * as T from "../types/data-type.js";
import * as C from "../values/calendar.js";
import { timestampParser, timestampPrinter } from "../values/date-pattern.js";
import { addExact, divideExact, type Exact, floorDivide, multiplyExact } from "../values/exact.js";
import { Text } from "../values/text.js";
import { sessionZone, UTC, type Zone, zoneNamed } from "../values/zone.js";
import { asText, invalid, invoke, prepared, tryForm } from "./calling.js";
import { caster } from "./cast.js";
import { type Operand, rewritten, scalar, type ScalarFunction, type Site, type Typing } from "./define.js";
import { fitLong } from "./numbers.js";

const DEFAULT_PATTERN = "yyyy-MM-dd HH:mm:ss";

function printed(micros: Code, pattern: Code, site: Site): Code {
  const { zone } = site.call.mode;
  return asText(js`${prepared(pattern, (text) => timestampPrinter(text, sessionZone(zone), zone))}(${micros})`, site);
}

function parser(pattern: string, { ansi, zone }: Mode): (text: Text) => Exact | null {
  const parse = timestampParser(pattern, sessionZone(zone));
  return (text) =>
    parse(text.toString()) ??
    invalid(
      ansi,
      `The text "${text.toString().slice(0, 100)}" cannot be parsed with the pattern ${pattern}. Correct one of them, or use try_to_timestamp to get null.`,
    );
}

/** Text is parsed with the pattern when there is one, and everything else is cast. */
function parsed([value, pattern]: Operand[], to: T.DataType, mode: Mode): Code {
  const convert = (from: T.DataType): unknown =>
    caster(from, to, mode, false) ??
    fail(`A value of type ${T.typeName(from)} is not a time. Cast it to a string first.`);
  if (!pattern || value.type.kind !== "string") return js`${convert(value.type)}(${value})`;
  return js`${convert(T.TIMESTAMP)}(${prepared(pattern, (text) => parser(text, mode))}(${value}))`;
}

function parsing(returns: T.DataType, takesSeconds = false): Typing {
  return {
    expects: "a string, date or timestamp, and an optional pattern",
    resolve: (args) => {
      if (args.length < 1 || args.length > 2) return undefined;
      const { type } = args[0];
      const kept = T.isTemporal(type) || (takesSeconds && args.length === 1 && T.isNumeric(type));
      return { args: [kept ? type : T.STRING, T.STRING], returns };
    },
  };
}

const toDate = scalar({
  name: "to_date",
  doc: "The date that the text spells, by a pattern or as a cast reads it.",
  ...parsing(T.DATE),
  throws: true,
  givesNull: true,
  emit: (args, { call }) => parsed(args, T.DATE, call.mode),
});

const toTimestamp = scalar({
  name: "to_timestamp",
  doc: "The timestamp that the text spells, by a pattern or as a cast reads it.",
  ...parsing(T.TIMESTAMP, true),
  throws: true,
  givesNull: true,
  emit: (args, { call }) => parsed(args, T.TIMESTAMP, call.mode),
});

const wholeSeconds = (micros: Exact | null): Exact | null => (micros === null ? null : divideExact(micros, C.MICROS));

function sinceEpoch(unit: string, words: string, micros: number): ScalarFunction[] {
  return [
    scalar({
      name: `unix_${unit}`,
      doc: `The ${words} since 1970.`,
      args: [T.TIMESTAMP],
      returns: T.LONG,
      emit: ([time]) => invoke(floorDivide, time, micros),
    }),
    scalar({
      name: `timestamp_${unit}`,
      doc: `The timestamp that many ${words} after 1970.`,
      expects: unit === "seconds" ? "a number" : "an integer",
      resolve: (args) => {
        const type = args.length === 1 ? args[0].type : undefined;
        const hasFraction = type && T.isNumeric(type) && !T.isIntegral(type);
        return type && (!hasFraction || unit === "seconds")
          ? { args: [hasFraction ? type : T.LONG], returns: T.TIMESTAMP }
          : undefined;
      },
      throws: true,
      givesNull: true,
      emit: ([count], { call }) =>
        count.type.kind === "long"
          ? invoke(fitLong, invoke(multiplyExact, count, micros), true)
          : parsed([count], T.TIMESTAMP, { ...call.mode, ansi: false }),
    }),
  ];
}

const requireZone = (name: string): Zone =>
  zoneNamed(name) ?? fail(`The time zone "${name}" is unknown. Use a name such as Europe/Paris or +01:00.`);

function shifting(name: string, doc: string, shift: (micros: Exact, zone: Zone) => Exact): ScalarFunction {
  return scalar({
    name,
    doc,
    args: [T.TIMESTAMP, T.STRING],
    returns: T.TIMESTAMP,
    throws: true,
    emit: ([micros, zone]) => invoke(shift, micros, prepared(zone, requireZone)),
  });
}

function fromFields([year, month, day, hour, minute, micros]: number[], zone: Zone, ansi: boolean): Exact | null {
  const days = C.validDays(year, month, day);
  if (days === null || hour >>> 0 > 23 || minute >>> 0 > 59 || micros < 0 || micros > 60 * C.MICROS)
    return invalid(
      ansi,
      `There is no time ${year}-${month}-${day} ${hour}:${minute}:${micros / C.MICROS}. Correct the field that is out of range.`,
    );
  return fitLong(addExact(C.instantOf({ days, second: hour * 3600 + minute * 60, micro: 0 }, zone), micros), true);
}

const makeTimestamp = scalar({
  name: "make_timestamp",
  doc: "The timestamp of a year, month, day, hour, minute and second, in the given time zone or the session's.",
  args: [T.INT, T.INT, T.INT, T.INT, T.INT, T.decimal(16, 6), T.STRING],
  required: 6,
  returns: T.TIMESTAMP,
  throws: true,
  givesNull: true,
  emit: (args, { call: { mode } }) => {
    const zone = args[6] ? prepared(args[6], requireZone) : sessionZone(mode.zone);
    return invoke(
      fromFields,
      js`[${args[0]}, ${args[1]}, ${args[2]}, ${args[3]}, ${args[4]}, Number(${args[5]})]`,
      zone,
      mode.ansi,
    );
  },
});

export const timeConversionFunctions = [
  toDate,
  tryForm("try_to_date", toDate),
  toTimestamp,
  tryForm("try_to_timestamp", toTimestamp),
  scalar({
    name: "date_format",
    doc: "The timestamp as text, by a pattern such as `yyyy-MM-dd HH:mm`.",
    args: [T.TIMESTAMP, T.STRING],
    returns: T.STRING,
    throws: true,
    emit: ([micros, pattern], site) => printed(micros, pattern, site),
  }),
  scalar({
    name: "unix_timestamp",
    aliases: ["to_unix_timestamp"],
    doc: `The seconds since 1970 of a time, or of text in a pattern, \`${DEFAULT_PATTERN}\` by default.`,
    display: ([time, pattern = DEFAULT_PATTERN], called = "unix_timestamp") => `${called}(${time}, ${pattern})`,
    ...parsing(T.LONG),
    throws: true,
    givesNull: true,
    emit: ([time, pattern], { call: { mode } }) =>
      invoke(
        wholeSeconds,
        pattern || time.type.kind !== "string"
          ? parsed([time, pattern], T.TIMESTAMP, mode)
          : invoke(parser(DEFAULT_PATTERN, mode), time),
      ),
  }),
  scalar({
    name: "from_unixtime",
    doc: "Seconds since 1970 as text in a pattern.",
    args: [T.LONG, T.STRING],
    defaults: [DEFAULT_PATTERN],
    returns: T.STRING,
    throws: true,
    emit: ([seconds, pattern], site) => printed(invoke(multiplyExact, seconds, C.MICROS), pattern, site),
  }),
  ...sinceEpoch("seconds", "seconds", C.MICROS),
  ...sinceEpoch("millis", "milliseconds", 1000),
  ...sinceEpoch("micros", "microseconds", 1),
  makeTimestamp,
  tryForm("try_make_timestamp", makeTimestamp),
  shifting(
    "from_utc_timestamp",
    "The time in UTC that reads as the zone's clocks do at the timestamp.",
    (micros, zone) => C.instantOf(C.clockOf(micros, zone), UTC),
  ),
  shifting(
    "to_utc_timestamp",
    "The time at which the zone's clocks read as the timestamp does in UTC.",
    (micros, zone) => C.instantOf(C.clockOf(micros, UTC), zone),
  ),
  rewritten({
    name: "current_timezone",
    doc: "The session's time zone.",
    args: [],
    returns: T.STRING,
    rewrite: (_, __, { zone }) => literal(Text.of(zone), T.STRING),
  }),
];
