-- The 22 questions of TPC-H with its validation parameters, over the tables of tpch-data.js. Where the specification
-- leaves ties open, a key is added to ORDER BY. These are tests of answers, and no benchmark result.
-- Q1: pricing summary
SELECT l_returnflag, l_linestatus, sum(l_quantity) sum_qty, sum(l_extendedprice) sum_base_price,
  sum(l_extendedprice * (1 - l_discount)) sum_disc_price, sum(l_extendedprice * (1 - l_discount) * (1 + l_tax)) sum_charge,
  avg(l_quantity) avg_qty, avg(l_extendedprice) avg_price, avg(l_discount) avg_disc, count(*) count_order
FROM lineitem WHERE l_shipdate <= DATE'1998-12-01' - INTERVAL '90' DAY
GROUP BY l_returnflag, l_linestatus ORDER BY l_returnflag, l_linestatus;
--: ["l_returnflag: string", "l_linestatus: string", "sum_qty: decimal(22,2)", "sum_base_price: decimal(22,2)", "sum_disc_price: decimal(36,4)", "sum_charge: decimal(38,6)", "avg_qty: decimal(16,6)", "avg_price: decimal(16,6)", "avg_disc: decimal(16,6)", "count_order: bigint"]
--> ["A", "F", "21968.00", "22035011.78", "20949064.0058", "21803851.557461", "26.214797", "26294.763461", "0.050012", "838"]
--> ["N", "F", "908.00", "904569.65", "870346.1186", "908661.931926", "25.942857", "25844.847143", "0.036857", "35"]
--> ["N", "O", "48440.00", "48461690.34", "45986237.7282", "47820962.218982", "25.308255", "25319.587429", "0.050246", "1914"]
--> ["R", "F", "22217.00", "22162242.15", "21043934.2688", "21913940.714272", "25.893939", "25830.119056", "0.050431", "858"]

-- Q2: minimum-cost supplier
SELECT s_acctbal, s_name, n_name, p_partkey, p_mfgr, s_address, s_phone, s_comment
FROM part, supplier, partsupp, nation, region
WHERE p_partkey = ps_partkey AND s_suppkey = ps_suppkey AND s_nationkey = n_nationkey AND n_regionkey = r_regionkey
  AND p_size = 15 AND p_type LIKE '%BRASS' AND r_name = 'EUROPE'
  AND ps_supplycost = (
    SELECT min(ps_supplycost) FROM partsupp, supplier, nation, region
    WHERE p_partkey = ps_partkey AND s_suppkey = ps_suppkey AND s_nationkey = n_nationkey AND n_regionkey = r_regionkey
      AND r_name = 'EUROPE')
ORDER BY s_acctbal DESC, n_name, s_name, p_partkey LIMIT 100;
--: ["s_acctbal: decimal(12,2)", "s_name: string", "n_name: string", "p_partkey: bigint", "p_mfgr: string", "s_address: string", "s_phone: string", "s_comment: string"]
--> ["9074.36", "Supplier#000000018", "FRANCE", "49", "Manufacturer#4", "9 plum road", "16-621-260-6436", "special arrive Complaints"]
--> ["9074.36", "Supplier#000000018", "FRANCE", "86", "Manufacturer#4", "9 plum road", "16-621-260-6436", "special arrive Complaints"]
--> ["3137.60", "Supplier#000000010", "FRANCE", "23", "Manufacturer#2", "77 tan road", "16-186-665-1016", "early Customer arrive"]
--> ["3137.60", "Supplier#000000010", "FRANCE", "46", "Manufacturer#3", "77 tan road", "16-186-665-1016", "early Customer arrive"]
--> ["3098.17", "Supplier#000000003", "GERMANY", "80", "Manufacturer#2", "32 tan road", "17-596-763-7177", "early Complaints parcels"]
--> ["276.14", "Supplier#000000027", "GERMANY", "90", "Manufacturer#1", "88 plum road", "17-380-736-2393", "special quiet early"]
--> ["250.11", "Supplier#000000019", "GERMANY", "55", "Manufacturer#4", "9 forest road", "17-442-321-2311", "arrive quiet parcels"]
--> ["250.11", "Supplier#000000019", "GERMANY", "64", "Manufacturer#3", "9 forest road", "17-442-321-2311", "arrive quiet parcels"]
--> ["-940.62", "Supplier#000000026", "FRANCE", "62", "Manufacturer#1", "14 green road", "16-448-925-3784", "quiet special special"]
--> ["-973.11", "Supplier#000000002", "FRANCE", "56", "Manufacturer#4", "4 forest road", "16-175-513-7237", "early early arrive"]

