-- Three-valued logic, comparisons and conditional functions.
SELECT p, q, p AND q, p OR q, NOT p FROM bools;
--: ["p: boolean", "q: boolean", "(p AND q): boolean", "(p OR q): boolean", "(NOT p): boolean"]
--> ["false", "false", "false", "false", "true"]
--> ["false", "true", "false", "true", "true"]
--> ["false", null, "false", null, "true"]
--> ["true", "false", "false", "true", "false"]
--> ["true", "true", "true", "true", "false"]
--> ["true", null, null, "true", "false"]
--> [null, "false", "false", null, null]
--> [null, "true", null, "true", null]
--> [null, null, null, null, null]

SELECT p, q, p = q, p <=> q, p < q FROM bools;
--: ["p: boolean", "q: boolean", "(p = q): boolean", "(p <=> q): boolean", "(p < q): boolean"]
--> ["false", "false", "true", "true", "false"]
--> ["false", "true", "false", "false", "true"]
--> ["false", null, null, "false", null]
--> ["true", "false", "false", "false", "false"]
--> ["true", "true", "true", "true", "false"]
--> ["true", null, null, "false", null]
--> [null, "false", null, "false", null]
--> [null, "true", null, "false", null]
--> [null, null, null, "true", null]

SELECT DISTINCT p, p IS TRUE a, p IS NOT TRUE b, p IS FALSE c, p IS NOT FALSE d, p IS UNKNOWN e FROM bools;
--: ["p: boolean", "a: boolean", "b: boolean", "c: boolean", "d: boolean", "e: boolean"]
--> ["false", "false", "true", "true", "false", "false"]
--> ["true", "true", "false", "false", "true", "false"]
--> [null, "false", "true", "false", "true", "true"]

SELECT NULL AND false a, NULL OR true b, NULL = NULL c, NULL <=> NULL d, NULL + 1 e;
--: ["a: boolean", "b: boolean", "c: boolean", "d: boolean", "e: int"]
--> ["false", "true", null, "true", null]

SELECT p, p AND NULL a, p OR NULL b, p AND true c, p OR false d, p = p e FROM bools WHERE q;
--: ["p: boolean", "a: boolean", "b: boolean", "c: boolean", "d: boolean", "e: boolean"]
--> ["false", "false", null, "false", "false", "true"]
--> ["true", null, "true", "true", "true", "true"]
--> [null, null, null, null, null, null]

SELECT 1 IN (1, NULL) a, 2 IN (1, NULL) b, NULL IN (1) c, 2 NOT IN (1, NULL) d;
--: ["a: boolean", "b: boolean", "c: boolean", "d: boolean"]
--> ["true", null, null, null]

SELECT id, i IN (7, n, 1) a, l IN (7, 123456789012345678) b FROM ints;
--: ["id: int", "a: boolean", "b: boolean"]
--> ["1", "true", "true"]
--> ["2", "false", "false"]
--> ["3", "false", "false"]
--> ["4", "false", "true"]
--> ["5", null, null]
--> ["6", "true", "false"]

SELECT id, s IN ('abc', '', '日本語😀x') a FROM strs;
--: ["id: int", "a: boolean"]
--> ["1", "false"]
--> ["2", "true"]
--> ["3", "false"]
--> ["4", "false"]
--> ["5", "true"]
--> ["6", "false"]
--> ["7", null]
--> ["8", "true"]

SELECT id, i IN (0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, NULL) a FROM ints;
--: ["id: int", "a: boolean"]
--> ["1", "true"]
--> ["2", null]
--> ["3", "true"]
--> ["4", null]
--> ["5", null]
--> ["6", "true"]

SELECT id, s < p a, s >= 'abc' b, s = '' c FROM strs;
--: ["id: int", "a: boolean", "b: boolean", "c: boolean"]
--> ["1", "true", "false", "false"]
--> ["2", "false", "false", "true"]
--> ["3", "false", "false", "false"]
--> ["4", "true", "false", "false"]
--> ["5", "true", "true", "false"]
--> ["6", "false", "false", "false"]
--> ["7", null, null, null]
--> ["8", null, "true", "false"]

SELECT 9007199254740993 = 9007199254740992 a, 9007199254740993 = 9007199254740992D b, 0.1F = 0.1D c, 1 = 1.0 d;
--: ["a: boolean", "b: boolean", "c: boolean", "d: boolean"]
--> ["false", "true", "false", "true"]

