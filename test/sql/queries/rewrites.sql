-- Queries whose answers a careless rewrite would change: pushdown, pruning, folding and early stops.
SELECT * FROM (SELECT dept, count(*) n FROM emp GROUP BY dept) WHERE dept > 10 AND n = 1;
--: ["dept: int", "n: bigint"]
--> ["30", "1"]
--> ["50", "1"]

SELECT * FROM (SELECT count(*) n FROM emp) WHERE false;
--: ["n: bigint"]

SELECT count(*) FROM emp WHERE false;
--: ["count(1): bigint"]
--> ["0"]

SELECT 1 x FROM (SELECT max(k) FROM nothing);
--: ["x: int"]
--> ["1"]

SELECT count(*) FROM (SELECT max(k) FROM nothing GROUP BY s);
--: ["count(1): bigint"]
--> ["0"]

SELECT count(*) FROM (SELECT DISTINCT k, v FROM l);
--: ["count(1): bigint"]
--> ["6"]

SELECT count(*) FROM (SELECT 1 FROM l, r, dept);
--: ["count(1): bigint"]
--> ["210"]

SELECT count(*) FROM (SELECT explode(a) FROM nested);
--: ["count(1): bigint"]
--> ["7"]

SELECT count(*) FROM (SELECT region FROM sales GROUP BY CUBE (region, item));
--: ["count(1): bigint"]
--> ["13"]

-- differs: a column that nobody reads is not computed; Spark computes it over VALUES before it prunes.
-- gives: : ["id: int"]
-- gives: > ["1"]
-- gives: > ["2"]
-- gives: > ["3"]
-- gives: > ["4"]
-- gives: > ["5"]
-- gives: > ["6"]
-- gives: > ["7"]
-- gives: > ["8"]
SELECT id FROM (SELECT id, 1 / (id - 1) x FROM emp);
--! DIVIDE_BY_ZERO

SELECT id FROM (SELECT id, CAST(s AS INT) n FROM numerals WHERE id < 4) WHERE n > 0;
--: ["id: int"]
--> ["1"]
--> ["3"]

SELECT n FROM (SELECT CAST(s AS INT) n FROM numerals WHERE s RLIKE '^[0-9]{1,5}$') WHERE n > 0;
--: ["n: int"]
--> ["42"]

SELECT id, i = 0 OR 7 / i > 0 x FROM ints;
--: ["id: int", "x: boolean"]
--> ["1", "true"]
--> ["2", "false"]
--> ["3", "true"]
--> ["4", "true"]
--> ["5", null]
--> ["6", "true"]

SELECT id, if(i = 0, 0, 7 div i) a, CASE WHEN i <> 0 THEN 7 div i + 1 END b FROM ints;
--: ["id: int", "a: bigint", "b: bigint"]
--> ["1", "1", "2"]
--> ["2", "0", "1"]
--> ["3", "0", null]
--> ["4", "0", "1"]
--> ["5", null, null]
--> ["6", "7", "8"]

SELECT id, coalesce(n, 1 / (id - 1)) x FROM ints;
--: ["id: int", "x: double"]
--> ["1", "2.0"]
--> ["2", "3.0"]
--> ["3", "-4.0"]
--> ["4", "-5.0"]
--> ["5", "1.0"]
--> ["6", "0.2"]

SELECT sum(CASE WHEN i <> 0 THEN 7 div i END) x FROM ints;
--: ["x: bigint"]
--> ["8"]

SELECT sum(7 div i) FILTER (WHERE i <> 0) x FROM ints;
--: ["x: bigint"]
--> ["8"]

SELECT 1 / 0 x FROM nothing WHERE k > 0 LIMIT 0;
--: ["x: double"]

SELECT id, i * 0 a, i - i b, i = i c, i > 0 OR i <= 0 d FROM ints;
--: ["id: int", "a: int", "b: int", "c: boolean", "d: boolean"]
--> ["1", "0", "0", "true", "true"]
--> ["2", "0", "0", "true", "true"]
--> ["3", "0", "0", "true", "true"]
--> ["4", "0", "0", "true", "true"]
--> ["5", null, null, null, null]
--> ["6", "0", "0", "true", "true"]

SELECT id FROM ints WHERE NOT (i > 0 AND n > 0);
--: ["id: int"]
--> ["2"]
--> ["3"]
--> ["4"]

SELECT id FROM ints WHERE (i > 0) IS NULL;
--: ["id: int"]
--> ["5"]

SELECT id FROM ints WHERE i > 6.5 AND b < 1000;
--: ["id: int"]
--> ["1"]
--> ["4"]

