-- The corners of single functions, several to a statement.
SELECT try_add(2147483647,1) a, try_add(date'2024-01-01',1) b, try_multiply(9223372036854775807,2) c, try_divide(1,0) d, try_mod(1,0) e, mod(7,3) f;
--: ["a: int", "b: date", "c: bigint", "d: double", "e: int", "f: int"]
--> [null, "2024-01-02", null, null, null, "1"]

SELECT pmod(-7,3) a, pmod(7,-3) b, pmod(-7,-3) c, pmod(-7.5,2) d, pmod(-7.5d,2) e, 7.5 div 2 f;
--: ["a: int", "b: int", "c: int", "d: decimal(2,1)", "e: double", "f: bigint"]
--> ["2", "1", "-1", "0.5", "0.5", "3"]

SELECT try_add('a',1) a, bit_count(-1) b, bit_count(-1Y) c, bit_count(true) d, bit_get(5,2) e, getbit(5L,0) f;
--: ["a: bigint", "b: int", "c: int", "d: int", "e: tinyint", "f: tinyint"]
--> [null, "64", "64", "1", "1", "1"]

SELECT shiftleft(1,33) a, shiftleft(1L,63) b, shiftrightunsigned(-1,1) c, shiftrightunsigned(-1L,1) d, shiftright(-8Y,1) e, 1 << 2 f;
--: ["a: int", "b: bigint", "c: int", "d: bigint", "e: int", "f: int"]
--> ["2", "-9223372036854775808", "2147483647", "9223372036854775807", "-4", "4"]

SELECT 4294967296 | 1 a, ~5L b, '1' & 3 c, nvl(null,1) d, ifnull(null,'a') e, nvl2(1,2,3.5) f;
--: ["a: bigint", "b: bigint", "c: bigint", "d: int", "e: string", "f: decimal(11,1)"]
--> ["4294967297", "-6", "1", "1", "a", "2.0"]

SELECT nullif(1,1.0) a, nullifzero(0) b, zeroifnull(null) c, nanvl(double('nan'),1) d, nanvl(1f,2f) e, nanvl(1,2) f;
--: ["a: int", "b: int", "c: int", "d: double", "e: float", "f: double"]
--> [null, null, "0", "1.0", "1.0", "1.0"]

SELECT nanvl(1f,null) a, equal_null(1,null) b, greatest(1,2.5,null) c, least(double('nan'),1) d, typeof(1.5) e, assert_true(true) f;
--: ["a: float", "b: boolean", "c: decimal(11,1)", "d: double", "e: string", "f: void"]
--> ["1.0", "false", "2.5", "1.0", "decimal(2,1)", null]

SELECT if(null,1,2) a, sign(-2) b, signum(2) c, pow(2,0.5) d, power(10,308) e, pow(10,-5) f;
--: ["a: int", "b: double", "c: double", "d: double", "e: double", "f: double"]
--> ["2", "-1.0", "1.0", "1.4142135623730951", "1.0E308", "9.999999999999999E-6"]

SELECT pow(1,double('nan')) a, pow(5,23) b, log(2) c, log(2,8) d, log2(8) e, log10(1000) f;
--: ["a: double", "b: double", "c: double", "d: double", "e: double", "f: double"]
--> ["NaN", "1.1920928955078124E16", "0.6931471805599453", "3.0", "3.0", "3.0"]

SELECT log1p(-1) a, ln(0) b, expm1(1) c, cbrt(27) d, cot(1) e, sec(1) f;
--: ["a: double", "b: double", "c: double", "d: double", "e: double", "f: double"]
--> [null, null, "1.718281828459045", "3.0", "0.6420926159343306", "1.8508157176809255"]

SELECT atan2(-0d,-1) a, hypot(3,4) b, degrees(1) c, radians(33) d, pi() e, e() f;
--: ["a: double", "b: double", "c: double", "d: double", "e: double", "f: double"]
--> ["3.141592653589793", "5.0", "57.29577951308232", "0.5759586531581288", "3.141592653589793", "2.718281828459045"]

SELECT factorial(20) a, width_bucket(5.3,0.2,10.6,5) b, width_bucket(-0.9,5.2,0.5,2) c, asinh(1) d, atanh(0.5) e, acosh(2) f;
--: ["a: bigint", "b: bigint", "c: bigint", "d: double", "e: double", "f: double"]
--> ["2432902008176640000", "3", "3", "0.881373587019543", "0.5493061443340548", "1.3169578969248166"]

