-- Casts under ANSI rules, and try_cast.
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

SELECT s, try_cast(s AS BIGINT) x, try_cast(s AS TINYINT) y FROM numerals;
--: ["s: string", "x: bigint", "y: tinyint"]
--> [" -7 ", "-7", "-7"]
--> ["", null, null]
--> ["+3", "3", "3"]
--> ["-inf", null, null]
--> [".5", null, null]
--> ["0x10", null, null]
--> ["1.5", null, null]
--> ["1d", null, null]
--> ["1e3", null, null]
--> ["2147483648", "2147483648", null]
--> ["42", "42", "42"]
--> ["5.", null, null]
--> ["NaN", null, null]
--> ["abc", null, null]
--> ["١٢", null, null]
--> [null, null, null]

SELECT s, try_cast(s AS DOUBLE) x, try_cast(s AS FLOAT) y FROM numerals;
--: ["s: string", "x: double", "y: float"]
--> [" -7 ", "-7.0", "-7.0"]
--> ["", null, null]
--> ["+3", "3.0", "3.0"]
--> ["-inf", "-Infinity", "-Infinity"]
--> [".5", "0.5", "0.5"]
--> ["0x10", null, null]
--> ["1.5", "1.5", "1.5"]
--> ["1d", "1.0", "1.0"]
--> ["1e3", "1000.0", "1000.0"]
--> ["2147483648", "2.147483648E9", "2.14748365E9"]
--> ["42", "42.0", "42.0"]
--> ["5.", "5.0", "5.0"]
--> ["NaN", "NaN", "NaN"]
--> ["abc", null, null]
--> ["١٢", null, null]
--> [null, null, null]

SELECT s, try_cast(s AS DECIMAL(6,2)) x FROM numerals WHERE id < 16;
--: ["s: string", "x: decimal(6,2)"]
--> [" -7 ", "-7.00"]
--> ["", null]
--> ["+3", "3.00"]
--> ["-inf", null]
--> [".5", "0.50"]
--> ["0x10", null]
--> ["1.5", "1.50"]
--> ["1d", null]
--> ["1e3", "1000.00"]
--> ["2147483648", null]
--> ["42", "42.00"]
--> ["5.", "5.00"]
--> ["NaN", null]
--> ["abc", null]
--> [null, null]

SELECT CAST(s AS INT) FROM numerals WHERE id <= 3;
--: ["s: int"]
--> ["-7"]
--> ["3"]
--> ["42"]

SELECT CAST(s AS INT) FROM numerals WHERE id = 4;
--! CAST_INVALID_INPUT

SELECT CAST(s AS INT) FROM numerals WHERE id = 7;
--! CAST_INVALID_INPUT

SELECT CAST(s AS INT) FROM numerals WHERE id = 8;
--! CAST_INVALID_INPUT

SELECT CAST(s AS DOUBLE) FROM numerals WHERE id = 6;
--! CAST_INVALID_INPUT

SELECT CAST('abc' AS DECIMAL(5,2));
--! CAST_INVALID_INPUT

SELECT CAST('9223372036854775807' AS BIGINT) a, CAST('-9223372036854775808' AS LONG) b, try_cast('9223372036854775808' AS BIGINT) c;
--: ["a: bigint", "b: bigint", "c: bigint"]
--> ["9223372036854775807", "-9223372036854775808", null]

SELECT s, try_cast(s AS BOOLEAN) x FROM VALUES ('t'), ('TRUE'), (' yes '), ('y'), ('1'), ('f'), ('No'), ('0'), ('2'), ('on'), ('') t(s);
--: ["s: string", "x: boolean"]
--> [" yes ", "true"]
--> ["", null]
--> ["0", "false"]
--> ["1", "true"]
--> ["2", null]
--> ["No", "false"]
--> ["TRUE", "true"]
--> ["f", "false"]
--> ["on", null]
--> ["t", "true"]
--> ["y", "true"]

SELECT CAST('maybe' AS BOOLEAN);
--! CAST_INVALID_INPUT

SELECT CAST(i AS SMALLINT) FROM ints;
--! CAST_OVERFLOW

SELECT CAST(l AS INT) FROM ints;
--! CAST_OVERFLOW

SELECT CAST(128 AS TINYINT);
--! CAST_OVERFLOW