-- Q3: shipping priority
SELECT l_orderkey, sum(l_extendedprice * (1 - l_discount)) revenue, o_orderdate, o_shippriority
FROM customer, orders, lineitem
WHERE c_custkey = o_custkey AND l_orderkey = o_orderkey
  AND c_mktsegment = 'BUILDING' AND o_orderdate < DATE'1995-03-15' AND l_shipdate > DATE'1995-03-15'
GROUP BY l_orderkey, o_orderdate, o_shippriority ORDER BY revenue DESC, o_orderdate, l_orderkey LIMIT 10;
--: ["l_orderkey: bigint", "revenue: decimal(36,4)", "o_orderdate: date", "o_shippriority: int"]
--> ["350", "160330.3642", "1995-02-27", "0"]
--> ["55", "156616.0461", "1995-02-23", "0"]
--> ["431", "142339.8363", "1995-02-23", "0"]
--> ["757", "123959.1990", "1995-03-14", "0"]
--> ["884", "50170.1500", "1995-03-08", "0"]
--> ["729", "43507.9353", "1995-02-10", "0"]
--> ["300", "39568.7754", "1994-11-25", "0"]
--> ["713", "35075.2135", "1994-12-29", "0"]
--> ["280", "34508.9075", "1995-02-09", "0"]
--> ["891", "21131.5332", "1995-01-14", "0"]

-- Q4: order priority
SELECT o_orderpriority, count(*) order_count FROM orders
WHERE o_orderdate >= DATE'1993-07-01' AND o_orderdate < DATE'1993-07-01' + INTERVAL '3' MONTH
  AND EXISTS (SELECT * FROM lineitem WHERE l_orderkey = o_orderkey AND l_commitdate < l_receiptdate)
GROUP BY o_orderpriority ORDER BY o_orderpriority;
--: ["o_orderpriority: string", "order_count: bigint"]
--> ["1-URGENT", "3"]
--> ["2-HIGH", "6"]
--> ["3-MEDIUM", "7"]
--> ["4-NOT SPECIFIED", "11"]
--> ["5-LOW", "4"]

-- Q5: local supplier volume
SELECT n_name, sum(l_extendedprice * (1 - l_discount)) revenue
FROM customer, orders, lineitem, supplier, nation, region
WHERE c_custkey = o_custkey AND l_orderkey = o_orderkey AND l_suppkey = s_suppkey AND c_nationkey = s_nationkey
  AND s_nationkey = n_nationkey AND n_regionkey = r_regionkey
  AND r_name = 'ASIA' AND o_orderdate >= DATE'1994-01-01' AND o_orderdate < DATE'1994-01-01' + INTERVAL '1' YEAR
GROUP BY n_name ORDER BY revenue DESC;
--: ["n_name: string", "revenue: decimal(36,4)"]
--> ["INDIA", "75364.1348"]
--> ["JAPAN", "58399.1369"]

-- Q6: revenue change
SELECT sum(l_extendedprice * l_discount) revenue FROM lineitem
WHERE l_shipdate >= DATE'1994-01-01' AND l_shipdate < DATE'1994-01-01' + INTERVAL '1' YEAR
  AND l_discount BETWEEN 0.06 - 0.01 AND 0.06 + 0.01 AND l_quantity < 24;
--: ["revenue: decimal(35,4)"]
--> ["43474.5798"]

