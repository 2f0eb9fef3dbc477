-- Window functions and their frames.
SELECT id, row_number() OVER (ORDER BY qty, id) x FROM sales;
--: ["id: int", "x: int"]
--> ["1", "6"]
--> ["2", "7"]
--> ["3", "8"]
--> ["4", "1"]
--> ["5", "4"]
--> ["6", "5"]
--> ["7", "9"]
--> ["8", "2"]
--> ["9", "3"]

SELECT id, row_number() OVER (PARTITION BY region ORDER BY id DESC) FROM sales;
--: ["id: int", "row_number() OVER (PARTITION BY region ORDER BY id DESC NULLS LAST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): int"]
--> ["1", "5"]
--> ["2", "4"]
--> ["3", "3"]
--> ["4", "2"]
--> ["5", "3"]
--> ["6", "2"]
--> ["7", "1"]
--> ["8", "1"]
--> ["9", "1"]

SELECT id, rank() OVER (ORDER BY qty DESC) a, dense_rank() OVER (ORDER BY qty DESC) b FROM sales;
--: ["id: int", "a: int", "b: int"]
--> ["1", "4", "3"]
--> ["2", "2", "2"]
--> ["3", "2", "2"]
--> ["4", "9", "8"]
--> ["5", "6", "5"]
--> ["6", "5", "4"]
--> ["7", "1", "1"]
--> ["8", "8", "7"]
--> ["9", "7", "6"]

SELECT id, percent_rank() OVER w a, cume_dist() OVER w b FROM sales WINDOW w AS (PARTITION BY region ORDER BY yr);
--: ["id: int", "a: double", "b: double"]
--> ["1", "0.25", "0.4"]
--> ["2", "0.5", "1.0"]
--> ["3", "0.5", "1.0"]
--> ["4", "0.5", "1.0"]
--> ["5", "0.0", "0.3333333333333333"]
--> ["6", "0.5", "0.6666666666666666"]
--> ["7", "1.0", "1.0"]
--> ["8", "0.0", "1.0"]
--> ["9", "0.0", "0.2"]

SELECT id, ntile(4) OVER (ORDER BY id) a, ntile(20) OVER (ORDER BY id) b, ntile(2) OVER (PARTITION BY region ORDER BY id) c FROM sales;
--: ["id: int", "a: int", "b: int", "c: int"]
--> ["1", "1", "1", "1"]
--> ["2", "1", "2", "1"]
--> ["3", "1", "3", "1"]
--> ["4", "2", "4", "2"]
--> ["5", "2", "5", "1"]
--> ["6", "3", "6", "1"]
--> ["7", "3", "7", "2"]
--> ["8", "4", "8", "1"]
--> ["9", "4", "9", "2"]

SELECT id, rank() OVER (ORDER BY yr NULLS LAST, region DESC NULLS FIRST) x FROM sales;
--: ["id: int", "x: int"]
--> ["1", "3"]
--> ["2", "5"]
--> ["3", "5"]
--> ["4", "5"]
--> ["5", "2"]
--> ["6", "4"]
--> ["7", "8"]
--> ["8", "1"]
--> ["9", "9"]

SELECT id, lag(qty) OVER w a, lead(qty) OVER w b FROM sales WINDOW w AS (PARTITION BY region ORDER BY id);
--: ["id: int", "a: int", "b: int"]
--> ["1", null, "20"]
--> ["2", "10", "20"]
--> ["3", "20", null]
--> ["4", "20", "3"]
--> ["5", null, "7"]
--> ["6", "5", "40"]
--> ["7", "7", null]
--> ["8", null, null]
--> ["9", null, null]

SELECT id, lag(qty, 2, -1) OVER w a, lead(item, 3, 'none') OVER w b, lag(qty, 0) OVER w c, lag(qty, -1) OVER w d FROM sales WINDOW w AS (ORDER BY id);
--: ["id: int", "a: int", "b: string", "c: int", "d: int"]
--> ["1", "-1", "jam", "10", "20"]
--> ["2", "-1", "tea", "20", "20"]
--> ["3", "10", null, "20", null]
--> ["4", "20", "jam", null, "5"]
--> ["5", "20", "tea", "5", "7"]
--> ["6", null, "tea", "7", "40"]
--> ["7", "5", "none", "40", "1"]
--> ["8", "7", "none", "1", "3"]
--> ["9", "40", "none", "3", null]

