-- UNION, INTERSECT and EXCEPT.
SELECT * FROM l UNION ALL SELECT * FROM r;
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]
--> ["2", "x"]
--> ["3", null]
--> ["3", null]
--> ["4", "y"]
--> ["4", "y"]
--> [null, "d"]
--> [null, "d"]
--> [null, null]

SELECT * FROM l UNION SELECT * FROM r;
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "b"]
--> ["2", "c"]
--> ["2", "x"]
--> ["3", null]
--> ["4", "y"]
--> [null, "d"]
--> [null, null]

SELECT k FROM l UNION DISTINCT SELECT k FROM r;
--: ["k: int"]
--> ["1"]
--> ["2"]
--> ["3"]
--> ["4"]
--> [null]

SELECT * FROM l INTERSECT SELECT * FROM r;
--: ["k: int", "v: string"]
--> ["2", "b"]
--> ["3", null]
--> [null, "d"]

SELECT k FROM l INTERSECT ALL SELECT k FROM r;
--: ["k: int"]
--> ["2"]
--> ["2"]
--> ["3"]
--> [null]

SELECT * FROM l EXCEPT SELECT * FROM r;
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "c"]
--> [null, null]

SELECT * FROM l EXCEPT ALL SELECT * FROM r;
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "b"]
--> ["2", "c"]
--> [null, null]

SELECT k FROM l EXCEPT ALL SELECT k FROM r;
--: ["k: int"]
--> ["1"]
--> ["2"]
--> [null]

SELECT k FROM r MINUS SELECT k FROM l;
--: ["k: int"]
--> ["4"]

SELECT k FROM l EXCEPT SELECT k FROM nothing;
--: ["k: int"]
--> ["1"]
--> ["2"]
--> ["3"]
--> [null]

SELECT k FROM l INTERSECT SELECT k FROM nothing;
--: ["k: int"]

SELECT k FROM nothing UNION ALL SELECT k FROM nothing;
--: ["k: int"]

SELECT 1 x UNION SELECT 2 INTERSECT SELECT 3;
--: ["x: int"]
--> ["1"]

(SELECT 1 x UNION SELECT 2) INTERSECT SELECT 2;
--: ["x: int"]
--> ["2"]

SELECT k FROM l EXCEPT SELECT k FROM r UNION ALL SELECT 1;
--: ["k: int"]
--> ["1"]
--> ["1"]

SELECT 1 a UNION ALL SELECT 2L UNION ALL SELECT 2.5;
--: ["a: decimal(21,1)"]
--> ["1.0"]
--> ["2.0"]
--> ["2.5"]

SELECT 1 a UNION ALL SELECT '2';
--: ["a: bigint"]
--> ["1"]
--> ["2"]

SELECT NULL a UNION ALL SELECT DATE'2020-01-01' UNION ALL SELECT TIMESTAMP'2020-01-01 01:00:00';
--: ["a: timestamp"]
--> ["2020-01-01 00:00:00"]
--> ["2020-01-01 01:00:00"]
--> [null]

SELECT array(1) a UNION SELECT array(1.0D) UNION SELECT array();
--: ["a: array<double>"]
--> ["[1.0]"]
--> ["[]"]

SELECT i FROM ints INTERSECT SELECT l FROM ints;
--: ["i: bigint"]
--> ["0"]
--> ["1"]
--> ["7"]
--> [null]

SELECT 1, 2 UNION SELECT 1;
--! NUM_COLUMNS_MISMATCH

SELECT 1 UNION SELECT array(1);
--! INCOMPATIBLE_COLUMN_TYPE

SELECT m FROM nested INTERSECT SELECT m FROM nested;
--! UNSUPPORTED_FEATURE.SET_OPERATION_ON_MAP_TYPE

SELECT k FROM l UNION SELECT k FROM r ORDER BY k DESC LIMIT 3;
--: ["k: int"]
--> ["4"]
--> ["3"]
--> ["2"]

(SELECT id FROM emp ORDER BY id LIMIT 2) UNION ALL (SELECT id FROM emp ORDER BY id DESC LIMIT 2) ORDER BY 1;
--: ["id: int"]
--> ["1"]
--> ["2"]
--> ["7"]
--> ["8"]

SELECT v FROM (SELECT * FROM l UNION ALL SELECT * FROM r) WHERE k = 2;
--: ["v: string"]
--> ["b"]
--> ["b"]
--> ["b"]
--> ["c"]
--> ["x"]

SELECT k FROM (SELECT * FROM l UNION SELECT * FROM r);
--: ["k: int"]
--> ["1"]
--> ["2"]
--> ["2"]
--> ["2"]
--> ["3"]
--> ["4"]
--> [null]
--> [null]

SELECT count(*) FROM (SELECT * FROM l EXCEPT ALL SELECT * FROM r);
--: ["count(1): bigint"]
--> ["4"]

SELECT src, count(*) FROM (SELECT 'l' src, k FROM l UNION ALL SELECT 'r', k FROM r) GROUP BY src;
--: ["src: string", "count(1): bigint"]
--> ["l", "7"]
--> ["r", "6"]

SELECT d FROM odd WHERE id <> 4 INTERSECT SELECT d FROM odd WHERE id IN (1, 5, 7);
--: ["d: double"]
--> ["0.0"]
--> ["NaN"]
--> [null]

SELECT st FROM nested EXCEPT SELECT st FROM nested WHERE id = 2;
--: ["st: struct<x:int,y:string>"]
--> ["{1, null}"]
--> ["{1, one}"]
--> [null]
