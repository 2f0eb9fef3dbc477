-- String functions, over empty, padded, null and non-ASCII text.
SELECT id, length(s), char_length(s), character_length(s) FROM strs;
--: ["id: int", "length(s): int", "char_length(s): int", "character_length(s): int"]
--> ["1", "11", "11", "11"]
--> ["2", "0", "0", "0"]
--> ["3", "10", "10", "10"]
--> ["4", "9", "9", "9"]
--> ["5", "5", "5", "5"]
--> ["6", "6", "6", "6"]
--> ["7", null, null, null]
--> ["8", "3", "3", "3"]

SELECT id, octet_length(s), bit_length(s) FROM strs;
--: ["id: int", "octet_length(s): int", "bit_length(s): int"]
--> ["1", "11", "88"]
--> ["2", "0", "0"]
--> ["3", "10", "80"]
--> ["4", "12", "96"]
--> ["5", "14", "112"]
--> ["6", "6", "48"]
--> ["7", null, null]
--> ["8", "3", "24"]

SELECT length(12345) a, length(X'0001') b, length(NULL) c, len('é') d;
--: ["a: int", "b: int", "c: int", "d: int"]
--> ["5", "2", null, "1"]

SELECT id, upper(s), lower(s) FROM strs;
--: ["id: int", "upper(s): string", "lower(s): string"]
--> ["1", "HELLO WORLD", "hello world"]
--> ["2", "", ""]
--> ["3", "  PADDED  ", "  padded  "]
--> ["4", "STRASSE ÉÉ", "straße éé"]
--> ["5", "日本語😀X", "日本語😀x"]
--> ["6", "A,B,,C", "a,b,,c"]
--> ["7", null, null]
--> ["8", "ABC", "abc"]

SELECT ucase('ǆŉ') a, lcase('İ') b, lower('ΟΔΟΣ') c, upper(true) d;
--: ["a: string", "b: string", "c: string", "d: string"]
--> ["ǄʼN", "i̇", "οδος", "TRUE"]

SELECT id, initcap(s) FROM strs;
--: ["id: int", "initcap(s): string"]
--> ["1", "Hello World"]
--> ["2", ""]
--> ["3", "  Padded  "]
--> ["4", "Straße Éé"]
--> ["5", "日本語😀x"]
--> ["6", "A,b,,c"]
--> ["7", null]
--> ["8", "Abc"]

SELECT initcap('hELLO-wORLD o\'neil  éa\tb') x;
--: ["x: string"]
--> ["Hello-world O'neil  Éa\tb"]

SELECT id, trim(s), ltrim(s), rtrim(s) FROM strs;
--: ["id: int", "trim(s): string", "ltrim(s): string", "rtrim(s): string"]
--> ["1", "Hello World", "Hello World", "Hello World"]
--> ["2", "", "", ""]
--> ["3", "padded", "padded  ", "  padded"]
--> ["4", "Straße éÉ", "Straße éÉ", "Straße éÉ"]
--> ["5", "日本語😀x", "日本語😀x", "日本語😀x"]
--> ["6", "a,b,,c", "a,b,,c", "a,b,,c"]
--> ["7", null, null, null]
--> ["8", "abc", "abc", "abc"]

SELECT trim('\t a \n') a, btrim('xxaxx', 'x') b, btrim(' a ') c;
--: ["a: string", "b: string", "c: string"]
--> ["\t a \n", "a", "a"]

SELECT trim(BOTH 'xé' FROM 'éxaxbé') a, trim(LEADING 'x' FROM 'xxax') b, trim(TRAILING 'x' FROM 'xaxx') c, trim('x' FROM 'xax') d;
--: ["a: string", "b: string", "c: string", "d: string"]
--> ["axb", "ax", "xa", "a"]

SELECT id, substring(s, 2, 3), substr(s, n, 2) FROM strs;
--: ["id: int", "substring(s, 2, 3): string", "substr(s, n, 2): string"]
--> ["1", "ell", "ll"]
--> ["2", "", ""]
--> ["3", " pa", "  "]
--> ["4", "tra", "St"]
--> ["5", "本語😀", "😀x"]
--> ["6", ",b,", ",b"]
--> ["7", null, null]
--> ["8", "bc", null]