SELECT id, lead(qty, 1, id) OVER (PARTITION BY region ORDER BY id) x FROM sales;
--: ["id: int", "x: int"]
--> ["1", "20"]
--> ["2", "20"]
--> ["3", null]
--> ["4", "3"]
--> ["5", "7"]
--> ["6", "40"]
--> ["7", "7"]
--> ["8", "8"]
--> ["9", "9"]

SELECT id, lag(bonus) IGNORE NULLS OVER (ORDER BY id) a, lead(bonus, 2) IGNORE NULLS OVER (ORDER BY id) b FROM emp;
--: ["id: int", "a: double", "b: double"]
--> ["1", null, "1.5"]
--> ["2", "0.5", "1.5"]
--> ["3", "0.5", "0.25"]
--> ["4", "0.25", "-1.0"]
--> ["5", "1.5", "2.0"]
--> ["6", "0.25", "2.0"]
--> ["7", "0.25", null]
--> ["8", "-1.0", null]

SELECT id, first_value(qty) OVER w a, last_value(qty) OVER w b FROM sales WINDOW w AS (PARTITION BY region ORDER BY id);
--: ["id: int", "a: int", "b: int"]
--> ["1", "10", "10"]
--> ["2", "10", "20"]
--> ["3", "10", "20"]
--> ["4", "10", null]
--> ["5", "5", "5"]
--> ["6", "5", "7"]
--> ["7", "5", "40"]
--> ["8", "1", "1"]
--> ["9", "10", "3"]

SELECT id, last(bonus, true) OVER (ORDER BY id) a, first_value(bonus) IGNORE NULLS OVER (ORDER BY id ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) b FROM emp;
--: ["id: int", "a: double", "b: double"]
--> ["1", "0.5", "0.5"]
--> ["2", "0.5", "0.25"]
--> ["3", "0.25", "0.25"]
--> ["4", "1.5", "1.5"]
--> ["5", "0.25", "0.25"]
--> ["6", "0.25", "-1.0"]
--> ["7", "-1.0", "-1.0"]
--> ["8", "2.0", "2.0"]

SELECT id, nth_value(bonus, 2) OVER w a, nth_value(bonus, 2) IGNORE NULLS OVER w b FROM emp WINDOW w AS (ORDER BY id);
--: ["id: int", "a: double", "b: double"]
--> ["1", null, null]
--> ["2", null, null]
--> ["3", null, "0.25"]
--> ["4", null, "0.25"]
--> ["5", null, "0.25"]
--> ["6", null, "0.25"]
--> ["7", null, "0.25"]
--> ["8", null, "0.25"]

SELECT id, sum(qty) OVER (), count(*) OVER () FROM sales;
--: ["id: int", "sum(qty) OVER (ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING): bigint", "count(1) OVER (ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING): bigint"]
--> ["1", "106", "9"]
--> ["2", "106", "9"]
--> ["3", "106", "9"]
--> ["4", "106", "9"]
--> ["5", "106", "9"]
--> ["6", "106", "9"]
--> ["7", "106", "9"]
--> ["8", "106", "9"]
--> ["9", "106", "9"]

SELECT id, sum(qty) OVER (PARTITION BY region), avg(qty) OVER (PARTITION BY region, item) x FROM sales;
--: ["id: int", "sum(qty) OVER (PARTITION BY region ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING): bigint", "x: double"]
--> ["1", "53", "11.0"]
--> ["2", "53", "11.0"]
--> ["3", "53", "20.0"]
--> ["4", "53", "20.0"]
--> ["5", "52", "5.0"]
--> ["6", "52", "7.0"]
--> ["7", "52", "40.0"]
--> ["8", "1", "1.0"]
--> ["9", "53", "11.0"]