SELECT '1' = 1 a, '01' = 1 b, '10' > 9 c, '10' > '9' d, '1.5' = 1.5 e, 'true' = true f;
--: ["a: boolean", "b: boolean", "c: boolean", "d: boolean", "e: boolean", "f: boolean"]
--> ["true", "true", "true", "false", "true", "true"]

SELECT 'a' = 1;
--! CAST_INVALID_INPUT

SELECT '1.5' = 1;
--! CAST_INVALID_INPUT

SELECT true = 1;
--! DATATYPE_MISMATCH.BINARY_OP_DIFF_TYPES

SELECT DATE'2020-01-01' = 1;
--! DATATYPE_MISMATCH.BINARY_OP_DIFF_TYPES

SELECT id, d < ts a, d = '2021-01-03' b, ts > '2023-01-01' c FROM times;
--: ["id: int", "a: boolean", "b: boolean", "c: boolean"]
--> ["1", "true", "false", "true"]
--> ["2", "false", "true", "false"]
--> ["3", "true", "false", "false"]
--> ["4", "false", "false", "true"]
--> ["5", "true", "false", "true"]
--> ["6", null, null, null]

SELECT id, CASE WHEN i > 5 THEN 'big' WHEN i >= 0 THEN 'small' END FROM ints;
--: ["id: int", "CASE WHEN (i > 5) THEN big WHEN (i >= 0) THEN small END: string"]
--> ["1", "big"]
--> ["2", null]
--> ["3", "small"]
--> ["4", "big"]
--> ["5", null]
--> ["6", "small"]

SELECT id, CASE dept WHEN 10 THEN 1 WHEN 20 THEN 2.5 WHEN NULL THEN 9 ELSE 0 END x FROM emp;
--: ["id: int", "x: decimal(11,1)"]
--> ["1", "1.0"]
--> ["2", "1.0"]
--> ["3", "1.0"]
--> ["4", "2.5"]
--> ["5", "2.5"]
--> ["6", "0.0"]
--> ["7", "0.0"]
--> ["8", "0.0"]

SELECT id, CASE WHEN i = 0 THEN NULL ELSE 10 / i END x FROM ints;
--: ["id: int", "x: double"]
--> ["1", "1.4285714285714286"]
--> ["2", "-1.0E-4"]
--> ["3", null]
--> ["4", "8.100005913004316E-6"]
--> ["5", null]
--> ["6", "10.0"]

SELECT id, CASE WHEN id > 100 THEN 1 / 0 ELSE 1 END x FROM ints;
--: ["id: int", "x: double"]
--> ["1", "1.0"]
--> ["2", "1.0"]
--> ["3", "1.0"]
--> ["4", "1.0"]
--> ["5", "1.0"]
--> ["6", "1.0"]

SELECT id FROM ints WHERE i <> 0 AND 14 / i = 2;
--: ["id: int"]
--> ["1"]

SELECT CASE WHEN true THEN 1 ELSE array(1) END;
--! DATATYPE_MISMATCH.DATA_DIFF_TYPES

SELECT CASE WHEN 1 THEN 1 END;
--! DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE

SELECT id, CASE WHEN id = 1 THEN d ELSE ts END x FROM times;
--: ["id: int", "x: timestamp"]
--> ["1", "2024-02-29 00:00:00"]
--> ["2", "2021-01-03 00:00:00"]
--> ["3", "1969-12-31 23:59:59.5"]
--> ["4", "2023-03-12 07:30:00"]
--> ["5", "2023-11-05 05:30:00"]
--> ["6", null]

SELECT id, if(n > 0, i, l) FROM ints;
--: ["id: int", "(IF((n > 0), i, l)): bigint"]
--> ["1", "7"]
--> ["2", "-100000"]
--> ["3", "0"]
--> ["4", "123456789012345678"]
--> ["5", null]
--> ["6", "1"]

SELECT if(NULL, 1, 2) a, if(true, 1, '2') b, if(false, 1F, 2L) c;
--: ["a: int", "b: bigint", "c: double"]
--> ["2", "1", "2.0"]

SELECT id, coalesce(i, n, 0) FROM ints;
--: ["id: int", "coalesce(i, n, 0): int"]
--> ["1", "7"]
--> ["2", "-100000"]
--> ["3", "0"]
--> ["4", "1234567"]
--> ["5", "1"]
--> ["6", "1"]

