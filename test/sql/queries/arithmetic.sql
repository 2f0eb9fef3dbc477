-- Integer and floating-point arithmetic under ANSI rules, and the maths functions.
SELECT id, b + 1Y, s - 1S, i * 2, l + 1 FROM ints;
--: ["id: int", "(b + 1): tinyint", "(s - 1): smallint", "(i * 2): int", "(l + 1): bigint"]
--> ["1", "8", "6", "14", "8"]
--> ["2", "-6", "-301", "-200000", "-9007199254740992"]
--> ["3", "1", "-1", "0", "1"]
--> ["4", "101", "12344", "2469134", "123456789012345679"]
--> ["5", null, null, null, null]
--> ["6", "2", "0", "2", "2"]

SELECT id, b + s a, s * n b, i + l c, l * n d FROM ints;
--: ["id: int", "a: smallint", "b: int", "c: bigint", "d: bigint"]
--> ["1", "14", "14", "14", "14"]
--> ["2", "-307", "-900", "-9007199254840993", "-27021597764222979"]
--> ["3", "0", "0", "0", "0"]
--> ["4", "12445", "-61725", "123456789013580245", "-617283945061728390"]
--> ["5", null, null, null, null]
--> ["6", "2", null, "2", null]

SELECT id, i / n, l / n FROM ints;
--: ["id: int", "(i / n): double", "(l / n): double"]
--> ["1", "3.5", "3.5"]
--> ["2", "-33333.333333333336", "-3.0023997515803305E15"]
--> ["3", "-0.0", "-0.0"]
--> ["4", "-246913.4", "-2.4691357802469136E16"]
--> ["5", null, null]
--> ["6", null, null]

SELECT id, i div n, l div n x FROM ints;
--: ["id: int", "(i div n): bigint", "x: bigint"]
--> ["1", "3", "3"]
--> ["2", "-33333", "-3002399751580331"]
--> ["3", "0", "0"]
--> ["4", "-246913", "-24691357802469135"]
--> ["5", null, null]
--> ["6", null, null]

SELECT id, i % n, l % n, mod(s, n) FROM ints;
--: ["id: int", "(i % n): int", "(l % n): bigint", "mod(s, n): int"]
--> ["1", "1", "1", "1"]
--> ["2", "-1", "0", "0"]
--> ["3", "0", "0", "0"]
--> ["4", "2", "3", "0"]
--> ["5", null, null, null]
--> ["6", null, null, null]

SELECT id, pmod(i, n), pmod(l, 7) FROM ints;
--: ["id: int", "pmod(i, n): int", "pmod(l, 7): bigint"]
--> ["1", "1", "0"]
--> ["2", "2", "2"]
--> ["3", "0", "0"]
--> ["4", "2", "1"]
--> ["5", null, null]
--> ["6", null, "1"]

SELECT id, -b, -l, +i, negative(s), positive(n) FROM ints;
--: ["id: int", "(- b): tinyint", "(- l): bigint", "(+ i): int", "negative(s): smallint", "(+ n): int"]
--> ["1", "-7", "-7", "7", "-7", "2"]
--> ["2", "7", "9007199254740993", "-100000", "300", "3"]
--> ["3", "0", "0", "0", "0", "-4"]
--> ["4", "-100", "-123456789012345678", "1234567", "-12345", "-5"]
--> ["5", null, null, null, null, "1"]
--> ["6", "-1", "-1", "1", "-1", null]

SELECT id, abs(b), abs(i), abs(l) FROM ints;
--: ["id: int", "abs(b): tinyint", "abs(i): int", "abs(l): bigint"]
--> ["1", "7", "7", "7"]
--> ["2", "7", "100000", "9007199254740993"]
--> ["3", "0", "0", "0"]
--> ["4", "100", "1234567", "123456789012345678"]
--> ["5", null, null, null]
--> ["6", "1", "1", "1"]

SELECT id, i * 0 * -1 a, CAST(i * -1 AS DOUBLE) b, CAST(i % 1 AS DOUBLE) c FROM ints;
--: ["id: int", "a: int", "b: double", "c: double"]
--> ["1", "0", "-7.0", "0.0"]
--> ["2", "0", "100000.0", "0.0"]
--> ["3", "0", "0.0", "0.0"]
--> ["4", "0", "-1234567.0", "0.0"]
--> ["5", null, null, null]
--> ["6", "0", "-1.0", "0.0"]

