-- Grouping, HAVING, grouping sets, pivot, and the aggregate functions.
SELECT count(*), count(1), count(salary), count(NULL), count(dept, boss) FROM emp;
--: ["count(1): bigint", "count(1): bigint", "count(salary): bigint", "count(NULL): bigint", "count(dept, boss): bigint"]
--> ["8", "8", "7", "0", "6"]

SELECT sum(b), sum(s), sum(i), sum(l), avg(i) FROM ints;
--: ["sum(b): bigint", "sum(s): bigint", "sum(i): bigint", "sum(l): bigint", "avg(i): double"]
--> ["101", "12053", "1134575", "114449589757604693", "226915.0"]

SELECT sum(d), sum(f), avg(f), mean(d) FROM reals;
--: ["sum(d): double", "sum(f): double", "avg(f): double", "mean(d): double"]
--> ["12344.778", "12344.77773437649", "2468.955546875298", "2468.9556000000002"]

SELECT min(name), max(name), min(hired), max(salary) FROM emp;
--: ["min(name): string", "max(name): string", "min(hired): date", "max(salary): decimal(6,2)"]
--> ["Ann", "恵美", "2015-03-01", "5000.00"]

SELECT min(p), max(p) FROM bools;
--: ["min(p): boolean", "max(p): boolean"]
--> ["false", "true"]

SELECT min(a), max(a), min(st), max(st) FROM nested;
--: ["min(a): array<int>", "max(a): array<int>", "min(st): struct<x:int,y:string>", "max(st): struct<x:int,y:string>"]
--> ["[]", "[5]", "{null, two}", "{1, one}"]

SELECT count(*), count(k), sum(k), avg(d), min(s), max(m), sum(m) FROM nothing;
--: ["count(1): bigint", "count(k): bigint", "sum(k): bigint", "avg(d): double", "min(s): string", "max(m): decimal(3,2)", "sum(m): decimal(13,2)"]
--> ["0", "0", null, null, null, null, null]

SELECT k, count(*) FROM nothing GROUP BY k;
--: ["k: int", "count(1): bigint"]

SELECT stddev(d), collect_list(k), first(s), count(DISTINCT k), bool_and(k > 0), percentile(k, 0.5) x FROM nothing;
--: ["stddev(d): double", "collect_list(k): array<int>", "first(s): string", "count(DISTINCT k): bigint", "bool_and((k > 0)): boolean", "x: double"]
--> [null, "[]", null, "0", null, null]

SELECT sum(NULL), max(NULL), avg(NULL);
--: ["sum(NULL): double", "max(NULL): void", "avg(NULL): double"]
--> [null, null, null]

SELECT sum(l) FROM VALUES (9223372036854775807), (1L) t(l);
--! ARITHMETIC_OVERFLOW

SELECT try_sum(l) a, try_avg(l) b, avg(l) c FROM VALUES (9223372036854775807), (1L) t(l);
--: ["a: bigint", "b: double", "c: double"]
--> [null, "4.6116860184273879E18", "4.6116860184273879E18"]

SELECT sum(l) FROM VALUES (9007199254740991), (1L), (1L), (1L), (1L) t(l);
--: ["sum(l): bigint"]
--> ["9007199254740995"]

SELECT sum(s) FROM numerals WHERE id < 6;
--: ["sum(s): double"]
--> ["1039.5"]

SELECT sum(hired) FROM emp;
--! DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE

SELECT dept, count(*), sum(salary), avg(salary), min(hired) FROM emp GROUP BY dept;
--: ["dept: int", "count(1): bigint", "sum(salary): decimal(16,2)", "avg(salary): decimal(10,6)", "min(hired): date"]
--> ["10", "3", "11001.00", "3667.000000", "2015-03-01"]
--> ["20", "2", "4200.00", "4200.000000", "2016-12-31"]
--> ["30", "1", "1999.99", "1999.990000", null]
--> ["50", "1", "100.25", "100.250000", "2023-11-30"]
--> [null, "1", "2500.00", "2500.000000", "2018-07-15"]