-- Q7: volume shipping
SELECT supp_nation, cust_nation, l_year, sum(volume) revenue
FROM (
  SELECT n1.n_name supp_nation, n2.n_name cust_nation, extract(YEAR FROM l_shipdate) l_year,
    l_extendedprice * (1 - l_discount) volume
  FROM supplier, lineitem, orders, customer, nation n1, nation n2
  WHERE s_suppkey = l_suppkey AND o_orderkey = l_orderkey AND c_custkey = o_custkey
    AND s_nationkey = n1.n_nationkey AND c_nationkey = n2.n_nationkey
    AND (n1.n_name = 'FRANCE' AND n2.n_name = 'GERMANY' OR n1.n_name = 'GERMANY' AND n2.n_name = 'FRANCE')
    AND l_shipdate BETWEEN DATE'1995-01-01' AND DATE'1996-12-31') shipping
GROUP BY supp_nation, cust_nation, l_year ORDER BY supp_nation, cust_nation, l_year;
--: ["supp_nation: string", "cust_nation: string", "l_year: int", "revenue: decimal(36,4)"]
--> ["FRANCE", "GERMANY", "1995", "108478.6759"]
--> ["FRANCE", "GERMANY", "1996", "248991.7270"]
--> ["GERMANY", "FRANCE", "1995", "331039.5774"]
--> ["GERMANY", "FRANCE", "1996", "83772.6670"]

-- Q8: national market share
SELECT o_year, sum(CASE WHEN nation = 'BRAZIL' THEN volume ELSE 0 END) / sum(volume) mkt_share
FROM (
  SELECT extract(YEAR FROM o_orderdate) o_year, l_extendedprice * (1 - l_discount) volume, n2.n_name nation
  FROM part, supplier, lineitem, orders, customer, nation n1, nation n2, region
  WHERE p_partkey = l_partkey AND s_suppkey = l_suppkey AND l_orderkey = o_orderkey AND o_custkey = c_custkey
    AND c_nationkey = n1.n_nationkey AND n1.n_regionkey = r_regionkey AND s_nationkey = n2.n_nationkey
    AND r_name = 'AMERICA' AND p_type = 'ECONOMY ANODIZED STEEL'
    AND o_orderdate BETWEEN DATE'1995-01-01' AND DATE'1996-12-31') all_nations
GROUP BY o_year ORDER BY o_year;
--: ["o_year: int", "mkt_share: decimal(38,6)"]
--> ["1995", "0.094689"]
--> ["1996", "0.126893"]

-- Q9: profit by product type
SELECT nation, o_year, sum(amount) sum_profit
FROM (
  SELECT n_name nation, extract(YEAR FROM o_orderdate) o_year,
    l_extendedprice * (1 - l_discount) - ps_supplycost * l_quantity amount
  FROM part, supplier, lineitem, partsupp, orders, nation
  WHERE s_suppkey = l_suppkey AND ps_suppkey = l_suppkey AND ps_partkey = l_partkey AND p_partkey = l_partkey
    AND o_orderkey = l_orderkey AND s_nationkey = n_nationkey AND p_name LIKE '%green%') profit