SELECT 9007199254740992 + 1 a, 3037000499 * 3037000499 b, 9223372036854775807 div 10 c, -9223372036854775807 - 1 d;
--: ["a: bigint", "b: bigint", "c: bigint", "d: bigint"]
--> ["9007199254740993", "9223372030926249001", "922337203685477580", "-9223372036854775808"]

SELECT b + 1Y FROM limits;
--! BINARY_ARITHMETIC_OVERFLOW

SELECT s * 2S FROM limits;
--! BINARY_ARITHMETIC_OVERFLOW

SELECT i + 1 FROM limits;
--! ARITHMETIC_OVERFLOW

SELECT i - 1 FROM limits;
--! ARITHMETIC_OVERFLOW

SELECT i * i FROM limits;
--! ARITHMETIC_OVERFLOW

SELECT l + 1 FROM limits;
--! ARITHMETIC_OVERFLOW

SELECT l * 2 FROM limits;
--! ARITHMETIC_OVERFLOW

SELECT -i FROM limits;
--! ARITHMETIC_OVERFLOW

SELECT abs(l) FROM limits;
--! ARITHMETIC_OVERFLOW

SELECT l div -1 FROM limits;
--! ARITHMETIC_OVERFLOW

SELECT 2147483647 + 1;
--! ARITHMETIC_OVERFLOW

SELECT id, b + 1 a, i + 1L b, l % -1 c, i div -1 d, l + 1.0 e FROM limits;
--: ["id: int", "a: int", "b: bigint", "c: bigint", "d: bigint", "e: decimal(22,1)"]
--> ["1", "128", "2147483648", "0", "-2147483647", "9223372036854775808.0"]
--> ["2", "-127", "-2147483647", "0", "2147483648", "-9223372036854775807.0"]

SELECT 1 / 0;
--! DIVIDE_BY_ZERO

SELECT n / i FROM ints;
--! DIVIDE_BY_ZERO

SELECT n % i FROM ints;
--! REMAINDER_BY_ZERO

SELECT n div i FROM ints;
--! DIVIDE_BY_ZERO

SELECT pmod(n, i) FROM ints;
--! REMAINDER_BY_ZERO

SELECT 1 / d FROM reals;
--! DIVIDE_BY_ZERO

SELECT NULL / 0 a, CAST(NULL AS INT) % 0 b;
--: ["a: double", "b: int"]
--> [null, null]

SELECT id, try_add(i, 1), try_subtract(l, 1), try_multiply(b, 2Y) FROM limits;
--: ["id: int", "try_add(i, 1): int", "try_subtract(l, 1): bigint", "try_multiply(b, 2): tinyint"]
--> ["1", null, "9223372036854775806", null]
--> ["2", "-2147483647", null, null]

SELECT id, try_divide(n, i), try_mod(n, i) FROM ints;
--: ["id: int", "try_divide(n, i): double", "try_mod(n, i): int"]
--> ["1", "0.2857142857142857", "2"]
--> ["2", "-3.0E-5", "3"]
--> ["3", null, null]
--> ["4", "-4.050002956502158E-6", "-5"]
--> ["5", null, null]
--> ["6", null, null]

SELECT '3' + 4 a, '1.5' * 2.0 b, '6' / 4 c, -'2' d;
--: ["a: bigint", "b: double", "c: double", "d: double"]
--> ["7", "3.0", "1.5", "-2.0"]

SELECT 'x' + 1;
--! CAST_INVALID_INPUT

SELECT true + 1;
--! DATATYPE_MISMATCH.BINARY_OP_DIFF_TYPES

SELECT id, d + f a, f * f b, f + 1 c, d / 3 e, f / 3F g FROM reals;
--: ["id: int", "a: double", "b: float", "c: double", "e: double", "g: double"]
--> ["1", "5.0", "6.25", "3.5", "0.8333333333333334", "0.8333333333333334"]
--> ["2", "-7.0", "12.25", "-2.5", "-1.1666666666666667", "-1.1666666666666667"]
--> ["3", "0.20000000149011612", "0.010000001", "1.1000000014901161", "0.03333333333333333", "0.033333333830038704"]
--> ["4", "24691.355734375", "1.5241576E8", "12346.677734375", "4115.226", "4115.225911458333"]
--> ["5", "0.0", "0.0", "1.0", "0.0", "0.0"]
--> ["6", null, null, null, null, null]

