-- Literals, names, filters, ordering, limits and CTEs.
SELECT 1, 1L, 1S, 1Y, 1.5, 1.5D, 1.5F, 1e2, 1BD, 'a', true, NULL;
--: ["1: int", "1: bigint", "1: smallint", "1: tinyint", "1.5: decimal(2,1)", "1.5: double", "1.5: float", "100.0: double", "1: decimal(1,0)", "a: string", "true: boolean", "NULL: void"]
--> ["1", "1", "1", "1", "1.5", "1.5", "1.5", "100.0", "1", "a", "true", null]

SELECT 2147483647 a, 2147483648 b, -2147483648 c, 9223372036854775807 d, 9223372036854775808 e, -9223372036854775808 f;
--: ["a: int", "b: bigint", "c: int", "d: bigint", "e: decimal(19,0)", "f: bigint"]
--> ["2147483647", "2147483648", "-2147483648", "9223372036854775807", "9223372036854775808", "-9223372036854775808"]

SELECT .5 a, 5. b, 0.00 c, 001.10 d, 1E-2BD e, 1.5E3BD f;
--: ["a: decimal(1,1)", "b: decimal(1,0)", "c: decimal(2,2)", "d: decimal(3,2)", "e: decimal(2,2)", "f: decimal(4,0)"]
--> ["0.5", "5", "0.00", "1.10", "0.01", "1500"]

SELECT 128Y;
--! INVALID_NUMERIC_LITERAL_RANGE

SELECT 'it\'s' a, "double" b, 'a' 'b' c, 'tab\there' d, '\u00e9' e, r'\d+' f, '\%\_\q' g, '\101' h;
--: ["a: string", "b: string", "c: string", "d: string", "e: string", "f: string", "g: string", "h: string"]
--> ["it's", "double", "ab", "tab\there", "é", "\\d+", "\\%\\_q", "A"]

SELECT 'it''s' a;
--: ["a: string"]
--> ["it's"]

SELECT X'00FF41' a, DATE'2020-01-02' b, TIMESTAMP'2020-01-02 03:04:05.6' c;
--: ["a: binary", "b: date", "c: timestamp"]
--> ["00FF41", "2020-01-02", "2020-01-02 03:04:05.6"]

SELECT DATE'2020-02-30';
--! INVALID_TYPED_LITERAL

SELECT 1 /* a /* nested */ comment */ + 2 AS `a b`, 3 `x``y`;
--: ["a b: int", "x`y: int"]
--> ["3", "3"]

SELECT * FROM emp;
--: ["id: int", "name: string", "dept: int", "salary: decimal(6,2)", "hired: date", "boss: int", "bonus: double"]
--> ["1", "Ann", "10", "5000.00", "2015-03-01", null, "0.5"]
--> ["2", "Bob", "10", "3000.50", "2018-07-15", "1", null]
--> ["3", "Cécile", "10", "3000.50", "2020-02-29", "1", "0.25"]
--> ["4", "Dmitri", "20", "4200.00", "2016-12-31", "1", "1.5"]
--> ["5", "恵美", "20", null, "2021-01-01", "4", "0.25"]
--> ["6", "fay", "30", "1999.99", null, "4", null]
--> ["7", "Gus", null, "2500.00", "2018-07-15", "6", "-1.0"]
--> ["8", null, "50", "100.25", "2023-11-30", "6", "2.0"]

SELECT * FROM nothing;
--: ["k: int", "s: string", "d: double", "m: decimal(3,2)"]

SELECT ID, Name FROM EMP WHERE Dept = 20;
--: ["ID: int", "Name: string"]
--> ["4", "Dmitri"]
--> ["5", "恵美"]

SELECT e.*, 1 one FROM emp e WHERE E.id = 1;
--: ["id: int", "name: string", "dept: int", "salary: decimal(6,2)", "hired: date", "boss: int", "bonus: double", "one: int"]
--> ["1", "Ann", "10", "5000.00", "2015-03-01", null, "0.5", "1"]