SELECT id, substring(s, n) x, substring(s, -3) y FROM strs;
--: ["id: int", "x: string", "y: string"]
--> ["1", "llo World", "rld"]
--> ["2", "", ""]
--> ["3", "  ", "d  "]
--> ["4", "Straße éÉ", " éÉ"]
--> ["5", "😀x", "語😀x"]
--> ["6", ",b,,c", ",,c"]
--> ["7", null, null]
--> ["8", null, "abc"]

SELECT substring('hello', 0, 2) a, substring('hello', -7, 3) b, substring('hello', 2, -1) c, substring('hello', 9) d, substring('hello' FROM 2 FOR 3) e;
--: ["a: string", "b: string", "c: string", "d: string", "e: string"]
--> ["he", "h", "", "", "ell"]

SELECT substring(X'01020304', 2, 2) a, substring(12345, 2, 2) b;
--: ["a: binary", "b: string"]
--> ["0203", "23"]

SELECT id, left(s, n), right(s, n) FROM strs;
--: ["id: int", "left(s, n): string", "right(s, n): string"]
--> ["1", "Hel", "rld"]
--> ["2", "", ""]
--> ["3", "", ""]
--> ["4", "S", "É"]
--> ["5", "日本語😀", "本語😀x"]
--> ["6", "a,", ",c"]
--> ["7", null, null]
--> ["8", null, null]

SELECT id, substring_index(s, ',', 2) a, substring_index(s, p, -1) b, substring_index(s, p, n) c FROM strs;
--: ["id: int", "a: string", "b: string", "c: string"]
--> ["1", "Hello World", "rld", "Hello World"]
--> ["2", "", "", ""]
--> ["3", "  padded  ", "", " "]
--> ["4", "Straße éÉ", "É", "Straße "]
--> ["5", "日本語😀x", "x", "日本語😀x"]
--> ["6", "a,b", "c", "a,b"]
--> ["7", null, null, null]
--> ["8", "abc", null, null]

SELECT id, concat(s, p), s || '!' || id x FROM strs;
--: ["id: int", "concat(s, p): string", "x: string"]
--> ["1", "Hello Worldo", "Hello World!1"]
--> ["2", "", "!2"]
--> ["3", "  padded   ", "  padded  !3"]
--> ["4", "Straße éÉé", "Straße éÉ!4"]
--> ["5", "日本語😀x😀", "日本語😀x!5"]
--> ["6", "a,b,,c,", "a,b,,c!6"]
--> ["7", null, null]
--> ["8", null, "abc!8"]

SELECT concat() a, concat(1, 2.50, true, DATE'2020-01-01') b, concat(X'01', X'02') c, concat('a', NULL) d;
--: ["a: string", "b: string", "c: binary", "d: string"]
--> ["", "12.50true2020-01-01", "0102", null]

SELECT id, concat_ws('-', s, p, 'z') FROM strs;
--: ["id: int", "concat_ws(-, s, p, z): string"]
--> ["1", "Hello World-o-z"]
--> ["2", "--z"]
--> ["3", "  padded  - -z"]
--> ["4", "Straße éÉ-é-z"]
--> ["5", "日本語😀x-😀-z"]
--> ["6", "a,b,,c-,-z"]
--> ["7", "a-z"]
--> ["8", "abc-z"]

SELECT id, concat_ws(p, 'a', s) x FROM strs;
--: ["id: int", "x: string"]
--> ["1", "aoHello World"]
--> ["2", "a"]
--> ["3", "a   padded  "]
--> ["4", "aéStraße éÉ"]
--> ["5", "a😀日本語😀x"]
--> ["6", "a,a,b,,c"]
--> ["7", "a"]
--> ["8", null]

SELECT id, concat_ws(',', t, 'end') x FROM nested;
--: ["id: int", "x: string"]
--> ["1", "b,a,end"]
--> ["2", "é,,end"]
--> ["3", "end"]
--> ["4", "end"]
--> ["5", "z,z,end"]