SELECT id, d % 2, f % 2F x, pmod(d, 2) FROM reals;
--: ["id: int", "(d % 2): double", "x: float", "pmod(d, 2): double"]
--> ["1", "0.5", "0.5", "0.5"]
--> ["2", "-1.5", "-1.5", "0.5"]
--> ["3", "0.1", "0.1", "0.1"]
--> ["4", "1.6779999999998836", "1.6777344", "1.6779999999998836"]
--> ["5", "0.0", "0.0", "0.0"]
--> ["6", null, null, null]

SELECT 0.1D + 0.2D a, 1e308 * 10 b, 0.1F + 0.2F c, 16777216F + 1F d;
--: ["a: double", "b: double", "c: float", "d: float"]
--> ["0.30000000000000004", "Infinity", "0.3", "1.6777216E7"]

SELECT 5.5D div 2;
--! DATATYPE_MISMATCH.BINARY_OP_DIFF_TYPES

SELECT id, i & n, i | n, i ^ n, ~i FROM ints;
--: ["id: int", "(i & n): int", "(i | n): int", "(i ^ n): int", "~i: int"]
--> ["1", "2", "7", "5", "-8"]
--> ["2", "0", "-99997", "-99997", "99999"]
--> ["3", "0", "-4", "-4", "-1"]
--> ["4", "1234563", "-1", "-1234564", "-1234568"]
--> ["5", null, null, null, null]
--> ["6", null, null, null, "-2"]

SELECT id, l & 255 a, l | 4294967296 b, l ^ -1 c, ~b d FROM ints;
--: ["id: int", "a: bigint", "b: bigint", "c: bigint", "d: tinyint"]
--> ["1", "7", "4294967303", "-8", "-8"]
--> ["2", "255", "-9007199254740993", "9007199254740992", "6"]
--> ["3", "0", "4294967296", "-1", "-1"]
--> ["4", "78", "123456789012345678", "-123456789012345679", "-101"]
--> ["5", null, null, null, null]
--> ["6", "1", "4294967297", "-2", "-2"]

SELECT id, shiftleft(i, 20), shiftright(i, 2), shiftrightunsigned(i, 2) FROM ints;
--: ["id: int", "shiftleft(i, 20): int", "shiftright(i, 2): int", "shiftrightunsigned(i, 2): int"]
--> ["1", "7340032", "1", "1"]
--> ["2", "-1778384896", "-25000", "1073716824"]
--> ["3", "0", "0", "0"]
--> ["4", "1752170496", "308641", "308641"]
--> ["5", null, null, null]
--> ["6", "1048576", "0", "0"]

SELECT id, shiftleft(l, 33) a, shiftright(l, 65) b, shiftrightunsigned(l, 1) c FROM ints;
--: ["id: int", "a: bigint", "b: bigint", "c: bigint"]
--> ["1", "60129542144", "3", "3"]
--> ["2", "-8589934592", "-4503599627370497", "9218868437227405311"]
--> ["3", "0", "0", "0"]
--> ["4", "5503933777312743424", "61728394506172839", "61728394506172839"]
--> ["5", null, null, null]
--> ["6", "8589934592", "0", "0"]

SELECT id, bit_count(l) FROM ints;
--: ["id: int", "bit_count(l): int"]
--> ["1", "3"]
--> ["2", "63"]
--> ["3", "0"]
--> ["4", "31"]
--> ["5", null]
--> ["6", "1"]

SELECT id, round(d), round(d, 1), round(d, -2) FROM reals;
--: ["id: int", "round(d, 0): double", "round(d, 1): double", "round(d, -2): double"]
--> ["1", "3.0", "2.5", "0.0"]
--> ["2", "-4.0", "-3.5", "0.0"]
--> ["3", "0.0", "0.1", "0.0"]
--> ["4", "12346.0", "12345.7", "12300.0"]
--> ["5", "0.0", "0.0", "0.0"]
--> ["6", null, null, null]