SELECT region, item, sum(qty) FROM sales GROUP BY region, item;
--: ["region: string", "item: string", "sum(qty): bigint"]
--> ["east", "jam", "20"]
--> ["east", "tea", "33"]
--> ["west", "jam", "40"]
--> ["west", "tea", "5"]
--> ["west", null, "7"]
--> [null, "tea", "1"]

SELECT id % 2, count(*) FROM emp GROUP BY id % 2;
--: ["(id % 2): int", "count(1): bigint"]
--> ["0", "4"]
--> ["1", "4"]

SELECT id % 2 + 1 x, max(id) - min(id) y FROM emp GROUP BY id % 2;
--: ["x: int", "y: int"]
--> ["1", "6"]
--> ["2", "6"]

SELECT year(hired) y, count(*) FROM emp GROUP BY y;
--: ["y: int", "count(1): bigint"]
--> ["2015", "1"]
--> ["2016", "1"]
--> ["2018", "2"]
--> ["2020", "1"]
--> ["2021", "1"]
--> ["2023", "1"]
--> [null, "1"]

SELECT dept, boss, count(*) FROM emp GROUP BY 1, 2;
--: ["dept: int", "boss: int", "count(1): bigint"]
--> ["10", "1", "2"]
--> ["10", null, "1"]
--> ["20", "1", "1"]
--> ["20", "4", "1"]
--> ["30", "4", "1"]
--> ["50", "6", "1"]
--> [null, "6", "1"]

SELECT region, yr, sum(qty) FROM sales GROUP BY ALL;
--: ["region: string", "yr: int", "sum(qty): bigint"]
--> ["east", "2022", "10"]
--> ["east", "2023", "40"]
--> ["east", null, "3"]
--> ["west", "2022", "5"]
--> ["west", "2023", "7"]
--> ["west", "2025", "40"]
--> [null, "2022", "1"]

SELECT count(*) FROM emp GROUP BY dept;
--: ["count(1): bigint"]
--> ["1"]
--> ["1"]
--> ["1"]
--> ["2"]
--> ["3"]

SELECT e.DEPT FROM emp e GROUP BY dept;
--: ["DEPT: int"]
--> ["10"]
--> ["20"]
--> ["30"]
--> ["50"]
--> [null]

SELECT 'x' c, count(*) FROM nothing GROUP BY c;
--: ["c: string", "count(1): bigint"]

SELECT name, count(*) FROM emp GROUP BY dept;
--! MISSING_AGGREGATION

SELECT name, count(*) FROM emp;
--! MISSING_GROUP_BY

SELECT id FROM emp WHERE count(*) > 1;
--! INVALID_WHERE_CONDITION

SELECT sum(count(*)) FROM emp;
--! NESTED_AGGREGATE_FUNCTION

SELECT count(*) FROM emp GROUP BY 1;
--! GROUP_BY_POS_AGGREGATE

SELECT dept FROM emp GROUP BY 3;
--! GROUP_BY_POS_OUT_OF_RANGE

SELECT dept FROM emp GROUP BY dept HAVING count(*) > 1;
--: ["dept: int"]
--> ["10"]
--> ["20"]

SELECT dept, sum(salary) total FROM emp GROUP BY dept HAVING total > 2000 AND dept < 50;
--: ["dept: int", "total: decimal(16,2)"]
--> ["10", "11001.00"]
--> ["20", "4200.00"]

SELECT sum(qty) qty FROM sales GROUP BY region HAVING max(qty) > 20;
--: ["qty: bigint"]
--> ["52"]

SELECT count(*) FROM emp HAVING min(id) = 1;
--: ["count(1): bigint"]
--> ["8"]

SELECT 1 x FROM emp HAVING count(*) > 100;
--: ["x: int"]