SELECT id, lpad(s, 6, '*'), rpad(s, 6, 'é😀') FROM strs;
--: ["id: int", "lpad(s, 6, *): string", "rpad(s, 6, é😀): string"]
--> ["1", "Hello ", "Hello "]
--> ["2", "******", "é😀é😀é😀"]
--> ["3", "  padd", "  padd"]
--> ["4", "Straße", "Straße"]
--> ["5", "*日本語😀x", "日本語😀xé"]
--> ["6", "a,b,,c", "a,b,,c"]
--> ["7", null, null]
--> ["8", "***abc", "abcé😀é"]

SELECT id, lpad(s, n) a, rpad(s, 12, p) b FROM strs;
--: ["id: int", "a: string", "b: string"]
--> ["1", "Hel", "Hello Worldo"]
--> ["2", "", ""]
--> ["3", "", "  padded    "]
--> ["4", "S", "Straße éÉééé"]
--> ["5", "日本語😀", "日本語😀x😀😀😀😀😀😀😀"]
--> ["6", "a,", "a,b,,c,,,,,,"]
--> ["7", null, null]
--> ["8", null, null]

SELECT lpad(7, 3, '0') a, lpad('abc', 5, '') b, rpad('abc', -1, 'x') c;
--: ["a: string", "b: string", "c: string"]
--> ["007", "abc", ""]

SELECT id, repeat(p, n), reverse(s), space(n) FROM strs;
--: ["id: int", "repeat(p, n): string", "reverse(s): string", "space(n): string"]
--> ["1", "ooo", "dlroW olleH", "   "]
--> ["2", "", "", ""]
--> ["3", "", "  deddap  ", ""]
--> ["4", "é", "Éé eßartS", " "]
--> ["5", "😀😀😀😀", "x😀語本日", "    "]
--> ["6", ",,", "c,,b,a", "  "]
--> ["7", "a", null, " "]
--> ["8", null, "cba", null]

SELECT id, replace(s, p, '<>'), replace(s, 'l') x FROM strs;
--: ["id: int", "replace(s, p, <>): string", "x: string"]
--> ["1", "Hell<> W<>rld", "Heo Word"]
--> ["2", "", ""]
--> ["3", "<><>padded<><>", "  padded  "]
--> ["4", "Straße <>É", "Straße éÉ"]
--> ["5", "日本語<>x", "日本語😀x"]
--> ["6", "a<>b<><>c", "a,b,,c"]
--> ["7", null, null]
--> ["8", null, "abc"]

SELECT id, translate(s, 'lo😀é', 'L0é') FROM strs;
--: ["id: int", "translate(s, lo😀é, L0é): string"]
--> ["1", "HeLL0 W0rLd"]
--> ["2", ""]
--> ["3", "  padded  "]
--> ["4", "Straße É"]
--> ["5", "日本語éx"]
--> ["6", "a,b,,c"]
--> ["7", null]
--> ["8", "abc"]

SELECT translate('aab', 'aa', 'xy') a, replace('aaa', 'aa', 'b') b, replace('a$b', '$', '$&') c;
--: ["a: string", "b: string", "c: string"]
--> ["xxb", "ba", "a$&b"]

SELECT id, instr(s, p), locate(p, s) x, locate(p, s, 6) y FROM strs;
--: ["id: int", "instr(s, p): int", "x: int", "y: int"]
--> ["1", "5", "5", "8"]
--> ["2", "1", "1", "1"]
--> ["3", "1", "1", "9"]
--> ["4", "8", "8", "8"]
--> ["5", "4", "4", "0"]
--> ["6", "2", "2", "0"]
--> ["7", null, null, null]
--> ["8", null, null, null]

SELECT position('b' IN 'abc') a, position('b', 'abcb', 3) b, locate('a', 'a', 0) c, locate('a', 'a', NULL) d, instr('abc', 'z') e;
--: ["a: int", "b: int", "c: int", "d: int", "e: int"]
--> ["2", "4", "0", "0", "0"]

SELECT id, contains(s, p), startswith(s, p), endswith(s, p) FROM strs;
--: ["id: int", "contains(s, p): boolean", "startswith(s, p): boolean", "endswith(s, p): boolean"]
--> ["1", "true", "false", "false"]
--> ["2", "true", "true", "true"]
--> ["3", "true", "true", "true"]
--> ["4", "true", "false", "false"]
--> ["5", "true", "false", "false"]
--> ["6", "true", "false", "false"]
--> ["7", null, null, null]
--> ["8", null, null, null]