SELECT rint(2.5) a, rint(-0.5) b, bround(2.5) c, bround(2.5d) d, bround(25,-1) e, bround(2.675d,2) f;
--: ["a: double", "b: double", "c: decimal(2,0)", "d: double", "e: int", "f: double"]
--> ["2.0", "-0.0", "2", "2.0", "20", "2.68"]

SELECT round(2.675d,2) a, round(-0.2d) b, round(1.005f,2) c, round(1234.5d,-2) d, round(1.5,null) e, round(1e300,2) f;
--: ["a: double", "b: double", "c: float", "d: double", "e: decimal(2,0)", "f: double"]
--> ["2.68", "0.0", "1.0", "1200.0", null, "1.0E300"]

SELECT round('1.5') a, ceil(1.2) b, ceiling(-1.2d) c, ceil(5) d, floor(-0.1) e, ceil(1.234,2) f;
--: ["a: double", "b: decimal(2,0)", "c: bigint", "d: bigint", "e: decimal(1,0)", "f: decimal(4,2)"]
--> ["2.0", "2", "-1", "5", "-1", "1.24"]

SELECT floor(1.234d,2) a, ceil(1234,-2) b, ceil(5Y) c, ceil('1.5') d, floor(1.5f, 0) e, substr('hello',2) f;
--: ["a: decimal(18,2)", "b: decimal(11,0)", "c: bigint", "d: bigint", "e: decimal(8,0)", "f: string"]
--> ["1.23", "1300", "5", "2", "1", "ello"]

SELECT substring(x'010203',2,1) a, substring('hello',-7,4) b, concat(array(1),array(2.5)) c, concat(x'01',x'02') d, concat() e, concat(1,2) f;
--: ["a: binary", "b: string", "c: array<decimal(11,1)>", "d: binary", "e: string", "f: string"]
--> ["02", "he", "[1.0, 2.5]", "0102", "", "12"]

SELECT octet_length('é') a, bit_length(x'01') b, trim(both 'x' from 'xax') c, ltrim('x','xax') d, btrim('xax','x') e, len('a') f;
--: ["a: int", "b: int", "c: string", "d: string", "e: string", "f: int"]
--> ["2", "8", "a", "ax", "a", "1"]

SELECT ucase('a') a, left('héllo',2) b, right('héllo',9) c, right('abc',-1) d, right('abc',0) e, left('abc',-1) f;
--: ["a: string", "b: string", "c: string", "d: string", "e: string", "f: string"]
--> ["A", "hé", "héllo", "", "", ""]

SELECT locate('','abc',2) a, locate('b','abcb',3) b, locate('a',null,null) c, position('b','abc') d, position('b' in 'abc') e, instr('héllo','l') f;
--: ["a: int", "b: int", "c: int", "d: int", "e: int", "f: int"]
--> ["1", "4", "0", "2", "2", "3"]

SELECT instr('','') a, find_in_set('b','a,b') b, find_in_set('a,b','a,b') c, replace('aaa','aa','b') d, replace('abc','','x') e, replace('abc','b') f;
--: ["a: int", "b: int", "c: int", "d: string", "e: string", "f: string"]
--> ["1", "2", "0", "ba", "abc", "ac"]

SELECT split_part('a,b',',',-1) a, split_part('a,b','',1) b, split_part('a',',',3) c, substring_index('a.b.c','.',-2) d, substring_index('aaaa','aa',2) e, levenshtein('kitten','sitting',2) f;
--: ["a: string", "b: string", "c: string", "d: string", "e: string", "f: int"]
--> ["b", "a,b", "", "b.c", "a", "-1"]

SELECT levenshtein('é😀','e') a, soundex('Ashcraft') b, soundex('Tymczak') c, soundex('Pfister') d, soundex('é') e, concat_ws('-',array('a',null),null,'b',1) f;
--: ["a: int", "b: string", "c: string", "d: string", "e: string", "f: string"]
--> ["2", "A261", "T522", "P236", "é", "a-b-1"]

SELECT concat_ws(null,'a') a, concat_ws('-') b, array_join(array(1,2),',') c, array_join(array('a',null),',','x') d, lpad('a',4,'xy') e, rpad('abc',2) f;
--: ["a: string", "b: string", "c: string", "d: string", "e: string", "f: string"]
--> [null, "", "1,2", "a,x", "xyxa", "ab"]