SELECT emp.name FROM emp WHERE emp.id < 3;
--: ["name: string"]
--> ["Ann"]
--> ["Bob"]

SELECT * EXCEPT (salary, hired) FROM emp WHERE id = 2;
--: ["id: int", "name: string", "dept: int", "boss: int", "bonus: double"]
--> ["2", "Bob", "10", "1", null]

SELECT id, id, id AS id FROM emp WHERE id = 1;
--: ["id: int", "id: int", "id: int"]
--> ["1", "1", "1"]

SELECT nmae FROM emp;
--! UNRESOLVED_COLUMN.WITH_SUGGESTION

SELECT emp.id FROM emp e;
--! UNRESOLVED_COLUMN.WITH_SUGGESTION

SELECT * FROM nowhere;
--! TABLE_OR_VIEW_NOT_FOUND

SELECT no_such_function(1);
--! UNRESOLVED_ROUTINE

SELECT k FROM l, r;
--! AMBIGUOUS_REFERENCE

SELECT 1 +;
--! PARSE_SYNTAX_ERROR

SELECT * FROM emp WHERE id = = 1;
--! PARSE_SYNTAX_ERROR

SELECT (1;
--! PARSE_SYNTAX_ERROR

SELECT upper('a', 'b');
--! WRONG_NUM_ARGS.WITHOUT_SUGGESTION

SELECT id FROM emp WHERE dept;
--! DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN

SELECT id + 1, -id, id * 2 - 1, id / 2, id % 2, id = 1, NOT id > 1 FROM emp WHERE id < 3;
--: ["(id + 1): int", "(- id): int", "((id * 2) - 1): int", "(id / 2): double", "(id % 2): int", "(id = 1): boolean", "(NOT (id > 1)): boolean"]
--> ["2", "-1", "1", "0.5", "1", "true", "true"]
--> ["3", "-2", "3", "1.0", "0", "false", "false"]

SELECT name IS NULL, name IS NOT NULL, id IN (1, 2), CAST(id AS STRING), id <> 1 FROM emp WHERE id < 3;
--: ["(name IS NULL): boolean", "(name IS NOT NULL): boolean", "(id IN (1, 2)): boolean", "id: string", "(NOT (id = 1)): boolean"]
--> ["false", "true", "true", "1", "false"]
--> ["false", "true", "true", "2", "true"]

SELECT 1 + 2 * 3 a, (1 + 2) * 3 b, 2 - 3 - 4 c, -2 * -3 d, 1 | 2 & 3 e, 7 - 5 % 3 f, 'a' || (1 + 2) g, 1 ^ 3 | 4 h;
--: ["a: int", "b: int", "c: int", "d: int", "e: int", "f: int", "g: string", "h: int"]
--> ["7", "9", "-5", "6", "3", "5", "a3", "6"]

SELECT id + 1 AS a, a * 2 AS b FROM emp WHERE id < 3;
--: ["a: int", "b: int"]
--> ["2", "4"]
--> ["3", "6"]

SELECT id FROM emp WHERE salary BETWEEN 2500 AND 4200;
--: ["id: int"]
--> ["2"]
--> ["3"]
--> ["4"]
--> ["7"]

SELECT id FROM emp WHERE salary NOT BETWEEN 2500 AND 4200;
--: ["id: int"]
--> ["1"]
--> ["6"]
--> ["8"]

SELECT id FROM emp WHERE dept IN (10, 30, NULL);
--: ["id: int"]
--> ["1"]
--> ["2"]
--> ["3"]
--> ["6"]

SELECT id FROM emp WHERE dept NOT IN (10, NULL);
--: ["id: int"]

SELECT id FROM emp WHERE dept NOT IN (10, 20);
--: ["id: int"]
--> ["6"]
--> ["8"]

SELECT id FROM emp WHERE (dept, boss) IN ((10, 1), (20, 4));
--: ["id: int"]
--> ["2"]
--> ["3"]
--> ["5"]

SELECT id FROM emp WHERE NOT (dept = 10 OR bonus > 1);
--: ["id: int"]
--> ["5"]

SELECT id FROM emp WHERE hired >= '2018-07-15' AND name != 'Bob';
--: ["id: int"]
--> ["3"]
--> ["5"]
--> ["7"]

SELECT id FROM emp WHERE CAST(NULL AS BOOLEAN);
--: ["id: int"]

SELECT id FROM emp WHERE 1 = 1 AND id == 2;
--: ["id: int"]
--> ["2"]

SELECT id FROM emp WHERE dept IS DISTINCT FROM 10;
--: ["id: int"]
--> ["4"]
--> ["5"]
--> ["6"]
--> ["7"]
--> ["8"]

SELECT id FROM emp WHERE dept IS NOT DISTINCT FROM NULL;
--: ["id: int"]
--> ["7"]

SELECT DISTINCT dept FROM emp;
--: ["dept: int"]
--> ["10"]
--> ["20"]
--> ["30"]
--> ["50"]
--> [null]

SELECT DISTINCT * FROM l;
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "b"]
--> ["2", "c"]
--> ["3", null]
--> [null, "d"]
--> [null, null]