SELECT id, round(f, 1), bround(d), bround(f, 2) FROM reals;
--: ["id: int", "round(f, 1): float", "bround(d, 0): double", "bround(f, 2): float"]
--> ["1", "2.5", "2.0", "2.5"]
--> ["2", "-3.5", "-4.0", "-3.5"]
--> ["3", "0.1", "0.0", "0.1"]
--> ["4", "12345.7", "12346.0", "12345.68"]
--> ["5", "0.0", "0.0", "0.0"]
--> ["6", null, null, null]

SELECT round(1.005D, 2) a, round(2.675D, 2) b, round(-0.4D) c, round(1e20D, 2) d, bround(0.125D, 2) e, round(1.5D, NULL) f;
--: ["a: double", "b: double", "c: double", "d: double", "e: double", "f: double"]
--> ["1.01", "2.68", "0.0", "1.0E20", "0.12", null]

SELECT id, round(i, -1), round(l, -3), bround(s, -1), round(b, 2) FROM ints;
--: ["id: int", "round(i, -1): int", "round(l, -3): bigint", "bround(s, -1): smallint", "round(b, 2): tinyint"]
--> ["1", "10", "0", "10", "7"]
--> ["2", "-100000", "-9007199254741000", "-300", "-7"]
--> ["3", "0", "0", "0", "0"]
--> ["4", "1234570", "123456789012346000", "12340", "100"]
--> ["5", null, null, null, null]
--> ["6", "0", "0", "0", "1"]

SELECT round(i, -1) FROM limits;
--! ARITHMETIC_OVERFLOW

SELECT id, round(d, 1) a, floor(d) b, ceil(d) c FROM odd;
--! ARITHMETIC_OVERFLOW

SELECT id, round(d, 1) a, bround(d) b, rint(d) c FROM odd;
--: ["id: int", "a: double", "b: double", "c: double"]
--> ["1", "NaN", "NaN", "NaN"]
--> ["2", "Infinity", "Infinity", "Infinity"]
--> ["3", "-Infinity", "-Infinity", "-Infinity"]
--> ["4", "0.0", "0.0", "-0.0"]
--> ["5", "0.0", "0.0", "0.0"]
--> ["6", "1.0", "1.0", "1.0"]
--> ["7", null, null, null]
--> ["8", "NaN", "NaN", "NaN"]

SELECT id, floor(d), ceil(d), ceiling(f), rint(d) FROM reals;
--: ["id: int", "FLOOR(d): bigint", "CEIL(d): bigint", "ceiling(f): bigint", "rint(d): double"]
--> ["1", "2", "3", "3", "2.0"]
--> ["2", "-4", "-3", "-3", "-4.0"]
--> ["3", "0", "1", "1", "0.0"]
--> ["4", "12345", "12346", "12346", "12346.0"]
--> ["5", "0", "0", "0", "0.0"]
--> ["6", null, null, null, null]

SELECT id, floor(i), ceil(l) FROM ints;
--: ["id: int", "FLOOR(i): bigint", "CEIL(l): bigint"]
--> ["1", "7", "7"]
--> ["2", "-100000", "-9007199254740993"]
--> ["3", "0", "0"]
--> ["4", "1234567", "123456789012345678"]
--> ["5", null, null]
--> ["6", "1", "1"]

SELECT floor(123.456, 1) a, ceil(123.456, -1) b, floor(-1.55D, 1) c;
--: ["a: decimal(5,1)", "b: decimal(4,0)", "c: decimal(17,1)"]
--> ["123.4", "130", "-1.6"]

SELECT id, sqrt(d), cbrt(d), sign(d) FROM reals;
--: ["id: int", "SQRT(d): double", "CBRT(d): double", "sign(d): double"]
--> ["1", "1.5811388300841898", "1.3572088082974532", "1.0"]
--> ["2", "NaN", "-1.5182944859378313", "-1.0"]
--> ["3", "0.31622776601683794", "0.4641588833612779", "1.0"]
--> ["4", "111.11110655555547", "23.11204184662531", "1.0"]
--> ["5", "0.0", "0.0", "0.0"]
--> ["6", null, null, null]

