-- Scalar, IN and EXISTS subqueries, correlated or not.
SELECT (SELECT max(id) FROM emp) x;
--: ["x: int"]
--> ["8"]

SELECT (SELECT max(id) FROM emp);
--: ["scalarsubquery(): int"]
--> ["8"]

SELECT (SELECT k FROM nothing) a, (SELECT count(*) FROM nothing) b;
--: ["a: int", "b: bigint"]
--> [null, "0"]

SELECT (SELECT id FROM emp) x;
--! SCALAR_SUBQUERY_TOO_MANY_ROWS

SELECT (SELECT id, name FROM emp WHERE id = 1) x;
--! INVALID_SUBQUERY_EXPRESSION.SCALAR_SUBQUERY_RETURN_MORE_THAN_ONE_OUTPUT_COLUMN

SELECT id FROM emp WHERE salary > (SELECT avg(salary) FROM emp);
--: ["id: int"]
--> ["1"]
--> ["2"]
--> ["3"]
--> ["4"]

SELECT id, id - (SELECT min(k) FROM r) x FROM emp;
--: ["id: int", "x: int"]
--> ["1", "-1"]
--> ["2", "0"]
--> ["3", "1"]
--> ["4", "2"]
--> ["5", "3"]
--> ["6", "4"]
--> ["7", "5"]
--> ["8", "6"]

SELECT (SELECT name FROM emp ORDER BY id DESC LIMIT 1 OFFSET 1) x;
--: ["x: string"]
--> ["Gus"]

SELECT (SELECT (SELECT max(k) FROM r) + min(k) FROM l) x;
--: ["x: int"]
--> ["5"]

SELECT dept, count(*) FROM emp GROUP BY dept HAVING count(*) > (SELECT min(k) FROM l);
--: ["dept: int", "count(1): bigint"]
--> ["10", "3"]
--> ["20", "2"]

SELECT sum(id) / (SELECT count(*) FROM dept) x FROM emp;
--: ["x: double"]
--> ["7.2"]

SELECT sum(id + (SELECT min(k) FROM r)) x FROM emp;
--: ["x: bigint"]
--> ["52"]

SELECT id FROM emp ORDER BY abs(id - (SELECT max(k) FROM r)), id;
--: ["id: int"]
--> ["4"]
--> ["3"]
--> ["5"]
--> ["2"]
--> ["6"]
--> ["1"]
--> ["7"]
--> ["8"]

SELECT * FROM l WHERE k IN (SELECT k FROM r);
--: ["k: int", "v: string"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]
--> ["3", null]

SELECT * FROM l WHERE k NOT IN (SELECT k FROM r);
--: ["k: int", "v: string"]

SELECT * FROM l WHERE k NOT IN (SELECT k FROM r WHERE k IS NOT NULL);
--: ["k: int", "v: string"]
--> ["1", "a"]

SELECT * FROM l WHERE k NOT IN (SELECT k FROM nothing);
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]
--> ["3", null]
--> [null, "d"]
--> [null, null]

SELECT * FROM l WHERE k IN (SELECT k FROM nothing);
--: ["k: int", "v: string"]

SELECT * FROM l WHERE NOT (k IN (SELECT k FROM r WHERE k > 2));
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]

SELECT * FROM l WHERE (k, v) IN (SELECT k, w FROM r);
--: ["k: int", "v: string"]
--> ["2", "b"]
--> ["2", "b"]

SELECT * FROM l WHERE (k, v) NOT IN (SELECT k, w FROM r);
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "c"]

SELECT * FROM l WHERE (k, v) NOT IN (SELECT k, w FROM r WHERE k = 2);
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "c"]
--> ["3", null]
--> [null, "d"]

SELECT * FROM l WHERE k IN (SELECT k, w FROM r);
--! DATATYPE_MISMATCH.IN_SUBQUERY_LENGTH_MISMATCH

SELECT * FROM l WHERE k IN (SELECT l FROM ints);
--: ["k: int", "v: string"]
--> ["1", "a"]

SELECT * FROM l WHERE k IN (SELECT k FROM r) OR v = 'a';
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]
--> ["3", null]

SELECT * FROM l WHERE k NOT IN (SELECT k FROM r WHERE k > 2) OR v = 'd';
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]
--> [null, "d"]

SELECT k, k IN (SELECT k FROM r WHERE k IS NOT NULL) x FROM l WHERE k IS NOT NULL;
--: ["k: int", "x: boolean"]
--> ["1", "false"]
--> ["2", "true"]
--> ["2", "true"]
--> ["2", "true"]
--> ["3", "true"]

SELECT k, k IN (SELECT k FROM r) x FROM l;
--: ["k: int", "x: boolean"]
--> ["1", "false"]
--> ["2", "true"]
--> ["2", "true"]
--> ["2", "true"]
--> ["3", "true"]
--> [null, "false"]
--> [null, "false"]

