-- Decimal precision, scale, rounding and overflow.
SELECT * FROM decs;
--: ["id: int", "a: decimal(7,2)", "b: decimal(5,3)", "w: decimal(38,10)"]
--> ["1", "12.50", "0.125", "1234567890123456789012345678.0123456789"]
--> ["2", "-0.05", "-3.000", "-0.0000000001"]
--> ["3", "99999.99", "99.999", "9007199254740993.0000000000"]
--> ["4", "0.00", "7.500", "2.5000000000"]
--> ["5", null, "1.000", null]

SELECT id, a + b, a - b FROM decs;
--: ["id: int", "(a + b): decimal(9,3)", "(a - b): decimal(9,3)"]
--> ["1", "12.625", "12.375"]
--> ["2", "-3.050", "2.950"]
--> ["3", "100099.989", "99899.991"]
--> ["4", "7.500", "-7.500"]
--> ["5", null, null]

SELECT id, a * b FROM decs;
--: ["id: int", "(a * b): decimal(13,5)"]
--> ["1", "1.56250"]
--> ["2", "0.15000"]
--> ["3", "9999899.00001"]
--> ["4", "0.00000"]
--> ["5", null]

SELECT id, a / b FROM decs;
--: ["id: int", "(a / b): decimal(16,8)"]
--> ["1", "100.00000000"]
--> ["2", "0.01666667"]
--> ["3", "1000.00990010"]
--> ["4", "0.00000000"]
--> ["5", null]

SELECT id, a % b, pmod(a, b) FROM decs;
--: ["id: int", "(a % b): decimal(5,3)", "pmod(a, b): decimal(5,3)"]
--> ["1", "0.000", "0.000"]
--> ["2", "-0.050", "-0.050"]
--> ["3", "0.990", "0.990"]
--> ["4", "0.000", "0.000"]
--> ["5", null, null]

SELECT id, a div b x FROM decs;
--: ["id: int", "x: bigint"]
--> ["1", "100"]
--> ["2", "0"]
--> ["3", "1000"]
--> ["4", "0"]
--> ["5", null]

SELECT id, a + 1 x, a * 100 y, a / 3 z, 1 - b u FROM decs;
--: ["id: int", "x: decimal(8,2)", "y: decimal(11,2)", "z: decimal(11,6)", "u: decimal(6,3)"]
--> ["1", "13.50", "1250.00", "4.166667", "0.875"]
--> ["2", "0.95", "-5.00", "-0.016667", "4.000"]
--> ["3", "100000.99", "9999999.00", "33333.330000", "-98.999"]
--> ["4", "1.00", "0.00", "0.000000", "-6.500"]
--> ["5", null, null, null, "0.000"]

SELECT id, a + id x, a * CAST(id AS BIGINT) y, a / CAST(id AS TINYINT) z FROM decs;
--: ["id: int", "x: decimal(13,2)", "y: decimal(28,2)", "z: decimal(11,6)"]
--> ["1", "13.50", "12.50", "12.500000"]
--> ["2", "1.95", "-0.10", "-0.025000"]
--> ["3", "100002.99", "299999.97", "33333.330000"]
--> ["4", "4.00", "0.00", "0.000000"]
--> ["5", null, null, null]

SELECT id, a + 1D x, a * 2F y FROM decs;
--: ["id: int", "x: double", "y: double"]
--> ["1", "13.5", "25.0"]
--> ["2", "0.95", "-0.1"]
--> ["3", "100000.99", "199999.98"]
--> ["4", "1.0", "0.0"]
--> ["5", null, null]

SELECT id, w + w x, w - a y FROM decs;
--: ["id: int", "x: decimal(38,9)", "y: decimal(38,9)"]
--> ["1", "2469135780246913578024691356.024691358", "1234567890123456789012345665.512345679"]
--> ["2", "0.000000000", "0.050000000"]
--> ["3", "18014398509481986.000000000", "9007199254640993.010000000"]
--> ["4", "5.000000000", "2.500000000"]
--> ["5", null, null]

SELECT id, w * b x FROM decs;
--: ["id: int", "x: decimal(38,7)"]
--> ["1", "154320986265432098626543209.7515432"]
--> ["2", "0.0000000"]
--> ["3", "900710918274844559.0070000"]
--> ["4", "18.7500000"]
--> ["5", null]

SELECT id, w / b x, w / 7 y FROM decs;
--: ["id: int", "x: decimal(38,7)", "y: decimal(38,10)"]
--> ["1", "9876543120987654312098765424.0987654", "176366841446208112716049382.5731922398"]
--> ["2", "0.0000000", "0.0000000000"]
--> ["3", "90072893276342.6934269", "1286742750677284.7142857143"]
--> ["4", "0.3333333", "0.3571428571"]
--> ["5", null, null]

SELECT id, w % 7 x FROM decs;
--: ["id: int", "x: decimal(11,10)"]
--> ["1", "4.0123456789"]
--> ["2", "-0.0000000001"]
--> ["3", "5.0000000000"]
--> ["4", "2.5000000000"]
--> ["5", null]

