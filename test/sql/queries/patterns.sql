-- LIKE, and regular expressions in Java's syntax.
SELECT id, s LIKE 'H%', s LIKE '%d', s LIKE '%é%', s LIKE '' FROM strs;
--: ["id: int", "s LIKE H%: boolean", "s LIKE %d: boolean", "s LIKE %é%: boolean", "s LIKE : boolean"]
--> ["1", "true", "true", "false", "false"]
--> ["2", "false", "false", "false", "true"]
--> ["3", "false", "false", "false", "false"]
--> ["4", "false", "false", "true", "false"]
--> ["5", "false", "false", "false", "false"]
--> ["6", "false", "false", "false", "false"]
--> ["7", null, null, null, null]
--> ["8", "false", "false", "false", "false"]

SELECT id, s LIKE '_____' a, s LIKE '%_,_%' b, s NOT LIKE '%' c, s LIKE '日本語_x' d FROM strs;
--: ["id: int", "a: boolean", "b: boolean", "c: boolean", "d: boolean"]
--> ["1", "false", "false", "false", "false"]
--> ["2", "false", "false", "false", "false"]
--> ["3", "false", "false", "false", "false"]
--> ["4", "false", "false", "false", "false"]
--> ["5", "true", "false", "false", "true"]
--> ["6", "false", "true", "false", "false"]
--> ["7", null, null, null, null]
--> ["8", "false", "false", "false", "false"]

SELECT id, s LIKE concat('%', p, '%') x FROM strs;
--: ["id: int", "x: boolean"]
--> ["1", "true"]
--> ["2", "true"]
--> ["3", "true"]
--> ["4", "true"]
--> ["5", "true"]
--> ["6", "true"]
--> ["7", null]
--> ["8", null]

SELECT id, s ILIKE 'hello%' a, s ILIKE '%ÉÉ' b, s NOT ILIKE 'ABC' c FROM strs;
--: ["id: int", "a: boolean", "b: boolean", "c: boolean"]
--> ["1", "true", "false", "true"]
--> ["2", "false", "false", "true"]
--> ["3", "false", "false", "true"]
--> ["4", "false", "true", "true"]
--> ["5", "false", "false", "true"]
--> ["6", "false", "false", "true"]
--> ["7", null, null, null]
--> ["8", "false", "false", "false"]

SELECT 'a%' LIKE 'a\%' a, 'ab' LIKE 'a\%' b, 'a_' LIKE 'a!_' ESCAPE '!' c, 'a.c' LIKE 'a.c' d, 'abc' LIKE 'a.c' e, 'a\nb' LIKE 'a_b' f;
--: ["a: boolean", "b: boolean", "c: boolean", "d: boolean", "e: boolean", "f: boolean"]
--> ["true", "false", "true", "true", "false", "true"]

SELECT 'a' LIKE 'a\\';
--! INVALID_FORMAT.ESC_AT_THE_END

SELECT id FROM strs WHERE s LIKE ANY ('H%', '%c');
--: ["id: int"]
--> ["1"]
--> ["6"]
--> ["8"]

SELECT id FROM strs WHERE s LIKE ALL ('a%', '%,%');
--: ["id: int"]
--> ["6"]

SELECT id, s RLIKE '^[A-Z]' a, s REGEXP 'o\\s+W' b, s NOT RLIKE '' c, regexp_like(s, p) d FROM strs;
--: ["id: int", "a: boolean", "b: boolean", "c: boolean", "d: boolean"]
--> ["1", "true", "true", "false", "true"]
--> ["2", "false", "false", "false", "true"]
--> ["3", "false", "false", "false", "true"]
--> ["4", "true", "false", "false", "true"]
--> ["5", "false", "false", "false", "true"]
--> ["6", "false", "false", "false", "true"]
--> ["7", null, null, null, null]
--> ["8", "false", "false", "false", null]