SELECT id, coalesce(salary, bonus) a, coalesce(name, '?') b FROM emp;
--: ["id: int", "a: double", "b: string"]
--> ["1", "5000.0", "Ann"]
--> ["2", "3000.5", "Bob"]
--> ["3", "3000.5", "Cécile"]
--> ["4", "4200.0", "Dmitri"]
--> ["5", "0.25", "恵美"]
--> ["6", "1999.99", "fay"]
--> ["7", "2500.0", "Gus"]
--> ["8", "100.25", "?"]

SELECT coalesce(NULL, NULL) a, coalesce(1, 1 / 0) b, coalesce(NULL, 1, 2.50) c;
--: ["a: void", "b: double", "c: decimal(12,2)"]
--> [null, "1.0", "1.00"]

SELECT id, nvl(i, -1), ifnull(n, 0L) FROM ints;
--: ["id: int", "nvl(i, -1): int", "ifnull(n, 0): bigint"]
--> ["1", "7", "2"]
--> ["2", "-100000", "3"]
--> ["3", "0", "-4"]
--> ["4", "1234567", "-5"]
--> ["5", "-1", "1"]
--> ["6", "1", "0"]

SELECT id, nvl2(name, 'yes', 'no') FROM emp;
--: ["id: int", "nvl2(name, yes, no): string"]
--> ["1", "yes"]
--> ["2", "yes"]
--> ["3", "yes"]
--> ["4", "yes"]
--> ["5", "yes"]
--> ["6", "yes"]
--> ["7", "yes"]
--> ["8", "no"]

SELECT id, nullif(i, 7) FROM ints;
--: ["id: int", "nullif(i, 7): int"]
--> ["1", null]
--> ["2", "-100000"]
--> ["3", "0"]
--> ["4", "1234567"]
--> ["5", null]
--> ["6", "1"]

SELECT nullif(1, 1.0) a, nullif(1, NULL) b, nullif('a', 'b') c;
--: ["a: int", "b: int", "c: string"]
--> [null, "1", "a"]

SELECT id, isnull(s), isnotnull(p) FROM strs;
--: ["id: int", "(s IS NULL): boolean", "(p IS NOT NULL): boolean"]
--> ["1", "false", "true"]
--> ["2", "false", "true"]
--> ["3", "false", "true"]
--> ["4", "false", "true"]
--> ["5", "false", "true"]
--> ["6", "false", "true"]
--> ["7", "true", "true"]
--> ["8", "false", "false"]

SELECT id, greatest(b, i, n), least(b, l, n) FROM ints;
--: ["id: int", "greatest(b, i, n): int", "least(b, l, n): bigint"]
--> ["1", "7", "2"]
--> ["2", "3", "-9007199254740993"]
--> ["3", "0", "-4"]
--> ["4", "1234567", "-5"]
--> ["5", "1", "1"]
--> ["6", "1", "1"]

SELECT greatest('a', 'B', 'é') a, least(NULL, NULL) b, greatest(1, 2.5) c, least(DATE'2020-01-01', DATE'2019-01-01') d;
--: ["a: string", "b: void", "c: decimal(11,1)", "d: date"]
--> ["é", null, "2.5", "2019-01-01"]

SELECT greatest(1);
--! WRONG_NUM_ARGS.WITHOUT_SUGGESTION

SELECT typeof(1 + 1L) a, typeof(1Y + 1S) b, typeof(1 + 1F) c, typeof(1.0 + 1F) d, typeof(1 + 1.0) e, typeof(NULL) f;
--: ["a: string", "b: string", "c: string", "d: string", "e: string", "f: string"]
--> ["bigint", "smallint", "double", "double", "decimal(3,1)", "void"]

SELECT raise_error('stop');
--! USER_RAISED_EXCEPTION

SELECT id, assert_true(id > 0) x FROM ints;
--: ["id: int", "x: void"]
--> ["1", null]
--> ["2", null]
--> ["3", null]
--> ["4", null]
--> ["5", null]
--> ["6", null]