SELECT id, sum(qty) OVER (ORDER BY yr) FROM sales;
--: ["id: int", "sum(qty) OVER (ORDER BY yr ASC NULLS FIRST RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): bigint"]
--> ["1", "19"]
--> ["2", "66"]
--> ["3", "66"]
--> ["4", "66"]
--> ["5", "19"]
--> ["6", "66"]
--> ["7", "106"]
--> ["8", "19"]
--> ["9", "3"]

SELECT id, sum(qty) OVER w a, count(*) OVER w b, min(item) OVER w c FROM sales WINDOW w AS (PARTITION BY region ORDER BY id ROWS UNBOUNDED PRECEDING);
--: ["id: int", "a: bigint", "b: bigint", "c: string"]
--> ["1", "10", "1", "tea"]
--> ["2", "30", "2", "tea"]
--> ["3", "50", "3", "jam"]
--> ["4", "50", "4", "jam"]
--> ["5", "5", "1", "tea"]
--> ["6", "12", "2", "tea"]
--> ["7", "52", "3", "jam"]
--> ["8", "1", "1", "tea"]
--> ["9", "53", "5", "jam"]

SELECT id, sum(qty) OVER w a, count(*) OVER w b, max(id) OVER w c FROM sales WINDOW w AS (ORDER BY yr RANGE UNBOUNDED PRECEDING);
--: ["id: int", "a: bigint", "b: bigint", "c: int"]
--> ["1", "19", "4", "9"]
--> ["2", "66", "8", "9"]
--> ["3", "66", "8", "9"]
--> ["4", "66", "8", "9"]
--> ["5", "19", "4", "9"]
--> ["6", "66", "8", "9"]
--> ["7", "106", "9", "9"]
--> ["8", "19", "4", "9"]
--> ["9", "3", "1", "9"]

SELECT id, sum(qty) OVER w a, count(*) OVER w b, min(item) OVER w c FROM sales WINDOW w AS (PARTITION BY region ORDER BY id ROWS 2 PRECEDING);
--: ["id: int", "a: bigint", "b: bigint", "c: string"]
--> ["1", "10", "1", "tea"]
--> ["2", "30", "2", "tea"]
--> ["3", "50", "3", "jam"]
--> ["4", "40", "3", "jam"]
--> ["5", "5", "1", "tea"]
--> ["6", "12", "2", "tea"]
--> ["7", "52", "3", "jam"]
--> ["8", "1", "1", "tea"]
--> ["9", "23", "3", "jam"]

SELECT id, sum(qty) OVER w a, count(*) OVER w b, max(id) OVER w c FROM sales WINDOW w AS (ORDER BY yr RANGE 2 PRECEDING);
--: ["id: int", "a: bigint", "b: bigint", "c: int"]
--> ["1", "16", "3", "8"]
--> ["2", "63", "7", "8"]
--> ["3", "63", "7", "8"]
--> ["4", "63", "7", "8"]
--> ["5", "16", "3", "8"]
--> ["6", "63", "7", "8"]
--> ["7", "87", "5", "7"]
--> ["8", "16", "3", "8"]
--> ["9", "3", "1", "9"]

SELECT id, sum(qty) OVER w a, count(*) OVER w b, min(item) OVER w c FROM sales WINDOW w AS (PARTITION BY region ORDER BY id ROWS CURRENT ROW);
--: ["id: int", "a: bigint", "b: bigint", "c: string"]
--> ["1", "10", "1", "tea"]
--> ["2", "20", "1", "tea"]
--> ["3", "20", "1", "jam"]
--> ["4", null, "1", "jam"]
--> ["5", "5", "1", "tea"]
--> ["6", "7", "1", null]
--> ["7", "40", "1", "jam"]
--> ["8", "1", "1", "tea"]
--> ["9", "3", "1", "tea"]

SELECT id, sum(qty) OVER w a, count(*) OVER w b, max(id) OVER w c FROM sales WINDOW w AS (ORDER BY yr RANGE CURRENT ROW);
--: ["id: int", "a: bigint", "b: bigint", "c: int"]
--> ["1", "16", "3", "8"]
--> ["2", "47", "4", "6"]
--> ["3", "47", "4", "6"]
--> ["4", "47", "4", "6"]
--> ["5", "16", "3", "8"]
--> ["6", "47", "4", "6"]
--> ["7", "40", "1", "7"]
--> ["8", "16", "3", "8"]
--> ["9", "3", "1", "9"]