SELECT id, try_cast(l AS INT) a, try_cast(i AS SHORT) b, try_cast(s AS BYTE) c FROM ints;
--: ["id: int", "a: int", "b: smallint", "c: tinyint"]
--> ["1", "7", "7", "7"]
--> ["2", null, null, null]
--> ["3", "0", "0", "0"]
--> ["4", null, null, null]
--> ["5", null, null, null]
--> ["6", "1", "1", "1"]

SELECT id, CAST(l AS DOUBLE) a, CAST(l AS FLOAT) b, CAST(i AS BOOLEAN) c, CAST(l AS DECIMAL(20,1)) d FROM ints;
--: ["id: int", "a: double", "b: float", "c: boolean", "d: decimal(20,1)"]
--> ["1", "7.0", "7.0", "true", "7.0"]
--> ["2", "-9.007199254740992E15", "-9.0071993E15", "true", "-9007199254740993.0"]
--> ["3", "0.0", "0.0", "false", "0.0"]
--> ["4", "1.2345678901234568E17", "1.23456791E17", "true", "123456789012345678.0"]
--> ["5", null, null, null, null]
--> ["6", "1.0", "1.0", "true", "1.0"]

SELECT id, CAST(d AS INT) a, CAST(f AS BIGINT) b, CAST(d AS FLOAT) c, CAST(f AS DOUBLE) e, CAST(d AS BOOLEAN) g FROM reals;
--: ["id: int", "a: int", "b: bigint", "c: float", "e: double", "g: boolean"]
--> ["1", "2", "2", "2.5", "2.5", "true"]
--> ["2", "-3", "-3", "-3.5", "-3.5", "true"]
--> ["3", "0", "0", "0.1", "0.10000000149011612", "true"]
--> ["4", "12345", "12345", "12345.678", "12345.677734375", "true"]
--> ["5", "0", "0", "0.0", "0.0", "false"]
--> ["6", null, null, null, null, null]

SELECT CAST(d AS INT) FROM odd WHERE id = 1;
--! CAST_OVERFLOW

SELECT CAST(1e10 AS INT);
--! CAST_OVERFLOW

SELECT id, try_cast(d AS BIGINT) a, CAST(d AS STRING) b, CAST(d AS BOOLEAN) c FROM odd;
--: ["id: int", "a: bigint", "b: string", "c: boolean"]
--> ["1", null, "NaN", "true"]
--> ["2", null, "Infinity", "true"]
--> ["3", null, "-Infinity", "true"]
--> ["4", "0", "-0.0", "false"]
--> ["5", "0", "0.0", "false"]
--> ["6", "1", "1.0", "true"]
--> ["7", null, null, null]
--> ["8", null, "NaN", "true"]

SELECT CAST(2147483647.9D AS INT) a, CAST(-0.9D AS INT) b, CAST(1e18 AS BIGINT) c, CAST(1e40 AS FLOAT) d;
--: ["a: int", "b: int", "c: bigint", "d: float"]
--> ["2147483647", "0", "1000000000000000000", "Infinity"]

SELECT CAST(d AS STRING) x FROM VALUES (1e7), (9999999D), (0.001D), (0.0001D), (1.5e300), (100D), (-1.25e-10), (123456789.125D) t(d);
--: ["x: string"]
--> ["-1.25E-10"]
--> ["0.001"]
--> ["1.0E-4"]
--> ["1.0E7"]
--> ["1.23456789125E8"]
--> ["1.5E300"]
--> ["100.0"]
--> ["9999999.0"]

SELECT CAST(f AS STRING) x FROM VALUES (1e7F), (0.1F), (3.4e38F), (1.1e-5F), (100F), (16777216F) t(f);
--: ["x: string"]
--> ["0.1"]
--> ["1.0E7"]
--> ["1.1E-5"]
--> ["1.6777216E7"]
--> ["100.0"]
--> ["3.4E38"]

SELECT CAST(0.00000001 AS STRING) a, CAST(-0.50 AS STRING) b, CAST(0.000000000 AS STRING) c;
--: ["a: string", "b: string", "c: string"]
--> ["0.00000001", "-0.50", "0.000000000"]

SELECT DISTINCT CAST(p AS INT) a, CAST(p AS DOUBLE) b, CAST(p AS STRING) c FROM bools;
--: ["a: int", "b: double", "c: string"]
--> ["0", "0.0", "false"]
--> ["1", "1.0", "true"]
--> [null, null, null]