SELECT lpad('a',-1,'x') a, lpad('a',3,'') b, repeat('ab',-1) c, space(2) d, reverse('a😀b') e, overlay('Spark SQL','_',6) f;
--: ["a: string", "b: string", "c: string", "d: string", "e: string", "f: string"]
--> ["", "a", "", "  ", "b😀a", "Spark_SQL"]

SELECT overlay('Spark SQL' placing 'ANSI ' from 7 for 0) a, translate('abca','aba','12') b, initcap('hELLO o''neil ßa ǆx a-b') c, ascii('é') d, chr(321) e, char(200) f;
--: ["a: string", "b: string", "c: string", "d: int", "e: string", "f: string"]
--> ["Spark ANSI SQL", "12c1", "Hello O'neil Ssa ǅx A-b", "233", "A", "È"]

SELECT elt(2,'a','b') a, format_number(1234567.891,2) b, format_number(0.5d,0) c, format_number(2.675d,2) d, format_number(-0.001d,2) e, format_number(1e21,1) f;
--: ["a: string", "b: string", "c: string", "d: string", "e: string", "f: string"]
--> ["b", "1,234,567.89", "0", "2.67", "-0.00", "1,000,000,000,000,000,000,000.0"]

SELECT format_number(12345.678,'#,##0.0#') a, format_number(0.5,'#.##') b, format_number(0.5,'#.00') c, format_number(12332.123456, '##################.###') d, format_number(1.1f,10) e, format_number(5,-1) f;
--: ["a: string", "b: string", "c: string", "d: string", "e: string", "f: string"]
--> ["12,345.68", "0.5", ".50", "12332.123", "1.1000000238", null]

SELECT format_number(double('nan'),1) a, format_number(0.125d,2) b, format_string('%5d|%-5s|%05.1f|%,d|%x|%e|%b|%%|%c',1,'a',2.25d,1234567,-1,12345.678d,null,65) c, format_string('%2$s %1$s','a',1.0d) d, format_string('%s %d',null,null) e, printf('%+d %(d %S',1,-2,'a') f;
--: ["a: string", "b: string", "c: string", "d: string", "e: string", "f: string"]
--> ["NaN", "0.12", "    1|a    |002.3|1,234,567|ffffffff|1.234568e+04|false|%|A", "1.0 a", "null null", "+1 (2) A"]

SELECT format_string('%s',date'2024-01-01') a, format_string('%.1f', 0.25f) b, base64(repeat('a',100)) c, unbase64('YQ') d, hex(-1) e, hex('é') f;
--: ["a: string", "b: string", "c: string", "d: binary", "e: string", "f: string"]
--> ["19723", "0.3", "YWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFh\r\nYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYQ==", "61", "FFFFFFFFFFFFFFFF", "C3A9"]

SELECT hex(1.9) a, unhex('ABC') b, unhex('x') c, bin(-1) d, conv('ff',16,2) e, conv('-10',16,-10) f;
--: ["a: string", "b: binary", "c: binary", "d: string", "e: string", "f: string"]
--> ["1", "0ABC", null, "1111111111111111111111111111111111111111111111111111111111111111", "11111111", "-16"]

SELECT conv('-1',10,16) a, conv('zz',10,2) b, conv('ffffffffffffffff',16,-10) c, encode('é','utf-16') d, decode(x'e9','iso-8859-1') e, url_encode('a b*~é') f;
--: ["a: string", "b: string", "c: string", "d: binary", "e: string", "f: string"]
--> ["FFFFFFFFFFFFFFFF", "0", "-1", "FEFF00E9", "é", "a+b*%7E%C3%A9"]

SELECT url_decode('a+b%C3%A9') a, try_url_decode('%') b, hash(1,'abc',1L,1.5d,1.5f,true,null,date'2024-01-01') c, hash('héllo') d, hash(1.5,cast(-128 as decimal(30,0)),cast(128 as decimal(30,0)),cast(0 as decimal(30,0))) e, hash(array(1,null),struct(1,'a')) f;
--: ["a: string", "b: string", "c: int", "d: int", "e: int", "f: int"]
--> ["a bé", null, "-2110769415", "1212979866", "1877853529", "-2029568805"]

SELECT hash(-0d,double('nan'),float('nan')) a, xxhash64(1,1L,'abc',1.5d) b, xxhash64(repeat('abcde',15)) c, xxhash64(null) d, md5('a') e, sha('a') f;
--: ["a: int", "b: bigint", "c: bigint", "d: bigint", "e: string", "f: string"]
--> ["-1765628877", "-7576365476473587520", "1170862402240930685", "42", "0cc175b9c0f1b6a831c399e269772661", "86f7e437faa5a7fce15d1ddcb9eaeaea377667b8"]

