// Functions of timestamps: their parts, arithmetic and truncation, in the session's time zone.
import { js } from "../codegen/code.js";
import { fail } from "../errors.js";
import { literal, type Typed } from "../plan/typed.js";
import * as T from "../types/data-type.js";
import * as C from "../values/calendar.js";
import { addExact, divideExact, type Exact, floorDivide, multiplyExact, subtractExact } from "../values/exact.js";
import { Text } from "../values/text.js";
import { sessionZone, type Zone } from "../values/zone.js";
import { inZone, invoke, prepared } from "./calling.js";
import { castTo } from "./cast.js";
import { dateTruncation } from "./dates.js";
import { asGiven, constantOf, rewritten, scalar, type ScalarFunction } from "./define.js";
import { fitLong } from "./numbers.js";

function clockPart(name: string, doc: string, seconds: number, limit: number): ScalarFunction {
  const part = (micros: Exact, zone: Zone): number => Math.floor(C.clockOf(micros, zone).second / seconds) % limit;
  return scalar({ name, doc, args: [T.TIMESTAMP], returns: T.INT, emit: inZone(part) });
}

/** Months and days move the wall clock, and microseconds the instant. */
function addInterval(start: Exact, months: number, days: number, micros: Exact, zone: Zone): Exact {
  const clock = C.clockOf(start, zone);
  clock.days = C.addMonths(clock.days, months) + days;
  return fitLong(addExact(C.instantOf(clock, zone, start), micros), true);
}

const UNIT_MICROS = new Map(
  Object.entries({ microsecond: 1, millisecond: 1e3, second: 1e6, minute: 6e7, hour: 36e8, day: 864e8, week: 6048e8 }),
);
const UNIT_MONTHS = new Map(Object.entries({ month: 1, quarter: 3, year: 12 }));

function unitOf(name: string): { months: number; micros: number } {
  const unit = name.toLowerCase().replace("dayofyear", "day");
  const [months = 0, micros = 0] = [UNIT_MONTHS.get(unit), UNIT_MICROS.get(unit)];
  return months || micros
    ? { months, micros }
    : fail(`"${name}" is not a unit of time. Use one such as DAY, MONTH or HOUR.`);
}

type Unit = ReturnType<typeof unitOf>;

function addUnits({ months, micros }: Unit, count: Exact, start: Exact, zone: Zone): Exact {
  const total = multiplyExact(count, micros);
  const days = divideExact(total, 864e8);
  return addInterval(
    start,
    Number(count) * months,
    Number(days),
    subtractExact(total, multiplyExact(days, 864e8)),
    zone,
  );
}

const wallMicros = (micros: Exact, zone: Zone): Exact =>
  addExact(micros, zone.offsetAt(C.secondsOf(micros)) * C.MICROS);

function monthsApart(start: C.CivilDate, end: C.CivilDate): number {
  return (end.year - start.year) * 12 + end.month - start.month;
}

function unitsBetween({ months, micros }: Unit, start: Exact, end: Exact, zone: Zone): Exact {
  if (micros) return divideExact(subtractExact(wallMicros(end, zone), wallMicros(start, zone)), micros);
  const [from, to] = [C.clockOf(start, zone), C.clockOf(end, zone)];
  const [first, last] = [C.civilOf(from.days), C.civilOf(to.days)];
  const apart = monthsApart(first, last);
  const rest = last.day - first.day || to.second - from.second || to.micro - from.micro;
  return divideExact(apart * rest < 0 ? apart - Math.sign(apart) : apart, months);
}

function monthsBetween(end: Exact, start: Exact, rounded: boolean, zone: Zone): number {
  const [from, to] = [C.clockOf(start, zone), C.clockOf(end, zone)];
  const [first, last] = [C.civilOf(from.days), C.civilOf(to.days)];
  const whole = monthsApart(first, last);
  if (first.day === last.day || [from, to].every(({ days }) => C.lastDayOfMonth(days) === days)) return whole;
  const intoDay = (micros: Exact, days: number): number => C.secondsOf(subtractExact(micros, C.startOfDay(days, zone)));
  const seconds = (last.day - first.day) * C.SECONDS_A_DAY + intoDay(end, to.days) - intoDay(start, from.days);
  const months = whole + seconds / (31 * C.SECONDS_A_DAY);
  return rounded ? Math.round(months * 1e8) / 1e8 + 0 : months;
}

function truncation(unit: string, zone: Zone): ((micros: Exact) => Exact) | undefined {
  const toDay = /^(day|dd)$/i.test(unit) ? (days: number) => days : dateTruncation(unit);
  if (toDay) return (micros) => C.startOfDay(toDay(C.dateOf(micros, zone)), zone);
  const step = UNIT_MICROS.get(unit.toLowerCase());
  if (!step) return undefined;
  return (micros) => {
    const wall = wallMicros(micros, zone);
    return subtractExact(micros, subtractExact(wall, multiplyExact(floorDivide(wall, step), step)));
  };
}