GROUP BY nation, o_year ORDER BY nation, o_year DESC;
--: ["nation: string", "o_year: int", "sum_profit: decimal(37,4)"]
--> ["BRAZIL", "1998", "171460.2244"]
--> ["BRAZIL", "1997", "409852.8741"]
--> ["BRAZIL", "1996", "324033.1155"]
--> ["BRAZIL", "1995", "648000.4901"]
--> ["BRAZIL", "1994", "541170.4146"]
--> ["BRAZIL", "1993", "269412.0027"]
--> ["BRAZIL", "1992", "442943.1579"]
--> ["CANADA", "1998", "213145.3018"]
--> ["CANADA", "1997", "537080.3091"]
--> ["CANADA", "1996", "339845.2420"]
--> ["CANADA", "1995", "463942.2493"]
--> ["CANADA", "1994", "545236.1652"]
--> ["CANADA", "1993", "291375.5308"]
--> ["CANADA", "1992", "502972.1107"]
--> ["FRANCE", "1998", "195607.6257"]
--> ["FRANCE", "1997", "352287.2994"]
--> ["FRANCE", "1996", "463954.6578"]
--> ["FRANCE", "1995", "395197.5393"]
--> ["FRANCE", "1994", "359977.5408"]
--> ["FRANCE", "1993", "304643.5886"]
--> ["FRANCE", "1992", "319308.3140"]
--> ["GERMANY", "1998", "262510.6352"]
--> ["GERMANY", "1997", "377024.7592"]
--> ["GERMANY", "1996", "256362.4288"]
--> ["GERMANY", "1995", "499705.5197"]
--> ["GERMANY", "1994", "241728.0523"]
--> ["GERMANY", "1993", "411653.0954"]
--> ["GERMANY", "1992", "346217.4326"]
--> ["INDIA", "1998", "276787.9152"]
--> ["INDIA", "1997", "380309.7497"]
--> ["INDIA", "1996", "224574.0788"]
--> ["INDIA", "1995", "461704.8831"]
--> ["INDIA", "1994", "189420.9055"]
--> ["INDIA", "1993", "371071.5515"]
--> ["INDIA", "1992", "322674.4912"]
--> ["JAPAN", "1998", "149903.7977"]
--> ["JAPAN", "1997", "431357.1378"]
--> ["JAPAN", "1996", "184545.5316"]
--> ["JAPAN", "1995", "256803.0560"]
--> ["JAPAN", "1994", "231319.6546"]
--> ["JAPAN", "1993", "183440.9323"]
--> ["JAPAN", "1992", "239265.7891"]
--> ["KENYA", "1998", "279648.5205"]
--> ["KENYA", "1997", "299313.6428"]
--> ["KENYA", "1996", "361235.4508"]
--> ["KENYA", "1995", "276926.0502"]
--> ["KENYA", "1994", "337371.5655"]
--> ["KENYA", "1993", "280058.6206"]
--> ["KENYA", "1992", "92675.1017"]
--> ["SAUDI ARABIA", "1998", "187018.1958"]
--> ["SAUDI ARABIA", "1997", "235873.8243"]
--> ["SAUDI ARABIA", "1996", "258900.6344"]
--> ["SAUDI ARABIA", "1995", "348799.3766"]
--> ["SAUDI ARABIA", "1994", "238075.1725"]
--> ["SAUDI ARABIA", "1993", "237869.7521"]
--> ["SAUDI ARABIA", "1992", "371696.9457"]

-- Q10: returned items
SELECT c_custkey, c_name, sum(l_extendedprice * (1 - l_discount)) revenue, c_acctbal, n_name, c_address, c_phone, c_comment
FROM customer, orders, lineitem, nation
WHERE c_custkey = o_custkey AND l_orderkey = o_orderkey AND c_nationkey = n_nationkey AND l_returnflag = 'R'
  AND o_orderdate >= DATE'1993-10-01' AND o_orderdate < DATE'1993-10-01' + INTERVAL '3' MONTH