SELECT id, split_part(s, ',', 2) a, split_part(s, p, -1) b, split_part(s, ',', 9) c FROM strs;
--: ["id: int", "a: string", "b: string", "c: string"]
--> ["1", "", "rld", ""]
--> ["2", "", "", ""]
--> ["3", "", "", ""]
--> ["4", "", "É", ""]
--> ["5", "", "x", ""]
--> ["6", "b", "c", ""]
--> ["7", null, null, null]
--> ["8", "", null, ""]

SELECT split_part('a', ',', 0);
--! INVALID_INDEX_OF_ZERO

SELECT id, overlay(s PLACING '__' FROM 2) a, overlay(s, 'é', 2, 0) b FROM strs;
--: ["id: int", "a: string", "b: string"]
--> ["1", "H__lo World", "Héello World"]
--> ["2", "__", "é"]
--> ["3", " __added  ", " é padded  "]
--> ["4", "S__aße éÉ", "Sétraße éÉ"]
--> ["5", "日__😀x", "日é本語😀x"]
--> ["6", "a__,,c", "aé,b,,c"]
--> ["7", null, null]
--> ["8", "a__", "aébc"]

SELECT id, ascii(s), ascii(p) FROM strs;
--: ["id: int", "ascii(s): int", "ascii(p): int"]
--> ["1", "72", "111"]
--> ["2", "0", "0"]
--> ["3", "32", "32"]
--> ["4", "83", "233"]
--> ["5", "26085", "128512"]
--> ["6", "97", "44"]
--> ["7", null, "97"]
--> ["8", "97", null]

SELECT chr(65) a, char(233) b, chr(321) c, chr(-1) d, chr(NULL) e;
--: ["a: string", "b: string", "c: string", "d: string", "e: string"]
--> ["A", "é", "A", "", null]

SELECT id, levenshtein(s, 'Hello') x, levenshtein(s, p) y FROM strs;
--: ["id: int", "x: int", "y: int"]
--> ["1", "6", "10"]
--> ["2", "5", "0"]
--> ["3", "9", "9"]
--> ["4", "8", "8"]
--> ["5", "5", "4"]
--> ["6", "6", "5"]
--> ["7", null, null]
--> ["8", "5", null]

SELECT soundex('Robert') a, soundex('Tymczak') b, soundex('Ashcraft') c, soundex('') d, soundex('été') e;
--: ["a: string", "b: string", "c: string", "d: string", "e: string"]
--> ["R163", "T522", "A261", "", "été"]

SELECT find_in_set('b', 'a,b,,c') a, find_in_set('', 'a,b,,c') b, find_in_set('a,b', 'a,b') c;
--: ["a: int", "b: int", "c: int"]
--> ["2", "3", "0"]

SELECT elt(2, 'a', 'b') a, elt(NULL, 'a') b;
--: ["a: string", "b: string"]
--> ["b", null]

SELECT elt(3, 'a', 'b');
--! INVALID_ARRAY_INDEX

SELECT id, format_number(d, 2), format_number(d, 0) FROM reals;
--: ["id: int", "format_number(d, 2): string", "format_number(d, 0): string"]
--> ["1", "2.50", "2"]
--> ["2", "-3.50", "-4"]
--> ["3", "0.10", "0"]
--> ["4", "12,345.68", "12,346"]
--> ["5", "0.00", "0"]
--> ["6", null, null]

SELECT format_number(1234567890123456789, 1) a, format_number(-1234.565, 2) b, format_number(1, -1) c;
--: ["a: string", "b: string", "c: string"]
--> ["1,234,567,890,123,456,789.0", "-1,234.56", null]

SELECT id, format_string('%d|%s|%5s|%-5s|', id, s, p, p) x FROM strs;
--: ["id: int", "x: string"]
--> ["1", "1|Hello World|    o|o    |"]
--> ["2", "2||     |     |"]
--> ["3", "3|  padded  |     |     |"]
--> ["4", "4|Straße éÉ|    é|é    |"]
--> ["5", "5|日本語😀x|   😀|😀   |"]
--> ["6", "6|a,b,,c|    ,|,    |"]
--> ["7", "7|null|    a|a    |"]
--> ["8", "8|abc| null|null |"]