SELECT sha2('a',224) a, sha2('a',1) b, rand(1) c, randn(1) d, random(5L) e, rand(null) f;
--: ["a: string", "b: string", "c: double", "d: double", "e: double", "f: double"]
--> ["abd37534c7d9a2efb9465de931cd7055ffdb8879563ae98078d6d6d5", null, "0.6363787615254752", "1.6845611254444919", "0.02390696427502892", "0.7604953758285915"]

SELECT 'a%' like 'a\\%' a, 'aé' like '__' b, 'abab' like '%ab' c, 'abc' like 'a%_c' d, 'a_' like 'a!_' escape '!' e, 'A' ilike 'a' f;
--: ["a: boolean", "b: boolean", "c: boolean", "d: boolean", "e: boolean", "f: boolean"]
--> ["true", "true", "true", "true", "true", "true"]

SELECT '' like '%%' a, 'ab' regexp 'b$' b, regexp_like('É','(?i)é') c, regexp_like('É','(?iu)é') d, regexp_like('aB','a(?i)b') e, regexp_like('a\n','a$') f;
--: ["a: boolean", "b: boolean", "c: boolean", "d: boolean", "e: boolean", "f: boolean"]
--> ["true", "true", "false", "true", "true", "true"]

SELECT regexp_like('é','^\\w$') a, regexp_like('é a','é\\b') b, regexp_replace('abcxyz','[a-z&&[^b-y]]','_') c, regexp_replace('a1 b','[^\\W\\d]+','_') d, regexp_replace('a.b','\\Q.\\E','\\$') e, regexp_replace('a\nb\n','(?m)^','>') f;
--: ["a: boolean", "b: boolean", "c: string", "d: string", "e: string", "f: string"]
--> ["false", "true", "_bcxy_", "_1 _", "a$b", ">a\n>b\n"]

SELECT regexp_replace('abc','','-') a, regexp_replace('aaa','a','b',2) b, regexp_replace('a]-b','[]-]','') c, regexp_replace('a,é!','\\p{Punct}|\\p{IsLatin}','') d, regexp_replace('a{b}','\\{b}','') e, regexp_replace('ab','(?x) a # c','') f;
--: ["a: string", "b: string", "c: string", "d: string", "e: string", "f: string"]
--> ["-a-b-c-", "abb", "ab", "", "a", "b"]

SELECT regexp_extract('a1','(b)?(\\d)') a, regexp_extract('b','a') b, regexp_extract_all('a1b2','(\\d)') c, regexp_count('aaa','a*') d, regexp_substr('a','x') e, regexp_instr('éab','b') f;
--: ["a: string", "b: string", "c: array<string>", "d: int", "e: string", "f: int"]
--> ["", "", "[1, 2]", "2", null, "3"]

SELECT split('abc','') a, split('abc','',2) b, split('','') c, split('',',') d, split(',a,,',',') e, split('a,b,c',',',2) f;
--: ["a: array<string>", "b: array<string>", "c: array<string>", "d: array<string>", "e: array<string>", "f: array<string>"]
--> ["[a, b, c]", "[a, bc]", "[]", "[]", "[, a, , ]", "[a, b,c]"]

SELECT split('a,b,',',',0) a, split('aXbY','(?=[A-Z])') b, split('a😀','') c, split('ab','x*') d, str_to_map('a:1,b') e, split('abc','',5) f;
--: ["a: array<string>", "b: array<string>", "c: array<string>", "d: array<string>", "e: map<string,string>", "f: array<string>"]
--> ["[a, b, ]", "[a, Xb, Y]", "[a, 😀]", "[a, b, ]", "{a -> 1, b -> null}", "[a, b, c]"]

SELECT day(date'2024-02-29') a, dayofweek('1960-01-03') b, weekofyear('2021-01-03') c, dayname('2024-01-01') d, monthname('2024-01-01') e, dateadd('2024-01-01',1) f;
--: ["a: int", "b: int", "c: int", "d: string", "e: string", "f: date"]
--> ["29", "1", "53", "Mon", "Jan", "2024-01-02"]