SELECT id, sum(qty) OVER w a, count(*) OVER w b, min(item) OVER w c FROM sales WINDOW w AS (PARTITION BY region ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING);
--: ["id: int", "a: bigint", "b: bigint", "c: string"]
--> ["1", "30", "2", "tea"]
--> ["2", "50", "3", "jam"]
--> ["3", "40", "3", "jam"]
--> ["4", "23", "3", "jam"]
--> ["5", "12", "2", "tea"]
--> ["6", "52", "3", "jam"]
--> ["7", "47", "2", "jam"]
--> ["8", "1", "1", "tea"]
--> ["9", "3", "2", "jam"]

SELECT id, sum(qty) OVER w a, count(*) OVER w b, max(id) OVER w c FROM sales WINDOW w AS (ORDER BY yr RANGE BETWEEN 1 PRECEDING AND 1 FOLLOWING);
--: ["id: int", "a: bigint", "b: bigint", "c: int"]
--> ["1", "63", "7", "8"]
--> ["2", "63", "7", "8"]
--> ["3", "63", "7", "8"]
--> ["4", "63", "7", "8"]
--> ["5", "63", "7", "8"]
--> ["6", "63", "7", "8"]
--> ["7", "40", "1", "7"]
--> ["8", "63", "7", "8"]
--> ["9", "3", "1", "9"]

SELECT id, sum(qty) OVER w a, count(*) OVER w b, min(item) OVER w c FROM sales WINDOW w AS (PARTITION BY region ORDER BY id ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING);
--: ["id: int", "a: bigint", "b: bigint", "c: string"]
--> ["1", "53", "5", "jam"]
--> ["2", "43", "4", "jam"]
--> ["3", "23", "3", "jam"]
--> ["4", "3", "2", "jam"]
--> ["5", "52", "3", "jam"]
--> ["6", "47", "2", "jam"]
--> ["7", "40", "1", "jam"]
--> ["8", "1", "1", "tea"]
--> ["9", "3", "1", "tea"]

SELECT id, sum(qty) OVER w a, count(*) OVER w b, max(id) OVER w c FROM sales WINDOW w AS (ORDER BY yr RANGE BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING);
--: ["id: int", "a: bigint", "b: bigint", "c: int"]
--> ["1", "103", "8", "8"]
--> ["2", "87", "5", "7"]
--> ["3", "87", "5", "7"]
--> ["4", "87", "5", "7"]
--> ["5", "103", "8", "8"]
--> ["6", "87", "5", "7"]
--> ["7", "40", "1", "7"]
--> ["8", "103", "8", "8"]
--> ["9", "106", "9", "9"]

SELECT id, sum(qty) OVER w a, count(*) OVER w b, min(item) OVER w c FROM sales WINDOW w AS (PARTITION BY region ORDER BY id ROWS BETWEEN 3 PRECEDING AND 2 PRECEDING);
--: ["id: int", "a: bigint", "b: bigint", "c: string"]
--> ["1", null, "0", null]
--> ["2", null, "0", null]
--> ["3", "10", "1", "tea"]
--> ["4", "30", "2", "tea"]
--> ["5", null, "0", null]
--> ["6", null, "0", null]
--> ["7", "5", "1", "tea"]
--> ["8", null, "0", null]
--> ["9", "40", "2", "jam"]

SELECT id, sum(qty) OVER w a, count(*) OVER w b, max(id) OVER w c FROM sales WINDOW w AS (ORDER BY yr RANGE BETWEEN 3 PRECEDING AND 2 PRECEDING);
--: ["id: int", "a: bigint", "b: bigint", "c: int"]
--> ["1", null, "0", null]
--> ["2", null, "0", null]
--> ["3", null, "0", null]
--> ["4", null, "0", null]
--> ["5", null, "0", null]
--> ["6", null, "0", null]
--> ["7", "63", "7", "8"]
--> ["8", null, "0", null]
--> ["9", "3", "1", "9"]

