-- With ANSI off, overflow wraps and bad input gives null.
SET spark.sql.ansi.enabled=false;

SELECT id, b + 1Y, s + 1S, i + 1, l + 1 FROM limits;
--: ["id: int", "(b + 1): tinyint", "(s + 1): smallint", "(i + 1): int", "(l + 1): bigint"]
--> ["1", "-128", "-32768", "-2147483648", "-9223372036854775808"]
--> ["2", "-127", "-32767", "-2147483647", "-9223372036854775807"]

SELECT id, b * b, i * i, l * 3, i - 1 FROM limits;
--: ["id: int", "(b * b): tinyint", "(i * i): int", "(l * 3): bigint", "(i - 1): int"]
--> ["1", "1", "1", "9223372036854775805", "2147483646"]
--> ["2", "0", "0", "-9223372036854775808", "2147483647"]

SELECT id, -i, -l, abs(b), abs(l), l div -1 x FROM limits;
--: ["id: int", "(- i): int", "(- l): bigint", "abs(b): tinyint", "abs(l): bigint", "x: bigint"]
--> ["1", "-2147483647", "-9223372036854775807", "127", "9223372036854775807", "-9223372036854775807"]
--> ["2", "-2147483648", "-9223372036854775808", "-128", "-9223372036854775808", "-9223372036854775808"]

SELECT id, n / i, n % i, n div i x, pmod(n, i) FROM ints;
--: ["id: int", "(n / i): double", "(n % i): int", "x: bigint", "pmod(n, i): int"]
--> ["1", "0.2857142857142857", "2", "0", "2"]
--> ["2", "-3.0E-5", "3", "0", "3"]
--> ["3", null, null, null, null]
--> ["4", "-4.050002956502158E-6", "-5", "0", "1234562"]
--> ["5", null, null, null, null]
--> ["6", null, null, null, null]

SELECT 1 / 0 a, 1.0 / 0 b, 1D % 0 c, 2147483647 + 1 d;
--: ["a: double", "b: decimal(7,6)", "c: double", "d: int"]
--> [null, null, null, "-2147483648"]

SELECT id, b / a x, w * w y FROM decs;
--: ["id: int", "x: decimal(15,11)", "y: decimal(38,6)"]
--> ["1", "0.01000000000", null]
--> ["2", "60.00000000000", "0.000000"]
--> ["3", "0.00099999010", "81129638414606699710187514626049.000000"]
--> ["4", null, "6.250000"]
--> ["5", null, null]

SELECT id, CAST(a AS DECIMAL(3,1)) x, CAST(w AS INT) y, CAST(w AS BIGINT) z FROM decs;
--: ["id: int", "x: decimal(3,1)", "y: int", "z: bigint"]
--> ["1", "12.5", "-1103563954", "7888470988696384334"]
--> ["2", "-0.1", "0", "0"]
--> ["3", null, "1", "9007199254740993"]
--> ["4", "0.0", "2", "2"]
--> ["5", null, null, null]

SELECT s, CAST(s AS INT) x, CAST(s AS BIGINT) y FROM numerals;
--: ["s: string", "x: int", "y: bigint"]
--> [" -7 ", "-7", "-7"]
--> ["", null, null]
--> ["+3", "3", "3"]
--> ["-inf", null, null]
--> [".5", "0", "0"]
--> ["0x10", null, null]
--> ["1.5", "1", "1"]
--> ["1d", null, null]
--> ["1e3", null, null]
--> ["2147483648", null, "2147483648"]
--> ["42", "42", "42"]
--> ["5.", "5", "5"]
--> ["NaN", null, null]
--> ["abc", null, null]
--> ["١٢", null, null]
--> [null, null, null]

SELECT s, CAST(s AS DOUBLE) x, CAST(s AS BOOLEAN) y, CAST(s AS DATE) z FROM numerals;
--: ["s: string", "x: double", "y: boolean", "z: date"]
--> [" -7 ", "-7.0", null, null]
--> ["", null, null, null]
--> ["+3", "3.0", null, null]
--> ["-inf", "-Infinity", null, null]
--> [".5", "0.5", null, null]
--> ["0x10", null, null, null]
--> ["1.5", "1.5", null, null]
--> ["1d", "1.0", null, null]
--> ["1e3", "1000.0", null, null]
--> ["2147483648", "2.147483648E9", null, null]
--> ["42", "42.0", null, null]
--> ["5.", "5.0", null, null]
--> ["NaN", "NaN", null, null]
--> ["abc", null, null, null]
--> ["١٢", null, null, null]
--> [null, null, null, null]

SELECT s, try_cast(s AS INT) x FROM numerals;
--: ["s: string", "x: int"]
--> [" -7 ", "-7"]
--> ["", null]
--> ["+3", "3"]
--> ["-inf", null]
--> [".5", null]
--> ["0x10", null]
--> ["1.5", null]
--> ["1d", null]
--> ["1e3", null]
--> ["2147483648", null]
--> ["42", "42"]
--> ["5.", null]
--> ["NaN", null]
--> ["abc", null]
--> ["١٢", null]
--> [null, null]

