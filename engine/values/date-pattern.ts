// Spark's datetime patterns, such as "yyyy-MM-dd HH:mm:ss", for printing and for parsing. Names are in English.
import { fail } from "../errors.js";
import * as C from "./calendar.js";
import { type Exact, fitsLong } from "./exact.js";
import { sessionZone, type Zone, zoneNamed } from "./zone.js";

/** A run of one letter, a bracket of an optional part, or text that stands for itself. */
type Piece = { letter: string; count: number } | { bracket: string } | { text: string };

/** How many of each letter may stand together. */
const LONGEST: Record<string, number> = Object.fromEntries(
  Object.entries({ aF: 1, dhKkHmsV: 2, D: 3, GMLQqEzO: 4, XxZ: 5, y: 6, S: 9 }).flatMap(([letters, most]) =>
    [...letters].map((letter) => [letter, most]),
  ),
);

function refuse(pattern: string, what: string): never {
  return fail(
    `The datetime pattern "${pattern}" cannot have ${what}. Use letters such as yyyy-MM-dd HH:mm:ss, and put other text in single quotes.`,
  );
}

function piecesOf(pattern: string): Piece[] {
  return [...pattern.matchAll(/([A-Za-z])\1*|'((?:[^']|'')*)'|./gs)].map(([all, letter, quoted]): Piece => {
    if (letter) return all.length <= LONGEST[letter] ? { letter, count: all.length } : refuse(pattern, all);
    if (quoted !== undefined) return { text: quoted.replaceAll("''", "'") || "'" };
    if ("'{}#".includes(all)) refuse(pattern, `a lone ${all}`);
    return "[]".includes(all) ? { bracket: all } : { text: all };
  });
}

type Moment = C.Clock & C.CivilDate & { offset: number };

const hourOf = ({ second }: Moment): number => Math.floor(second / 3600);
const quarterOf = ({ month }: Moment): number => Math.ceil(month / 3);

const NUMBERS: Record<string, (moment: Moment) => number> = {
  M: ({ month }) => month,
  L: ({ month }) => month,
  d: ({ day }) => day,
  D: ({ days }) => C.dayOfYear(days),
  F: ({ day }) => Math.ceil(day / 7),
  Q: quarterOf,
  q: quarterOf,
  H: hourOf,
  k: (moment) => hourOf(moment) || 24,
  K: (moment) => hourOf(moment) % 12,
  h: (moment) => hourOf(moment) % 12 || 12,
  m: ({ second }) => Math.floor(second / 60) % 60,
  s: ({ second }) => second % 60,
};

function formatOffset(offset: number, letter: string, count: number): string {
  const [sign, size] = [offset < 0 ? "-" : "+", Math.abs(offset)];
  const [hours, minutes, seconds] = [Math.floor(size / 3600), Math.floor(size / 60) % 60, size % 60];
  if (letter === "Z") return formatOffset(offset, count < 4 ? "x" : count === 4 ? "O" : "X", count < 4 ? 2 : count);
  if (offset === 0 && letter !== "x") return letter === "O" ? "GMT" : "Z";
  const colon = letter === "O" || count === 3 || count === 5 ? ":" : "";
  const rest =
    (count > 1 || minutes ? colon + C.pad(minutes) : "") + (count > 3 && seconds ? colon + C.pad(seconds) : "");
  return letter === "O" ? `GMT${sign}${C.pad(hours, count === 4 ? 2 : 1)}${rest}` : sign + C.pad(hours) + rest;
}