SELECT id, exp(d), expm1(d) FROM reals;
--: ["id: int", "EXP(d): double", "EXPM1(d): double"]
--> ["1", "12.182493960703473", "11.182493960703473"]
--> ["2", "0.0301973834223185", "-0.9698026165776815"]
--> ["3", "1.1051709180756477", "0.10517091807564763"]
--> ["4", "Infinity", "Infinity"]
--> ["5", "1.0", "0.0"]
--> ["6", null, null]

SELECT id, ln(d), log(d), log10(d), log2(d), log1p(d) FROM reals;
--: ["id: int", "ln(d): double", "LOG(E(), d): double", "LOG10(d): double", "LOG2(d): double", "LOG1P(d): double"]
--> ["1", "0.9162907318741551", "0.9162907318741551", "0.3979400086720376", "1.3219280948873624", "1.252762968495368"]
--> ["2", null, null, null, null, null]
--> ["3", "-2.3025850929940455", "-2.3025850929940455", "-1.0", "-3.321928094887362", "0.09531017980432487"]
--> ["4", "9.421061321291832", "9.421061321291832", "4.091514945509202", "13.591718448138552", "9.42114231801815"]
--> ["5", null, null, null, null, "0.0"]
--> ["6", null, null, null, null, null]

SELECT log(2, 8) a, log(0, 8) b, log(2, -1) c, ln(0) d, log1p(-1) e;
--: ["a: double", "b: double", "c: double", "d: double", "e: double"]
--> ["3.0", null, null, null, null]

SELECT id, pow(d, 2), power(2, f), pow(d, 0.5) FROM reals;
--: ["id: int", "pow(d, 2): double", "POWER(2, f): double", "pow(d, 0.5): double"]
--> ["1", "6.25", "5.65685424949238", "1.5811388300841898"]
--> ["2", "12.25", "0.08838834764831843", "NaN"]
--> ["3", "0.010000000000000002", "1.0717734636432956", "0.31622776601683794"]
--> ["4", "1.52415765279684E8", "Infinity", "111.11110655555547"]
--> ["5", "0.0", "1.0", "0.0"]
--> ["6", null, null, null]

SELECT pow(0, 0) a, pow(0, -1) b, pow(1, double('NaN')) c, pow(2, 62) d;
--: ["a: double", "b: double", "c: double", "d: double"]
--> ["1.0", "Infinity", "NaN", "4.6116860184273879E18"]

SELECT id, sin(d), cos(d), tan(d) FROM reals;
--: ["id: int", "SIN(d): double", "COS(d): double", "TAN(d): double"]
--> ["1", "0.5984721441039564", "-0.8011436155469337", "-0.7470222972386603"]
--> ["2", "0.35078322768961984", "-0.9364566872907963", "-0.3745856401585947"]
--> ["3", "0.09983341664682815", "0.9950041652780258", "0.10033467208545055"]
--> ["4", "-0.7040813137533816", "0.7101193587160628", "-0.9914971407432149"]
--> ["5", "0.0", "1.0", "0.0"]
--> ["6", null, null, null]

SELECT id, asin(d), acos(d), atan(d), atan2(d, -1) FROM reals;
--: ["id: int", "ASIN(d): double", "ACOS(d): double", "ATAN(d): double", "ATAN2(d, -1): double"]
--> ["1", "NaN", "NaN", "1.1902899496825317", "1.9513027039072617"]
--> ["2", "NaN", "NaN", "-1.2924966677897853", "-1.849095985800008"]
--> ["3", "0.1001674211615598", "1.4706289056333368", "0.09966865249116204", "3.0419240010986313"]
--> ["4", "NaN", "NaN", "1.5707153267884317", "1.5708773268013616"]
--> ["5", "0.0", "1.5707963267948966", "0.0", "3.141592653589793"]
--> ["6", null, null, null, null]

SELECT id, sinh(d), cosh(d), tanh(d) FROM reals;
--: ["id: int", "SINH(d): double", "COSH(d): double", "TANH(d): double"]
--> ["1", "6.0502044810397875", "6.132289479663686", "0.9866142981514303"]
--> ["2", "-16.542627287634996", "16.572824671057315", "-0.9981778976111987"]
--> ["3", "0.10016675001984403", "1.0050041680558035", "0.09966799462495582"]
--> ["4", "Infinity", "Infinity", "1.0"]
--> ["5", "0.0", "1.0", "0.0"]
--> ["6", null, null, null]