SELECT dept FROM emp GROUP BY dept ORDER BY count(*) DESC, max(id);
--: ["dept: int"]
--> ["10"]
--> ["20"]
--> ["30"]
--> [null]
--> ["50"]

SELECT dept, count(*) FROM emp GROUP BY dept HAVING count(*) < 3 ORDER BY count(*) DESC, dept LIMIT 2;
--: ["dept: int", "count(1): bigint"]
--> ["20", "2"]
--> [null, "1"]

SELECT count(*) n FROM emp GROUP BY dept ORDER BY dept;
--: ["n: bigint"]
--> ["1"]
--> ["3"]
--> ["2"]
--> ["1"]
--> ["1"]

SELECT DISTINCT count(*) FROM emp GROUP BY dept;
--: ["count(1): bigint"]
--> ["1"]
--> ["2"]
--> ["3"]

SELECT max(n) FROM (SELECT count(*) n FROM emp GROUP BY dept);
--: ["max(n): bigint"]
--> ["3"]

SELECT st, count(*) FROM nested GROUP BY st;
--: ["st: struct<x:int,y:string>", "count(1): bigint"]
--> ["{1, null}", "1"]
--> ["{1, one}", "2"]
--> ["{null, two}", "1"]
--> [null, "1"]

SELECT a, count(*) FROM nested GROUP BY a;
--: ["a: array<int>", "count(1): bigint"]
--> ["[2, null, 2]", "1"]
--> ["[3, 1, 2]", "1"]
--> ["[5]", "1"]
--> ["[]", "1"]
--> [null, "1"]

SELECT st.x, count(*) FROM nested GROUP BY st.x;
--: ["x: int", "count(1): bigint"]
--> ["1", "3"]
--> [null, "2"]

SELECT p, q, count(*) FROM bools GROUP BY p, q;
--: ["p: boolean", "q: boolean", "count(1): bigint"]
--> ["false", "false", "1"]
--> ["false", "true", "1"]
--> ["false", null, "1"]
--> ["true", "false", "1"]
--> ["true", "true", "1"]
--> ["true", null, "1"]
--> [null, "false", "1"]
--> [null, "true", "1"]
--> [null, null, "1"]

SELECT l, count(*) FROM ints GROUP BY l;
--: ["l: bigint", "count(1): bigint"]
--> ["-9007199254740993", "1"]
--> ["0", "1"]
--> ["1", "1"]
--> ["123456789012345678", "1"]
--> ["7", "1"]
--> [null, "1"]

SELECT id % 3 g, count(*), sum(id), count(DISTINCT id % 10) FROM range(300) GROUP BY g;
--: ["g: bigint", "count(1): bigint", "sum(id): bigint", "count(DISTINCT (id % 10)): bigint"]
--> ["0", "100", "14850", "10"]
--> ["1", "100", "14950", "10"]
--> ["2", "100", "15050", "10"]

SELECT count(DISTINCT dept), count(DISTINCT boss), count(*) FROM emp;
--: ["count(DISTINCT dept): bigint", "count(DISTINCT boss): bigint", "count(1): bigint"]
--> ["4", "3", "8"]

SELECT count(DISTINCT k, v) FROM l;
--: ["count(DISTINCT k, v): bigint"]
--> ["3"]

SELECT region, sum(DISTINCT qty), avg(DISTINCT qty), count(DISTINCT item), sum(qty) FROM sales GROUP BY region;
--: ["region: string", "sum(DISTINCT qty): bigint", "avg(DISTINCT qty): double", "count(DISTINCT item): bigint", "sum(qty): bigint"]
--> ["east", "33", "11.0", "2", "53"]
--> ["west", "52", "17.333333333333332", "2", "52"]
--> [null, "1", "1.0", "1", "1"]

SELECT region, count(*) FILTER (WHERE qty > 5) a, sum(qty) FILTER (WHERE item = 'jam') b FROM sales GROUP BY region;
--: ["region: string", "a: bigint", "b: bigint"]
--> ["east", "3", "20"]
--> ["west", "2", "40"]
--> [null, "0", null]