SELECT date_diff('2024-03-01','2024-01-01') a, add_months('2024-01-31',-11) b, next_day('2024-01-01','MO') c, trunc('2024-05-05','quarter') d, trunc('2024-05-05','day') e, date'2024-01-01' - 1 f;
--: ["a: int", "b: date", "c: date", "d: date", "e: date", "f: date"]
--> ["60", "2023-02-28", "2024-01-08", "2024-04-01", null, "2023-12-31"]

SELECT 1 + date'2024-01-01' a, unix_date(date'1969-01-01') b, date_from_unix_date(1) c, date'2024-01-31' + interval 1 month d, date'2024-01-31' + interval 1 day e, date'2024-01-31' - interval 2 hours f;
--: ["a: date", "b: int", "c: date", "d: date", "e: date", "f: timestamp"]
--> ["2024-01-02", "-365", "1970-01-02", "2024-02-29", "2024-02-01", "2024-01-30 22:00:00"]

SELECT '2024-01-31' + interval 1 day a, extract(second from timestamp'2024-01-01 10:11:12.5') b, extract(yearofweek from date'2021-01-01') c, extract(dow_iso from date'2021-01-03') d, date_part('doy',date'2021-02-03') e, datepart('hour',timestamp'2021-02-03 04:00:00') f;
--: ["a: string", "b: decimal(8,6)", "c: int", "d: int", "e: int", "f: int"]
--> ["2024-02-01 00:00:00", "12.500000", "2020", "7", "34", "4"]

SELECT timestampadd(month,1,timestamp'2024-01-31 00:00:00') a, timestampdiff(month,timestamp'2024-01-31 10:00:00',timestamp'2024-02-29 11:00:00') b, timestampdiff(hour,timestamp'2024-01-31 10:30:00',timestamp'2024-01-29 11:00:00') c, months_between('2024-03-31 10:00:00','2024-01-15') d, months_between('2024-03-31','2024-02-29',false) e, date_trunc('week','2024-01-03 10:00:00') f;
--: ["a: timestamp", "b: bigint", "c: bigint", "d: double", "e: double", "f: timestamp"]
--> ["2024-02-29 00:00:00", "0", "-47", "2.52956989", "1.0", "2024-01-01 00:00:00"]

SELECT date_trunc('minute','1960-01-03 10:11:12') a, date_trunc('x','2024-01-01') b, to_date('2024-1-2') c, to_date('02/Jan/24','dd/MMM/yy') d, to_date('20240102','yyyyMMdd') e, to_date(20240102,'yyyyMMdd') f;
--: ["a: timestamp", "b: timestamp", "c: date", "d: date", "e: date", "f: date"]
--> ["1960-01-03 10:11:00", null, "2024-01-02", "2024-01-02", "2024-01-02", "2024-01-02"]

SELECT try_to_date('x') a, to_timestamp(1.5) b, to_timestamp('2024-01-02T03:04:05.12+01:00',"yyyy-MM-dd'T'HH:mm:ss.SSSXXX") c, to_timestamp('12:30 am','hh:mm a') d, to_timestamp('12:30','hh:mm') e, to_timestamp('2024 060','yyyy DDD') f;
--: ["a: date", "b: timestamp", "c: timestamp", "d: timestamp", "e: timestamp", "f: timestamp"]
--> [null, "1970-01-01 00:00:01.5", "2024-01-02 02:04:05.12", "1970-01-01 00:30:00", "1970-01-01 00:30:00", "2024-02-29 00:00:00"]

SELECT to_timestamp('2024-01-02','yyyy-MM-dd[ HH]') a, to_timestamp('2024-01-02 03 PST','yyyy-MM-dd HH z') b, to_timestamp('2024-01-02 Europe/Paris','yyyy-MM-dd VV') c, to_timestamp('january 5, 2024','MMMM d, yyyy') d, try_to_timestamp('x','yyyy') e, date_format('2024-03-09 00:04:05.123456','G y yy yyyy M MM MMM MMMM L d D DDD E EEEE F Q QQ QQQ QQQQ a h K k H m s S SSSSSSSSS VV z zzzz O X x xxx Z ZZZZ ZZZZZ') f;
--: ["a: timestamp", "b: timestamp", "c: timestamp", "d: timestamp", "e: timestamp", "f: string"]
--> ["2024-01-02 00:00:00", "2024-01-02 11:00:00", "2024-01-01 23:00:00", "2024-01-05 00:00:00", null, "AD 2024 24 2024 3 03 Mar March 3 9 69 069 Sat Saturday 2 1 01 Q1 1st quarter AM 12 0 24 0 4 5 1 123456000 UTC UTC Coordinated Universal Time GMT Z +00 +00:00 +0000 GMT Z"]