SELECT id, sum(qty) OVER w a, count(*) OVER w b, min(item) OVER w c FROM sales WINDOW w AS (PARTITION BY region ORDER BY id ROWS BETWEEN 1 FOLLOWING AND 2 FOLLOWING);
--: ["id: int", "a: bigint", "b: bigint", "c: string"]
--> ["1", "40", "2", "jam"]
--> ["2", "20", "2", "jam"]
--> ["3", "3", "2", "jam"]
--> ["4", "3", "1", "tea"]
--> ["5", "47", "2", "jam"]
--> ["6", "40", "1", "jam"]
--> ["7", null, "0", null]
--> ["8", null, "0", null]
--> ["9", null, "0", null]

SELECT id, sum(qty) OVER w a, count(*) OVER w b, max(id) OVER w c FROM sales WINDOW w AS (ORDER BY yr RANGE BETWEEN 1 FOLLOWING AND 2 FOLLOWING);
--: ["id: int", "a: bigint", "b: bigint", "c: int"]
--> ["1", "47", "4", "6"]
--> ["2", "40", "1", "7"]
--> ["3", "40", "1", "7"]
--> ["4", "40", "1", "7"]
--> ["5", "47", "4", "6"]
--> ["6", "40", "1", "7"]
--> ["7", null, "0", null]
--> ["8", "47", "4", "6"]
--> ["9", "3", "1", "9"]

SELECT id, sum(qty) OVER w a, count(*) OVER w b, min(item) OVER w c FROM sales WINDOW w AS (PARTITION BY region ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING);
--: ["id: int", "a: bigint", "b: bigint", "c: string"]
--> ["1", null, "0", null]
--> ["2", "10", "1", "tea"]
--> ["3", "30", "2", "tea"]
--> ["4", "50", "3", "jam"]
--> ["5", null, "0", null]
--> ["6", "5", "1", "tea"]
--> ["7", "12", "2", "tea"]
--> ["8", null, "0", null]
--> ["9", "50", "4", "jam"]

SELECT id, sum(qty) OVER w a, count(*) OVER w b, max(id) OVER w c FROM sales WINDOW w AS (ORDER BY yr RANGE BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING);
--: ["id: int", "a: bigint", "b: bigint", "c: int"]
--> ["1", "3", "1", "9"]
--> ["2", "19", "4", "9"]
--> ["3", "19", "4", "9"]
--> ["4", "19", "4", "9"]
--> ["5", "3", "1", "9"]
--> ["6", "19", "4", "9"]
--> ["7", "66", "8", "9"]
--> ["8", "3", "1", "9"]
--> ["9", "3", "1", "9"]

SELECT id, sum(qty) OVER w a, count(*) OVER w b, min(item) OVER w c FROM sales WINDOW w AS (PARTITION BY region ORDER BY id ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING);
--: ["id: int", "a: bigint", "b: bigint", "c: string"]
--> ["1", "43", "4", "jam"]
--> ["2", "23", "3", "jam"]
--> ["3", "3", "2", "jam"]
--> ["4", "3", "1", "tea"]
--> ["5", "47", "2", "jam"]
--> ["6", "40", "1", "jam"]
--> ["7", null, "0", null]
--> ["8", null, "0", null]
--> ["9", null, "0", null]

SELECT id, sum(qty) OVER w a, count(*) OVER w b, max(id) OVER w c FROM sales WINDOW w AS (ORDER BY yr RANGE BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING);
--: ["id: int", "a: bigint", "b: bigint", "c: int"]
--> ["1", "87", "5", "7"]
--> ["2", "40", "1", "7"]
--> ["3", "40", "1", "7"]
--> ["4", "40", "1", "7"]
--> ["5", "87", "5", "7"]
--> ["6", "40", "1", "7"]
--> ["7", null, "0", null]
--> ["8", "87", "5", "7"]
--> ["9", "106", "9", "9"]