/** Intl has Java's names for UTC and the zones of the United States, and only offsets for most others. */
function zoneNamer(count: number, pattern: string, timeZone: string): (moment: Moment) => string {
  const unnamed = (): never =>
    fail(`The letter z of "${pattern}" is not supported in the time zone ${timeZone}. Use VV or XXX.`);
  if (!/^(UTC$|America\/|US\/)/.test(timeZone)) unnamed();
  const names = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: count === 4 ? "long" : "short" });
  return ({ days, second, offset }) => {
    // Intl has no names before 1970, so a recent winter or summer with the same offset stands in.
    const instants = [
      days * C.SECONDS_A_DAY + second - offset,
      ...[1, 7].map((month) => C.daysOf(2020, month, 1) * C.SECONDS_A_DAY),
    ];
    const found = instants
      .filter((instant) => sessionZone(timeZone).offsetAt(instant) === offset)
      .map((instant) => names.formatToParts(instant * 1000).at(-1)?.value);
    return found.find((name) => !name?.startsWith("GMT")) ?? unnamed();
  };
}

function printer(letter: string, count: number, pattern: string, zoneName: string): (moment: Moment) => string {
  const name = (full: string): string => (count === 4 ? full : full.slice(0, 3));
  if (count > 2 && "ML".includes(letter)) return ({ month }) => name(C.MONTH_NAMES[month - 1]);
  if (count === 3 && "Qq".includes(letter)) return (moment) => `Q${quarterOf(moment)}`;
  if (count === 4 && "Qq".includes(letter))
    return (moment) => `${["1st", "2nd", "3rd", "4th"][quarterOf(moment) - 1]} quarter`;
  switch (letter) {
    case "y":
      return ({ year }) => {
        const digits = Math.abs(pattern.includes("G") && year < 1 ? 1 - year : year);
        if (count === 2) return C.pad(digits % 100);
        const sign = year < 0 && !pattern.includes("G") ? "-" : count > 3 && digits >= 10 ** count ? "+" : "";
        return sign + C.pad(digits, count);
      };
    case "G":
      return ({ year }) => (count === 4 ? ["Before Christ", "Anno Domini"] : ["BC", "AD"])[Number(year > 0)];
    case "E":
      return ({ days }) => name(C.DAY_NAMES[C.weekdayOf(days)]);
    case "a":
      return (moment) => (hourOf(moment) < 12 ? "AM" : "PM");
    case "S":
      return ({ micro }) => C.pad(micro, 6).padEnd(9, "0").slice(0, count);
    case "V":
      return () => zoneName;
    case "z":
      return zoneNamer(count, pattern, zoneName);
    default:
      if (letter in NUMBERS) return (moment) => C.pad(NUMBERS[letter](moment), count);
      return ({ offset }) => formatOffset(offset, letter, count);
  }
}

export function timestampPrinter(pattern: string, zone: Zone, zoneName: string): (micros: Exact) => string {
  const printers = piecesOf(pattern).map((piece) =>
    "letter" in piece
      ? printer(piece.letter, piece.count, pattern, zoneName)
      : () => ("text" in piece ? piece.text : ""),
  );
  return (micros) => {
    const { days, second, micro } = C.clockOf(micros, zone);
    const { year, month, day } = C.civilOf(days);
    const moment = { days, second, micro, year, month, day, offset: zone.offsetAt(C.secondsOf(micros)) };
    return printers.reduce((text, print) => text + print(moment), "");
  };
}

const OFFSET_FORMS = ["\\d\\d(?:\\d\\d)?", "\\d{4}", "\\d\\d:\\d\\d", "\\d{4}(?:\\d\\d)?", "\\d\\d:\\d\\d(?::\\d\\d)?"];

/** A regular expression for the text of one field. */
function fieldForm(letter: string, count: number, pattern: string): string {
  if ("EFQqG".includes(letter)) refuse(pattern, `${letter} for parsing`);
  if (count > 2 && "ML".includes(letter))
    return C.MONTH_NAMES.map((name) => (count === 3 ? name.slice(0, 3) : name)).join("|");
  if (letter === "y")
    return count === 2
      ? "\\d\\d"
      : count < 4
        ? `-?\\d{${count},9}`
        : `\\d{${count}}|-\\d{${count},9}|\\+\\d{${count + 1},9}`;
  if (letter === "a") return "AM|PM";
  if (letter === "S") return `\\d{1,${count}}`;
  if (letter === "D") return `\\d{${count},3}`;
  if (letter === "O" || (letter === "Z" && count === 4)) return "GMT(?:[+-]\\d\\d?(?::\\d\\d){0,2})?";
  if (letter === "Z") return count === 5 ? fieldForm("X", 5, pattern) : fieldForm("x", 2, pattern);
  if ("Xx".includes(letter)) return `${letter === "X" ? "Z|" : ""}[+-]${OFFSET_FORMS[count - 1]}`;
  if ("Vz".includes(letter)) return "[A-Za-z+-][\\w/:+-]*";
  return count === 1 ? "\\d{1,9}" : "\\d\\d";
}