SELECT format_string('%05d|%.2f|%,d|%x|%e|%b|%%|%+d|%8.3f', 42, 2.675D, 1234567, 255, 12345.678D, true, 1, -1.5D) a, printf('%2$s %1$s', 'a', 'b') b;
--: ["a: string", "b: string"]
--> ["00042|2.68|1,234,567|ff|1.234568e+04|true|%|+1|  -1.500", "b a"]

SELECT format_string('%d', 'a');
--! IllegalArgumentException

SELECT id, base64(s) a, CAST(unbase64(base64(s)) AS STRING) b FROM strs;
--: ["id: int", "a: string", "b: string"]
--> ["1", "SGVsbG8gV29ybGQ=", "Hello World"]
--> ["2", "", ""]
--> ["3", "ICBwYWRkZWQgIA==", "  padded  "]
--> ["4", "U3RyYcOfZSDDqcOJ", "Straße éÉ"]
--> ["5", "5pel5pys6Kqe8J+YgHg=", "日本語😀x"]
--> ["6", "YSxiLCxj", "a,b,,c"]
--> ["7", null, null]
--> ["8", "YWJj", "abc"]

SELECT base64(repeat('x', 60)) x;
--: ["x: string"]
--> ["eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4\r\neHh4"]

SELECT id, hex(s) a, unhex(hex(s)) b FROM strs;
--: ["id: int", "a: string", "b: binary"]
--> ["1", "48656C6C6F20576F726C64", "48656C6C6F20576F726C64"]
--> ["2", "", ""]
--> ["3", "20207061646465642020", "20207061646465642020"]
--> ["4", "53747261C39F6520C3A9C389", "53747261C39F6520C3A9C389"]
--> ["5", "E697A5E69CACE8AA9EF09F988078", "E697A5E69CACE8AA9EF09F988078"]
--> ["6", "612C622C2C63", "612C622C2C63"]
--> ["7", null, null]
--> ["8", "616263", "616263"]

SELECT unhex('F') a, unhex('zz') b, unhex('') c;
--: ["a: binary", "b: binary", "c: binary"]
--> ["0F", null, ""]

SELECT id, encode(s, 'UTF-8') a, decode(encode(s, 'utf-8'), 'UTF-8') b FROM strs;
--: ["id: int", "a: binary", "b: string"]
--> ["1", "48656C6C6F20576F726C64", "Hello World"]
--> ["2", "", ""]
--> ["3", "20207061646465642020", "  padded  "]
--> ["4", "53747261C39F6520C3A9C389", "Straße éÉ"]
--> ["5", "E697A5E69CACE8AA9EF09F988078", "日本語😀x"]
--> ["6", "612C622C2C63", "a,b,,c"]
--> ["7", null, null]
--> ["8", "616263", "abc"]

SELECT encode('é', 'ISO-8859-1') a, encode('é😀', 'UTF-16BE') b, decode(X'E9', 'ISO-8859-1') c;
--: ["a: binary", "b: binary", "c: string"]
--> ["E9", "00E9D83DDE00", "é"]

SELECT id, url_encode(s) a, url_decode(url_encode(s)) b FROM strs;
--: ["id: int", "a: string", "b: string"]
--> ["1", "Hello+World", "Hello World"]
--> ["2", "", ""]
--> ["3", "++padded++", "  padded  "]
--> ["4", "Stra%C3%9Fe+%C3%A9%C3%89", "Straße éÉ"]
--> ["5", "%E6%97%A5%E6%9C%AC%E8%AA%9E%F0%9F%98%80x", "日本語😀x"]
--> ["6", "a%2Cb%2C%2Cc", "a,b,,c"]
--> ["7", null, null]
--> ["8", "abc", "abc"]

SELECT p, parse_url('https://me@example.com:8080/a/b?x=1&y=2#top', p) x FROM VALUES ('HOST'), ('PATH'), ('QUERY'), ('REF'), ('PROTOCOL') t(p);
--: ["p: string", "x: string"]
--> ["HOST", "example.com"]
--> ["PATH", "/a/b"]
--> ["PROTOCOL", "https"]
--> ["QUERY", "x=1&y=2"]
--> ["REF", "top"]