SELECT id, sum(qty) OVER (ORDER BY yr DESC RANGE BETWEEN 1 PRECEDING AND CURRENT ROW) x FROM sales;
--: ["id: int", "x: bigint"]
--> ["1", "63"]
--> ["2", "47"]
--> ["3", "47"]
--> ["4", "47"]
--> ["5", "63"]
--> ["6", "47"]
--> ["7", "40"]
--> ["8", "63"]
--> ["9", "3"]

SELECT id, count(*) OVER (ORDER BY salary RANGE BETWEEN 500.5 PRECEDING AND 1200 FOLLOWING) x FROM emp;
--: ["id: int", "x: bigint"]
--> ["1", "1"]
--> ["2", "4"]
--> ["3", "4"]
--> ["4", "2"]
--> ["5", "1"]
--> ["6", "4"]
--> ["7", "4"]
--> ["8", "1"]

SELECT id, count(*) OVER (ORDER BY bonus RANGE BETWEEN 0.25 PRECEDING AND 0.5 FOLLOWING) x FROM emp;
--: ["id: int", "x: bigint"]
--> ["1", "3"]
--> ["2", "2"]
--> ["3", "3"]
--> ["4", "2"]
--> ["5", "3"]
--> ["6", "2"]
--> ["7", "1"]
--> ["8", "1"]

SELECT id, count(*) OVER (ORDER BY hired RANGE BETWEEN 600 PRECEDING AND CURRENT ROW) x FROM emp;
--: ["id: int", "x: bigint"]
--> ["1", "1"]
--> ["2", "3"]
--> ["3", "3"]
--> ["4", "1"]
--> ["5", "2"]
--> ["6", "1"]
--> ["7", "3"]
--> ["8", "1"]

SELECT id, count(*) OVER (ORDER BY ts RANGE BETWEEN INTERVAL 200 DAYS PRECEDING AND CURRENT ROW) x FROM times;
--: ["id: int", "x: bigint"]
--> ["1", "2"]
--> ["2", "1"]
--> ["3", "1"]
--> ["4", "1"]
--> ["5", "1"]
--> ["6", "1"]

SELECT id, sum(salary) OVER w a, avg(salary) OVER w b FROM emp WINDOW w AS (ORDER BY id ROWS 1 PRECEDING);
--: ["id: int", "a: decimal(16,2)", "b: decimal(10,6)"]
--> ["1", "5000.00", "5000.000000"]
--> ["2", "8000.50", "4000.250000"]
--> ["3", "6001.00", "3000.500000"]
--> ["4", "7200.50", "3600.250000"]
--> ["5", "4200.00", "4200.000000"]
--> ["6", "1999.99", "1999.990000"]
--> ["7", "4499.99", "2249.995000"]
--> ["8", "2600.25", "1300.125000"]

SELECT id, stddev(qty) OVER (ORDER BY id ROWS 2 PRECEDING) x FROM sales;
--: ["id: int", "x: double"]
--> ["1", null]
--> ["2", "7.0710678118654755"]
--> ["3", "5.773502691896257"]
--> ["4", "0.0"]
--> ["5", "10.606601717798213"]
--> ["6", "1.4142135623730951"]
--> ["7", "19.655363983740756"]
--> ["8", "21.0"]
--> ["9", "21.962088546705512"]

SELECT id, collect_list(item) OVER (PARTITION BY region ORDER BY id) a, size(collect_set(item) OVER (PARTITION BY region)) b FROM sales;
--: ["id: int", "a: array<string>", "b: int"]
--> ["1", "[tea]", "2"]
--> ["2", "[tea, tea]", "2"]
--> ["3", "[tea, tea, jam]", "2"]
--> ["4", "[tea, tea, jam, jam]", "2"]
--> ["5", "[tea]", "2"]
--> ["6", "[tea]", "2"]
--> ["7", "[tea, jam]", "2"]
--> ["8", "[tea]", "1"]
--> ["9", "[tea, tea, jam, jam, tea]", "2"]

SELECT id, qty / sum(qty) OVER (PARTITION BY region) a, qty - lag(qty) OVER (ORDER BY id) b FROM sales;
--: ["id: int", "a: double", "b: int"]
--> ["1", "0.18867924528301888", null]
--> ["2", "0.37735849056603776", "10"]
--> ["3", "0.37735849056603776", "0"]
--> ["4", null, null]
--> ["5", "0.09615384615384616", null]
--> ["6", "0.1346153846153846", "2"]
--> ["7", "0.7692307692307693", "33"]
--> ["8", "1.0", "-39"]
--> ["9", "0.05660377358490566", "2"]