/** The least and greatest value of the fields that the calendar does not check. */
const RANGES = Object.entries({ H: [0, 23], k: [1, 24], K: [0, 11], h: [1, 12], m: [0, 59], s: [0, 59], D: [1, 366] });

function resolveFields(fields: Record<string, number | undefined>, zone: Zone): Exact | null {
  if (RANGES.some(([letter, [least, most]]) => (fields[letter] ?? least) < least || (fields[letter] ?? most) > most))
    return null;
  const { y: year = 1970, M: month, d: day, D: ordinal, H, k, K, h, a: half, m = 0, s = 0, S = 0 } = fields;
  const days = ordinal === undefined ? C.validDays(year, month ?? 1, day ?? 1) : C.daysOf(year, 1, 1) + ordinal - 1;
  if (days === null) return null;
  const civil = C.civilOf(days);
  if (civil.year !== year || civil.month !== (month ?? civil.month) || civil.day !== (day ?? civil.day)) return null;
  const hour = (H ?? k ?? ((K ?? h ?? 0) % 12) + (half ?? 0) * 12) % 24;
  if (half !== undefined && half !== Math.floor(hour / 12)) return null;
  const micros = C.instantOf({ days, second: hour * 3600 + m * 60 + s, micro: S }, zone);
  return fitsLong(micros) ? micros : null;
}

function fieldValue(letter: string, count: number, text: string): number {
  if (letter === "a") return Number(text.toUpperCase() === "PM");
  if (letter === "S") return Number(text.padEnd(6, "0").slice(0, 6));
  if (letter === "M" && count > 2)
    return C.MONTH_NAMES.findIndex((name) => name.toLowerCase().startsWith(text.toLowerCase())) + 1;
  return Number(text) + (letter === "y" && count === 2 ? 2000 : 0);
}

/** The parser gives null for text that does not fit. `zone` applies when the text names none. */
export function timestampParser(pattern: string, zone: Zone): (text: string) => Exact | null {
  const pieces = piecesOf(pattern);
  let [source, depth] = ["", 0];
  for (const piece of pieces) {
    if ("letter" in piece) source += `(${fieldForm(piece.letter, piece.count, pattern)})`;
    else if ("text" in piece) source += piece.text.replace(/[^\w\s]/g, "\\$&");
    else {
      depth += piece.bracket === "[" ? 1 : -1;
      source += piece.bracket === "[" ? "(?:" : depth < 0 ? refuse(pattern, "a lone ]") : ")?";
    }
  }
  const form = new RegExp(`^${source}${")?".repeat(depth)}$`, "i");
  const letters = pieces.flatMap((piece) =>
    "letter" in piece ? { ...piece, letter: piece.letter.replace("L", "M") } : [],
  );
  return (text) => {
    const match = form.exec(text);
    if (!match) return null;
    const fields: Record<string, number> = {};
    let own: Zone | undefined = zone;
    for (const [i, { letter, count }] of letters.entries()) {
      const found = match[i + 1];
      if (found === undefined) continue;
      if ("VzOXxZ".includes(letter)) own = zoneNamed(found.toUpperCase());
      else {
        const value = fieldValue(letter, count, found);
        if ((fields[letter] ??= value) !== value) return null;
      }
    }
    return own ? resolveFields(fields, own) : null;
  };
}