-- Hashes.
SELECT id, md5(s), sha1(s) FROM strs;
--: ["id: int", "md5(s): string", "sha1(s): string"]
--> ["1", "b10a8db164e0754105b7a99be72e3fe5", "0a4d55a8d778e5022fab701977c5d840bbc486d0"]
--> ["2", "d41d8cd98f00b204e9800998ecf8427e", "da39a3ee5e6b4b0d3255bfef95601890afd80709"]
--> ["3", "2c10e6b3ece52c46634f659109e15fea", "4809cd5b61c206703caf5a9f0037d840772cdbb9"]
--> ["4", "e2d3891550020b703fd105c413aae117", "92facf6fbfe164f814b6e31c2fb9a9733d3f7b6d"]
--> ["5", "f7b0aea862112c7d839efd161118d59b", "e50c2b9c45bb5d203377536acefb5b22b2f57f58"]
--> ["6", "e25525e3d41f57be29ab0ecf3365ba14", "bbe0c2e8d1839efe6e48f831e936872f821292e7"]
--> ["7", null, null]
--> ["8", "900150983cd24fb0d6963f7d28e17f72", "a9993e364706816aba3e25717850c26c9cd0d89d"]

SELECT id, sha2(s, 256), crc32(s) FROM strs;
--: ["id: int", "sha2(s, 256): string", "crc32(s): bigint"]
--> ["1", "a591a6d40bf420404a011733cfb7b190d62c65bf0bcda32b57b277d9ad9f146e", "1243066710"]
--> ["2", "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855", "0"]
--> ["3", "3d4a55719d2ebc89e0e90d5c6ca663ba4871cb0aa98603cf716bf343db149465", "3182216098"]
--> ["4", "a7ef06985691d6bdf786a36a4d04aa0b287a23fe9376ac17d4479ff9ffe673f5", "1977401410"]
--> ["5", "5a38f5c8141a588a449aee60f22edd713f58311e9223bf3deccca38fd086d5bf", "382961721"]
--> ["6", "11fa270fc075dcc5dfda7121ed65bb665670468286b1f2cfe260df31d878ff21", "1000956953"]
--> ["7", null, null]
--> ["8", "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad", "891568578"]

SELECT sha2('a', 224) a, sha2('a', 512) b, sha2('a', 0) c, sha2('a', 1) d, sha('a') e;
--: ["a: string", "b: string", "c: string", "d: string", "e: string"]
--> ["abd37534c7d9a2efb9465de931cd7055ffdb8879563ae98078d6d6d5", "1f40fc92da241694750979ee6cf582f2d5d7d28e18335de05abc54d0560e0f5302860c652bf08d560252aa5e74210546f369fbbbce8c12cfc7957b2652fe9a75", "ca978112ca1bbdcafac231b39a23dc4da786eff8147c4e72b9807785afee48bb", null, "86f7e437faa5a7fce15d1ddcb9eaeaea377667b8"]

SELECT id, hash(s), xxhash64(s) FROM strs;
--: ["id: int", "hash(s): int", "xxhash64(s): bigint"]
--> ["1", "352365215", "8557436188178888239"]
--> ["2", "142593372", "-7444071767201028348"]
--> ["3", "618124212", "5288200183933275988"]
--> ["4", "-511705612", "-5038176360153695798"]
--> ["5", "-1461005799", "5389285804287562420"]
--> ["6", "-1646288774", "5975297486490273676"]
--> ["7", "42", "42"]
--> ["8", "1322437556", "1423657621850124518"]

SELECT id, hash(b), hash(i), hash(l), hash(s, n) FROM ints;
--: ["id: int", "hash(b): int", "hash(i): int", "hash(l): int", "hash(s, n): int"]
--> ["1", "1079293707", "1079293707", "1293116811", "309369863"]
--> ["2", "-1618159745", "-1235486552", "1767315223", "-1399790137"]
--> ["3", "933211791", "933211791", "-1670924195", "-177568971"]
--> ["4", "751823303", "561627805", "367821349", "-1135105145"]
--> ["5", "42", "42", "42", "-559580957"]
--> ["6", "-559580957", "-559580957", "-1712319331", "-559580957"]