SELECT count(DISTINCT item) FILTER (WHERE yr = 2022) a, count(DISTINCT item) b FROM sales;
--: ["a: bigint", "b: bigint"]
--> ["1", "2"]

SELECT region, count_if(qty > 5) FROM sales GROUP BY region;
--: ["region: string", "count_if((qty > 5)): bigint"]
--> ["east", "3"]
--> ["west", "2"]
--> [null, "0"]

SELECT p, bool_and(q), bool_or(q), every(p), any(p), some(p) FROM bools GROUP BY p;
--: ["p: boolean", "bool_and(q): boolean", "bool_or(q): boolean", "every(p): boolean", "any(p): boolean", "some(p): boolean"]
--> ["false", "false", "true", "false", "false", "false"]
--> ["true", "false", "true", "true", "true", "true"]
--> [null, "false", "true", null, null, null]

SELECT bit_and(i), bit_or(l), bit_xor(b) FROM ints;
--: ["bit_and(i): int", "bit_or(l): bigint", "bit_xor(b): tinyint"]
--> ["0", "-1", "-101"]

SELECT region, stddev(qty), stddev_pop(qty), stddev_samp(qty) FROM sales GROUP BY region;
--: ["region: string", "stddev(qty): double", "stddev_pop(qty): double", "stddev_samp(qty): double"]
--> ["east", "8.301606270274847", "7.189401922274203", "8.301606270274847"]
--> ["west", "19.655363983740756", "16.048537489614297", "19.655363983740756"]
--> [null, null, "0.0", null]

SELECT region, variance(qty), var_pop(qty), var_samp(qty) FROM sales GROUP BY region;
--: ["region: string", "variance(qty): double", "var_pop(qty): double", "var_samp(qty): double"]
--> ["east", "68.91666666666667", "51.6875", "68.91666666666667"]
--> ["west", "386.3333333333333", "257.55555555555554", "386.3333333333333"]
--> [null, null, "0.0", null]

SELECT skewness(qty), kurtosis(qty) FROM sales;
--: ["skewness(qty): double", "kurtosis(qty): double"]
--> ["1.1172541750673912", "0.19724159420479914"]

SELECT corr(id, qty), covar_pop(id, qty), covar_samp(id, qty) FROM sales;
--: ["corr(id, qty): double", "covar_pop(id, qty): double", "covar_samp(id, qty): double"]
--> ["-0.19448201120599398", "-6.406250000000001", "-7.321428571428572"]

SELECT max_by(name, salary), min_by(name, salary), max_by(name, id) FROM emp;
--: ["max_by(name, salary): string", "min_by(name, salary): string", "max_by(name, id): string"]
--> ["Ann", null, null]

SELECT dept, first(dept) a, last(dept) b, any_value(dept) c FROM emp GROUP BY dept;
--: ["dept: int", "a: int", "b: int", "c: int"]
--> ["10", "10", "10", "10"]
--> ["20", "20", "20", "20"]
--> ["30", "30", "30", "30"]
--> ["50", "50", "50", "50"]
--> [null, null, null, null]

SELECT first(salary, true) a, last(salary) IGNORE NULLS b, first_value(dept) c FROM emp WHERE dept = 20;
--: ["a: decimal(6,2)", "b: decimal(6,2)", "c: int"]
--> ["4200.00", "4200.00", "20"]

SELECT region, sort_array(collect_list(qty)) a, sort_array(collect_set(item)) b FROM sales GROUP BY region;
--: ["region: string", "a: array<int>", "b: array<string>"]
--> ["east", "[3, 10, 20, 20]", "[jam, tea]"]
--> ["west", "[5, 7, 40]", "[jam, tea]"]
--> [null, "[1]", "[tea]"]

SELECT sort_array(array_agg(DISTINCT k)) x FROM l;
--: ["x: array<int>"]
--> ["[1, 2, 3]"]