SELECT ALL k FROM l;
--: ["k: int"]
--> ["1"]
--> ["2"]
--> ["2"]
--> ["2"]
--> ["3"]
--> [null]
--> [null]

SELECT DISTINCT dept FROM emp ORDER BY dept DESC;
--: ["dept: int"]
--> ["50"]
--> ["30"]
--> ["20"]
--> ["10"]
--> [null]

SELECT DISTINCT dept FROM emp ORDER BY id;
--! UNRESOLVED_COLUMN.WITH_SUGGESTION

SELECT name FROM emp ORDER BY name;
--: ["name: string"]
--> [null]
--> ["Ann"]
--> ["Bob"]
--> ["Cécile"]
--> ["Dmitri"]
--> ["Gus"]
--> ["fay"]
--> ["恵美"]

SELECT name FROM emp ORDER BY name DESC;
--: ["name: string"]
--> ["恵美"]
--> ["fay"]
--> ["Gus"]
--> ["Dmitri"]
--> ["Cécile"]
--> ["Bob"]
--> ["Ann"]
--> [null]

SELECT id, salary FROM emp ORDER BY salary NULLS LAST, id DESC;
--: ["id: int", "salary: decimal(6,2)"]
--> ["8", "100.25"]
--> ["6", "1999.99"]
--> ["7", "2500.00"]
--> ["3", "3000.50"]
--> ["2", "3000.50"]
--> ["4", "4200.00"]
--> ["1", "5000.00"]
--> ["5", null]

SELECT id, salary FROM emp ORDER BY salary DESC NULLS FIRST, id;
--: ["id: int", "salary: decimal(6,2)"]
--> ["5", null]
--> ["1", "5000.00"]
--> ["4", "4200.00"]
--> ["2", "3000.50"]
--> ["3", "3000.50"]
--> ["7", "2500.00"]
--> ["6", "1999.99"]
--> ["8", "100.25"]

SELECT name FROM emp ORDER BY hired, -id;
--: ["name: string"]
--> ["fay"]
--> ["Ann"]
--> ["Dmitri"]
--> ["Gus"]
--> ["Bob"]
--> ["Cécile"]
--> ["恵美"]
--> [null]

SELECT dept, id FROM emp ORDER BY 1 DESC, 2;
--: ["dept: int", "id: int"]
--> ["50", "8"]
--> ["30", "6"]
--> ["20", "4"]
--> ["20", "5"]
--> ["10", "1"]
--> ["10", "2"]
--> ["10", "3"]
--> [null, "7"]

SELECT id FROM emp ORDER BY 2;
--! ORDER_BY_POS_OUT_OF_RANGE

SELECT -id AS id FROM emp ORDER BY id;
--: ["id: int"]
--> ["-8"]
--> ["-7"]
--> ["-6"]
--> ["-5"]
--> ["-4"]
--> ["-3"]
--> ["-2"]
--> ["-1"]

SELECT id AS x FROM emp ORDER BY x % 3, emp.id;
--: ["x: int"]
--> ["3"]
--> ["6"]
--> ["1"]
--> ["4"]
--> ["7"]
--> ["2"]
--> ["5"]
--> ["8"]

SELECT k, v FROM l ORDER BY ALL;
--: ["k: int", "v: string"]
--> [null, null]
--> [null, "d"]
--> ["1", "a"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]
--> ["3", null]

SELECT s FROM VALUES ('～'), ('😀'), ('z'), ('Z'), (''), ('é') t(s) ORDER BY s;
--: ["s: string"]
--> [""]
--> ["Z"]
--> ["z"]
--> ["é"]
--> ["～"]
--> ["😀"]

SELECT l FROM ints ORDER BY l DESC;
--: ["l: bigint"]
--> ["123456789012345678"]
--> ["7"]
--> ["1"]
--> ["0"]
--> ["-9007199254740993"]
--> [null]

SELECT w FROM decs ORDER BY w;
--: ["w: decimal(38,10)"]
--> [null]
--> ["-0.0000000001"]
--> ["2.5000000000"]
--> ["9007199254740993.0000000000"]
--> ["1234567890123456789012345678.0123456789"]

SELECT p, q FROM bools ORDER BY p DESC, q;
--: ["p: boolean", "q: boolean"]
--> ["true", null]
--> ["true", "false"]
--> ["true", "true"]
--> ["false", null]
--> ["false", "false"]
--> ["false", "true"]
--> [null, null]
--> [null, "false"]
--> [null, "true"]

SELECT id FROM emp ORDER BY id LIMIT 3;
--: ["id: int"]
--> ["1"]
--> ["2"]
--> ["3"]

SELECT id FROM emp ORDER BY id DESC LIMIT 3 OFFSET 2;
--: ["id: int"]
--> ["6"]
--> ["5"]
--> ["4"]

SELECT id FROM emp ORDER BY id OFFSET 6;
--: ["id: int"]
--> ["7"]
--> ["8"]

SELECT id FROM emp ORDER BY id LIMIT ALL;
--: ["id: int"]
--> ["1"]
--> ["2"]
--> ["3"]
--> ["4"]
--> ["5"]
--> ["6"]
--> ["7"]
--> ["8"]

SELECT id FROM emp ORDER BY id LIMIT 1 + 1;
--: ["id: int"]
--> ["1"]
--> ["2"]

SELECT id FROM emp LIMIT 0;
--: ["id: int"]

SELECT id FROM emp LIMIT -1;
--! INVALID_LIMIT_LIKE_EXPRESSION.IS_NEGATIVE

SELECT count(*) FROM (SELECT * FROM emp LIMIT 5);
--: ["count(1): bigint"]
--> ["5"]

SELECT id FROM (SELECT id FROM emp ORDER BY id LIMIT 4) WHERE id > 2;
--: ["id: int"]
--> ["3"]
--> ["4"]

SELECT id FROM emp DISTRIBUTE BY dept SORT BY id;
--: ["id: int"]
--> ["1"]
--> ["2"]
--> ["3"]
--> ["4"]
--> ["5"]
--> ["6"]
--> ["7"]
--> ["8"]

SELECT id FROM emp CLUSTER BY id;
--: ["id: int"]
--> ["1"]
--> ["2"]
--> ["3"]
--> ["4"]
--> ["5"]
--> ["6"]
--> ["7"]
--> ["8"]

SELECT /*+ REPARTITION(3) */ id FROM emp;
--: ["id: int"]
--> ["1"]
--> ["2"]
--> ["3"]
--> ["4"]
--> ["5"]
--> ["6"]
--> ["7"]
--> ["8"]