SELECT region, sum(qty) s, rank() OVER (ORDER BY sum(qty) DESC) r, sum(sum(qty)) OVER () t FROM sales GROUP BY region;
--: ["region: string", "s: bigint", "r: int", "t: bigint"]
--> ["east", "53", "1", "106"]
--> ["west", "52", "2", "106"]
--> [null, "1", "3", "106"]

SELECT region, count(*) OVER () n FROM sales GROUP BY region HAVING count(*) > 1;
--: ["region: string", "n: bigint"]
--> ["east", "2"]
--> ["west", "2"]

SELECT id FROM (SELECT id, row_number() OVER (PARTITION BY region ORDER BY qty DESC, id) n FROM sales) WHERE n = 1;
--: ["id: int"]
--> ["2"]
--> ["7"]
--> ["8"]

SELECT * FROM (SELECT id, region, count(*) OVER (PARTITION BY region) n FROM sales) WHERE id > 3 AND region = 'east';
--: ["id: int", "region: string", "n: bigint"]
--> ["4", "east", "5"]
--> ["9", "east", "5"]

SELECT id, row_number() OVER (ORDER BY qty DESC, id) n FROM sales ORDER BY n LIMIT 3;
--: ["id: int", "n: int"]
--> ["7", "1"]
--> ["2", "2"]
--> ["3", "3"]

SELECT DISTINCT region, max(qty) OVER (PARTITION BY region) x FROM sales;
--: ["region: string", "x: int"]
--> ["east", "20"]
--> ["west", "40"]
--> [null, "1"]

SELECT id, sum(id * 2) OVER (PARTITION BY id % 2 ORDER BY -id) x FROM sales;
--: ["id: int", "x: bigint"]
--> ["1", "50"]
--> ["2", "40"]
--> ["3", "48"]
--> ["4", "36"]
--> ["5", "42"]
--> ["6", "28"]
--> ["7", "32"]
--> ["8", "16"]
--> ["9", "18"]

SELECT id, lag(a) OVER (ORDER BY id) x, lead(st) OVER (ORDER BY id) y FROM nested;
--: ["id: int", "x: array<int>", "y: struct<x:int,y:string>"]
--> ["1", null, "{null, two}"]
--> ["2", "[3, 1, 2]", "{1, null}"]
--> ["3", "[2, null, 2]", null]
--> ["4", "[]", "{1, one}"]
--> ["5", null, null]

SELECT k, row_number() OVER (ORDER BY k) a, sum(d) OVER () b FROM nothing;
--: ["k: int", "a: int", "b: double"]

SELECT sum(x) FROM (SELECT sum(id) OVER (PARTITION BY id % 3 ORDER BY id ROWS 10 PRECEDING) x FROM range(200));
--: ["sum(x): bigint"]
--> ["187715"]

SELECT row_number() OVER () FROM sales;
--! WINDOW_FUNCTION_FRAME_NOT_ORDERED

SELECT rank() FROM sales;
--! WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE

SELECT id FROM sales WHERE row_number() OVER (ORDER BY id) = 1;
--! WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE

SELECT count(DISTINCT qty) OVER (ORDER BY id) FROM sales;
--! DISTINCT_WINDOW_FUNCTION_UNSUPPORTED

SELECT sum(qty) OVER (ORDER BY id, yr RANGE 1 PRECEDING) FROM sales;
--! DATATYPE_MISMATCH.RANGE_FRAME_MULTI_ORDER

SELECT sum(qty) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND 1 PRECEDING) FROM sales;
--! DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON

SELECT sum(qty) OVER missing FROM sales;
--! MISSING_WINDOW_SPECIFICATION

SELECT upper(item) OVER () FROM sales;
--! UNSUPPORTED_EXPR_FOR_WINDOW

SELECT ntile(0) OVER (ORDER BY id) FROM sales;
--! DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE
