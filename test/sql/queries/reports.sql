-- Queries as analysts write them, each combining several features.
CREATE TEMP VIEW rv AS SELECT * FROM VALUES
  (1, 'Acme', 'Great product, LOVE it!! http://x.co @bob', 5.0D, '2024-01-15 10:30:00', 'true', 'a,b'),
  (2, 'acme', '  not good…  très mauvais ', 1.0D, '2024-02-29 23:59:59', 'FALSE', 'b'),
  (3, 'Bolt', '', 3.5D, '2023-12-31 00:00:00', NULL, NULL),
  (4, NULL, NULL, NULL, NULL, 'true', 'a, c'),
  (5, 'Bolt', 'good good GOOD 很好', 4.0D, '2024-02-01 12:00:00', 'true', 'c,a,b'),
  (6, 'Acme', 'Price $12.50; 2 for 20', 4.0D, '2024-01-15 08:00:00', 'false', '')
  AS t(id, brand, text, stars, ts, rec, cats);
--: []

SELECT brand, COUNT(*) total, SUM(CASE WHEN stars >= 4 THEN 1 ELSE 0 END) pos, ROUND(SUM(CASE WHEN stars >= 4 THEN 1 ELSE 0 END) * 100.0 / COUNT(*), 2) pct, ROUND(AVG(CASE WHEN lower(rec) = 'true' THEN 1.0 ELSE 0.0 END) * 100, 2) rec FROM rv GROUP BY brand ORDER BY pct DESC, brand;
--: ["brand: string", "total: bigint", "pos: bigint", "pct: decimal(27,2)", "rec: decimal(8,2)"]
--> ["Acme", "2", "2", "100.00", "50.00"]
--> ["Bolt", "2", "1", "50.00", "50.00"]
--> [null, "1", "0", "0.00", "100.00"]
--> ["acme", "1", "0", "0.00", "0.00"]

SELECT w, count(*) n FROM rv LATERAL VIEW explode(split(lower(regexp_replace(text, '[^\\p{L}\\s]', '')), '\\s+')) x AS w WHERE w <> '' GROUP BY w HAVING n >= 1 ORDER BY n DESC, w LIMIT 6;
--: ["w: string", "n: bigint"]
--> ["good", "4"]
--> ["bob", "1"]
--> ["for", "1"]
--> ["great", "1"]
--> ["httpxco", "1"]
--> ["it", "1"]

SELECT id, trim(regexp_replace(regexp_replace(text, '(http\\S+|@\\w+)', ''), '\\p{Punct}+', ' ')) c, size(split(text, ' ')) n, length(text) - length(replace(text, ' ', '')) + 1 FROM rv;
--: ["id: int", "c: string", "n: int", "((length(text) - length(replace(text,  , ))) + 1): int"]
--> ["1", "Great product  LOVE it", "6", "6"]
--> ["2", "not good…  très mauvais", "8", "8"]
--> ["3", "", "1", "1"]
--> ["4", null, null, null]
--> ["5", "good good GOOD 很好", "4", "4"]
--> ["6", "Price  12 50  2 for 20", "5", "5"]

SELECT date_format(ts, 'yyyy-MM') m, quarter(ts), dayofweek(ts), weekofyear(ts), count(DISTINCT brand), max(hour(ts)) FROM rv GROUP BY 1, 2, 3, 4;
--: ["m: string", "quarter(ts): int", "dayofweek(ts): int", "weekofyear(ts): int", "count(DISTINCT brand): bigint", "max(hour(ts)): int"]
--> ["2023-12", "4", "1", "52", "1", "0"]
--> ["2024-01", "1", "2", "3", "1", "10"]
--> ["2024-02", "1", "5", "5", "1", "12"]
--> ["2024-02", "1", "5", "9", "1", "23"]
--> [null, null, null, null, "0", null]

SELECT trim(c) c, avg(stars), collect_list(id)[0] > 0 FROM rv LATERAL VIEW OUTER explode(split(cats, ',')) x AS c GROUP BY trim(c);
--: ["c: string", "avg(stars): double", "(collect_list(id)[0] > 0): boolean"]
--> ["", "4.0", "true"]
--> ["a", "4.5", "true"]
--> ["b", "3.3333333333333335", "true"]
--> ["c", "4.0", "true"]
--> [null, "3.5", "true"]

SELECT * FROM (SELECT *, row_number() OVER (PARTITION BY lower(brand) ORDER BY stars DESC, id) rn FROM rv) WHERE rn = 1;
--: ["id: int", "brand: string", "text: string", "stars: double", "ts: string", "rec: string", "cats: string", "rn: int"]
--> ["1", "Acme", "Great product, LOVE it!! http://x.co @bob", "5.0", "2024-01-15 10:30:00", "true", "a,b", "1"]
--> ["4", null, null, null, null, "true", "a, c", "1"]
--> ["5", "Bolt", "good good GOOD 很好", "4.0", "2024-02-01 12:00:00", "true", "c,a,b", "1"]

SELECT brand, count(*) / sum(count(*)) OVER () share, rank() OVER (ORDER BY avg(stars) DESC NULLS LAST) FROM rv GROUP BY brand;
--: ["brand: string", "share: double", "RANK() OVER (ORDER BY avg(stars) DESC NULLS LAST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): int"]
--> ["Acme", "0.3333333333333333", "1"]
--> ["Bolt", "0.3333333333333333", "2"]
--> ["acme", "0.16666666666666666", "3"]
--> [null, "0.16666666666666666", "4"]

SELECT id, stars - avg(stars) OVER (PARTITION BY brand) d, lag(stars, 1, -1) OVER (ORDER BY id), first(text, true) OVER (ORDER BY id DESC ROWS BETWEEN 1 PRECEDING AND CURRENT ROW) FROM rv;
--: ["id: int", "d: double", "lag(stars, 1, -1) OVER (ORDER BY id ASC NULLS FIRST ROWS BETWEEN -1 FOLLOWING AND -1 FOLLOWING): double", "first(text) OVER (ORDER BY id DESC NULLS LAST ROWS BETWEEN 1 PRECEDING AND CURRENT ROW): string"]
--> ["1", "0.5", "-1.0", "  not good…  très mauvais "]
--> ["2", "0.0", "5.0", ""]
--> ["3", "-0.25", "1.0", ""]
--> ["4", null, "3.5", "good good GOOD 很好"]
--> ["5", "0.25", null, "Price $12.50; 2 for 20"]
--> ["6", "-0.5", "4.0", "Price $12.50; 2 for 20"]

WITH m AS (SELECT brand, avg(stars) a FROM rv GROUP BY brand), top AS (SELECT max(a) a FROM m) SELECT m.brand, m.a = top.a FROM m, top;
--: ["brand: string", "(a = a): boolean"]
--> ["Acme", "true"]
--> ["Bolt", "false"]
--> ["acme", "false"]
--> [null, null]

SELECT a.id, b.id FROM rv a JOIN rv b ON lower(a.brand) = lower(b.brand) AND a.id < b.id AND datediff(b.ts, a.ts) BETWEEN 0 AND 45;
--: ["id: int", "id: int"]
--> ["1", "2"]
--> ["1", "6"]
--> ["3", "5"]

SELECT id FROM rv WHERE stars > (SELECT avg(stars) FROM rv r WHERE r.brand = rv.brand) OR brand IS NULL;
--: ["id: int"]
--> ["1"]
--> ["4"]
--> ["5"]

SELECT CAST(stars AS INT) s, repeat('*', CAST(count(*) AS INT)), CAST(avg(length(text)) AS DECIMAL(6,1)) FROM rv GROUP BY s ORDER BY s NULLS LAST;
--: ["s: int", "repeat(*, CAST(count(1) AS INT)): string", "CAST(avg(length(text)) AS DECIMAL(6,1)): decimal(6,1)"]
--> ["1", "*", "26.0"]
--> ["3", "*", "0.0"]
--> ["4", "**", "19.5"]
--> ["5", "*", "41.0"]
--> [null, "*", null]

SELECT sum(CAST(rec AS BOOLEAN)::int), count_if(rec = true), avg(CAST(CAST(rec AS BOOLEAN) AS INT)) FROM rv;
--: ["sum(CAST(CAST(rec AS BOOLEAN) AS INT)): bigint", "count_if((rec = true)): bigint", "avg(CAST(CAST(rec AS BOOLEAN) AS INT)): double"]
--> ["3", "3", "0.6"]

SELECT id, regexp_extract(text, '\\$(\\d+\\.\\d+)', 1), try_cast(regexp_extract(text, '(\\d+) for') AS INT), initcap(text), substring_index(text, ' ', -2), left(text, 3) || '...' FROM rv;
--: ["id: int", "regexp_extract(text, \\$(\\d+\\.\\d+), 1): string", "TRY_CAST(regexp_extract(text, (\\d+) for, 1) AS INT): int", "initcap(text): string", "substring_index(text,  , -2): string", "concat(left(text, 3), ...): string"]
--> ["1", "", null, "Great Product, Love It!! Http://x.co @bob", "http://x.co @bob", "Gre..."]
--> ["2", "", null, "  Not Good…  Très Mauvais ", "mauvais ", "  n..."]
--> ["3", "", null, "", "", "..."]
--> ["4", null, null, null, null, null]
--> ["5", "", null, "Good Good Good 很好", "GOOD 很好", "goo..."]
--> ["6", "12.50", "2", "Price $12.50; 2 For 20", "for 20", "Pri..."]

SELECT id, date_add(to_date(ts), -(id * 100) % 730), to_date(ts) > '2024-01-15', ts >= DATE '2024-02-01', unix_timestamp(ts) DIV 86400, last_day(ts), trunc(ts, 'MM') FROM rv;
--: ["id: int", "date_add(to_date(ts), ((- (id * 100)) % 730)): date", "(to_date(ts) > 2024-01-15): boolean", "(ts >= DATE '2024-02-01'): boolean", "(unix_timestamp(ts, yyyy-MM-dd HH:mm:ss) div 86400): bigint", "last_day(ts): date", "trunc(ts, MM): date"]
--> ["1", "2023-10-07", "false", "false", "19737", "2024-01-31", "2024-01-01"]
--> ["2", "2023-08-13", "true", "true", "19782", "2024-02-29", "2024-02-01"]
--> ["3", "2023-03-06", "false", "false", "19722", "2023-12-31", "2023-12-01"]
--> ["4", null, null, null, null, null, null]
--> ["5", "2022-09-19", "true", "true", "19754", "2024-02-29", "2024-02-01"]
--> ["6", "2022-05-25", "false", "false", "19737", "2024-01-31", "2024-01-01"]

SELECT percentile_approx(stars, array(0.25, 0.5)), median(stars), round(stddev(stars), 6), mode(stars), min_by(id, stars) FROM rv;
--: ["percentile_approx(stars, array(0.25, 0.5), 10000): array<double>", "median(stars): double", "round(stddev(stars), 6): double", "mode(stars): double", "min_by(id, stars): int"]
--> ["[3.5, 4.0]", "4.0", "1.5", "4.0", "2"]

SELECT concat_ws('|', sort_array(collect_set(upper(brand)))), count(DISTINCT brand, stars), count(DISTINCT stars), sum(DISTINCT stars) FROM rv;
--: ["concat_ws(|, sort_array(collect_set(upper(brand)), true)): string", "count(DISTINCT brand, stars): bigint", "count(DISTINCT stars): bigint", "sum(DISTINCT stars): double"]
--> ["ACME|BOLT", "5", "4", "13.5"]

SELECT coalesce(brand, '(all)') b, grouping(brand), count(*) FROM rv GROUP BY brand WITH ROLLUP ORDER BY 2, 1;
--: ["b: string", "grouping(brand): tinyint", "count(1): bigint"]
--> ["(all)", "0", "1"]
--> ["Acme", "0", "2"]
--> ["Bolt", "0", "2"]
--> ["acme", "0", "1"]
--> ["(all)", "1", "6"]

SELECT id, CASE WHEN stars >= 4 THEN 'pos' WHEN stars <= 2 THEN 'neg' END s, if(text RLIKE '(?i)\\bnot\\b', 1, 0), nvl(nullif(trim(text), ''), 'n/a') FROM rv ORDER BY s DESC, id;
--: ["id: int", "s: string", "(IF(RLIKE(text, (?i)\\bnot\\b), 1, 0)): int", "nvl(nullif(trim(text), ), n/a): string"]
--> ["1", "pos", "0", "Great product, LOVE it!! http://x.co @bob"]
--> ["5", "pos", "0", "good good GOOD 很好"]
--> ["6", "pos", "0", "Price $12.50; 2 for 20"]
--> ["2", "neg", "1", "not good…  très mauvais"]
--> ["3", null, "0", "n/a"]
--> ["4", null, "0", "n/a"]

SELECT count(*) - count(text), sum(int(text = '')), count(*) FILTER (WHERE stars NOT BETWEEN 1 AND 5), max(length(text)) / 2 FROM rv;
--: ["(count(1) - count(text)): bigint", "sum((text = )): bigint", "count(1) FILTER (WHERE (NOT between(stars, 1, 5))): bigint", "(max(length(text)) / 2): double"]
--> ["1", "1", "0", "20.5"]

SELECT floor(stars / 2) * 2 bin, ceil(stars), round(stars), bround(stars), count(*) FROM rv GROUP BY ALL;
--: ["bin: bigint", "CEIL(stars): bigint", "round(stars, 0): double", "bround(stars, 0): double", "count(1): bigint"]
--> ["0", "1", "1.0", "1.0", "1"]
--> ["2", "4", "4.0", "4.0", "1"]
--> ["4", "4", "4.0", "4.0", "2"]
--> ["4", "5", "5.0", "5.0", "1"]
--> [null, null, null, null, "1"]

SELECT to_json(named_struct('b', brand, 'c', split(cats, ','), 't', CAST(ts AS TIMESTAMP))), md5(text), hash(id, brand), abs(xxhash64(text)) % 10 FROM rv;
--: ["to_json(named_struct(b, brand, c, split(cats, ,, -1), t, CAST(ts AS TIMESTAMP))): string", "md5(text): string", "hash(id, brand): int", "(abs(xxhash64(text)) % 10): bigint"]
--> ["{\"b\":\"Acme\",\"c\":[\"\"],\"t\":\"2024-01-15T08:00:00.000Z\"}", "c391bcc380901b86f803afd1dc813052", "-484432918", "5"]
--> ["{\"b\":\"Acme\",\"c\":[\"a\",\"b\"],\"t\":\"2024-01-15T10:30:00.000Z\"}", "63d70c41e6b154966e78642da2f8b9ce", "-1653733119", "2"]
--> ["{\"b\":\"Bolt\",\"c\":[\"c\",\"a\",\"b\"],\"t\":\"2024-02-01T12:00:00.000Z\"}", "511bd86b875640c4f3b17022cd9047ad", "-759848766", "3"]
--> ["{\"b\":\"Bolt\",\"t\":\"2023-12-31T00:00:00.000Z\"}", "d41d8cd98f00b204e9800998ecf8427e", "-161315323", "8"]
--> ["{\"b\":\"acme\",\"c\":[\"b\"],\"t\":\"2024-02-29T23:59:59.000Z\"}", "05991d50c76d817bf399de89f0e37906", "-1985988953", "6"]
--> ["{\"c\":[\"a\",\" c\"]}", null, "-397064898", "2"]

SELECT brand FROM rv WHERE stars >= 4 EXCEPT SELECT brand FROM rv WHERE stars < 4 UNION ALL SELECT 'none' ORDER BY 1;
--: ["brand: string"]
--> ["Acme"]
--> ["none"]

SELECT id FROM rv ORDER BY length(text) DESC NULLS FIRST, id LIMIT 3 OFFSET 1;
--: ["id: int"]
--> ["1"]
--> ["2"]
--> ["6"]

SELECT DISTINCT upper(brand) FROM rv ORDER BY upper(brand) DESC;
--! UNRESOLVED_COLUMN.WITH_SUGGESTION

SELECT r.id * 10 + n.id new_id, least(5, greatest(1, stars + n.id - 1)) FROM rv r CROSS JOIN range(2) n WHERE r.id IN ('1', 2);
--: ["new_id: bigint", "least(5, greatest(1, ((stars + id) - 1))): double"]
--> ["10", "4.0"]
--> ["11", "5.0"]
--> ["20", "1.0"]
--> ["21", "1.0"]

-- differs: the name of an array_sort column leaves out the default comparator.
-- gives: : ["brand: string", "max(struct(stars, id)).id: int", "array_join(slice(array_sort(collect_list(text)), 1, 1), ): string"]
-- gives: > ["Acme", "1", "Great product, LOVE it!! http://x.co @bob"]
-- gives: > ["Bolt", "5", ""]
-- gives: > ["acme", "2", "  not good…  très mauvais "]
-- gives: > [null, "4", ""]
SELECT brand, max(struct(stars, id)).id, array_join(slice(array_sort(collect_list(text)), 1, 1), '') FROM rv GROUP BY brand;
--: ["brand: string", "max(struct(stars, id)).id: int", "array_join(slice(array_sort(collect_list(text), lambdafunction((IF(((namedlambdavariable() IS NULL) AND (namedlambdavariable() IS NULL)), 0, (IF((namedlambdavariable() IS NULL), 1, (IF((namedlambdavariable() IS NULL), -1, (IF((namedlambdavariable() < namedlambdavariable()), -1, (IF((namedlambdavariable() > namedlambdavariable()), 1, 0)))))))))), namedlambdavariable(), namedlambdavariable())), 1, 1), ): string"]
--> ["Acme", "1", "Great product, LOVE it!! http://x.co @bob"]
--> ["Bolt", "5", ""]
--> ["acme", "2", "  not good…  très mauvais "]
--> [null, "4", ""]