SELECT k, k NOT IN (SELECT k FROM r) x FROM l;
--: ["k: int", "x: boolean"]
--> ["1", "false"]
--> ["2", "false"]
--> ["2", "false"]
--> ["2", "false"]
--> ["3", "false"]
--> [null, "false"]
--> [null, "false"]

SELECT * FROM l WHERE k IN (SELECT k FROM r UNION SELECT 1);
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]
--> ["3", null]

SELECT * FROM l WHERE k IN (SELECT k FROM r GROUP BY k HAVING count(*) > 1);
--: ["k: int", "v: string"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]

SELECT * FROM l WHERE v IN (SELECT w FROM r WHERE r.k = l.k);
--: ["k: int", "v: string"]
--> ["2", "b"]
--> ["2", "b"]

SELECT * FROM l WHERE v NOT IN (SELECT w FROM r WHERE r.k = l.k);
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "c"]
--> [null, "d"]
--> [null, null]

SELECT * FROM l WHERE k NOT IN (SELECT k FROM r WHERE r.w > l.v);
--: ["k: int", "v: string"]
--> ["3", null]
--> [null, null]

SELECT * FROM l WHERE EXISTS (SELECT 1 FROM r);
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]
--> ["3", null]
--> [null, "d"]
--> [null, null]

SELECT * FROM l WHERE EXISTS (SELECT * FROM nothing);
--: ["k: int", "v: string"]

SELECT * FROM l WHERE NOT EXISTS (SELECT * FROM nothing);
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]
--> ["3", null]
--> [null, "d"]
--> [null, null]

SELECT * FROM l WHERE EXISTS (SELECT 1 FROM r WHERE r.k = l.k);
--: ["k: int", "v: string"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]
--> ["3", null]

SELECT * FROM l WHERE NOT EXISTS (SELECT 1 FROM r WHERE r.k = l.k);
--: ["k: int", "v: string"]
--> ["1", "a"]
--> [null, "d"]
--> [null, null]

SELECT * FROM l WHERE EXISTS (SELECT 1 FROM r WHERE r.k = l.k AND w <> v);
--: ["k: int", "v: string"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]

SELECT * FROM l WHERE EXISTS (SELECT 1 FROM r WHERE r.k < l.k);
--: ["k: int", "v: string"]
--> ["3", null]

SELECT * FROM l WHERE EXISTS (SELECT 1 FROM r WHERE r.k = l.k OR w = v);
--: ["k: int", "v: string"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]
--> ["3", null]
--> [null, "d"]

SELECT * FROM l WHERE EXISTS (SELECT 1 FROM r WHERE r.k = l.k LIMIT 1);
--: ["k: int", "v: string"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]
--> ["3", null]

SELECT * FROM l WHERE EXISTS (SELECT count(*) FROM r WHERE r.k = l.k);
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]
--> ["3", null]
--> [null, "d"]
--> [null, null]

SELECT * FROM l WHERE EXISTS (SELECT 1 FROM r WHERE r.k = l.k GROUP BY r.k HAVING count(*) > 1);
--: ["k: int", "v: string"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]

SELECT * FROM l WHERE v = 'a' OR NOT EXISTS (SELECT 1 FROM r WHERE r.k = l.k);
--: ["k: int", "v: string"]
--> ["1", "a"]
--> [null, "d"]
--> [null, null]

SELECT k, EXISTS (SELECT 1 FROM r WHERE r.k = l.k) x FROM l;
--: ["k: int", "x: boolean"]
--> ["1", "false"]
--> ["2", "true"]
--> ["2", "true"]
--> ["2", "true"]
--> ["3", "true"]
--> [null, "false"]
--> [null, "false"]

SELECT k, CASE WHEN EXISTS (SELECT 1 FROM r WHERE w = v) THEN 'y' ELSE 'n' END x FROM l;
--: ["k: int", "x: string"]
--> ["1", "n"]
--> ["2", "n"]
--> ["2", "y"]
--> ["2", "y"]
--> ["3", "n"]
--> [null, "n"]
--> [null, "y"]

SELECT id FROM emp e WHERE EXISTS (SELECT 1 FROM emp s WHERE s.boss = e.id AND EXISTS (SELECT 1 FROM emp t WHERE t.boss = s.id));
--: ["id: int"]
--> ["1"]
--> ["4"]

SELECT title FROM dept d WHERE EXISTS (SELECT 1 FROM emp e JOIN l ON e.id = l.k WHERE e.dept = d.dept);
--: ["title: string"]
--> ["Sales"]

SELECT id FROM emp e WHERE salary = (SELECT max(salary) FROM emp WHERE dept = e.dept);
--: ["id: int"]
--> ["1"]
--> ["4"]
--> ["6"]
--> ["8"]

SELECT title, (SELECT count(*) FROM emp e WHERE e.dept = d.dept) n FROM dept d;
--: ["title: string", "n: bigint"]
--> ["Legal", "1"]
--> ["Limbo", "0"]
--> ["Ops", "0"]
--> ["R&D", "2"]
--> ["Sales", "3"]