SELECT date_format('2024-01-01',"'a''b' ''") a, date_format(date'0001-01-01','yyyy y') b, unix_timestamp('2024-01-01 00:00:01') c, unix_timestamp(date'2024-01-01') d, unix_timestamp(timestamp'1969-12-31 23:59:59.5') e, to_unix_timestamp('2024','yyyy') f;
--: ["a: string", "b: string", "c: bigint", "d: bigint", "e: bigint", "f: bigint"]
--> ["a'b '", "0001 1", "1704067201", "1704067200", "0", "1704067200"]

SELECT from_unixtime(0) a, unix_millis(timestamp'1969-12-31 23:59:59.9995') b, timestamp_seconds(1.5) c, timestamp_millis(1) d, make_timestamp(2024,1,2,3,4,5.5) e, make_timestamp(2024,1,2,3,4,60,'CET') f;
--: ["a: string", "b: bigint", "c: timestamp", "d: timestamp", "e: timestamp", "f: timestamp"]
--> ["1970-01-01 00:00:00", "-1", "1970-01-01 00:00:01.5", "1970-01-01 00:00:00.001", "2024-01-02 03:04:05.5", "2024-01-02 02:05:00"]

SELECT try_make_timestamp(2024,13,2,3,4,5) a, from_utc_timestamp('2024-07-01','Asia/Kolkata') b, to_utc_timestamp('2024-03-10 02:30:00','America/New_York') c, from_utc_timestamp('2024-07-01','PST') d, from_utc_timestamp('2024-07-01','BST') e, current_timezone() f;
--: ["a: timestamp", "b: timestamp", "c: timestamp", "d: timestamp", "e: timestamp", "f: string"]
--> [null, "2024-07-01 05:30:00", "2024-03-10 07:30:00", "2024-06-30 17:00:00", "2024-07-01 06:00:00", "UTC"]

SELECT array() a, size(null) b, cardinality(map(1,2)) c, array_size(array(1)) d, array_contains(array(1,null),2) e, array_contains(array(1),1.5) f;
--: ["a: array<void>", "b: int", "c: int", "d: int", "e: boolean", "f: boolean"]
--> ["[]", null, "1", "1", null, "false"]

SELECT array_position(array(1,2),2) a, array_remove(array(1,null),1) b, array_append(array(1),null) c, array_prepend(array(1),2) d, array_insert(array(1),-3,5) e, array_insert(array(1),3,5) f;
--: ["a: bigint", "b: array<int>", "c: array<int>", "d: array<int>", "e: array<int>", "f: array<int>"]
--> ["2", "[null]", "[1, null]", "[2, 1]", "[5, null, 1]", "[1, null, 5]"]

SELECT array_distinct(array(0d,-0d,double('nan'),double('nan'))) a, array_union(array(1,null),array(null,2)) b, array_except(array(1,null),array(null)) c, arrays_overlap(array(1),array(null)) d, array_max(array('a',null,'b')) e, get(array(1),-1) f;
--: ["a: array<double>", "b: array<int>", "c: array<int>", "d: boolean", "e: string", "f: int"]
--> ["[0.0, NaN]", "[1, null, 2]", "[1]", null, "b", null]

SELECT sort_array(array(2,null,1),false) a, array_sort(array(2,null,1)) b, slice(array(1,2,3),-2,5) c, flatten(array(array(1),array(2))) d, array_repeat(null,2) e, sequence(5,1,-2) f;
--: ["a: array<int>", "b: array<int>", "c: array<int>", "d: array<int>", "e: array<void>", "f: array<int>"]
--> ["[2, 1, null]", "[1, 2, null]", "[2, 3]", "[1, 2]", "[null, null]", "[5, 3, 1]"]

SELECT sequence(date'2024-01-30',date'2024-02-01') a, arrays_zip(array(1),array('a','b')) b, array_compact(array(1,null)) c, reverse(array(1,2)) d, array(1,2)[1L] e, array(named_struct('a',1)).a f;
--: ["a: array<date>", "b: array<struct<0:int,1:string>>", "c: array<int>", "d: array<int>", "e: int", "f: array<int>"]
--> ["[2024-01-30, 2024-01-31, 2024-02-01]", "[{1, a}, {null, b}]", "[1]", "[2, 1]", "2", "[1]"]