SELECT /*+ COALESCE(1) */ id FROM emp;
--: ["id: int"]
--> ["1"]
--> ["2"]
--> ["3"]
--> ["4"]
--> ["5"]
--> ["6"]
--> ["7"]
--> ["8"]

VALUES (1, 'a'), (2.5, NULL);
--: ["col1: decimal(11,1)", "col2: string"]
--> ["1.0", "a"]
--> ["2.5", null]

SELECT * FROM (VALUES (1), (2)) AS t(x);
--: ["x: int"]
--> ["1"]
--> ["2"]

SELECT * FROM VALUES 1, 2, 3;
--: ["col1: int"]
--> ["1"]
--> ["2"]
--> ["3"]

VALUES (1, 2), (3);
--! INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH

VALUES (1), (DATE'2020-01-01');
--! INVALID_INLINE_TABLE.INCOMPATIBLE_TYPES_IN_INLINE_TABLE

SELECT a, b FROM (SELECT id, name FROM emp) t(a, b) WHERE a = 1;
--: ["a: int", "b: string"]
--> ["1", "Ann"]

SELECT * FROM range(3);
--: ["id: bigint"]
--> ["0"]
--> ["1"]
--> ["2"]

SELECT * FROM range(10, 0, -4);
--: ["id: bigint"]
--> ["10"]
--> ["2"]
--> ["6"]

SELECT sum(id), count(*) FROM range(0, 100, 3, 4);
--: ["sum(id): bigint", "count(1): bigint"]
--> ["1683", "34"]

TABLE dept;
--: ["dept: int", "title: string", "city: string"]
--> ["10", "Sales", "Paris"]
--> ["20", "R&D", "Zürich"]
--> ["30", "Legal", "Paris"]
--> ["40", "Ops", null]
--> [null, "Limbo", "Oslo"]

WITH t AS (SELECT id, dept FROM emp WHERE id > 5) SELECT * FROM t;
--: ["id: int", "dept: int"]
--> ["6", "30"]
--> ["7", null]
--> ["8", "50"]

WITH a AS (SELECT id FROM emp), b AS (SELECT id * 2 id FROM a) SELECT * FROM a JOIN b USING (id);
--: ["id: int"]
--> ["2"]
--> ["4"]
--> ["6"]
--> ["8"]

WITH t(x, y) AS (SELECT 1, 2) SELECT y, x FROM t;
--: ["y: int", "x: int"]
--> ["2", "1"]

WITH emp AS (SELECT id FROM emp WHERE id = 1) SELECT * FROM emp;
--: ["id: int"]
--> ["1"]

WITH t AS (SELECT 1 x) SELECT * FROM (WITH t AS (SELECT 2 x) SELECT * FROM t) UNION ALL SELECT * FROM t;
--: ["x: int"]
--> ["1"]
--> ["2"]

WITH t AS (SELECT dept, count(*) n FROM emp GROUP BY dept) SELECT a.dept, b.dept FROM t a JOIN t b ON a.n = b.n + 1;
--: ["dept: int", "dept: int"]
--> ["10", "20"]
--> ["20", "30"]
--> ["20", "50"]
--> ["20", null]

WITH t AS (SELECT 1), t AS (SELECT 2) SELECT * FROM t;
--! DUPLICATED_CTE_NAMES

WITH t(a, b) AS (SELECT 1) SELECT * FROM t;
--! ASSIGNMENT_ARITY_MISMATCH

SELECT year, date, value, count, first, timestamp FROM VALUES (1, 2, 3, 4, 5, 6) t(year, date, value, count, first, timestamp);
--: ["year: int", "date: int", "value: int", "count: int", "first: int", "timestamp: int"]
--> ["1", "2", "3", "4", "5", "6"]

SELECT `a.b`, t.`é` FROM VALUES (1, 2) t(`a.b`, `é`);
--: ["a.b: int", "é: int"]
--> ["1", "2"]

SELECT id::string a, '12'::int + 1 b FROM emp WHERE id = 1;
--: ["a: string", "b: int"]
--> ["1", "13"]