SELECT w * w FROM decs;
--! NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION

SELECT id, try_multiply(w, w) x, try_divide(b, a) y FROM decs;
--: ["id: int", "x: decimal(38,6)", "y: decimal(15,11)"]
--> ["1", null, "0.01000000000"]
--> ["2", "0.000000", "60.00000000000"]
--> ["3", "81129638414606699710187514626049.000000", "0.00099999010"]
--> ["4", "6.250000", null]
--> ["5", null, null]

SELECT b / a FROM decs;
--! DIVIDE_BY_ZERO

SELECT 99999999999999999999999999999999999999 + 1;
--! NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION

SELECT 999999999999999999999999999999999999999;
--! DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION

SELECT 1.0 / 3 a, 2.00 / 3.000 b, 0.1 + 0.2 c, 1.10 * 1.10 d, -1 / 8.0 e;
--: ["a: decimal(7,6)", "b: decimal(11,7)", "c: decimal(2,1)", "d: decimal(7,4)", "e: decimal(8,6)"]
--> ["0.333333", "0.6666667", "0.3", "1.2100", "-0.125000"]

SELECT id, -a, abs(a), sign(a) FROM decs;
--: ["id: int", "(- a): decimal(7,2)", "abs(a): decimal(7,2)", "sign(a): double"]
--> ["1", "-12.50", "12.50", "1.0"]
--> ["2", "0.05", "0.05", "-1.0"]
--> ["3", "-99999.99", "99999.99", "1.0"]
--> ["4", "0.00", "0.00", "0.0"]
--> ["5", null, null, null]

SELECT id, round(a), round(a, 1), round(a, 4), round(a, -1) FROM decs;
--: ["id: int", "round(a, 0): decimal(6,0)", "round(a, 1): decimal(7,1)", "round(a, 4): decimal(8,2)", "round(a, -1): decimal(6,0)"]
--> ["1", "13", "12.5", "12.50", "10"]
--> ["2", "0", "-0.1", "-0.05", "0"]
--> ["3", "100000", "100000.0", "99999.99", "100000"]
--> ["4", "0", "0.0", "0.00", "0"]
--> ["5", null, null, null, null]

SELECT id, bround(a), bround(b, 2), round(w, 3) FROM decs;
--: ["id: int", "bround(a, 0): decimal(6,0)", "bround(b, 2): decimal(5,2)", "round(w, 3): decimal(32,3)"]
--> ["1", "12", "0.12", "1234567890123456789012345678.012"]
--> ["2", "0", "-3.00", "0.000"]
--> ["3", "100000", "100.00", "9007199254740993.000"]
--> ["4", "0", "7.50", "2.500"]
--> ["5", null, "1.00", null]

SELECT id, floor(a), ceil(a), floor(w), ceil(b) FROM decs;
--: ["id: int", "FLOOR(a): decimal(6,0)", "CEIL(a): decimal(6,0)", "FLOOR(w): decimal(29,0)", "CEIL(b): decimal(3,0)"]
--> ["1", "12", "13", "1234567890123456789012345678", "1"]
--> ["2", "-1", "0", "-1", "-3"]
--> ["3", "99999", "100000", "9007199254740993", "100"]
--> ["4", "0", "0", "2", "8"]
--> ["5", null, null, null, "1"]

SELECT id, a > b x, a = 12.5 y, w > 9007199254740992 z, b IN (7.5, 1) u FROM decs;
--: ["id: int", "x: boolean", "y: boolean", "z: boolean", "u: boolean"]
--> ["1", "true", "true", "true", "false"]
--> ["2", "true", "false", "false", "false"]
--> ["3", "true", "false", "true", "false"]
--> ["4", "false", "false", "false", "true"]
--> ["5", null, null, null, "true"]

SELECT sum(a), avg(a), min(a), max(w) FROM decs;
--: ["sum(a): decimal(17,2)", "avg(a): decimal(11,6)", "min(a): decimal(7,2)", "max(w): decimal(38,10)"]
--> ["100012.44", "25003.110000", "-0.05", "1234567890123456789012345678.0123456789"]

SELECT sum(w), avg(b) FROM decs;
--: ["sum(w): decimal(38,10)", "avg(b): decimal(9,7)"]
--> ["1234567890132463988267086673.5123456788", "21.1248000"]

SELECT avg(w) FROM decs WHERE id > 1;
--: ["avg(w): decimal(38,14)"]
--> ["3002399751580331.83333333330000"]

SELECT avg(w) FROM decs;
--! NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION

SELECT sum(a * b) x, sum(a) / count(*) y, avg(DISTINCT b) z FROM decs;
--: ["x: decimal(23,5)", "y: decimal(38,23)", "z: decimal(9,7)"]
--> ["9999900.71251", "20002.48800000000000000000000", "21.1248000"]

SELECT sum(x) FROM VALUES (99999999999999999999999999999999999999), (99999999999999999999999999999999999999) t(x);
--! ARITHMETIC_OVERFLOW