SELECT id FROM odd WHERE NOT (d < 1);
--: ["id: int"]
--> ["1"]
--> ["2"]
--> ["6"]
--> ["8"]

SELECT count(*) FROM (SELECT rand() x FROM range(50)) WHERE x - x <> 0;
--: ["count(1): bigint"]
--> ["0"]

SELECT * FROM (SELECT id, monotonically_increasing_id() m FROM range(0, 6, 1, 1)) WHERE id > 3;
--: ["id: bigint", "m: bigint"]
--> ["4", "4"]
--> ["5", "5"]

SELECT * FROM (SELECT id, rand(3) x FROM range(0, 6, 1, 1)) WHERE id > 3;
--: ["id: bigint", "x: double"]
--> ["4", "0.11490071667933077"]
--> ["5", "0.20734096800593615"]

SELECT * FROM (SELECT id, rank() OVER (ORDER BY id) n FROM emp) WHERE id > 6;
--: ["id: int", "n: int"]
--> ["7", "7"]
--> ["8", "8"]

SELECT * FROM (SELECT * FROM emp ORDER BY id LIMIT 5) ORDER BY id DESC LIMIT 2;
--: ["id: int", "name: string", "dept: int", "salary: decimal(6,2)", "hired: date", "boss: int", "bonus: double"]
--> ["5", "恵美", "20", null, "2021-01-01", "4", "0.25"]
--> ["4", "Dmitri", "20", "4200.00", "2016-12-31", "1", "1.5"]

SELECT id FROM (SELECT id FROM emp ORDER BY id LIMIT 5 OFFSET 2) ORDER BY id LIMIT 9 OFFSET 3;
--: ["id: int"]
--> ["6"]
--> ["7"]

SELECT count(*) FROM (SELECT * FROM l UNION ALL SELECT * FROM r LIMIT 9);
--: ["count(1): bigint"]
--> ["9"]

SELECT count(*) FROM (SELECT * FROM l JOIN r USING (k) LIMIT 6);
--: ["count(1): bigint"]
--> ["6"]

SELECT count(*) FROM (SELECT * FROM range(1000000000000) LIMIT 3);
--: ["count(1): bigint"]
--> ["3"]

SELECT * FROM (SELECT k, 1 c FROM l) a FULL JOIN (SELECT k, 2 c FROM r) b ON a.k = b.k WHERE a.c IS NULL OR b.c IS NULL;
--: ["k: int", "c: int", "k: int", "c: int"]
--> ["1", "1", null, null]
--> [null, "1", null, null]
--> [null, "1", null, null]
--> [null, null, "4", "2"]
--> [null, null, "4", "2"]
--> [null, null, null, "2"]

SELECT * FROM l LEFT JOIN r ON l.k = r.k WHERE r.w IS DISTINCT FROM 'b';
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["1", "a", null, null]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]
--> ["2", "c", "2", "x"]
--> ["3", null, "3", null]
--> [null, "d", null, null]
--> [null, null, null, null]

SELECT * FROM l LEFT JOIN r ON l.k = r.k WHERE NOT (r.w IS NOT NULL AND l.k = 2);
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["1", "a", null, null]
--> ["3", null, "3", null]
--> [null, "d", null, null]
--> [null, null, null, null]

SELECT * FROM l LEFT JOIN r ON l.k = r.k WHERE concat_ws('', r.w, 'x') = 'x';
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["1", "a", null, null]
--> ["3", null, "3", null]
--> [null, "d", null, null]
--> [null, null, null, null]

SELECT * FROM l LEFT JOIN r ON l.k = r.k WHERE l.k IN (r.k, 1);
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["1", "a", null, null]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]
--> ["2", "c", "2", "b"]
--> ["2", "c", "2", "x"]
--> ["3", null, "3", null]

SELECT * FROM l LEFT JOIN r ON l.k = r.k WHERE greatest(l.k, r.k) = 1;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["1", "a", null, null]

SELECT l.k FROM l LEFT JOIN r ON l.k = r.k;
--: ["k: int"]
--> ["1"]
--> ["2"]
--> ["2"]
--> ["2"]
--> ["2"]
--> ["2"]
--> ["2"]
--> ["3"]
--> [null]
--> [null]

SELECT * FROM l ANTI JOIN r ON l.k = 2;
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["3", null]
--> [null, "d"]
--> [null, null]

SELECT * FROM l JOIN r ON l.k = r.k AND l.v = 'b' OR l.k = r.k AND r.w IS NULL OR l.k = r.k;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]
--> ["2", "c", "2", "b"]
--> ["2", "c", "2", "x"]
--> ["3", null, "3", null]