SELECT sort_array(collect_list(struct(k, v))) x, size(collect_set(struct(k, v))) y FROM l;
--: ["x: array<struct<k:int,v:string>>", "y: int"]
--> ["[{null, null}, {null, d}, {1, a}, {2, b}, {2, b}, {2, c}, {3, null}]", "6"]

SELECT region, median(qty) FROM sales GROUP BY region;
--: ["region: string", "median(qty): double"]
--> ["east", "15.0"]
--> ["west", "7.0"]
--> [null, "1.0"]

SELECT percentile(qty, 0.3) a, percentile(qty, array(0, 0.5, 1)) b FROM sales;
--: ["a: double", "b: array<double>"]
--> ["5.2", "[1.0, 8.5, 40.0]"]

SELECT percentile_approx(qty, 0.5) a, approx_percentile(qty, array(0.1, 0.75, 1.0), 100) b FROM sales;
--: ["a: int", "b: array<int>"]
--> ["7", "[1, 20, 40]"]

SELECT percentile(qty, 1.5) FROM sales;
--! DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE

SELECT approx_count_distinct(qty), approx_count_distinct(item) FROM sales;
--: ["approx_count_distinct(qty): bigint", "approx_count_distinct(item): bigint"]
--> ["7", "2"]

-- differs: between about 400 and 2,560 values the estimate has another bias correction; both are within 5% of 1,000.
-- gives: : ["approx_count_distinct(id): bigint"]
-- gives: > ["995"]
SELECT approx_count_distinct(id) FROM range(1000);
--: ["approx_count_distinct(id): bigint"]
--> ["1026"]

SELECT mode(qty) a, mode(item) b FROM sales;
--: ["a: int", "b: string"]
--> ["20", "tea"]

SELECT region, item, sum(qty) FROM sales GROUP BY ROLLUP (region, item);
--: ["region: string", "item: string", "sum(qty): bigint"]
--> ["east", "jam", "20"]
--> ["east", "tea", "33"]
--> ["east", null, "53"]
--> ["west", "jam", "40"]
--> ["west", "tea", "5"]
--> ["west", null, "52"]
--> ["west", null, "7"]
--> [null, "tea", "1"]
--> [null, null, "1"]
--> [null, null, "106"]

SELECT region, item, count(*), grouping(region), grouping_id() FROM sales GROUP BY CUBE (region, item);
--: ["region: string", "item: string", "count(1): bigint", "grouping(region): tinyint", "grouping_id(): bigint"]
--> ["east", "jam", "2", "0", "0"]
--> ["east", "tea", "3", "0", "0"]
--> ["east", null, "5", "0", "1"]
--> ["west", "jam", "1", "0", "0"]
--> ["west", "tea", "1", "0", "0"]
--> ["west", null, "1", "0", "0"]
--> ["west", null, "3", "0", "1"]
--> [null, "jam", "3", "1", "2"]
--> [null, "tea", "1", "0", "0"]
--> [null, "tea", "5", "1", "2"]
--> [null, null, "1", "0", "1"]
--> [null, null, "1", "1", "2"]
--> [null, null, "9", "1", "3"]

SELECT region, yr, sum(qty) FROM sales GROUP BY GROUPING SETS ((region), (yr), ());
--: ["region: string", "yr: int", "sum(qty): bigint"]
--> ["east", null, "53"]
--> ["west", null, "52"]
--> [null, "2022", "16"]
--> [null, "2023", "47"]
--> [null, "2025", "40"]
--> [null, null, "1"]
--> [null, null, "106"]
--> [null, null, "3"]

SELECT region, sum(qty) FROM sales GROUP BY region WITH ROLLUP;
--: ["region: string", "sum(qty): bigint"]
--> ["east", "53"]
--> ["west", "52"]
--> [null, "1"]
--> [null, "106"]