SELECT id, s RLIKE '(?i)HELLO' a, s RLIKE '^\\p{L}+$' b, s RLIKE '^\\w+$' c, s RLIKE '^.{5}$' d FROM strs;
--: ["id: int", "a: boolean", "b: boolean", "c: boolean", "d: boolean"]
--> ["1", "true", "false", "false", "false"]
--> ["2", "false", "false", "false", "false"]
--> ["3", "false", "false", "false", "false"]
--> ["4", "false", "false", "false", "false"]
--> ["5", "false", "false", "false", "true"]
--> ["6", "false", "false", "false", "false"]
--> ["7", null, null, null, null]
--> ["8", "false", "true", "true", "false"]

SELECT 'a\n' RLIKE 'a$' a, 'a\nb' RLIKE '(?m)^b' b, 'a\nb' RLIKE 'a.b' c, 'a\nb' RLIKE '(?s)a.b' d, '\u00a0' RLIKE '\\s' e;
--: ["a: boolean", "b: boolean", "c: boolean", "d: boolean", "e: boolean"]
--> ["true", "true", "false", "true", "false"]

SELECT 'a.b' RLIKE '\\Qa.b\\E' a, 'ab' RLIKE '\\Aab\\z' b, '!' RLIKE '\\p{Punct}' c, 'é' RLIKE '\\p{Alpha}' d, 'a-b' RLIKE 'a\\-b' e;
--: ["a: boolean", "b: boolean", "c: boolean", "d: boolean", "e: boolean"]
--> ["true", "true", "true", "false", "true"]

SELECT 'b' RLIKE '[a-z&&[^b]]' a, 'c' RLIKE '[a-z&&[^b]]' b, ']' RLIKE '[]]' c, '-' RLIKE '[\\w-.]' d;
--: ["a: boolean", "b: boolean", "c: boolean", "d: boolean"]
--> ["false", "true", "true", "true"]

-- differs: possessive quantifiers and atomic groups are not supported.
-- refuses: possessive
SELECT 'aaa' RLIKE '^a++a' a, 'aab' RLIKE '(?>a+)b' b;
--: ["a: boolean", "b: boolean"]
--> ["false", "true"]

SELECT 'É' RLIKE '(?i)é' a, 'É' RLIKE '(?iu)é' b;
--: ["a: boolean", "b: boolean"]
--> ["false", "true"]

SELECT 'a' RLIKE '(';
--! INVALID_PARAMETER_VALUE.PATTERN

SELECT id, regexp_extract(s, '(\\w+) (\\w+)', 2) a, regexp_extract(s, '[a-z]+', 0) b, regexp_extract(s, '(.)$') c FROM strs;
--: ["id: int", "a: string", "b: string", "c: string"]
--> ["1", "World", "ello", "d"]
--> ["2", "", "", ""]
--> ["3", "", "padded", " "]
--> ["4", "", "tra", "É"]
--> ["5", "", "x", "x"]
--> ["6", "", "a", "c"]
--> ["7", null, null, null]
--> ["8", "", "abc", "c"]

SELECT regexp_extract('ac', 'a(b)?c', 1) a, regexp_extract('x12', '(?<=x)(?<n>\\d+)', 1) b, regexp_extract('<a><b>', '<(.+?)>', 1) c;
--: ["a: string", "b: string", "c: string"]
--> ["", "12", "a"]

SELECT regexp_extract('a', '(a)', 2);
--! INVALID_PARAMETER_VALUE.REGEX_GROUP_INDEX

SELECT id, regexp_extract_all(s, '([a-z])[a-z]*', 1) x FROM strs;
--: ["id: int", "x: array<string>"]
--> ["1", "[e, o]"]
--> ["2", "[]"]
--> ["3", "[p]"]
--> ["4", "[t, e]"]
--> ["5", "[x]"]
--> ["6", "[a, b, c]"]
--> ["7", null]
--> ["8", "[a]"]