SELECT title FROM dept d WHERE (SELECT count(*) FROM emp e WHERE e.dept = d.dept) = 0;
--: ["title: string"]
--> ["Limbo"]
--> ["Ops"]

SELECT title, (SELECT count(*) + 1 FROM emp e WHERE e.dept = d.dept) a, (SELECT coalesce(sum(id), -1) FROM emp e WHERE e.dept = d.dept) b FROM dept d;
--: ["title: string", "a: bigint", "b: bigint"]
--> ["Legal", "2", "6"]
--> ["Limbo", "1", "-1"]
--> ["Ops", "1", "-1"]
--> ["R&D", "3", "9"]
--> ["Sales", "4", "6"]

SELECT title, (SELECT count(*) FROM emp e WHERE e.dept = d.dept HAVING count(*) < 3) n FROM dept d;
--: ["title: string", "n: bigint"]
--> ["Legal", "1"]
--> ["Limbo", "0"]
--> ["Ops", "0"]
--> ["R&D", "2"]
--> ["Sales", null]

SELECT title, (SELECT count(*) FROM emp e WHERE e.dept = d.dept GROUP BY e.dept) n FROM dept d;
--: ["title: string", "n: bigint"]
--> ["Legal", "1"]
--> ["Limbo", null]
--> ["Ops", null]
--> ["R&D", "2"]
--> ["Sales", "3"]

SELECT title, (SELECT max(id) FROM emp e WHERE e.dept <=> d.dept) n FROM dept d;
--: ["title: string", "n: int"]
--> ["Legal", "6"]
--> ["Limbo", "7"]
--> ["Ops", null]
--> ["R&D", "5"]
--> ["Sales", "3"]

SELECT id, (SELECT title FROM dept d WHERE d.dept = e.dept) t FROM emp e;
--: ["id: int", "t: string"]
--> ["1", "Sales"]
--> ["2", "Sales"]
--> ["3", "Sales"]
--> ["4", "R&D"]
--> ["5", "R&D"]
--> ["6", "Legal"]
--> ["7", null]
--> ["8", null]

SELECT k, (SELECT w FROM r WHERE r.k = l.k) x FROM l;
--! SCALAR_SUBQUERY_TOO_MANY_ROWS

SELECT k, (SELECT w FROM r WHERE r.k = l.k) x FROM l WHERE k <> 2;
--: ["k: int", "x: string"]
--> ["1", null]
--> ["3", null]

SELECT id, (SELECT count(*) FROM emp o WHERE o.salary > e.salary) n FROM emp e;
--: ["id: int", "n: bigint"]
--> ["1", "0"]
--> ["2", "2"]
--> ["3", "2"]
--> ["4", "1"]
--> ["5", "0"]
--> ["6", "5"]
--> ["7", "4"]
--> ["8", "6"]

SELECT title, (SELECT name FROM emp e WHERE e.dept = d.dept ORDER BY id DESC LIMIT 1) x FROM dept d;
--: ["title: string", "x: string"]
--> ["Legal", "fay"]
--> ["Limbo", null]
--> ["Ops", null]
--> ["R&D", "恵美"]
--> ["Sales", "Cécile"]

SELECT id, (SELECT e.id + 1) x FROM emp e;
--: ["id: int", "x: int"]
--> ["1", "2"]
--> ["2", "3"]
--> ["3", "4"]
--> ["4", "5"]
--> ["5", "6"]
--> ["6", "7"]
--> ["7", "8"]
--> ["8", "9"]

-- differs: outer columns may stand in the select list of a subquery.
-- gives: : ["id: int", "x: int"]
-- gives: > ["1", null]
-- gives: > ["2", "4"]
-- gives: > ["3", "6"]
-- gives: > ["4", "8"]
-- gives: > ["5", null]
-- gives: > ["6", null]
-- gives: > ["7", null]
-- gives: > ["8", null]
SELECT id, (SELECT max(k) + e.id FROM r WHERE k = e.id) x FROM emp e;
--! UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE

SELECT dept FROM emp e GROUP BY dept HAVING EXISTS (SELECT 1 FROM dept d WHERE d.dept = e.dept AND city = 'Paris');
--: ["dept: int"]
--> ["10"]
--> ["30"]

SELECT l.k, r.w FROM l JOIN r ON l.k = r.k AND r.w IN (SELECT v FROM l);
--: ["k: int", "w: string"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "b"]

WITH big AS (SELECT * FROM emp WHERE salary > 3000) SELECT title FROM dept WHERE dept IN (SELECT dept FROM big);
--: ["title: string"]
--> ["R&D"]
--> ["Sales"]

SELECT * FROM l WHERE EXISTS (SELECT 1 FROM r WHERE r.k = l.missing);
--! UNRESOLVED_COLUMN.WITH_SUGGESTION