SELECT s, try_cast(s AS DATE) x FROM VALUES ('2020-01-02'), ('2020-1-2'), ('2020'), ('2020-03'), (' 2020-01-02 '), ('2020-01-02 junk'), ('2020-01-02T10:00'), ('2021-02-29'), ('20200102'), ('01/02/2020'), ('0001-01-01'), ('+12345-01-01'), ('20-01-02'), ('') t(s);
--: ["s: string", "x: date"]
--> [" 2020-01-02 ", "2020-01-02"]
--> ["", null]
--> ["+12345-01-01", "+12345-01-01"]
--> ["0001-01-01", "0001-01-01"]
--> ["01/02/2020", null]
--> ["20-01-02", null]
--> ["2020", "2020-01-01"]
--> ["2020-01-02 junk", "2020-01-02"]
--> ["2020-01-02", "2020-01-02"]
--> ["2020-01-02T10:00", "2020-01-02"]
--> ["2020-03", "2020-03-01"]
--> ["2020-1-2", "2020-01-02"]
--> ["20200102", null]
--> ["2021-02-29", null]

SELECT s, try_cast(s AS TIMESTAMP) x FROM VALUES ('2020-01-02'), ('2020-01-02 3:4:5'), ('2020-01-02T03:04:05Z'), ('2020-01-02 03:04:05.123456789'), ('2020-01-02 03:04:05+05:30'), ('2020-01-02 03:04:05 America/New_York'), ('2020-01-02 03:04'), ('2020-01-02 03'), ('2020-01-02 24:00:00'), ('2020'), ('x') t(s);
--: ["s: string", "x: timestamp"]
--> ["2020", "2020-01-01 00:00:00"]
--> ["2020-01-02 03", "2020-01-02 03:00:00"]
--> ["2020-01-02 03:04", "2020-01-02 03:04:00"]
--> ["2020-01-02 03:04:05 America/New_York", "2020-01-02 08:04:05"]
--> ["2020-01-02 03:04:05+05:30", "2020-01-01 21:34:05"]
--> ["2020-01-02 03:04:05.123456789", "2020-01-02 03:04:05.123456"]
--> ["2020-01-02 24:00:00", null]
--> ["2020-01-02 3:4:5", "2020-01-02 03:04:05"]
--> ["2020-01-02", "2020-01-02 00:00:00"]
--> ["2020-01-02T03:04:05Z", "2020-01-02 03:04:05"]
--> ["x", null]

SELECT CAST('2021-02-29' AS DATE);
--! CAST_INVALID_INPUT

SELECT CAST('noon' AS TIMESTAMP);
--! CAST_INVALID_INPUT

SELECT id, CAST(d AS TIMESTAMP) a, CAST(ts AS DATE) b FROM times;
--: ["id: int", "a: timestamp", "b: date"]
--> ["1", "2024-02-29 00:00:00", "2024-02-29"]
--> ["2", "2021-01-03 00:00:00", "2021-01-03"]
--> ["3", "1969-12-31 00:00:00", "1969-12-31"]
--> ["4", "2023-03-31 00:00:00", "2023-03-12"]
--> ["5", "2019-12-30 00:00:00", "2023-11-05"]
--> ["6", null, null]

SELECT id, CAST(ts AS BIGINT) a, CAST(ts AS DOUBLE) b, CAST(ts AS DECIMAL(20,3)) c FROM times;
--: ["id: int", "a: bigint", "b: double", "c: decimal(20,3)"]
--> ["1", "1709214330", "1.709214330123456E9", "1709214330.123"]
--> ["2", "1609632000", "1.609632E9", "1609632000.000"]
--> ["3", "-1", "-0.5", "-0.500"]
--> ["4", "1678606200", "1.6786062E9", "1678606200.000"]
--> ["5", "1699162200", "1.6991622E9", "1699162200.000"]
--> ["6", null, null, null]

SELECT CAST(1700000000 AS TIMESTAMP) a, CAST(-1.5D AS TIMESTAMP) b, CAST(1.000001 AS TIMESTAMP) c;
--: ["a: timestamp", "b: timestamp", "c: timestamp"]
--> ["2023-11-14 22:13:20", "1969-12-31 23:59:58.5", "1970-01-01 00:00:01.000001"]