GROUP BY c_custkey, c_name, c_acctbal, c_phone, n_name, c_address, c_comment ORDER BY revenue DESC, c_custkey LIMIT 20;
--: ["c_custkey: bigint", "c_name: string", "revenue: decimal(36,4)", "c_acctbal: decimal(12,2)", "n_name: string", "c_address: string", "c_phone: string", "c_comment: string"]
--> ["77", "Customer#000000077", "175149.9117", "1571.18", "JAPAN", "54 green road", "22-633-907-2626", "requests arrive special"]
--> ["49", "Customer#000000049", "124410.5095", "5523.02", "CANADA", "76 tan road", "13-296-910-6513", "early Complaints requests"]
--> ["86", "Customer#000000086", "114931.5384", "154.97", "KENYA", "70 tan road", "24-574-505-3030", "Customer Complaints Complaints"]
--> ["44", "Customer#000000044", "111540.4592", "3258.95", "INDIA", "80 green road", "18-313-457-7889", "parcels early special"]
--> ["64", "Customer#000000064", "111124.2237", "9407.90", "BRAZIL", "39 plum road", "12-509-915-4893", "requests Complaints arrive"]
--> ["65", "Customer#000000065", "110913.8082", "3053.39", "CANADA", "57 tan road", "13-173-424-3047", "parcels arrive early"]
--> ["26", "Customer#000000026", "99372.8045", "7125.13", "FRANCE", "42 ivory road", "16-822-422-6068", "arrive Customer special"]
--> ["52", "Customer#000000052", "93314.6536", "6488.63", "INDIA", "7 forest road", "18-770-697-1661", "quiet parcels early"]
--> ["43", "Customer#000000043", "92565.2434", "9048.72", "GERMANY", "67 navy road", "17-822-505-3404", "quiet arrive requests"]
--> ["89", "Customer#000000089", "80010.8514", "7673.43", "CANADA", "44 plum road", "13-824-308-3228", "Customer arrive special"]
--> ["71", "Customer#000000071", "79230.5060", "7698.76", "SAUDI ARABIA", "97 navy road", "30-275-694-1357", "Complaints Customer Customer"]
--> ["5", "Customer#000000005", "77815.8024", "557.41", "JAPAN", "77 forest road", "22-667-689-3591", "Complaints early Complaints"]
--> ["20", "Customer#000000020", "44935.1816", "5468.12", "INDIA", "8 green road", "18-833-296-4664", "Complaints special Customer"]
--> ["34", "Customer#000000034", "44868.9750", "1206.21", "FRANCE", "82 plum road", "16-529-410-8708", "arrive parcels Complaints"]
--> ["40", "Customer#000000040", "22296.3426", "1419.01", "BRAZIL", "29 ivory road", "12-304-673-9751", "parcels early Customer"]
--> ["35", "Customer#000000035", "17835.4616", "551.33", "GERMANY", "22 ivory road", "17-326-189-6218", "Customer Customer Customer"]
--> ["11", "Customer#000000011", "15946.0096", "-575.31", "GERMANY", "49 green road", "17-447-752-4176", "early Customer requests"]
--> ["83", "Customer#000000083", "14385.9450", "9586.32", "GERMANY", "7 tan road", "17-446-888-9741", "quiet arrive Complaints"]
--> ["25", "Customer#000000025", "7840.0710", "3889.88", "CANADA", "85 ivory road", "13-655-104-5663", "arrive requests Complaints"]
--> ["59", "Customer#000000059", "6233.3404", "-570.68", "GERMANY", "99 ivory road", "17-838-958-4668", "quiet arrive Customer"]

-- Q11: important stock. The fraction grows as the data shrinks, as the specification has it.
SELECT ps_partkey, sum(ps_supplycost * ps_availqty) value FROM partsupp, supplier, nation
WHERE ps_suppkey = s_suppkey AND s_nationkey = n_nationkey AND n_name = 'GERMANY'
GROUP BY ps_partkey
HAVING sum(ps_supplycost * ps_availqty) > (
  SELECT sum(ps_supplycost * ps_availqty) * 0.03 FROM partsupp, supplier, nation
  WHERE ps_suppkey = s_suppkey AND s_nationkey = n_nationkey AND n_name = 'GERMANY')
ORDER BY value DESC, ps_partkey;
--: ["ps_partkey: bigint", "value: decimal(33,2)"]
--> ["90", "53914.59"]
--> ["63", "46572.05"]
--> ["9", "46180.20"]
--> ["2", "44791.08"]
--> ["87", "38999.59"]
--> ["57", "38539.60"]
--> ["15", "34964.24"]
--> ["58", "33472.98"]
--> ["1", "33201.93"]
--> ["48", "30659.35"]
--> ["89", "30196.75"]
--> ["25", "28564.14"]
--> ["10", "26432.00"]

-- Q12: shipping modes
SELECT l_shipmode,
  sum(CASE WHEN o_orderpriority = '1-URGENT' OR o_orderpriority = '2-HIGH' THEN 1 ELSE 0 END) high_line_count,
  sum(CASE WHEN o_orderpriority <> '1-URGENT' AND o_orderpriority <> '2-HIGH' THEN 1 ELSE 0 END) low_line_count