SELECT region, count(region), max(region) FROM sales GROUP BY region WITH CUBE;
--: ["region: string", "count(region): bigint", "max(region): string"]
--> ["east", "5", "east"]
--> ["west", "3", "west"]
--> [null, "0", null]
--> [null, "8", "west"]

SELECT region, item, count(DISTINCT yr) FROM sales GROUP BY region, ROLLUP (item);
--: ["region: string", "item: string", "count(DISTINCT yr): bigint"]
--> ["east", "jam", "1"]
--> ["east", "tea", "2"]
--> ["east", null, "2"]
--> ["west", "jam", "1"]
--> ["west", "tea", "1"]
--> ["west", null, "1"]
--> ["west", null, "3"]
--> [null, "tea", "1"]
--> [null, null, "1"]

SELECT region, count(*) FROM sales GROUP BY GROUPING SETS ((region), (region));
--: ["region: string", "count(1): bigint"]
--> ["east", "5"]
--> ["east", "5"]
--> ["west", "3"]
--> ["west", "3"]
--> [null, "1"]
--> [null, "1"]

SELECT region, item, yr, count(*) FROM sales GROUP BY ROLLUP ((region, item), yr);
--: ["region: string", "item: string", "yr: int", "count(1): bigint"]
--> ["east", "jam", "2023", "2"]
--> ["east", "jam", null, "2"]
--> ["east", "tea", "2022", "1"]
--> ["east", "tea", "2023", "1"]
--> ["east", "tea", null, "1"]
--> ["east", "tea", null, "3"]
--> ["west", "jam", "2025", "1"]
--> ["west", "jam", null, "1"]
--> ["west", "tea", "2022", "1"]
--> ["west", "tea", null, "1"]
--> ["west", null, "2023", "1"]
--> ["west", null, null, "1"]
--> [null, "tea", "2022", "1"]
--> [null, "tea", null, "1"]
--> [null, null, null, "9"]

SELECT upper(region) u, sum(qty) FROM sales GROUP BY ROLLUP (upper(region));
--: ["u: string", "sum(qty): bigint"]
--> ["EAST", "53"]
--> ["WEST", "52"]
--> [null, "1"]
--> [null, "106"]

SELECT region, sum(qty) FROM sales GROUP BY ROLLUP (region) HAVING grouping(region) = 0;
--: ["region: string", "sum(qty): bigint"]
--> ["east", "53"]
--> ["west", "52"]
--> [null, "1"]

SELECT region, sum(qty) FROM sales GROUP BY ROLLUP (region) ORDER BY grouping(region), region;
--: ["region: string", "sum(qty): bigint"]
--> [null, "1"]
--> ["east", "53"]
--> ["west", "52"]
--> [null, "106"]

SELECT * FROM (SELECT region, sum(qty) FROM sales GROUP BY ROLLUP (region)) WHERE region IS NULL;
--: ["region: string", "sum(qty): bigint"]
--> [null, "1"]
--> [null, "106"]

SELECT k, count(*) FROM nothing GROUP BY ROLLUP (k);
--: ["k: int", "count(1): bigint"]

SELECT grouping(region) FROM sales GROUP BY region;
--! UNSUPPORTED_GROUPING_EXPRESSION

SELECT * FROM (SELECT region, item, qty FROM sales) PIVOT (sum(qty) FOR item IN ('tea', 'jam', 'oil'));
--: ["region: string", "tea: bigint", "jam: bigint", "oil: bigint"]
--> ["east", "33", "20", null]
--> ["west", "5", "40", null]
--> [null, "1", null, null]

SELECT * FROM (SELECT region, yr, qty FROM sales) PIVOT (sum(qty) s, max(qty) m FOR yr IN (2022 AS old, 2023));
--: ["region: string", "old_s: bigint", "old_m: int", "2023_s: bigint", "2023_m: int"]
--> ["east", "10", "10", "40", "20"]
--> ["west", "5", "5", "7", "7"]
--> [null, "1", "1", null, null]