SELECT CAST(d AS INT) FROM times;
--! DATATYPE_MISMATCH.CAST_WITH_FUNC_SUGGESTION

SELECT CAST(1 AS DATE);
--! DATATYPE_MISMATCH.CAST_WITH_FUNC_SUGGESTION

SELECT id, CAST(s AS BINARY) a, CAST(CAST(s AS BINARY) AS STRING) b FROM strs;
--: ["id: int", "a: binary", "b: string"]
--> ["1", "48656C6C6F20576F726C64", "Hello World"]
--> ["2", "", ""]
--> ["3", "20207061646465642020", "  padded  "]
--> ["4", "53747261C39F6520C3A9C389", "Straße éÉ"]
--> ["5", "E697A5E69CACE8AA9EF09F988078", "日本語😀x"]
--> ["6", "612C622C2C63", "a,b,,c"]
--> ["7", null, null]
--> ["8", "616263", "abc"]

SELECT CAST(1 AS BINARY);
--! DATATYPE_MISMATCH.CAST_WITH_CONF_SUGGESTION

SELECT id, CAST(a AS ARRAY<STRING>) x, CAST(a AS ARRAY<DOUBLE>) y FROM nested;
--: ["id: int", "x: array<string>", "y: array<double>"]
--> ["1", "[3, 1, 2]", "[3.0, 1.0, 2.0]"]
--> ["2", "[2, null, 2]", "[2.0, null, 2.0]"]
--> ["3", "[]", "[]"]
--> ["4", null, null]
--> ["5", "[5]", "[5.0]"]

SELECT id, CAST(m AS MAP<STRING, DOUBLE>) x, CAST(st AS STRUCT<p: BIGINT, q: STRING>) y FROM nested;
--: ["id: int", "x: map<string,double>", "y: struct<p:bigint,q:string>"]
--> ["1", "{a -> 1.0, b -> 2.0}", "{1, one}"]
--> ["2", "{a -> null}", "{null, two}"]
--> ["3", "{}", "{1, null}"]
--> ["4", null, null]
--> ["5", "{é -> 9.0}", "{1, one}"]

SELECT id, CAST(a AS STRING) x, CAST(m AS STRING) y, CAST(st AS STRING) z FROM nested;
--: ["id: int", "x: string", "y: string", "z: string"]
--> ["1", "[3, 1, 2]", "{a -> 1, b -> 2}", "{1, one}"]
--> ["2", "[2, null, 2]", "{a -> null}", "{null, two}"]
--> ["3", "[]", "{}", "{1, null}"]
--> ["4", null, null, null]
--> ["5", "[5]", "{é -> 9}", "{1, one}"]

SELECT CAST(array('1', 'x') AS ARRAY<INT>);
--! CAST_INVALID_INPUT

SELECT try_cast(array('1', 'x') AS ARRAY<INT>) x;
--: ["x: array<int>"]
--> ["[1, null]"]

SELECT CAST(array(1) AS INT);
--! DATATYPE_MISMATCH.CAST_WITHOUT_SUGGESTION

SELECT CAST(st AS STRUCT<p: INT>) FROM nested;
--! DATATYPE_MISMATCH.CAST_WITHOUT_SUGGESTION

SELECT CAST(NULL AS ARRAY<INT>), CAST(NULL AS DATE), CAST(NULL AS INTEGER), CAST(NULL AS REAL);
--: ["NULL: array<int>", "CAST(NULL AS DATE): date", "CAST(NULL AS INT): int", "CAST(NULL AS FLOAT): float"]
--> [null, null, null, null]

SELECT CAST('abcdef' AS VARCHAR(3)) a, CAST('a' AS CHAR(3)) b;
--: ["a: string", "b: string"]
--> ["abcdef", "a"]

SELECT CAST(1 AS WIDGET);
--! UNSUPPORTED_DATATYPE

SELECT int('1') a, bigint(2.9) b, double('1.5') c, string(1.50) d, boolean(0) e, date('2020-01-02') f, timestamp('2020-01-02') g, float(1) h;
--: ["a: int", "b: bigint", "c: double", "d: string", "e: boolean", "f: date", "g: timestamp", "h: float"]
--> ["1", "2", "1.5", "1.50", "false", "2020-01-02", "2020-01-02 00:00:00", "1.0"]