FROM orders, lineitem
WHERE o_orderkey = l_orderkey AND l_shipmode IN ('MAIL', 'SHIP') AND l_commitdate < l_receiptdate AND l_shipdate < l_commitdate
  AND l_receiptdate >= DATE'1994-01-01' AND l_receiptdate < DATE'1994-01-01' + INTERVAL '1' YEAR
GROUP BY l_shipmode ORDER BY l_shipmode;
--: ["l_shipmode: string", "high_line_count: bigint", "low_line_count: bigint"]
--> ["MAIL", "11", "9"]
--> ["SHIP", "7", "8"]

-- Q13: customer distribution
SELECT c_count, count(*) custdist
FROM (
  SELECT c_custkey, count(o_orderkey)
  FROM customer LEFT OUTER JOIN orders ON c_custkey = o_custkey AND o_comment NOT LIKE '%special%requests%'
  GROUP BY c_custkey) AS c_orders (c_custkey, c_count)
GROUP BY c_count ORDER BY custdist DESC, c_count DESC;
--: ["c_count: bigint", "custdist: bigint"]
--> ["0", "30"]
--> ["15", "8"]
--> ["11", "8"]
--> ["16", "7"]
--> ["13", "6"]
--> ["10", "6"]
--> ["18", "5"]
--> ["17", "5"]
--> ["14", "5"]
--> ["20", "3"]
--> ["24", "2"]
--> ["19", "1"]
--> ["12", "1"]
--> ["9", "1"]
--> ["8", "1"]
--> ["5", "1"]

-- Q14: promotion effect
SELECT 100.00 * sum(CASE WHEN p_type LIKE 'PROMO%' THEN l_extendedprice * (1 - l_discount) ELSE 0 END)
  / sum(l_extendedprice * (1 - l_discount)) promo_revenue
FROM lineitem, part
WHERE l_partkey = p_partkey AND l_shipdate >= DATE'1995-09-01' AND l_shipdate < DATE'1995-09-01' + INTERVAL '1' MONTH;
--: ["promo_revenue: decimal(38,6)"]
--> ["24.210429"]

-- Q15: top supplier
WITH revenue (supplier_no, total_revenue) AS (
  SELECT l_suppkey, sum(l_extendedprice * (1 - l_discount)) FROM lineitem
  WHERE l_shipdate >= DATE'1996-01-01' AND l_shipdate < DATE'1996-01-01' + INTERVAL '3' MONTH GROUP BY l_suppkey)
SELECT s_suppkey, s_name, s_address, s_phone, total_revenue FROM supplier, revenue
WHERE s_suppkey = supplier_no AND total_revenue = (SELECT max(total_revenue) FROM revenue) ORDER BY s_suppkey;
--: ["s_suppkey: bigint", "s_name: string", "s_address: string", "s_phone: string", "total_revenue: decimal(36,4)"]
--> ["2", "Supplier#000000002", "4 forest road", "16-175-513-7237", "383641.6432"]

-- Q16: parts and their suppliers
SELECT p_brand, p_type, p_size, count(DISTINCT ps_suppkey) supplier_cnt FROM partsupp, part
WHERE p_partkey = ps_partkey AND p_brand <> 'Brand#45' AND p_type NOT LIKE 'MEDIUM POLISHED%'
  AND p_size IN (49, 14, 23, 45, 19, 3, 36, 9)
  AND ps_suppkey NOT IN (SELECT s_suppkey FROM supplier WHERE s_comment LIKE '%Customer%Complaints%')
