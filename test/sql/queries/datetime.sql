-- Dates and timestamps in UTC.
SELECT * FROM times;
--: ["id: int", "d: date", "ts: timestamp", "n: int"]
--> ["1", "2024-02-29", "2024-02-29 13:45:30.123456", "1"]
--> ["2", "2021-01-03", "2021-01-03 00:00:00", "-13"]
--> ["3", "1969-12-31", "1969-12-31 23:59:59.5", "0"]
--> ["4", "2023-03-31", "2023-03-12 07:30:00", "11"]
--> ["5", "2019-12-30", "2023-11-05 05:30:00", null]
--> ["6", null, null, "2"]

SELECT id, year(d), quarter(d), month(d), day(d), dayofmonth(ts) FROM times;
--: ["id: int", "year(d): int", "quarter(d): int", "month(d): int", "day(d): int", "dayofmonth(ts): int"]
--> ["1", "2024", "1", "2", "29", "29"]
--> ["2", "2021", "1", "1", "3", "3"]
--> ["3", "1969", "4", "12", "31", "31"]
--> ["4", "2023", "1", "3", "31", "12"]
--> ["5", "2019", "4", "12", "30", "5"]
--> ["6", null, null, null, null, null]

SELECT id, dayofweek(d), weekday(d), dayofyear(d), weekofyear(d) FROM times;
--: ["id: int", "dayofweek(d): int", "weekday(d): int", "dayofyear(d): int", "weekofyear(d): int"]
--> ["1", "5", "3", "60", "9"]
--> ["2", "1", "6", "3", "53"]
--> ["3", "4", "2", "365", "1"]
--> ["4", "6", "4", "90", "13"]
--> ["5", "2", "0", "364", "1"]
--> ["6", null, null, null, null]

SELECT id, hour(ts), minute(ts), second(ts), hour(d) FROM times;
--: ["id: int", "hour(ts): int", "minute(ts): int", "second(ts): int", "hour(d): int"]
--> ["1", "13", "45", "30", "0"]
--> ["2", "0", "0", "0", "0"]
--> ["3", "23", "59", "59", "0"]
--> ["4", "7", "30", "0", "0"]
--> ["5", "5", "30", "0", "0"]
--> ["6", null, null, null, null]

SELECT year('2020-05-06') a, hour('2020-05-06 07:08:09') b, month(NULL) c;
--: ["a: int", "b: int", "c: int"]
--> ["2020", "7", null]

SELECT year('junk');
--! CAST_INVALID_INPUT

SELECT id, extract(YEAR FROM d), extract(WEEK FROM d) w, extract(DOW FROM d) x, extract(DOY FROM d) y, extract(YEAROFWEEK FROM d) z FROM times;
--: ["id: int", "extract(YEAR FROM d): int", "w: int", "x: int", "y: int", "z: int"]
--> ["1", "2024", "9", "5", "60", "2024"]
--> ["2", "2021", "53", "1", "3", "2020"]
--> ["3", "1969", "1", "4", "365", "1970"]
--> ["4", "2023", "13", "6", "90", "2023"]
--> ["5", "2019", "1", "2", "364", "2020"]
--> ["6", null, null, null, null, null]

SELECT id, extract(SECOND FROM ts) a, date_part('hour', ts) b, extract(QUARTER FROM ts) c FROM times;
--: ["id: int", "a: decimal(8,6)", "b: int", "c: int"]
--> ["1", "30.123456", "13", "1"]
--> ["2", "0.000000", "0", "1"]
--> ["3", "59.500000", "23", "4"]
--> ["4", "0.000000", "7", "1"]
--> ["5", "0.000000", "5", "4"]
--> ["6", null, null, null]

SELECT extract(FORTNIGHT FROM d) FROM times;
--! INVALID_EXTRACT_FIELD

SELECT id, date_add(d, n), date_sub(d, 366) FROM times;
--: ["id: int", "date_add(d, n): date", "date_sub(d, 366): date"]
--> ["1", "2024-03-01", "2023-02-28"]
--> ["2", "2020-12-21", "2020-01-03"]
--> ["3", "1969-12-31", "1968-12-30"]
--> ["4", "2023-04-11", "2022-03-30"]
--> ["5", null, "2018-12-29"]
--> ["6", null, null]