SELECT map() a, map_from_arrays(array(1),array('a')) b, map_from_entries(array(struct(1,'a'))) c, map_concat(map(1,2),map(3L,4.5)) d, map_entries(map(1,2)) e, map_contains_key(map(1,2),1L) f;
--: ["a: map<void,void>", "b: map<int,string>", "c: map<int,string>", "d: map<bigint,decimal(11,1)>", "e: array<struct<key:int,value:int>>", "f: boolean"]
--> ["{}", "{1 -> a}", "{1 -> a}", "{1 -> 2.0, 3 -> 4.5}", "[{1, 2}]", "true"]

SELECT element_at(map(1,2),3) a, element_at(array(1),-1) b, named_struct('a',1,'b',null) c, map(1,2)[1.5] d, coalesce(struct(1 as a),struct(2.5 as a)) e, array(1) = array(1L) f;
--: ["a: int", "b: int", "c: struct<a:int,b:void>", "d: int", "e: struct<a:decimal(11,1)>", "f: boolean"]
--> [null, "1", "{1, null}", "2", "{1.0}", "true"]

SELECT try_cast(array('x','1') as array<int>) a, cast(struct(1,null) as string) b, struct(1,2) in (struct(1,2)) c, get_json_object('{"a":[{"b":1},{"b":"x"}]}','$.a[*].b') d, get_json_object('{"a":[{"b":"x"}]}','$.a[*].b') e, get_json_object('{"a":1.50}','$.a') f;
--: ["a: array<int>", "b: string", "c: boolean", "d: string", "e: string", "f: string"]
--> ["[null, 1]", "{1, null}", "true", "[1,\"x\"]", "\"x\"", "1.5"]

SELECT get_json_object('{"a": {"b" : [1, 2e2]}}','$.a') a, get_json_object('{"a":null}','$.a') b, get_json_object('[null]','$[0]') c, get_json_object("{'a':1}","$['a']") d, get_json_object('{"a":1','$.a') e, get_json_object('[[1,2],[3]]','$[*][*]') f;
--: ["a: string", "b: string", "c: string", "d: string", "e: string", "f: string"]
--> ["{\"b\":[1,200.0]}", null, "null", "1", null, "[1,2,3]"]

SELECT get_json_object('[[1]]','$[0][*]') a, get_json_object('{"a":1}','$.*') b, get_json_object('{"a":1}','a') c, get_json_object('[{"a":[1]},{"a":[2,3]}]','$[*].a[*]') d, get_json_object('{"a":1,"a":2}','$.a') e, from_json('{"a":1,"b":"x"}','a int, b int') f;
--: ["a: string", "b: string", "c: string", "d: string", "e: string", "f: struct<a:int,b:int>"]
--> ["[1]", null, null, "[[1],[2,3]]", "1", "{1, null}"]

SELECT from_json('x','a int') a, from_json('','a int') b, from_json('[1,"x"]','array<int>') c, from_json('{"a":1}','array<struct<a:int>>') d, from_json('[{"a":1}]','a int') e, from_json('{"a":{"b": 1.50}}','map<string,string>') f;
--: ["a: struct<a:int>", "b: struct<a:int>", "c: array<int>", "d: array<struct<a:int>>", "e: struct<a:int>", "f: map<string,string>"]
--> ["{null}", null, null, "[{1}]", "{null}", "{a -> {\"b\":1.5}}"]

SELECT from_json('{"a":1.5,"b":"1","c":1,"d":"2024-01-02","e":1,"f":"1.5"}','a int,b int,c double,d date,e timestamp,f decimal(3,1)') a, from_json('{"A":1}','a int') b, from_json('null','a int') c, from_json('{"a":[1,"x"],"b":2}','a array<int>, b int') d, from_json('{"a":1.50}','a string') e, from_json('{"a":1,"b":','a int,b int') f;
--: ["a: struct<a:int,b:int,c:double,d:date,e:timestamp,f:decimal(3,1)>", "b: struct<a:int>", "c: struct<a:int>", "d: struct<a:array<int>,b:int>", "e: struct<a:string>", "f: struct<a:int,b:int>"]
--> ["{null, null, 1.0, 2024-01-02, 1970-01-01 00:00:01, 1.5}", "{null}", "{null}", "{null, 2}", "{1.5}", "{null, null}"]