GROUP BY p_brand, p_type, p_size ORDER BY supplier_cnt DESC, p_brand, p_type, p_size;
--: ["p_brand: string", "p_type: string", "p_size: int", "supplier_cnt: bigint"]
--> ["Brand#34", "PROMO PLATED TIN", "9", "14"]
--> ["Brand#12", "ECONOMY ANODIZED STEEL", "49", "12"]
--> ["Brand#23", "SMALL BRUSHED BRASS", "14", "12"]
--> ["Brand#34", "PROMO PLATED TIN", "49", "9"]
--> ["Brand#12", "ECONOMY ANODIZED STEEL", "14", "8"]
--> ["Brand#12", "PROMO PLATED TIN", "9", "8"]
--> ["Brand#23", "PROMO PLATED TIN", "14", "8"]
--> ["Brand#34", "SMALL BRUSHED BRASS", "49", "8"]
--> ["Brand#12", "PROMO PLATED TIN", "49", "7"]
--> ["Brand#23", "ECONOMY ANODIZED STEEL", "3", "6"]
--> ["Brand#12", "PROMO PLATED TIN", "3", "5"]
--> ["Brand#12", "ECONOMY ANODIZED STEEL", "9", "4"]
--> ["Brand#12", "PROMO PLATED TIN", "14", "4"]
--> ["Brand#12", "SMALL BRUSHED BRASS", "3", "4"]
--> ["Brand#12", "SMALL BRUSHED BRASS", "9", "4"]
--> ["Brand#12", "SMALL BRUSHED BRASS", "14", "4"]
--> ["Brand#23", "ECONOMY ANODIZED STEEL", "9", "4"]
--> ["Brand#23", "PROMO PLATED TIN", "3", "4"]
--> ["Brand#23", "SMALL BRUSHED BRASS", "49", "4"]
--> ["Brand#34", "ECONOMY ANODIZED STEEL", "3", "4"]
--> ["Brand#34", "ECONOMY ANODIZED STEEL", "14", "4"]
--> ["Brand#34", "PROMO PLATED TIN", "3", "4"]
--> ["Brand#34", "PROMO PLATED TIN", "14", "4"]
--> ["Brand#34", "SMALL BRUSHED BRASS", "3", "4"]
--> ["Brand#34", "SMALL BRUSHED BRASS", "9", "4"]

-- Q17: revenue from small orders
SELECT sum(l_extendedprice) / 7.0 avg_yearly FROM lineitem, part
WHERE p_partkey = l_partkey AND p_brand = 'Brand#23' AND p_container = 'MED BOX'
  AND l_quantity < (SELECT 0.2 * avg(l_quantity) FROM lineitem WHERE l_partkey = p_partkey);
--: ["avg_yearly: decimal(27,6)"]
--> ["4808.664286"]

-- Q18: large-volume customers
SELECT c_name, c_custkey, o_orderkey, o_orderdate, o_totalprice, sum(l_quantity) FROM customer, orders, lineitem
WHERE c_custkey = o_custkey AND o_orderkey = l_orderkey
  AND o_orderkey IN (SELECT l_orderkey FROM lineitem GROUP BY l_orderkey HAVING sum(l_quantity) > 300)
GROUP BY c_name, c_custkey, o_orderkey, o_orderdate, o_totalprice ORDER BY o_totalprice DESC, o_orderdate LIMIT 100;
--: ["c_name: string", "c_custkey: bigint", "o_orderkey: bigint", "o_orderdate: date", "o_totalprice: decimal(12,2)", "sum(l_quantity): decimal(22,2)"]
--> ["Customer#000000007", "7", "150", "1992-07-20", "320972.90", "322.00"]
--> ["Customer#000000089", "89", "750", "1996-02-11", "310025.63", "308.00"]
--> ["Customer#000000011", "11", "450", "1996-09-27", "309801.33", "317.00"]