-- NaN equals itself and is above everything; the two zeros are equal.
SELECT id, d = d a, d > 1e308 b, d = 0 c, d < 0 e, isnan(d) FROM odd;
--: ["id: int", "a: boolean", "b: boolean", "c: boolean", "e: boolean", "isnan(d): boolean"]
--> ["1", "true", "true", "false", "false", "true"]
--> ["2", "true", "true", "false", "false", "false"]
--> ["3", "true", "false", "false", "true", "false"]
--> ["4", "true", "false", "true", "false", "false"]
--> ["5", "true", "false", "true", "false", "false"]
--> ["6", "true", "false", "false", "false", "false"]
--> ["7", null, null, null, null, "false"]
--> ["8", "true", "true", "false", "false", "true"]

SELECT id FROM odd ORDER BY d, id;
--: ["id: int"]
--> ["7"]
--> ["3"]
--> ["4"]
--> ["5"]
--> ["6"]
--> ["2"]
--> ["1"]
--> ["8"]

SELECT id FROM odd ORDER BY d DESC, id LIMIT 4;
--: ["id: int"]
--> ["1"]
--> ["8"]
--> ["2"]
--> ["6"]

SELECT d, count(*) FROM odd GROUP BY d;
--: ["d: double", "count(1): bigint"]
--> ["-Infinity", "1"]
--> ["0.0", "2"]
--> ["1.0", "1"]
--> ["Infinity", "1"]
--> ["NaN", "2"]
--> [null, "1"]

SELECT DISTINCT d FROM odd;
--: ["d: double"]
--> ["-Infinity"]
--> ["0.0"]
--> ["1.0"]
--> ["Infinity"]
--> ["NaN"]
--> [null]

SELECT min(d), max(d), sum(d), count(DISTINCT d) FROM odd;
--: ["min(d): double", "max(d): double", "sum(d): double", "count(DISTINCT d): bigint"]
--> ["-Infinity", "NaN", "NaN", "5"]

SELECT a.id, b.id FROM odd a JOIN odd b ON a.d = b.d;
--: ["id: int", "id: int"]
--> ["1", "1"]
--> ["1", "8"]
--> ["2", "2"]
--> ["3", "3"]
--> ["4", "4"]
--> ["4", "5"]
--> ["5", "4"]
--> ["5", "5"]
--> ["6", "6"]
--> ["8", "1"]
--> ["8", "8"]

SELECT id, nanvl(d, -1), greatest(d, 0.5D) g, least(d, 0.5D) l FROM odd;
--: ["id: int", "nanvl(d, -1): double", "g: double", "l: double"]
--> ["1", "-1.0", "NaN", "0.5"]
--> ["2", "Infinity", "Infinity", "0.5"]
--> ["3", "-Infinity", "0.5", "-Infinity"]
--> ["4", "-0.0", "0.5", "-0.0"]
--> ["5", "0.0", "0.5", "0.0"]
--> ["6", "1.0", "1.0", "0.5"]
--> ["7", null, "0.5", "0.5"]
--> ["8", "-1.0", "NaN", "0.5"]

SELECT id, d IN (double('NaN'), 1D) x FROM odd;
--: ["id: int", "x: boolean"]
--> ["1", "true"]
--> ["2", "false"]
--> ["3", "false"]
--> ["4", "false"]
--> ["5", "false"]
--> ["6", "true"]
--> ["7", null]
--> ["8", "true"]

SELECT id, -d a, d * 0 b, abs(d) c, signum(d) e FROM odd;
--: ["id: int", "a: double", "b: double", "c: double", "e: double"]
--> ["1", "NaN", "NaN", "NaN", "NaN"]
--> ["2", "-Infinity", "NaN", "Infinity", "1.0"]
--> ["3", "Infinity", "NaN", "Infinity", "-1.0"]
--> ["4", "0.0", "-0.0", "0.0", "-0.0"]
--> ["5", "-0.0", "0.0", "0.0", "0.0"]
--> ["6", "-1.0", "0.0", "1.0", "1.0"]
--> ["7", null, null, null, null]
--> ["8", "NaN", "NaN", "NaN", "NaN"]

SELECT id, dense_rank() OVER (ORDER BY d) r, count(*) OVER (PARTITION BY d) n FROM odd;
--: ["id: int", "r: int", "n: bigint"]
--> ["1", "6", "2"]
--> ["2", "5", "1"]
--> ["3", "2", "1"]
--> ["4", "3", "2"]
--> ["5", "3", "2"]
--> ["6", "4", "1"]
--> ["7", "1", "1"]
--> ["8", "6", "2"]