SELECT count(r.k), count(*), count(x) FROM l LEFT JOIN (SELECT k, 1 x FROM r) r ON l.k = r.k;
--: ["count(k): bigint", "count(1): bigint", "count(x): bigint"]
--> ["7", "10", "7"]

SELECT id, e FROM nested LATERAL VIEW OUTER explode(a) x AS e WHERE e IS NULL;
--: ["id: int", "e: int"]
--> ["2", null]
--> ["3", null]
--> ["4", null]

WITH t AS (SELECT k, v FROM l) SELECT a.k, b.v FROM t a JOIN t b ON a.k = b.k WHERE a.v = 'c' AND b.v = 'b';
--: ["k: int", "v: string"]
--> ["2", "b"]
--> ["2", "b"]

SELECT a, b FROM (SELECT k b, v a FROM l UNION ALL SELECT k, w FROM r) WHERE b = 4 OR a = 'a';
--: ["a: string", "b: int"]
--> ["a", "1"]
--> ["y", "4"]
--> ["y", "4"]

SELECT sum(x), sum(y) FROM (SELECT k x, k y FROM l UNION ALL SELECT k, 1 FROM r);
--: ["sum(x): bigint", "sum(y): bigint"]
--> ["25", "16"]

SELECT sum(id), sum(id + 1), sum(id) + 1, sum(1), avg(2), max('a') FROM emp;
--: ["sum(id): bigint", "sum((id + 1)): bigint", "(sum(id) + 1): bigint", "sum(1): bigint", "avg(2): double", "max(a): string"]
--> ["36", "44", "37", "8", "2.0", "a"]

SELECT id + 1 a, id + 1L b, id + 1.0 c, id + 1.00 d, id + 1D e FROM emp WHERE id = 1;
--: ["a: int", "b: bigint", "c: decimal(12,1)", "d: decimal(13,2)", "e: double"]
--> ["2", "2", "2.0", "2.00", "2.0"]

SELECT 0D a, -0D b, d * 0D c, d * -0D e FROM reals WHERE id = 1;
--: ["a: double", "b: double", "c: double", "e: double"]
--> ["0.0", "-0.0", "0.0", "-0.0"]

SELECT upper(name) a, upper(name) || upper(name) b, lower(upper(name)) c FROM emp;
--: ["a: string", "b: string", "c: string"]
--> ["ANN", "ANNANN", "ann"]
--> ["BOB", "BOBBOB", "bob"]
--> ["CÉCILE", "CÉCILECÉCILE", "cécile"]
--> ["DMITRI", "DMITRIDMITRI", "dmitri"]
--> ["FAY", "FAYFAY", "fay"]
--> ["GUS", "GUSGUS", "gus"]
--> ["恵美", "恵美恵美", "恵美"]
--> [null, null, null]

SELECT min(s), max(s), max(concat(s, '!')), max(upper(s)) FROM strs;
--: ["min(s): string", "max(s): string", "max(concat(s, !)): string", "max(upper(s)): string"]
--> ["", "日本語😀x", "日本語😀x!", "日本語😀X"]

-- differs: ${name} is left alone; Spark substitutes a variable for it, even inside a string.
-- gives: : ["a: string", "__proto__: string", "${y}: string"]
-- gives: > ["'); throw 1; //", "${x}`", "constructor"]
SELECT '\'); throw 1; //' a, '${x}`' `__proto__`, 'constructor' `${y}`;
--: ["a: string", "__proto__: string", ": string"]
--> ["'); throw 1; //", "`", "constructor"]

SELECT s, count(*) FROM VALUES ('__proto__'), ('constructor'), ('__proto__') t(s) GROUP BY s;
--: ["s: string", "count(1): bigint"]
--> ["__proto__", "2"]
--> ["constructor", "1"]

SELECT a, b, count(*) FROM VALUES ('ab', 'c'), ('a', 'bc'), ('', NULL), (NULL, ''), ('ab', 'c') t(a, b) GROUP BY a, b;
--: ["a: string", "b: string", "count(1): bigint"]
--> ["", null, "1"]
--> ["a", "bc", "1"]
--> ["ab", "c", "2"]
--> [null, "", "1"]

SELECT x, count(*) FROM VALUES (9007199254740992), (9007199254740993), (9007199254740993), (4294967296), (0L) t(x) GROUP BY x;
--: ["x: bigint", "count(1): bigint"]
--> ["0", "1"]
--> ["4294967296", "1"]
--> ["9007199254740992", "1"]
--> ["9007199254740993", "2"]
