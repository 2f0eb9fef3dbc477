-- A session time zone with daylight saving, then one with a fractional offset.
SET spark.sql.session.timeZone=America/New_York;

SELECT id, ts, CAST(ts AS DATE) a, hour(ts), day(ts) FROM times;
--: ["id: int", "ts: timestamp", "a: date", "hour(ts): int", "day(ts): int"]
--> ["1", "2024-02-29 08:45:30.123456", "2024-02-29", "8", "29"]
--> ["2", "2021-01-02 19:00:00", "2021-01-02", "19", "2"]
--> ["3", "1969-12-31 18:59:59.5", "1969-12-31", "18", "31"]
--> ["4", "2023-03-12 03:30:00", "2023-03-12", "3", "12"]
--> ["5", "2023-11-05 01:30:00", "2023-11-05", "1", "5"]
--> ["6", null, null, null, null]

SELECT id, unix_timestamp(d) a, unix_seconds(CAST(d AS TIMESTAMP)) b FROM times;
--: ["id: int", "a: bigint", "b: bigint"]
--> ["1", "1709182800", "1709182800"]
--> ["2", "1609650000", "1609650000"]
--> ["3", "-68400", "-68400"]
--> ["4", "1680235200", "1680235200"]
--> ["5", "1577682000", "1577682000"]
--> ["6", null, null]

SELECT unix_seconds(TIMESTAMP'2023-07-01 12:00:00') a, unix_seconds(CAST('2023-01-01 12:00:00' AS TIMESTAMP)) b, TIMESTAMP'2023-07-01 12:00:00Z' c;
--: ["a: bigint", "b: bigint", "c: timestamp"]
--> ["1688227200", "1672592400", "2023-07-01 08:00:00"]

SELECT TIMESTAMP'2023-03-12 02:30:00' gap, unix_seconds(TIMESTAMP'2023-11-05 01:30:00') overlap;
--: ["gap: timestamp", "overlap: bigint"]
--> ["2023-03-12 03:30:00", "1699162200"]

SELECT id, ts - INTERVAL 1 DAY a, ts - INTERVAL 24 HOURS b, ts + INTERVAL 1 HOUR c, ts + INTERVAL 6 MONTHS e FROM times;
--: ["id: int", "a: timestamp", "b: timestamp", "c: timestamp", "e: timestamp"]
--> ["1", "2024-02-28 08:45:30.123456", "2024-02-28 08:45:30.123456", "2024-02-29 09:45:30.123456", "2024-08-29 08:45:30.123456"]
--> ["2", "2021-01-01 19:00:00", "2021-01-01 19:00:00", "2021-01-02 20:00:00", "2021-07-02 19:00:00"]
--> ["3", "1969-12-30 18:59:59.5", "1969-12-30 18:59:59.5", "1969-12-31 19:59:59.5", "1970-06-30 18:59:59.5"]
--> ["4", "2023-03-11 03:30:00", "2023-03-11 03:30:00", "2023-03-12 04:30:00", "2023-09-12 03:30:00"]
--> ["5", "2023-11-04 01:30:00", "2023-11-04 01:30:00", "2023-11-05 01:30:00", "2024-05-05 01:30:00"]
--> ["6", null, null, null, null]

SELECT id, unix_seconds(date_trunc('day', ts)) a, unix_seconds(date_trunc('hour', ts + INTERVAL 1 HOUR)) b FROM times;
--: ["id: int", "a: bigint", "b: bigint"]
--> ["1", "1709182800", "1709215200"]
--> ["2", "1609563600", "1609635600"]
--> ["3", "-68400", "0"]
--> ["4", "1678597200", "1678608000"]
--> ["5", "1699156800", "1699164000"]
--> ["6", null, null]

SELECT id, date_format(ts, 'yyyy-MM-dd HH:mm XXX') a, date_format(ts, 'VV') b FROM times;
--: ["id: int", "a: string", "b: string"]
--> ["1", "2024-02-29 08:45 -05:00", "America/New_York"]
--> ["2", "2021-01-02 19:00 -05:00", "America/New_York"]
--> ["3", "1969-12-31 18:59 -05:00", "America/New_York"]
--> ["4", "2023-03-12 03:30 -04:00", "America/New_York"]
--> ["5", "2023-11-05 01:30 -04:00", "America/New_York"]
--> ["6", null, null]

