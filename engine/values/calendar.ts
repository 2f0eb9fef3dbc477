// Dates (days since 1970) and timestamps (microseconds since 1970) in the proleptic Gregorian calendar.
import { addExact, type Exact, fitsLong, floorDivide, multiplyExact, remainderExact } from "./exact.js";
import { type Zone, zoneNamed } from "./zone.js";

export const SECONDS_A_DAY = 86_400;
export const MICROS = 1_000_000;
const DAYS_IN_400_YEARS = 146_097;
/** Days from 0000-03-01 to 1970-01-01. Counting from March puts the leap day last. */
const EPOCH = 719_468;

export interface CivilDate {
  year: number;
  month: number;
  day: number;
}

export function daysOf(year: number, month: number, day: number): number {
  const y = month <= 2 ? year - 1 : year;
  const leapDays = Math.floor(y / 4) - Math.floor(y / 100) + Math.floor(y / 400);
  return y * 365 + leapDays + Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1 - EPOCH;
}

export function civilOf(days: number): CivilDate {
  let year = Math.floor(((days + EPOCH + 2) * 400) / DAYS_IN_400_YEARS);
  if (daysOf(year, 3, 1) > days) year--;
  const sinceMarch = days - daysOf(year, 3, 1);
  const months = Math.floor((5 * sinceMarch + 2) / 153);
  const day = sinceMarch - Math.floor((153 * months + 2) / 5) + 1;
  return months < 10 ? { year, month: months + 3, day } : { year: year + 1, month: months - 9, day };
}

/** Null for a day that the calendar does not have. */
export function validDays(year: number, month: number, day: number): number | null {
  if (month < 1 || month > 12 || day < 1 || day > 31) return null;
  const days = daysOf(year, month, day);
  return civilOf(days).day === day && days === (days | 0) ? days : null;
}

export const secondsOf = (micros: Exact): number => Number(floorDivide(micros, MICROS));

/** The wall clock of `zone`, as seconds since 1970. */
function localSeconds(micros: Exact, zone: Zone): number {
  const seconds = secondsOf(micros);
  return seconds + zone.offsetAt(seconds);
}

export const dateOf = (micros: Exact, zone: Zone): number => Math.floor(localSeconds(micros, zone) / SECONDS_A_DAY);
export const startOfDay = (days: number, zone: Zone): Exact =>
  multiplyExact(zone.instantOf(days * SECONDS_A_DAY), MICROS);

/** A wall-clock time: its date, the second of that day, and the microsecond of that second. */
export interface Clock {
  days: number;
  second: number;
  micro: number;
}

export function clockOf(micros: Exact, zone: Zone): Clock {
  const local = localSeconds(micros, zone);
  const days = Math.floor(local / SECONDS_A_DAY);
  const micro = Number(remainderExact(micros, MICROS));
  return { days, second: local - days * SECONDS_A_DAY, micro: micro < 0 ? micro + MICROS : micro };
}

/** A repeated wall-clock time keeps the offset that the zone has at `near`, when that is one of its two. */
export function instantOf({ days, second, micro }: Clock, zone: Zone, near?: Exact): Exact {
  const local = days * SECONDS_A_DAY + second;
  const offset = near === undefined ? undefined : zone.offsetAt(secondsOf(near));
  const seconds =
    offset !== undefined && zone.offsetAt(local - offset) === offset ? local - offset : zone.instantOf(local);
  return addExact(multiplyExact(seconds, MICROS), micro);
}

/** 0 for Monday. */
export const weekdayOf = (days: number): number => (((days + 3) % 7) + 7) % 7;

export const dayOfYear = (days: number): number => days - daysOf(civilOf(days).year, 1, 1) + 1;

export function lastDayOfMonth(days: number): number {
  const { year, month } = civilOf(days);
  return (month === 12 ? daysOf(year + 1, 1, 1) : daysOf(year, month + 1, 1)) - 1;
}

/** A day that the new month lacks becomes its last. */
export function addMonths(days: number, months: number): number {
  const { year, month, day } = civilOf(days);
  const total = year * 12 + month - 1 + months;
  const first = daysOf(Math.floor(total / 12), total - Math.floor(total / 12) * 12 + 1, 1);
  return Math.min(first + day - 1, lastDayOfMonth(first));
}

export const MONTH_NAMES =
  "January February March April May June July August September October November December".split(" ");
export const DAY_NAMES = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");

export const pad = (value: number, width = 2): string => String(value).padStart(width, "0");

export function formatDate(days: number): string {
  const { year, month, day } = civilOf(days);
  return `${year < 0 ? "-" : year > 9999 ? "+" : ""}${pad(Math.abs(year), 4)}-${pad(month)}-${pad(day)}`;
}

function clockParts(micros: Exact, zone: Zone): [date: string, time: string, fraction: string] {
  const { days, second, micro } = clockOf(micros, zone);
  const time = `${pad(Math.floor(second / 3600))}:${pad(Math.floor(second / 60) % 60)}:${pad(second % 60)}`;
  return [formatDate(days), time, pad(micro, 6)];
}

/** As a cast to string prints it: `2024-01-02 03:04:05.6`. */
export function formatTimestamp(micros: Exact, zone: Zone): string {
  const [date, time, fraction] = clockParts(micros, zone);
  return `${date} ${time}${`.${fraction}`.replace(/\.?0*$/, "")}`;
}

/** As files hold it: `2024-01-02T03:04:05.600Z`, with microseconds when there are any. */
export function formatIsoTimestamp(micros: Exact, zone: Zone): string {
  const [date, time, fraction] = clockParts(micros, zone);
  const offset = zone.offsetAt(secondsOf(micros));
  const size = Math.abs(offset);
  const clock = `${pad(Math.floor(size / 3600))}:${pad(Math.floor(size / 60) % 60)}${size % 60 ? `:${pad(size % 60)}` : ""}`;
  return `${date}T${time}.${fraction.replace(/000$/, "")}${offset === 0 ? "Z" : (offset < 0 ? "-" : "+") + clock}`;
}

/** Reads the forms that Spark casts to a date: `2024`, `2024-1`, `2024-01-02`, and that followed by a time. */
export function parseDate(text: string): number | null {
  const match = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T].*)?)?)?$/s.exec(text);
  return match && validDays(Number(match[1]), Number(match[2] ?? 1), Number(match[3] ?? 1));
}

const TIMESTAMP_FORM =
  /^([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))? *([A-Za-z+-].*)?)?)?)?)?)?$/;

/** Reads the forms that Spark casts to a timestamp. `zone` applies when the text names none. */
export function parseTimestamp(text: string, zone: Zone): Exact | null {
  const match = TIMESTAMP_FORM.exec(text);
  if (!match) return null;
  const days = validDays(Number(match[1]), Number(match[2] ?? 1), Number(match[3] ?? 1));
  const [hour, minute, second] = [Number(match[4] ?? 0), Number(match[5] ?? 0), Number(match[6] ?? 0)];
  const named = match[8] === undefined ? zone : zoneNamed(match[8]);
  if (days === null || !named || hour > 23 || minute > 59 || second > 59) return null;
  const seconds = named.instantOf(days * SECONDS_A_DAY + hour * 3600 + minute * 60 + second);
  const micros = addExact(multiplyExact(seconds, MICROS), Number((match[7] ?? "").slice(0, 6).padEnd(6, "0")));
  return fitsLong(micros) ? micros : null;
}