SELECT id, xxhash64(b), xxhash64(i), xxhash64(l), xxhash64(s, n) FROM ints;
--: ["id: int", "xxhash64(b): bigint", "xxhash64(i): bigint", "xxhash64(l): bigint", "xxhash64(s, n): bigint"]
--> ["1", "2786828215451145335", "2786828215451145335", "-2864211556195259663", "8398689402725432459"]
--> ["2", "4987848727247274714", "6214651365753860953", "-3386028330133587821", "3213720257226104292"]
--> ["3", "3614696996920510707", "3614696996920510707", "-5252525462095825812", "8738577509632186272"]
--> ["4", "-7987742665087449293", "-1639646345903165650", "2974817411982866413", "5294150316753325668"]
--> ["5", "42", "42", "42", "-6698625589789238999"]
--> ["6", "-6698625589789238999", "-6698625589789238999", "-7001672635703045582", "-6698625589789238999"]

SELECT id, hash(d), hash(f), xxhash64(d), xxhash64(f) FROM reals;
--: ["id: int", "hash(d): int", "hash(f): int", "xxhash64(d): bigint", "xxhash64(f): bigint"]
--> ["1", "-892273744", "204117216", "2435211733827758672", "-8224967761598873520"]
--> ["2", "-1316292811", "20910356", "-4418739860910625355", "-4405766623049017415"]
--> ["3", "-1777758357", "38965448", "-4684694357984311926", "-7604770425485878823"]
--> ["4", "-913687172", "-743475843", "4474055258351145168", "874635385046857297"]
--> ["5", "-1670924195", "933211791", "-5252525462095825812", "3614696996920510707"]
--> ["6", "42", "42", "42", "42"]

SELECT id, hash(d), xxhash64(d) FROM odd;
--: ["id: int", "hash(d): int", "xxhash64(d): bigint"]
--> ["1", "-1281358385", "-3127944061524951246"]
--> ["2", "833680482", "5810986238603807492"]
--> ["3", "461104036", "5326262080505358431"]
--> ["4", "-1670924195", "-5252525462095825812"]
--> ["5", "-1670924195", "-5252525462095825812"]
--> ["6", "-460888942", "-2162451265447482029"]
--> ["7", "42", "42"]
--> ["8", "-1281358385", "-3127944061524951246"]

SELECT id, hash(a), hash(w), xxhash64(a), xxhash64(w) FROM decs;
--: ["id: int", "hash(a): int", "hash(w): int", "xxhash64(a): bigint", "xxhash64(w): bigint"]
--> ["1", "-524872140", "-1081901617", "4753477431033244826", "-2748047213103270372"]
--> ["2", "424949597", "1398487324", "-5259934538394028452", "-4006032525457443936"]
--> ["3", "-1476904082", "363212450", "6328305758868967604", "5177731386793710068"]
--> ["4", "-1670924195", "-1985101370", "-5252525462095825812", "-6888749716365157615"]
--> ["5", "42", "42", "42", "42"]

SELECT id, hash(d, ts), xxhash64(d, ts) FROM times;
--: ["id: int", "hash(d, ts): int", "xxhash64(d, ts): bigint"]
--> ["1", "989488536", "-7551379879604477551"]
--> ["2", "892403938", "3779321770803464523"]
--> ["3", "724685977", "3147570810997556466"]
--> ["4", "1709500280", "6336193649577288493"]
--> ["5", "-140981495", "3568569471182806622"]
--> ["6", "42", "42"]

SELECT id, hash(a, t, st), xxhash64(a, t, st) FROM nested;
--: ["id: int", "hash(a, t, st): int", "xxhash64(a, t, st): bigint"]
--> ["1", "-306152202", "-6693382766816315658"]
--> ["2", "-20442194", "4536159110128342240"]
--> ["3", "-559580957", "-6698625589789238999"]
--> ["4", "42", "42"]
--> ["5", "242437529", "-1831841983796434249"]

SELECT hash(true) a, hash(NULL) b, hash(X'FF01') c, xxhash64(repeat('abcdefg', 11)) d;
--: ["a: int", "b: int", "c: int", "d: bigint"]
--> ["-559580957", "42", "228768983", "-3200467373108439684"]

SELECT hash(m) FROM nested;
--! DATATYPE_MISMATCH.HASH_MAP_TYPE