SELECT id, date_format(ts, 'z') x FROM times;
--: ["id: int", "x: string"]
--> ["1", "EST"]
--> ["2", "EST"]
--> ["3", "EST"]
--> ["4", "EDT"]
--> ["5", "EDT"]
--> ["6", null]

SELECT from_unixtime(0) a, unix_timestamp('1970-01-01 00:00:00') b, to_date(timestamp_seconds(0)) c, current_timezone() d;
--: ["a: string", "b: bigint", "c: date", "d: string"]
--> ["1969-12-31 19:00:00", "18000", "1969-12-31", "America/New_York"]

SELECT id, from_utc_timestamp(ts, 'Europe/Paris') a, months_between(ts, d) b, d < ts c FROM times;
--: ["id: int", "a: timestamp", "b: double", "c: boolean"]
--> ["1", "2024-02-29 09:45:30.123456", "0.0", "true"]
--> ["2", "2021-01-02 20:00:00", "-0.00672043", "false"]
--> ["3", "1969-12-31 19:59:59.5", "0.0", "true"]
--> ["4", "2023-03-12 04:30:00", "-0.60954301", "false"]
--> ["5", "2023-11-05 01:30:00", "46.19556452", "true"]
--> ["6", null, null, null]

SELECT timestamp_seconds(-3000000000) a, unix_seconds(make_timestamp(2050, 7, 1, 0, 0, 0)) b;
--: ["a: timestamp", "b: bigint"]
--> ["1874-12-07 13:43:58", "2540260800"]

SELECT id, to_json(struct(ts)) a, CAST(array(ts) AS STRING) b FROM times;
--: ["id: int", "a: string", "b: string"]
--> ["1", "{\"ts\":\"2024-02-29T08:45:30.123-05:00\"}", "[2024-02-29 08:45:30.123456]"]
--> ["2", "{\"ts\":\"2021-01-02T19:00:00.000-05:00\"}", "[2021-01-02 19:00:00]"]
--> ["3", "{\"ts\":\"1969-12-31T18:59:59.500-05:00\"}", "[1969-12-31 18:59:59.5]"]
--> ["4", "{\"ts\":\"2023-03-12T03:30:00.000-04:00\"}", "[2023-03-12 03:30:00]"]
--> ["5", "{\"ts\":\"2023-11-05T01:30:00.000-04:00\"}", "[2023-11-05 01:30:00]"]
--> ["6", "{}", "[null]"]

SET spark.sql.session.timeZone=Asia/Kathmandu;

SELECT id, ts, minute(ts), date_trunc('hour', ts) x FROM times;
--: ["id: int", "ts: timestamp", "minute(ts): int", "x: timestamp"]
--> ["1", "2024-02-29 19:30:30.123456", "30", "2024-02-29 19:00:00"]
--> ["2", "2021-01-03 05:45:00", "45", "2021-01-03 05:00:00"]
--> ["3", "1970-01-01 05:29:59.5", "29", "1970-01-01 05:00:00"]
--> ["4", "2023-03-12 13:15:00", "15", "2023-03-12 13:00:00"]
--> ["5", "2023-11-05 11:15:00", "15", "2023-11-05 11:00:00"]
--> ["6", null, null, null]

SELECT to_date(ts) x, count(*) FROM times GROUP BY 1;
--: ["x: date", "count(1): bigint"]
--> ["1970-01-01", "1"]
--> ["2021-01-03", "1"]
--> ["2023-03-12", "1"]
--> ["2023-11-05", "1"]
--> ["2024-02-29", "1"]
--> [null, "1"]

SET spark.sql.session.timeZone=-08:00;

SELECT id, ts, year(ts) FROM times;
--: ["id: int", "ts: timestamp", "year(ts): int"]
--> ["1", "2024-02-29 05:45:30.123456", "2024"]
--> ["2", "2021-01-02 16:00:00", "2021"]
--> ["3", "1969-12-31 15:59:59.5", "1969"]
--> ["4", "2023-03-11 23:30:00", "2023"]
--> ["5", "2023-11-04 21:30:00", "2023"]
--> ["6", null, null]