const FIELDS: [spellings: RegExp, name: string][] = [
  [/^(y|years?|yrs?)$/, "year"],
  [/^(quarter|qtr)$/, "quarter"],
  [/^(months?|mons?)$/, "month"],
  [/^(w|weeks?)$/, "weekofyear"],
  [/^(d|days?)$/, "dayofmonth"],
  [/^(dayofweek|dow)$/, "dayofweek"],
  [/^doy$/, "dayofyear"],
  [/^(h|hours?|hrs?)$/, "hour"],
  [/^(m|minutes?|mins?)$/, "minute"],
];

const int = (value: number): Typed => literal(value, T.INT);

export const timestampFunctions = [
  clockPart("hour", "The hour, 0 to 23.", 3600, 24),
  clockPart("minute", "The minute, 0 to 59.", 60, 60),
  clockPart("second", "The second, 0 to 59.", 1, 60),
  rewritten({
    name: "extract",
    aliases: ["date_part", "datepart"],
    doc: "A field: `YEAR`, `YEAROFWEEK`, `QUARTER`, `MONTH`, `WEEK`, `DAY`, `DOW`, `DOW_ISO`, `DOY`, `HOUR`, `MINUTE`, or `SECOND` with its fraction.",
    display: ([field, source], called = "extract") =>
      `${called}(${field}${called === "extract" ? " FROM" : ","} ${source})`,
    ...asGiven(
      "the constant name of a field, and a date or timestamp",
      [2, 2],
      (_, [field]) => constantOf(field) instanceof Text && T.INT,
    ),
    rewrite: ([given, source], call, mode) => {
      const field = String(constantOf(given)).toLowerCase();
      const simple = FIELDS.find(([spellings]) => spellings.test(field));
      if (simple) return call(simple[1], source);
      if (/^(dayofweek|dow)_iso$/.test(field)) return call("+", call("weekday", source), int(1));
      if (field === "yearofweek")
        return call("year", call("date_add", source, call("-", int(3), call("weekday", source))));
      if (!/^(s|secs?|seconds?)$/.test(field))
        fail(`"${field}" is not a field of a date or timestamp. Use one such as YEAR, DOW or HOUR.`);
      return castTo(call("date_format", source, literal(Text.of("s.SSSSSS"), T.STRING)), T.decimal(8, 6), mode);
    },
  }),
  scalar({
    name: "add_interval",
    doc: "The date or timestamp some months, days and microseconds later. `x + INTERVAL ...` stands for this.",
    expects: "a date or timestamp, months, days and microseconds",
    resolve: (args) => {
      const kind = args[0]?.type.kind;
      const start = kind === "date" && constantOf(args[3]) === 0 ? T.DATE : T.TIMESTAMP;
      return args.length === 4
        ? { args: [start, T.INT, T.INT, T.LONG], returns: kind === "string" ? T.STRING : start }
        : undefined;
    },
    throws: true,
    emit: (args, site) => {
      const [start, months, days] = args;
      if (start.type.kind === "date") return js`(${C.addMonths}(${start}, ${months}) + ${days}) | 0`;
      const moved = inZone(addInterval)(args, site);
      if (site.call.type.kind !== "string") return moved;
      return js`${site.scratch()}.assign(${C.formatTimestamp}(${moved}, ${sessionZone(site.call.mode.zone)}))`;
    },
  }),
  scalar({
    name: "timestampadd",
    doc: "The timestamp some units later, for a unit from `MICROSECOND` to `YEAR`.",
    args: [T.STRING, T.LONG, T.TIMESTAMP],
    returns: T.TIMESTAMP,
    throws: true,
    emit: ([unit, ...rest], { call }) => invoke(addUnits, prepared(unit, unitOf), ...rest, sessionZone(call.mode.zone)),
  }),
  scalar({
    name: "timestampdiff",
    doc: "The whole units from the first timestamp to the second.",
    args: [T.STRING, T.TIMESTAMP, T.TIMESTAMP],
    returns: T.LONG,
    throws: true,
    emit: ([unit, ...rest], { call }) =>
      invoke(unitsBetween, prepared(unit, unitOf), ...rest, sessionZone(call.mode.zone)),
  }),
  scalar({
    name: "months_between",
    doc: "The months from the second time to the first, with a day as 1/31; rounded to 8 places unless the last argument is false.",
    args: [T.TIMESTAMP, T.TIMESTAMP, T.BOOLEAN],
    defaults: [true],
    returns: T.DOUBLE,
    emit: inZone(monthsBetween),
  }),
  scalar({
    name: "date_trunc",
    doc: "The start of the timestamp's unit, from `microsecond` to `year`; null for an unknown unit.",
    args: [T.STRING, T.TIMESTAMP],
    returns: T.TIMESTAMP,
    givesNull: true,
    emit: ([unit, micros], { call }) =>
      js`${prepared(unit, (name) => truncation(name, sessionZone(call.mode.zone)))}?.(${micros}) ?? null`,
  }),
];