SELECT id, CAST(l AS INT) a, CAST(i AS SMALLINT) b, CAST(s AS TINYINT) c FROM ints;
--: ["id: int", "a: int", "b: smallint", "c: tinyint"]
--> ["1", "7", "7", "7"]
--> ["2", "-1", "31072", "-44"]
--> ["3", "0", "0", "0"]
--> ["4", "-1506741426", "-10617", "57"]
--> ["5", null, null, null]
--> ["6", "1", "1", "1"]

SELECT id, CAST(d AS INT) a, CAST(d AS BIGINT) b, CAST(d AS TINYINT) c FROM odd;
--: ["id: int", "a: int", "b: bigint", "c: tinyint"]
--> ["1", "0", "0", "0"]
--> ["2", "2147483647", "9223372036854775807", "-1"]
--> ["3", "-2147483648", "-9223372036854775808", "0"]
--> ["4", "0", "0", "0"]
--> ["5", "0", "0", "0"]
--> ["6", "1", "1", "1"]
--> ["7", null, null, null]
--> ["8", "0", "0", "0"]

SELECT CAST(1e10 AS INT) a, CAST(300.5D AS TINYINT) b, CAST(1 AS BINARY) c, CAST(DATE'2020-01-01' AS INT) d;
--: ["a: int", "b: tinyint", "c: binary", "d: int"]
--> ["2147483647", "44", "00000001", null]

SELECT s, s + 1 x, s = 1 y, s > 1.0 z FROM numerals;
--: ["s: string", "x: double", "y: boolean", "z: boolean"]
--> [" -7 ", "-6.0", "false", "false"]
--> ["", null, null, null]
--> ["+3", "4.0", "false", "true"]
--> ["-inf", "-Infinity", null, "false"]
--> [".5", "1.5", "false", "false"]
--> ["0x10", null, null, null]
--> ["1.5", "2.5", "true", "true"]
--> ["1d", "2.0", null, "false"]
--> ["1e3", "1001.0", null, "true"]
--> ["2147483648", "2.147483649E9", null, "true"]
--> ["42", "43.0", "false", "true"]
--> ["5.", "6.0", "false", "true"]
--> ["NaN", "NaN", null, "true"]
--> ["abc", null, null, null]
--> ["١٢", null, null, null]
--> [null, null, null, null]

SELECT coalesce(1, 'a') a, if(true, 1.5, 'x') b, array(1, 'a') c, 1 IN ('1', 'x') d;
--: ["a: string", "b: string", "c: array<string>", "d: boolean"]
--> ["1", "1.5", "[1, a]", "true"]

SELECT true = 1 a, false = 0 b, true = 2 c;
--: ["a: boolean", "b: boolean", "c: boolean"]
--> ["true", "true", "false"]

SELECT 1 + 1F a, 1L * 1.5F b, coalesce(1, 1F) c;
--: ["a: float", "b: float", "c: float"]
--> ["2.0", "1.5", "1.0"]

SELECT 1 x UNION ALL SELECT 'a';
--: ["x: string"]
--> ["1"]
--> ["a"]

SELECT sum(l) FROM VALUES (9223372036854775807), (1L) t(l);
--: ["sum(l): bigint"]
--> ["-9223372036854775808"]

SELECT sum(x) FROM VALUES (99999999999999999999999999999999999999), (99999999999999999999999999999999999999) t(x);
--: ["sum(x): decimal(38,0)"]
--> [null]

SELECT sum(s), avg(s) FROM numerals WHERE id < 10;
--: ["sum(s): double", "avg(s): double"]
--> ["2.1474846875E9", "3.579141145833333E8"]

SELECT id, a[5], element_at(a, 5), m['zz'] FROM nested;
--: ["id: int", "a[5]: int", "element_at(a, 5): int", "m[zz]: int"]
--> ["1", null, null, null]
--> ["2", null, null, null]
--> ["3", null, null, null]
--> ["4", null, null, null]
--> ["5", null, null, null]

SELECT id, size(a), size(m), cardinality(t) FROM nested;
--: ["id: int", "size(a): int", "size(m): int", "cardinality(t): int"]
--> ["1", "3", "2", "2"]
--> ["2", "3", "1", "3"]
--> ["3", "0", "0", "0"]
--> ["4", "-1", "-1", "-1"]
--> ["5", "1", "1", "2"]

SELECT to_date('junk') a, to_timestamp('junk', 'yyyy') b, unix_timestamp('junk') c, make_date(2021, 2, 29) d, next_day(DATE'2020-01-01', 'xx') e;
--: ["a: date", "b: timestamp", "c: bigint", "d: date", "e: date"]
--> [null, null, null, null, null]

SELECT elt(3, 'a', 'b') a, CAST(array('1', 'x') AS ARRAY<INT>) b;
--: ["a: string", "b: array<int>"]
--> [null, "[1, null]"]

SELECT id, round(i, -1) x FROM limits;
--: ["id: int", "x: int"]
--> ["1", "-2147483646"]
--> ["2", "2147483646"]

SELECT id, try_add(i, 1) x FROM limits;
--: ["id: int", "x: int"]
--> ["1", null]
--> ["2", "-2147483647"]

SELECT id, d = '2021-01-03' a, d > 'junk' b FROM times;
--: ["id: int", "a: boolean", "b: boolean"]
--> ["1", "false", null]
--> ["2", "true", null]
--> ["3", "false", null]
--> ["4", "false", null]
--> ["5", "false", null]
--> ["6", null, null]