SELECT id, degrees(d), radians(d), hypot(d, 4) FROM reals;
--: ["id: int", "DEGREES(d): double", "RADIANS(d): double", "HYPOT(d, 4): double"]
--> ["1", "143.2394487827058", "0.04363323129985824", "4.716990566028302"]
--> ["2", "-200.53522829578813", "-0.061086523819801536", "5.315072906367325"]
--> ["3", "5.729577951308233", "0.0017453292519943296", "4.001249804748512"]
--> ["4", "707355.2446275111", "215.4727294910285", "12345.678648000036"]
--> ["5", "0.0", "0.0", "4.0"]
--> ["6", null, null, null]

SELECT pi(), e(), sqrt('16') x;
--: ["PI(): double", "E(): double", "x: double"]
--> ["3.141592653589793", "2.718281828459045", "4.0"]

SELECT factorial(0) a, factorial(20) b, factorial(21) c, factorial(-1) d;
--: ["a: bigint", "b: bigint", "c: bigint", "d: bigint"]
--> ["1", "2432902008176640000", null, null]

SELECT id, hex(i), hex(l), bin(b) FROM ints;
--: ["id: int", "hex(i): string", "hex(l): string", "bin(b): string"]
--> ["1", "7", "7", "111"]
--> ["2", "FFFFFFFFFFFE7960", "FFDFFFFFFFFFFFFF", "1111111111111111111111111111111111111111111111111111111111111001"]
--> ["3", "0", "0", "0"]
--> ["4", "12D687", "1B69B4BA630F34E", "1100100"]
--> ["5", null, null, null]
--> ["6", "1", "1", "1"]

SELECT conv('ff', 16, 10) a, conv('100', 2, 16) b, conv('-1', 10, 16) c, conv('-10', 10, -2) d, conv('z', 36, 10) e, conv('1', 1, 10) f;
--: ["a: string", "b: string", "c: string", "d: string", "e: string", "f: string"]
--> ["255", "4", "FFFFFFFFFFFFFFFF", "-1010", "35", null]

SELECT id, width_bucket(d, 0, 10, 5) x FROM reals;
--: ["id: int", "x: bigint"]
--> ["1", "2"]
--> ["2", "0"]
--> ["3", "1"]
--> ["4", "6"]
--> ["5", "1"]
--> ["6", null]

SELECT rand(42) a, randn(42) b;
--: ["a: double", "b: double"]
--> ["0.619189370225301", "2.384479054241165"]

SELECT id, rand(7) x FROM range(0, 5, 1, 1);
--: ["id: bigint", "x: double"]
--> ["0", "0.28188121484885875"]
--> ["1", "0.45998819035056326"]
--> ["2", "0.7690971666031955"]
--> ["3", "0.6631414615273216"]
--> ["4", "0.520550428327607"]

SELECT id, rand(7) x, randn(1) y FROM range(0, 6, 1, 2);
--: ["id: bigint", "x: double", "y: double"]
--> ["0", "0.28188121484885875", "1.6845611254444919"]
--> ["1", "0.45998819035056326", "1.2276070094376463"]
--> ["2", "0.7690971666031955", "0.7360632906893385"]
--> ["3", "0.4836508543933039", "0.2637682686300013"]
--> ["4", "0.734216416644485", "-1.8126256284429794"]
--> ["5", "0.25330679322428096", "-0.3843556241621501"]

SELECT count(*) FROM (SELECT rand() r FROM range(100)) WHERE r >= 0 AND r < 1 AND r = r;
--: ["count(1): bigint"]
--> ["100"]

SELECT id, monotonically_increasing_id(), spark_partition_id() FROM range(0, 6, 1, 3);
--: ["id: bigint", "monotonically_increasing_id(): bigint", "SPARK_PARTITION_ID(): int"]
--> ["0", "0", "0"]
--> ["1", "1", "0"]
--> ["2", "8589934592", "1"]
--> ["3", "8589934593", "1"]
--> ["4", "17179869184", "2"]
--> ["5", "17179869185", "2"]

SELECT count(DISTINCT u) a, min(length(u)) b FROM (SELECT uuid() u FROM range(20));
--: ["a: bigint", "b: int"]
--> ["20", "36"]