-- Q19: discounted revenue
SELECT sum(l_extendedprice * (1 - l_discount)) revenue FROM lineitem, part
WHERE (p_partkey = l_partkey AND p_brand = 'Brand#12' AND p_container IN ('SM CASE', 'SM BOX', 'SM PACK', 'SM PKG')
    AND l_quantity >= 1 AND l_quantity <= 1 + 10 AND p_size BETWEEN 1 AND 5
    AND l_shipmode IN ('AIR', 'AIR REG') AND l_shipinstruct = 'DELIVER IN PERSON')
  OR (p_partkey = l_partkey AND p_brand = 'Brand#23' AND p_container IN ('MED BAG', 'MED BOX', 'MED PKG', 'MED PACK')
    AND l_quantity >= 10 AND l_quantity <= 10 + 10 AND p_size BETWEEN 1 AND 10
    AND l_shipmode IN ('AIR', 'AIR REG') AND l_shipinstruct = 'DELIVER IN PERSON')
  OR (p_partkey = l_partkey AND p_brand = 'Brand#34' AND p_container IN ('LG CASE', 'LG BOX', 'LG PACK', 'LG PKG')
    AND l_quantity >= 20 AND l_quantity <= 20 + 10 AND p_size BETWEEN 1 AND 15
    AND l_shipmode IN ('AIR', 'AIR REG') AND l_shipinstruct = 'DELIVER IN PERSON');
--: ["revenue: decimal(36,4)"]
--> ["168318.2512"]

-- Q20: parts to promote
SELECT s_name, s_address FROM supplier, nation
WHERE s_nationkey = n_nationkey AND n_name = 'CANADA'
  AND s_suppkey IN (
    SELECT ps_suppkey FROM partsupp
    WHERE ps_partkey IN (SELECT p_partkey FROM part WHERE p_name LIKE 'forest%')
      AND ps_availqty > (
        SELECT 0.5 * sum(l_quantity) FROM lineitem
        WHERE l_partkey = ps_partkey AND l_suppkey = ps_suppkey
          AND l_shipdate >= DATE'1994-01-01' AND l_shipdate < DATE'1994-01-01' + INTERVAL '1' YEAR))
ORDER BY s_name;
--: ["s_name: string", "s_address: string"]
--> ["Supplier#000000001", "56 plum road"]
--> ["Supplier#000000017", "3 ivory road"]

-- Q21: suppliers who kept orders waiting
SELECT s_name, count(*) numwait FROM supplier, lineitem l1, orders, nation
WHERE s_suppkey = l1.l_suppkey AND o_orderkey = l1.l_orderkey AND s_nationkey = n_nationkey
  AND o_orderstatus = 'F' AND l1.l_receiptdate > l1.l_commitdate AND n_name = 'SAUDI ARABIA'
  AND EXISTS (SELECT * FROM lineitem l2 WHERE l2.l_orderkey = l1.l_orderkey AND l2.l_suppkey <> l1.l_suppkey)
  AND NOT EXISTS (
    SELECT * FROM lineitem l3
    WHERE l3.l_orderkey = l1.l_orderkey AND l3.l_suppkey <> l1.l_suppkey AND l3.l_receiptdate > l3.l_commitdate)
GROUP BY s_name ORDER BY numwait DESC, s_name LIMIT 100;
--: ["s_name: string", "numwait: bigint"]
--> ["Supplier#000000007", "5"]
--> ["Supplier#000000031", "2"]
--> ["Supplier#000000015", "1"]
--> ["Supplier#000000023", "1"]

-- Q22: sales opportunity
SELECT cntrycode, count(*) numcust, sum(c_acctbal) totacctbal
FROM (
  SELECT substring(c_phone FROM 1 FOR 2) cntrycode, c_acctbal FROM customer
  WHERE substring(c_phone FROM 1 FOR 2) IN ('13', '31', '23', '29', '30', '18', '17')
    AND c_acctbal > (
      SELECT avg(c_acctbal) FROM customer
      WHERE c_acctbal > 0.00 AND substring(c_phone FROM 1 FOR 2) IN ('13', '31', '23', '29', '30', '18', '17'))
    AND NOT EXISTS (SELECT * FROM orders WHERE o_custkey = c_custkey)) custsale
GROUP BY cntrycode ORDER BY cntrycode;
--: ["cntrycode: string", "numcust: bigint", "totacctbal: decimal(22,2)"]
--> ["13", "2", "18355.20"]
--> ["17", "1", "7911.27"]
--> ["18", "2", "18606.57"]
--> ["30", "2", "15509.92"]