SELECT to_json(named_struct('a',null,'t',timestamp'2024-01-01 00:00:00.123456','d',1.0d,'x',x'01')) a, to_json(map('a',array(1,null))) b, to_json(named_struct('a',null),map('ignoreNullFields','false')) c, json_array_length('[1,[2]]') d, json_object_keys('{"b":1,"1":2}') e, cast(0.00000001 as string) f;
--: ["a: string", "b: string", "c: string", "d: int", "e: array<string>", "f: string"]
--> ["{\"t\":\"2024-01-01T00:00:00.123Z\",\"d\":1.0,\"x\":\"AQ==\"}", "{\"a\":[1,null]}", "{\"a\":null}", "2", "[b, 1]", "0.00000001"]

SELECT cast(' 1 ' as int) a, cast(double('nan') as decimal(5,2)) b, cast(1.1f as decimal(20,10)) c, cast(16777217 as float) d, 1 in ('1', 2) e, '2024-01-01' = date'2024-01-01' f;
--: ["a: int", "b: decimal(5,2)", "c: decimal(20,10)", "d: float", "e: boolean", "f: boolean"]
--> ["1", null, "1.1000000238", "1.6777216E7", "true", "true"]

SELECT 'true' and true a, not 'true' b, -'1' c, abs('-1') d, 1f + 1 e, length(1.50) f;
--: ["a: boolean", "b: boolean", "c: double", "d: double", "e: double", "f: int"]
--> ["true", "false", "-1.0", "1.0", "2.0", "4"]

SELECT upper(true) a;
--: ["a: string"]
--> ["TRUE"]

SELECT max_by(s,x) a, min_by(x,s) b, count_if(x>1) c, every(x>1) d, some(x>1) e, bit_xor(x) f FROM VALUES (NULL, 'z'), (1, 'a'), (7, 'b'), (2, 'a'), (4, NULL) t(x, s);
--: ["a: string", "b: int", "c: bigint", "d: boolean", "e: boolean", "f: int"]
--> ["b", "2", "3", "false", "true", "0"]

SELECT try_sum(x) a, try_avg(x) b, mean(x) c, stddev(x) d, std(x) e, variance(x) f FROM VALUES (NULL, 'z'), (1, 'a'), (7, 'b'), (2, 'a'), (4, NULL) t(x, s);
--: ["a: bigint", "b: double", "c: double", "d: double", "e: double", "f: double"]
--> ["14", "3.5", "3.5", "2.6457513110645907", "2.6457513110645907", "7.0"]

SELECT var_pop(x) a, skewness(x) b, kurtosis(x) c, corr(x,x*x) d, corr(x,1) e, covar_samp(x,x*x) f FROM VALUES (NULL, 'z'), (1, 'a'), (7, 'b'), (2, 'a'), (4, NULL) t(x, s);
--: ["a: double", "b: double", "c: double", "d: double", "e: double", "f: double"]
--> ["5.25", "0.49878374911083984", "-1.238095238095238", "0.9802848036984063", null, "57.0"]

SELECT regr_slope(x*x,x) a, regr_intercept(x*x,x) b, regr_r2(x*x,x) c, sort_array(collect_set(s)) d, mode(s) e, mode(x,true) f FROM VALUES (NULL, 'z'), (1, 'a'), (7, 'b'), (2, 'a'), (4, NULL) t(x, s);
--: ["a: double", "b: double", "c: double", "d: array<string>", "e: string", "f: int"]
--> ["8.142857142857142", "-11.0", "0.960958296362023", "[a, b, z]", "a", "1"]

SELECT median(x) a, percentile(x,0.3) b, percentile(x,array(0.1,1)) c, percentile_approx(x,0.5) d, approx_percentile(x,array(0,0.25,0.26,0.75,1),100) e, percentile_approx(x*1.5,0.5) f FROM VALUES (NULL, 'z'), (1, 'a'), (7, 'b'), (2, 'a'), (4, NULL) t(x, s);
--: ["a: double", "b: double", "c: array<double>", "d: int", "e: array<int>", "f: decimal(13,1)"]
--> ["3.0", "1.9", "[1.3, 7.0]", "2", "[1, 1, 2, 4, 7]", "3.0"]

SELECT approx_count_distinct(s) a, approx_count_distinct(x,0.01) b, median(x*1.5) c, avg(timestamp'2024-01-01') d FROM VALUES (NULL, 'z'), (1, 'a'), (7, 'b'), (2, 'a'), (4, NULL) t(x, s);
--: ["a: bigint", "b: bigint", "c: double", "d: double"]
--> ["3", "4", "4.5", "1.7040672E9"]