SELECT id, regexp_replace(s, '[aeiou]', '*') a, regexp_replace(s, '\\s+', '') b, regexp_replace(s, '[^\\x00-\\x7F]', '?') c FROM strs;
--: ["id: int", "a: string", "b: string", "c: string"]
--> ["1", "H*ll* W*rld", "HelloWorld", "Hello World"]
--> ["2", "", "", ""]
--> ["3", "  p*dd*d  ", "padded", "  padded  "]
--> ["4", "Str*ß* éÉ", "StraßeéÉ", "Stra?e ??"]
--> ["5", "日本語😀x", "日本語😀x", "????x"]
--> ["6", "*,b,,c", "a,b,,c", "a,b,,c"]
--> ["7", null, null, null]
--> ["8", "*bc", "abc", "abc"]

-- differs: ${x} reaches the function and names a group; Spark first replaces it with an empty variable.
-- gives: : ["a: string", "b: string", "c: string", "d: string", "e: string"]
-- gives: > ["baab", "$1", "-a-b-c-", "abb", "aab"]
SELECT regexp_replace('ab', '(a)(b)', '$2$1$0') a, regexp_replace('a', 'a', '\\$1') b, regexp_replace('abc', '', '-') c, regexp_replace('aaa', 'a', 'b', 2) d, regexp_replace('ab', '(?<x>a)', '${x}${x}') e;
--: ["a: string", "b: string", "c: string", "d: string", "e: string"]
--> ["baab", "$1", "-a-b-c-", "abb", "b"]

SELECT regexp_replace('a', 'a', '$1');
--! INVALID_REGEXP_REPLACE

SELECT id, regexp_count(s, 'l') a, regexp_substr(s, '[a-z]{2}') b, regexp_instr(s, '[a-z]') c FROM strs;
--: ["id: int", "a: int", "b: string", "c: int"]
--> ["1", "3", "el", "2"]
--> ["2", "0", null, "0"]
--> ["3", "0", "pa", "3"]
--> ["4", "0", "tr", "2"]
--> ["5", "0", null, "5"]
--> ["6", "0", null, "1"]
--> ["7", null, null, null]
--> ["8", "0", "ab", "1"]

SELECT id, split(s, ',') a, split(s, '\\s+') b FROM strs;
--: ["id: int", "a: array<string>", "b: array<string>"]
--> ["1", "[Hello World]", "[Hello, World]"]
--> ["2", "[]", "[]"]
--> ["3", "[  padded  ]", "[, padded, ]"]
--> ["4", "[Straße éÉ]", "[Straße, éÉ]"]
--> ["5", "[日本語😀x]", "[日本語😀x]"]
--> ["6", "[a, b, , c]", "[a,b,,c]"]
--> ["7", null, null]
--> ["8", "[abc]", "[abc]"]

SELECT id, split(s, ',', 2) a, size(split(s, '')) b FROM strs;
--: ["id: int", "a: array<string>", "b: int"]
--> ["1", "[Hello World]", "11"]
--> ["2", "[]", "1"]
--> ["3", "[  padded  ]", "10"]
--> ["4", "[Straße éÉ]", "9"]
--> ["5", "[日本語😀x]", "5"]
--> ["6", "[a, b,,c]", "6"]
--> ["7", null, null]
--> ["8", "[abc]", "3"]

SELECT split('a,b,,', ',') a, split('a.b', '.') b, split('abc', '') c, split('a1b', '(\\d)') d, split(',a', ',', 0) e, split('aXbX', '(?=X)') f;
--: ["a: array<string>", "b: array<string>", "c: array<string>", "d: array<string>", "e: array<string>", "f: array<string>"]
--> ["[a, b, , ]", "[, , , ]", "[a, b, c]", "[a, b]", "[, a]", "[a, Xb, X]"]

SELECT regexp_replace('ab', '(a)(b)', '$2$1$0') a, regexp_replace('a', 'a', '\\$1') b, regexp_replace('abc', '', '-') c, regexp_replace('aaa', 'a', 'b', 2) d, regexp_replace('ab', '(?<x>a)', '$' || '{x}!') e;
--: ["a: string", "b: string", "c: string", "d: string", "e: string"]
--> ["baab", "$1", "-a-b-c-", "abb", "a!b"]
