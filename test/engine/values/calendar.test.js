// The calendar, time zones and datetime patterns, held to JavaScript's Date and Intl.
import fc from "fast-check";
import { expect, test } from "vitest";
import * as C from "../../../engine/values/calendar.ts";
import { timestampParser, timestampPrinter } from "../../../engine/values/date-pattern.ts";
import { exact } from "../../../engine/values/exact.ts";
import { UTC, zoneNamed } from "../../../engine/values/zone.ts";

const DAY = 86_400_000;
const days = fc.oneof(fc.integer({ min: -9e7, max: 9e7 }), fc.integer({ min: -40_000, max: 40_000 }));
const instants = (from, to) => fc.date({ min: new Date(from), max: new Date(to), noInvalidDate: true });
const microsOf = (date) => exact(BigInt(date.getTime()) * 1000n);
const zones = fc.constantFrom("UTC", "America/New_York", "Asia/Kathmandu", "Australia/Lord_Howe", "Africa/Cairo");

test("a day has the year, month, day and weekday that Date gives it", () => {
  fc.assert(
    fc.property(days, (day) => {
      const date = new Date(day * DAY);
      const civil = { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
      expect(C.civilOf(day)).toEqual(civil);
      expect(C.daysOf(civil.year, civil.month, civil.day)).toBe(day);
      expect(C.weekdayOf(day)).toBe((date.getUTCDay() + 6) % 7);
      expect(C.parseDate(C.formatDate(day))).toBe(day);
    }),
    { numRuns: 1000 },
  );
});

test("adding months stops at the end of a shorter month", () => {
  fc.assert(
    fc.property(days, fc.integer({ min: -5000, max: 5000 }), (day, months) => {
      const [same, last] = [new Date(day * DAY), new Date(day * DAY)];
      same.setUTCMonth(same.getUTCMonth() + months);
      last.setUTCMonth(last.getUTCMonth() + months + 1, 0);
      expect(C.addMonths(day, months)).toBe(Math.min(same, last) / DAY);
    }),
    { numRuns: 1000 },
  );
});

test("a timestamp prints and parses as Date's ISO text", () => {
  const pattern = "yyyy-MM-dd'T'HH:mm:ss.SSSX";
  const [print, parse] = [timestampPrinter(pattern, UTC, "UTC"), timestampParser(pattern, UTC)];
  fc.assert(
    fc.property(instants("0001-01-01", "9999-12-31"), (date) => {
      const [text, micros] = [date.toISOString(), microsOf(date)];
      expect([C.formatIsoTimestamp(micros, UTC), print(micros)]).toEqual([text, text]);
      expect([C.parseTimestamp(text, UTC), parse(text)]).toEqual([micros, micros]);
    }),
    { numRuns: 300 },
  );
});

test("a zone's wall clock is the one that Intl shows, and leads back to its instant", () => {
  fc.assert(
    fc.property(instants("1950-01-01", "2040-01-01"), zones, (date, timeZone) => {
      const [zone, micros] = [zoneNamed(timeZone), microsOf(date)];
      expect(timestampPrinter("yyyy-MM-dd HH:mm:ss", zone, timeZone)(micros)).toBe(
        date.toLocaleString("sv-SE", { timeZone }),
      );
      expect(C.instantOf(C.clockOf(micros, zone), zone, micros)).toBe(micros);
    }),
  );
});

test.each(["YYYY", "ww", "MMMMM", "'open", "{"])("the pattern %s is refused", (pattern) => {
  expect(() => timestampPrinter(pattern, UTC, "UTC")).toThrow(/cannot have/);
});