SELECT sum(stars) / 0 FROM rv WHERE id > 9;
--: ["(sum(stars) / 0): double"]
--> [null]

SELECT id, months_between(ts, '2024-01-01'), date_trunc('week', ts), from_unixtime(unix_timestamp(ts) + 3600, 'dd/MM/yy h:mm a'), date_format(ts, 'EEEE, MMM d') FROM rv;
--: ["id: int", "months_between(ts, 2024-01-01, true): double", "date_trunc(week, ts): timestamp", "from_unixtime((unix_timestamp(ts, yyyy-MM-dd HH:mm:ss) + 3600), dd/MM/yy h:mm a): string", "date_format(ts, EEEE, MMM d): string"]
--> ["1", "0.46572581", "2024-01-15 00:00:00", "15/01/24 11:30 AM", "Monday, Jan 15"]
--> ["2", "1.9354835", "2024-02-26 00:00:00", "01/03/24 12:59 AM", "Thursday, Feb 29"]
--> ["3", "-0.03225806", "2023-12-25 00:00:00", "31/12/23 1:00 AM", "Sunday, Dec 31"]
--> ["4", null, null, null, null]
--> ["5", "1.0", "2024-01-29 00:00:00", "01/02/24 1:00 PM", "Thursday, Feb 1"]
--> ["6", "0.46236559", "2024-01-15 00:00:00", "15/01/24 9:00 AM", "Monday, Jan 15"]

SELECT to_date('07 19, 2016', 'MM d, yyyy'), to_date('31-Jul-18', 'dd-MMM-yy'), to_timestamp('2017-01-13T00:00:00.000Z'), timestamp_seconds(1364947200), try_to_timestamp('x');
--: ["to_date(07 19, 2016, MM d, yyyy): date", "to_date(31-Jul-18, dd-MMM-yy): date", "to_timestamp(2017-01-13T00:00:00.000Z): timestamp", "timestamp_seconds(1364947200): timestamp", "try_to_timestamp(x): timestamp"]
--> ["2016-07-19", "2018-07-31", "2017-01-13 00:00:00", "2013-04-03 00:00:00", null]

-- differs: ORDER BY may aggregate after a HAVING with a subquery.
-- gives: : ["brand: string"]
-- gives: > ["Acme"]
-- gives: > ["Bolt"]
SELECT brand FROM rv GROUP BY brand HAVING count(*) > (SELECT count(*) / 4 FROM rv) ORDER BY max(stars) DESC;
--! UNRESOLVED_COLUMN.WITH_SUGGESTION

SELECT id, exists_good FROM (SELECT id, array_contains(split(lower(text), ' '), 'good') exists_good FROM rv) t WHERE exists_good IS NOT FALSE;
--: ["id: int", "exists_good: boolean"]
--> ["4", null]
--> ["5", "true"]

-- differs: count(t.*) counts the rows with no null, as count of all its columns does.
-- gives: : ["count(1): bigint", "count(1): bigint"]
-- gives: > ["6", "4"]
SELECT count(1), count(rv.*) FROM rv;
--! INVALID_USAGE_OF_STAR_WITH_TABLE_IDENTIFIER_IN_COUNT

SELECT ntile(2) OVER w, sum(stars) OVER (w RANGE BETWEEN 1 PRECEDING AND CURRENT ROW) FROM rv WINDOW w AS (ORDER BY id);
--! PARSE_SYNTAX_ERROR

SELECT format_number(sum(id) * 1234.5, 1), lpad(CAST(count(*) AS STRING), 4, '0'), printf('%5.1f%%', avg(stars) * 20), round(1e2 * count(text) / count(*), 1) FROM rv;
--: ["format_number((sum(id) * 1234.5), 1): string", "lpad(CAST(count(1) AS STRING), 4, 0): string", "printf(%5.1f%%, (avg(stars) * 20)): string", "round(((100.0 * count(text)) / count(1)), 1): double"]
--> ["25,924.5", "0006", " 70.0%", "83.3"]

SELECT l.brand, r.n FROM (SELECT DISTINCT brand FROM rv) l LEFT JOIN (SELECT brand, count(*) n FROM rv WHERE stars > 4 GROUP BY 1) r USING (brand) WHERE r.n IS NULL OR r.n > 0;
--: ["brand: string", "n: bigint"]
--> ["Acme", "1"]
--> ["Bolt", null]
--> ["acme", null]
--> [null, null]