SELECT id, d + 1 a, d - n b, 7 + d c, date_add(ts, 1) e FROM times;
--: ["id: int", "a: date", "b: date", "c: date", "e: date"]
--> ["1", "2024-03-01", "2024-02-28", "2024-03-07", "2024-03-01"]
--> ["2", "2021-01-04", "2021-01-16", "2021-01-10", "2021-01-04"]
--> ["3", "1970-01-01", "1969-12-31", "1970-01-07", "1970-01-01"]
--> ["4", "2023-04-01", "2023-03-20", "2023-04-07", "2023-03-13"]
--> ["5", "2019-12-31", null, "2020-01-06", "2023-11-06"]
--> ["6", null, null, null, null]

SELECT id, datediff(d, DATE'2020-01-01'), datediff('2024-01-01', ts) x, date_diff(ts, d) y FROM times;
--: ["id: int", "datediff(d, DATE '2020-01-01'): int", "x: int", "y: int"]
--> ["1", "1520", "-59", "0"]
--> ["2", "368", "1093", "0"]
--> ["3", "-18263", "19724", "0"]
--> ["4", "1185", "295", "-19"]
--> ["5", "-2", "57", "1406"]
--> ["6", null, null, null]

SELECT id, add_months(d, n), add_months(d, 12) FROM times;
--: ["id: int", "add_months(d, n): date", "add_months(d, 12): date"]
--> ["1", "2024-03-29", "2025-02-28"]
--> ["2", "2019-12-03", "2022-01-03"]
--> ["3", "1969-12-31", "1970-12-31"]
--> ["4", "2024-02-29", "2024-03-31"]
--> ["5", null, "2020-12-30"]
--> ["6", null, null]

SELECT id, months_between(d, DATE'2020-01-31') a, months_between(ts, DATE'2020-02-15') b, months_between(ts, d, false) c FROM times;
--: ["id: int", "a: double", "b: double", "c: double"]
--> ["1", "49.0", "48.47010529", "0.0"]
--> ["2", "11.09677419", "10.61290323", "0.0"]
--> ["3", "-601.0", "-601.45161328", "0.0"]
--> ["4", "38.0", "36.91330645", "-0.6028225806451613"]
--> ["5", "-1.03225806", "44.68481183", "46.200940860215056"]
--> ["6", null, null, null]

SELECT id, last_day(d), next_day(d, 'Mon'), next_day(d, 'thursday') FROM times;
--: ["id: int", "last_day(d): date", "next_day(d, Mon): date", "next_day(d, thursday): date"]
--> ["1", "2024-02-29", "2024-03-04", "2024-03-07"]
--> ["2", "2021-01-31", "2021-01-04", "2021-01-07"]
--> ["3", "1969-12-31", "1970-01-05", "1970-01-01"]
--> ["4", "2023-03-31", "2023-04-03", "2023-04-06"]
--> ["5", "2019-12-31", "2020-01-06", "2020-01-02"]
--> ["6", null, null, null]

SELECT next_day(DATE'2020-01-01', 'xx');
--! ILLEGAL_DAY_OF_WEEK

SELECT id, trunc(d, 'year'), trunc(d, 'MM'), trunc(d, 'week'), trunc(d, 'quarter'), trunc(d, 'day') FROM times;
--: ["id: int", "trunc(d, year): date", "trunc(d, MM): date", "trunc(d, week): date", "trunc(d, quarter): date", "trunc(d, day): date"]
--> ["1", "2024-01-01", "2024-02-01", "2024-02-26", "2024-01-01", null]
--> ["2", "2021-01-01", "2021-01-01", "2020-12-28", "2021-01-01", null]
--> ["3", "1969-01-01", "1969-12-01", "1969-12-29", "1969-10-01", null]
--> ["4", "2023-01-01", "2023-03-01", "2023-03-27", "2023-01-01", null]
--> ["5", "2019-01-01", "2019-12-01", "2019-12-30", "2019-10-01", null]
--> ["6", null, null, null, null, null]

SELECT u, date_trunc(u, TIMESTAMP'2024-08-29 13:45:30.123456') x FROM VALUES ('YEAR'), ('quarter'), ('mon'), ('week'), ('DD'), ('hour'), ('minute'), ('second'), ('millisecond'), ('junk') t(u);
--: ["u: string", "x: timestamp"]
--> ["DD", "2024-08-29 00:00:00"]
--> ["YEAR", "2024-01-01 00:00:00"]
--> ["hour", "2024-08-29 13:00:00"]
--> ["junk", null]
--> ["millisecond", "2024-08-29 13:45:30.123"]
--> ["minute", "2024-08-29 13:45:00"]
--> ["mon", "2024-08-01 00:00:00"]
--> ["quarter", "2024-07-01 00:00:00"]
--> ["second", "2024-08-29 13:45:30"]
--> ["week", "2024-08-26 00:00:00"]

SELECT id, date_trunc('hour', ts), date_trunc('month', d) FROM times;
--: ["id: int", "date_trunc(hour, ts): timestamp", "date_trunc(month, d): timestamp"]
--> ["1", "2024-02-29 13:00:00", "2024-02-01 00:00:00"]
--> ["2", "2021-01-03 00:00:00", "2021-01-01 00:00:00"]
--> ["3", "1969-12-31 23:00:00", "1969-12-01 00:00:00"]
--> ["4", "2023-03-12 07:00:00", "2023-03-01 00:00:00"]
--> ["5", "2023-11-05 05:00:00", "2019-12-01 00:00:00"]
--> ["6", null, null]

SELECT id, d + INTERVAL 1 DAY a, d - INTERVAL 1 MONTH b, d + INTERVAL '1' YEAR c FROM times;
--: ["id: int", "a: date", "b: date", "c: date"]
--> ["1", "2024-03-01", "2024-01-29", "2025-02-28"]
--> ["2", "2021-01-04", "2020-12-03", "2022-01-03"]
--> ["3", "1970-01-01", "1969-11-30", "1970-12-31"]
--> ["4", "2023-04-01", "2023-02-28", "2024-03-31"]
--> ["5", "2019-12-31", "2019-11-30", "2020-12-30"]
--> ["6", null, null, null]

SELECT id, ts + INTERVAL 90 MINUTES a, ts - INTERVAL '1 day 2 hours' b, d + INTERVAL 1 HOUR c, INTERVAL 2 WEEKS + d e FROM times;
--: ["id: int", "a: timestamp", "b: timestamp", "c: timestamp", "e: date"]
--> ["1", "2024-02-29 15:15:30.123456", "2024-02-28 11:45:30.123456", "2024-02-29 01:00:00", "2024-03-14"]
--> ["2", "2021-01-03 01:30:00", "2021-01-01 22:00:00", "2021-01-03 01:00:00", "2021-01-17"]
--> ["3", "1970-01-01 01:29:59.5", "1969-12-30 21:59:59.5", "1969-12-31 01:00:00", "1970-01-14"]
--> ["4", "2023-03-12 09:00:00", "2023-03-11 05:30:00", "2023-03-31 01:00:00", "2023-04-14"]
--> ["5", "2023-11-05 07:00:00", "2023-11-04 03:30:00", "2019-12-30 01:00:00", "2020-01-13"]
--> ["6", null, null, null, null]

SELECT id, ts + INTERVAL '1-2' YEAR TO MONTH a, ts + INTERVAL '1 02:03:04.5' DAY TO SECOND b, ts + INTERVAL -1.5 SECONDS c FROM times;
--: ["id: int", "a: timestamp", "b: timestamp", "c: timestamp"]
--> ["1", "2025-04-29 13:45:30.123456", "2024-03-01 15:48:34.623456", "2024-02-29 13:45:28.623456"]
--> ["2", "2022-03-03 00:00:00", "2021-01-04 02:03:04.5", "2021-01-02 23:59:58.5"]
--> ["3", "1971-02-28 23:59:59.5", "1970-01-02 02:03:04", "1969-12-31 23:59:58"]
--> ["4", "2024-05-12 07:30:00", "2023-03-13 09:33:04.5", "2023-03-12 07:29:58.5"]
--> ["5", "2025-01-05 05:30:00", "2023-11-06 07:33:04.5", "2023-11-05 05:29:58.5"]
--> ["6", null, null, null]

SELECT id, timestampadd(MONTH, n, ts) a, timestampdiff(DAY, ts, TIMESTAMP'2024-01-01') b, timestampdiff(MONTH, d, ts) c FROM times;
--: ["id: int", "a: timestamp", "b: bigint", "c: bigint"]
--> ["1", "2024-03-29 13:45:30.123456", "-59", "0"]
--> ["2", "2019-12-03 00:00:00", "1093", "0"]
--> ["3", "1969-12-31 23:59:59.5", "19723", "0"]
--> ["4", "2024-02-12 07:30:00", "294", "0"]
--> ["5", null, "56", "46"]
--> ["6", null, null, null]

SELECT id, date_format(ts, 'yyyy-MM-dd HH:mm:ss.SSS') FROM times;
--: ["id: int", "date_format(ts, yyyy-MM-dd HH:mm:ss.SSS): string"]
--> ["1", "2024-02-29 13:45:30.123"]
--> ["2", "2021-01-03 00:00:00.000"]
--> ["3", "1969-12-31 23:59:59.500"]
--> ["4", "2023-03-12 07:30:00.000"]
--> ["5", "2023-11-05 05:30:00.000"]
--> ["6", null]

SELECT id, date_format(ts, 'yy/M/d h:m:s a') a, date_format(d, 'EEE EEEE MMM MMMM') b, date_format(ts, 'D DDD Q QQQ') c FROM times;
--: ["id: int", "a: string", "b: string", "c: string"]
--> ["1", "24/2/29 1:45:30 PM", "Thu Thursday Feb February", "60 060 1 Q1"]
--> ["2", "21/1/3 12:0:0 AM", "Sun Sunday Jan January", "3 003 1 Q1"]
--> ["3", "69/12/31 11:59:59 PM", "Wed Wednesday Dec December", "365 365 4 Q4"]
--> ["4", "23/3/12 7:30:0 AM", "Fri Friday Mar March", "71 071 1 Q1"]
--> ["5", "23/11/5 5:30:0 AM", "Mon Monday Dec December", "309 309 4 Q4"]
--> ["6", null, null, null]

SELECT id, date_format(ts, "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX") a, date_format(ts, 'Z x k K G') b, date_format(d, 'yyyyMMdd') c FROM times;
--: ["id: int", "a: string", "b: string", "c: string"]
--> ["1", "2024-02-29T13:45:30.123456Z", "+0000 +00 13 1 AD", "20240229"]
--> ["2", "2021-01-03T00:00:00.000000Z", "+0000 +00 24 0 AD", "20210103"]
--> ["3", "1969-12-31T23:59:59.500000Z", "+0000 +00 23 11 AD", "19691231"]
--> ["4", "2023-03-12T07:30:00.000000Z", "+0000 +00 7 7 AD", "20230331"]
--> ["5", "2023-11-05T05:30:00.000000Z", "+0000 +00 5 5 AD", "20191230"]
--> ["6", null, null, null]

SELECT date_format(ts, 'YYYY-ww') FROM times;
--! INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION

SELECT date_format(ts, 'yyyy-jj') FROM times;
--! INVALID_DATETIME_PATTERN.WITH_SUGGESTION

SELECT to_date('2020-01-02 03:04:05') a, to_date('02/01/2020', 'dd/MM/yyyy') b, to_date('Jan 5, 21', 'MMM d, yy') c, to_date('2020-03', 'yyyy-MM') d;
--: ["a: date", "b: date", "c: date", "d: date"]
--> ["2020-01-02", "2020-01-02", "2021-01-05", "2020-03-01"]

SELECT id, to_date(ts), to_timestamp(d) FROM times;
--: ["id: int", "to_date(ts): date", "to_timestamp(d): timestamp"]
--> ["1", "2024-02-29", "2024-02-29 00:00:00"]
--> ["2", "2021-01-03", "2021-01-03 00:00:00"]
--> ["3", "1969-12-31", "1969-12-31 00:00:00"]
--> ["4", "2023-03-12", "2023-03-31 00:00:00"]
--> ["5", "2023-11-05", "2019-12-30 00:00:00"]
--> ["6", null, null]

SELECT to_date('2021-02-29', 'yyyy-MM-dd');
--! CANNOT_PARSE_TIMESTAMP

SELECT to_date('junk');
--! CAST_INVALID_INPUT

SELECT to_date('2020-1-2', 'yyyy-MM-dd');
--! CANNOT_PARSE_TIMESTAMP

SELECT to_timestamp('2020-01-02 03:04:05.5') a, to_timestamp('2.1.2020 3:04 PM', 'd.M.yyyy h:mm a') b, to_timestamp('20200102030405', 'yyyyMMddHHmmss') c;
--: ["a: timestamp", "b: timestamp", "c: timestamp"]
--> ["2020-01-02 03:04:05.5", "2020-01-02 15:04:00", "2020-01-02 03:04:05"]

SELECT to_timestamp('2020-01-02T03:04:05+02:00', "yyyy-MM-dd'T'HH:mm:ssXXX") a, to_timestamp('10:30', 'HH:mm') b, to_timestamp('2020-01-02 03:04:05.12', 'yyyy-MM-dd HH:mm:ss.SSS') c, to_timestamp(86400) d;
--: ["a: timestamp", "b: timestamp", "c: timestamp", "d: timestamp"]
--> ["2020-01-02 01:04:05", "1970-01-01 10:30:00", "2020-01-02 03:04:05.12", "1970-01-02 00:00:00"]

SELECT s, try_to_timestamp(s, 'yyyy-MM-dd HH:mm') x FROM VALUES ('2020-01-02 03:04'), ('2020-13-02 03:04'), ('junk'), (''), (NULL) t(s);
--: ["s: string", "x: timestamp"]
--> ["", null]
--> ["2020-01-02 03:04", "2020-01-02 03:04:00"]
--> ["2020-13-02 03:04", null]
--> ["junk", null]
--> [null, null]

SELECT try_to_timestamp('junk') a, try_to_timestamp('2020-01-02') b;
--: ["a: timestamp", "b: timestamp"]
--> [null, "2020-01-02 00:00:00"]

SELECT id, unix_timestamp(ts) a, unix_timestamp(d) b, to_unix_timestamp(ts) c FROM times;
--: ["id: int", "a: bigint", "b: bigint", "c: bigint"]
--> ["1", "1709214330", "1709164800", "1709214330"]
--> ["2", "1609632000", "1609632000", "1609632000"]
--> ["3", "0", "-86400", "0"]
--> ["4", "1678606200", "1680220800", "1678606200"]
--> ["5", "1699162200", "1577664000", "1699162200"]
--> ["6", null, null, null]

SELECT unix_timestamp('2020-01-02 03:04:05') a, unix_timestamp('02/01/2020', 'dd/MM/yyyy') b;
--: ["a: bigint", "b: bigint"]
--> ["1577934245", "1577923200"]

SELECT unix_timestamp('junk');
--! CANNOT_PARSE_TIMESTAMP

SELECT id, from_unixtime(i) a, from_unixtime(i, 'yyyy/MM/dd') b FROM ints;
--: ["id: int", "a: string", "b: string"]
--> ["1", "1970-01-01 00:00:07", "1970/01/01"]
--> ["2", "1969-12-30 20:13:20", "1969/12/30"]
--> ["3", "1970-01-01 00:00:00", "1970/01/01"]
--> ["4", "1970-01-15 06:56:07", "1970/01/15"]
--> ["5", null, null]
--> ["6", "1970-01-01 00:00:01", "1970/01/01"]

SELECT id, unix_seconds(ts), unix_millis(ts), unix_micros(ts), unix_date(d) FROM times;
--: ["id: int", "unix_seconds(ts): bigint", "unix_millis(ts): bigint", "unix_micros(ts): bigint", "unix_date(d): int"]
--> ["1", "1709214330", "1709214330123", "1709214330123456", "19782"]
--> ["2", "1609632000", "1609632000000", "1609632000000000", "18630"]
--> ["3", "-1", "-500", "-500000", "-1"]
--> ["4", "1678606200", "1678606200000", "1678606200000000", "19447"]
--> ["5", "1699162200", "1699162200000", "1699162200000000", "18260"]
--> ["6", null, null, null, null]

SELECT id, timestamp_seconds(i), timestamp_millis(i), timestamp_micros(i), date_from_unix_date(n) FROM ints;
--: ["id: int", "timestamp_seconds(i): timestamp", "timestamp_millis(i): timestamp", "timestamp_micros(i): timestamp", "date_from_unix_date(n): date"]
--> ["1", "1970-01-01 00:00:07", "1970-01-01 00:00:00.007", "1970-01-01 00:00:00.000007", "1970-01-03"]
--> ["2", "1969-12-30 20:13:20", "1969-12-31 23:58:20", "1969-12-31 23:59:59.9", "1970-01-04"]
--> ["3", "1970-01-01 00:00:00", "1970-01-01 00:00:00", "1970-01-01 00:00:00", "1969-12-28"]
--> ["4", "1970-01-15 06:56:07", "1970-01-01 00:20:34.567", "1970-01-01 00:00:01.234567", "1969-12-27"]
--> ["5", null, null, null, "1970-01-02"]
--> ["6", "1970-01-01 00:00:01", "1970-01-01 00:00:00.001", "1970-01-01 00:00:00.000001", null]

SELECT timestamp_seconds(1.5) a, timestamp_seconds(-0.25D) b;
--: ["a: timestamp", "b: timestamp"]
--> ["1970-01-01 00:00:01.5", "1969-12-31 23:59:59.75"]

SELECT make_date(2020, 2, 29) a, make_date(NULL, 1, 1) b, make_timestamp(2020, 1, 2, 3, 4, 5.678) c, make_timestamp(2020, 1, 2, 3, 4, 5, 'Asia/Tokyo') d;
--: ["a: date", "b: date", "c: timestamp", "d: timestamp"]
--> ["2020-02-29", null, "2020-01-02 03:04:05.678", "2020-01-01 18:04:05"]

SELECT make_date(2021, 2, 29);
--! DATETIME_FIELD_OUT_OF_BOUNDS.WITHOUT_SUGGESTION

SELECT id, from_utc_timestamp(ts, 'America/New_York') a, to_utc_timestamp(ts, 'Asia/Kolkata') b, from_utc_timestamp(ts, '+01:00') c FROM times;
--: ["id: int", "a: timestamp", "b: timestamp", "c: timestamp"]
--> ["1", "2024-02-29 08:45:30.123456", "2024-02-29 08:15:30.123456", "2024-02-29 14:45:30.123456"]
--> ["2", "2021-01-02 19:00:00", "2021-01-02 18:30:00", "2021-01-03 01:00:00"]
--> ["3", "1969-12-31 18:59:59.5", "1969-12-31 18:29:59.5", "1970-01-01 00:59:59.5"]
--> ["4", "2023-03-12 03:30:00", "2023-03-12 02:00:00", "2023-03-12 08:30:00"]
--> ["5", "2023-11-05 01:30:00", "2023-11-05 00:00:00", "2023-11-05 06:30:00"]
--> ["6", null, null, null]

SELECT from_utc_timestamp(ts, 'Mars/Olympus') FROM times;
--! INVALID_TIMEZONE

SELECT id, dayname(d), monthname(d) FROM times;
--: ["id: int", "dayname(d): string", "monthname(d): string"]
--> ["1", "Thu", "Feb"]
--> ["2", "Sun", "Jan"]
--> ["3", "Wed", "Dec"]
--> ["4", "Fri", "Mar"]
--> ["5", "Mon", "Dec"]
--> ["6", null, null]

SELECT DATE'1582-10-04' + 1 a, dayofweek(DATE'0001-01-01') b, TIMESTAMP'9999-12-31 23:59:59.999999' c, unix_micros(TIMESTAMP'0001-01-01 00:00:00.000001') d;
--: ["a: date", "b: int", "c: timestamp", "d: bigint"]
--> ["1582-10-05", "2", "9999-12-31 23:59:59.999999", "-62135596799999999"]

SELECT current_date() = to_date(current_timestamp()) a, now() = current_timestamp b, current_date > DATE'2024-01-01' c, current_timezone() d;
--: ["a: boolean", "b: boolean", "c: boolean", "d: string"]
--> ["true", "true", "true", "UTC"]

SELECT trunc(hired, 'year') y, count(*) FROM emp GROUP BY 1 ORDER BY 1;
--: ["y: date", "count(1): bigint"]
--> [null, "1"]
--> ["2015-01-01", "1"]
--> ["2016-01-01", "1"]
--> ["2018-01-01", "2"]
--> ["2020-01-01", "1"]
--> ["2021-01-01", "1"]
--> ["2023-01-01", "1"]
