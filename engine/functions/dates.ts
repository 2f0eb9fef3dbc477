// Functions of dates: their parts, and arithmetic on days and months.
import { js } from "../codegen/code.js";
import { fail } from "../errors.js";
import { DATE, INT, STRING } from "../types/data-type.js";
import * as C from "../values/calendar.js";
import type { Text } from "../values/text.js";
import { calling, invalid, invoke, onStrings, prepared, withAnsi } from "./calling.js";
import { scalar, type ScalarFunction, type Typing } from "./define.js";

function part(name: string, doc: string, of: (days: number) => number, aliases?: string[]): ScalarFunction {
  return scalar({ name, aliases, doc, args: [DATE], returns: INT, emit: calling(of) });
}

/** An ISO week belongs to the year of its Thursday. */
const thursdayOf = (days: number): number => days - C.weekdayOf(days) + 3;

function startOfMonths(months: number): (days: number) => number {
  return (days) => {
    const { year, month } = C.civilOf(days);
    return C.daysOf(year, month - ((month - 1) % months), 1);
  };
}

/** Gives the first day of the year, quarter, month or week of a day. */
export function dateTruncation(unit: string): ((days: number) => number) | undefined {
  if (/^(year|yyyy|yy)$/i.test(unit)) return startOfMonths(12);
  if (/^quarter$/i.test(unit)) return startOfMonths(3);
  if (/^(month|mon|mm)$/i.test(unit)) return startOfMonths(1);
  return /^week$/i.test(unit) ? (days) => days - C.weekdayOf(days) : undefined;
}

function nextDay(days: number, name: Text, ansi: boolean): number | null {
  const given = name.toString().toLowerCase();
  const wanted = C.DAY_NAMES.findIndex((day) => [2, 3, 9].some((size) => day.slice(0, size).toLowerCase() === given));
  if (wanted < 0) return invalid(ansi, `"${String(name)}" is not a day of the week. Write it like Mon or Monday.`);
  return days + 7 - ((C.weekdayOf(days) - wanted + 7) % 7);
}

function addMonths(days: number, months: number): number {
  const result = C.addMonths(days, months);
  return result === (result | 0) ? result : fail("A date is out of range after add_months. Add fewer months.");
}

const DATE_AND_DAYS: Typing = {
  expects: "a date and an int",
  resolve: (args) =>
    args.length === 2 && ["byte", "short", "int", "string", "null"].includes(args[1].type.kind)
      ? { args: [DATE, INT], returns: DATE }
      : undefined,
};

export const dateFunctions = [
  part("year", "The year.", (days) => C.civilOf(days).year),
  part("quarter", "The quarter of the year, 1 to 4.", (days) => Math.ceil(C.civilOf(days).month / 3)),
  part("month", "The month, 1 to 12.", (days) => C.civilOf(days).month),
  part("dayofmonth", "The day of the month, 1 to 31.", (days) => C.civilOf(days).day, ["day"]),
  part("dayofyear", "The day of the year, 1 to 366.", C.dayOfYear),
  part("dayofweek", "The day of the week, from 1 for Sunday to 7.", (days) => C.weekdayOf(days + 1) + 1),
  part("weekday", "The day of the week, from 0 for Monday to 6.", C.weekdayOf),
  part("weekofyear", "The ISO week, 1 to 53.", (days) => Math.ceil(C.dayOfYear(thursdayOf(days)) / 7)),
  part("unix_date", "The days since 1970-01-01.", (days) => days),
  scalar({
    name: "date_from_unix_date",
    doc: "The date that many days after 1970-01-01.",
    args: [INT],
    returns: DATE,
    emit: ([days]) => days,
  }),
  scalar({
    name: "dayname",
    doc: "The day of the week in three letters.",
    args: [DATE],
    returns: STRING,
    emit: onStrings((days: number) => C.DAY_NAMES[C.weekdayOf(days)].slice(0, 3)),
  }),
  scalar({
    name: "monthname",
    doc: "The month in three letters.",
    args: [DATE],
    returns: STRING,
    emit: onStrings((days: number) => C.MONTH_NAMES[C.civilOf(days).month - 1].slice(0, 3)),
  }),
  scalar({
    name: "date_add",
    aliases: ["dateadd"],
    doc: "The date some days later.",
    ...DATE_AND_DAYS,
    emit: ([date, days]) => js`(${date} + ${days}) | 0`,
  }),
  scalar({
    name: "date_sub",
    doc: "The date some days earlier.",
    ...DATE_AND_DAYS,
    emit: ([date, days]) => js`(${date} - ${days}) | 0`,
  }),
  scalar({
    name: "datediff",
    aliases: ["date_diff"],
    doc: "The days from the second date to the first.",
    args: [DATE, DATE],
    returns: INT,
    emit: ([end, start]) => js`(${end} - ${start}) | 0`,
  }),
  scalar({
    name: "add_months",
    doc: "The date some months later. A day that the month lacks becomes its last.",
    args: [DATE, INT],
    returns: DATE,
    throws: true,
    emit: calling(addMonths),
  }),
  scalar({
    name: "last_day",
    doc: "The last day of the month.",
    args: [DATE],
    returns: DATE,
    emit: calling(C.lastDayOfMonth),
  }),
  scalar({
    name: "next_day",
    doc: "The first later date that is the named day of the week.",
    args: [DATE, STRING],
    returns: DATE,
    throws: true,
    givesNull: true,
    emit: withAnsi(nextDay),
  }),
  scalar({
    name: "trunc",
    doc: "The first day of the date's `year`, `quarter`, `month` or `week`; null for any other unit.",
    args: [DATE, STRING],
    returns: DATE,
    givesNull: true,
    emit: ([days, unit]) => js`${prepared(unit, dateTruncation)}?.(${days}) ?? null`,
  }),
  scalar({
    name: "make_date",
    doc: "The date of a year, month and day.",
    args: [INT, INT, INT],
    returns: DATE,
    throws: true,
    givesNull: true,
    emit: (args, { call }) => js`${invoke(C.validDays, ...args)} ?? ${invoke(noSuchDay, ...args, call.mode.ansi)}`,
  }),
];

function noSuchDay(year: number, month: number, day: number, ansi: boolean): null {
  return invalid(ansi, `The calendar has no date ${year}-${month}-${day}. Correct the year, month or day.`);
}