SELECT try_sum(x) FROM VALUES (99999999999999999999999999999999999999), (99999999999999999999999999999999999999) t(x);
--: ["try_sum(x): decimal(38,0)"]
--> [null]

SELECT id, coalesce(a, b) x, greatest(a, b) y, if(id = 1, w, a) z FROM decs;
--: ["id: int", "x: decimal(8,3)", "y: decimal(8,3)", "z: decimal(38,10)"]
--> ["1", "12.500", "12.500", "1234567890123456789012345678.0123456789"]
--> ["2", "-0.050", "-0.050", "-0.0500000000"]
--> ["3", "99999.990", "99999.990", "99999.9900000000"]
--> ["4", "0.000", "7.500", "0.0000000000"]
--> ["5", "1.000", "1.000", null]

SELECT a FROM decs UNION SELECT b FROM decs;
--: ["a: decimal(8,3)"]
--> ["-0.050"]
--> ["-3.000"]
--> ["0.000"]
--> ["0.125"]
--> ["1.000"]
--> ["12.500"]
--> ["7.500"]
--> ["99.999"]
--> ["99999.990"]
--> [null]

SELECT id, CAST(a AS DECIMAL(6,0)) x, CAST(b AS DECIMAL(10,6)) y, CAST(b AS DECIMAL) z FROM decs;
--: ["id: int", "x: decimal(6,0)", "y: decimal(10,6)", "z: decimal(10,0)"]
--> ["1", "13", "0.125000", "0"]
--> ["2", "0", "-3.000000", "-3"]
--> ["3", "100000", "99.999000", "100"]
--> ["4", "0", "7.500000", "8"]
--> ["5", null, "1.000000", "1"]

SELECT CAST(a AS DECIMAL(6,1)) FROM decs;
--! NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION

SELECT id, try_cast(a AS DECIMAL(3,1)) x FROM decs;
--: ["id: int", "x: decimal(3,1)"]
--> ["1", "12.5"]
--> ["2", "-0.1"]
--> ["3", null]
--> ["4", "0.0"]
--> ["5", null]

SELECT id, CAST(a AS INT) x, CAST(w AS DOUBLE) y, CAST(b AS FLOAT) z, CAST(a AS BOOLEAN) u FROM decs;
--: ["id: int", "x: int", "y: double", "z: float", "u: boolean"]
--> ["1", "12", "1.2345678901234569E27", "0.125", "true"]
--> ["2", "0", "-1.0E-10", "-3.0", "true"]
--> ["3", "99999", "9.007199254740992E15", "99.999", "true"]
--> ["4", "0", "2.5", "7.5", "false"]
--> ["5", null, null, "1.0", null]

SELECT CAST(w AS BIGINT) FROM decs;
--! CAST_OVERFLOW

SELECT id, CAST(d AS DECIMAL(10,2)) x, CAST(f AS DECIMAL(20,10)) y FROM reals;
--: ["id: int", "x: decimal(10,2)", "y: decimal(20,10)"]
--> ["1", "2.50", "2.5000000000"]
--> ["2", "-3.50", "-3.5000000000"]
--> ["3", "0.10", "0.1000000015"]
--> ["4", "12345.68", "12345.6777343750"]
--> ["5", "0.00", "0.0000000000"]
--> ["6", null, null]

SELECT id, CAST(d AS DECIMAL(5,1)) x FROM odd;
--: ["id: int", "x: decimal(5,1)"]
--> ["1", null]
--> ["2", null]
--> ["3", null]
--> ["4", "0.0"]
--> ["5", "0.0"]
--> ["6", "1.0"]
--> ["7", null]
--> ["8", null]

SELECT CAST('1.005' AS DECIMAL(4,2)) a, CAST('1e2' AS DECIMAL(5,1)) b, CAST(' -.5 ' AS DECIMAL(1,0)) c, CAST(true AS NUMERIC(2,1)) d;
--: ["a: decimal(4,2)", "b: decimal(5,1)", "c: decimal(1,0)", "d: decimal(2,1)"]
--> ["1.01", "100.0", "-1", "1.0"]

SELECT CAST(1 AS DECIMAL(39,0));
--! DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION

SELECT id, sqrt(b) x, pow(a, 2) y FROM decs;
--: ["id: int", "x: double", "y: double"]
--> ["1", "0.3535533905932738", "156.25"]
--> ["2", "NaN", "0.0025000000000000005"]
--> ["3", "9.999949999875", "9.999998000000101E9"]
--> ["4", "2.7386127875258306", "0.0"]
--> ["5", "1.0", null]

SELECT x.id, y.id FROM decs x JOIN ints y ON x.b = y.i;
--: ["id: int", "id: int"]
--> ["5", "6"]

SELECT w, count(*) FROM decs GROUP BY w;
--: ["w: decimal(38,10)", "count(1): bigint"]
--> ["-0.0000000001", "1"]
--> ["1234567890123456789012345678.0123456789", "1"]
--> ["2.5000000000", "1"]
--> ["9007199254740993.0000000000", "1"]
--> [null, "1"]
