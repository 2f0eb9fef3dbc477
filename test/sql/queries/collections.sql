-- Arrays, maps, structs and generators.
SELECT * FROM nested;
--: ["id: int", "a: array<int>", "t: array<string>", "m: map<string,int>", "st: struct<x:int,y:string>"]
--> ["1", "[3, 1, 2]", "[b, a]", "{a -> 1, b -> 2}", "{1, one}"]
--> ["2", "[2, null, 2]", "[é, null, ]", "{a -> null}", "{null, two}"]
--> ["3", "[]", "[]", "{}", "{1, null}"]
--> ["4", null, null, null, null]
--> ["5", "[5]", "[z, z]", "{é -> 9}", "{1, one}"]

SELECT array(1, 2.5, NULL) a, array() b, array(array(1), array()) c, array(1, '2') d;
--: ["a: array<decimal(11,1)>", "b: array<void>", "c: array<array<int>>", "d: array<bigint>"]
--> ["[1.0, 2.5, null]", "[]", "[[1], []]", "[1, 2]"]

SELECT array(1, DATE'2020-01-01');
--! DATATYPE_MISMATCH.DATA_DIFF_TYPES

SELECT id, array(id, n), map(id, s), struct(id, s) FROM ints;
--: ["id: int", "array(id, n): array<int>", "map(id, s): map<int,smallint>", "struct(id, s): struct<id:int,s:smallint>"]
--> ["1", "[1, 2]", "{1 -> 7}", "{1, 7}"]
--> ["2", "[2, 3]", "{2 -> -300}", "{2, -300}"]
--> ["3", "[3, -4]", "{3 -> 0}", "{3, 0}"]
--> ["4", "[4, -5]", "{4 -> 12345}", "{4, 12345}"]
--> ["5", "[5, 1]", "{5 -> null}", "{5, null}"]
--> ["6", "[6, null]", "{6 -> 1}", "{6, 1}"]

SELECT id, size(a), size(m), cardinality(t), array_size(a) FROM nested;
--: ["id: int", "size(a): int", "size(m): int", "cardinality(t): int", "array_size(a): int"]
--> ["1", "3", "2", "2", "3"]
--> ["2", "3", "1", "3", "3"]
--> ["3", "0", "0", "0", "0"]
--> ["4", null, null, null, null]
--> ["5", "1", "1", "2", "1"]

SELECT id, a[0], t[0], element_at(a, -1) FROM nested WHERE size(a) > 0;
--: ["id: int", "a[0]: int", "t[0]: string", "element_at(a, -1): int"]
--> ["1", "3", "b", "2"]
--> ["2", "2", "é", "2"]
--> ["5", "5", "z", "5"]

SELECT a[1] FROM nested;
--! INVALID_ARRAY_INDEX

SELECT element_at(a, 2) FROM nested;
--! INVALID_ARRAY_INDEX_IN_ELEMENT_AT

SELECT element_at(a, 0) FROM nested WHERE id = 1;
--! INVALID_INDEX_OF_ZERO

SELECT id, try_element_at(a, 2), get(a, 1), get(a, -1) FROM nested;
--: ["id: int", "try_element_at(a, 2): int", "get(a, 1): int", "get(a, -1): int"]
--> ["1", "1", "1", null]
--> ["2", null, null, null]
--> ["3", null, null, null]
--> ["4", null, null, null]
--> ["5", null, null, null]

SELECT id, m['a'], element_at(m, 'é'), try_element_at(m, 'b') FROM nested;
--: ["id: int", "m[a]: int", "element_at(m, é): int", "try_element_at(m, b): int"]
--> ["1", "1", null, "2"]
--> ["2", null, null, null]
--> ["3", null, null, null]
--> ["4", null, null, null]
--> ["5", null, "9", null]

SELECT id, m.a FROM nested;
--: ["id: int", "a: int"]
--> ["1", "1"]
--> ["2", null]
--> ["3", null]
--> ["4", null]
--> ["5", null]

SELECT id, st.x, nested.st.Y, st['y'] FROM nested;
--: ["id: int", "x: int", "Y: string", "st.y: string"]
--> ["1", "1", "one", "one"]
--> ["2", null, "two", "two"]
--> ["3", "1", null, null]
--> ["4", null, null, null]
--> ["5", "1", "one", "one"]

SELECT st.* FROM nested;
--: ["x: int", "y: string"]
--> ["1", "one"]
--> ["1", "one"]
--> ["1", null]
--> [null, "two"]
--> [null, null]

SELECT st.z FROM nested;
--! FIELD_NOT_FOUND

SELECT id.x FROM nested;
--! INVALID_EXTRACT_BASE_FIELD_TYPE

SELECT id, array(st, st).x v FROM nested;
--: ["id: int", "v: array<int>"]
--> ["1", "[1, 1]"]
--> ["2", "[null, null]"]
--> ["3", "[1, 1]"]
--> ["4", "[null, null]"]
--> ["5", "[1, 1]"]

SELECT struct(1, 'a' AS b) a, named_struct('p', array(1), 'q', named_struct('r', NULL)) b, (1, 2) c;
--: ["a: struct<col1:int,b:string>", "b: struct<p:array<int>,q:struct<r:void>>", "c: struct<col1:int,col2:int>"]
--> ["{1, a}", "{[1], {null}}", "{1, 2}"]

SELECT struct(*) x FROM l;
--: ["x: struct<k:int,v:string>"]
--> ["{1, a}"]
--> ["{2, b}"]
--> ["{2, b}"]
--> ["{2, c}"]
--> ["{3, null}"]
--> ["{null, d}"]
--> ["{null, null}"]

SELECT named_struct('a', 1, 'b');
--! WRONG_NUM_ARGS.WITHOUT_SUGGESTION

SELECT id, a = array(3, 1, 2) x, a < array(3) y, st = named_struct('x', 1, 'y', 'one') z FROM nested;
--: ["id: int", "x: boolean", "y: boolean", "z: boolean"]
--> ["1", "true", "false", "true"]
--> ["2", "false", "true", "false"]
--> ["3", "false", "true", "false"]
--> ["4", null, null, null]
--> ["5", "false", "false", "true"]

SELECT id FROM nested ORDER BY a, id;
--: ["id: int"]
--> ["4"]
--> ["3"]
--> ["2"]
--> ["1"]
--> ["5"]

SELECT id FROM nested ORDER BY st DESC, id;
--: ["id: int"]
--> ["1"]
--> ["5"]
--> ["3"]
--> ["2"]
--> ["4"]

SELECT id FROM nested ORDER BY m;
--! DATATYPE_MISMATCH.INVALID_ORDERING_TYPE

SELECT id, array_contains(a, 2), array_contains(a, 5), array_contains(t, 'é') FROM nested;
--: ["id: int", "array_contains(a, 2): boolean", "array_contains(a, 5): boolean", "array_contains(t, é): boolean"]
--> ["1", "true", "false", "false"]
--> ["2", "true", null, "true"]
--> ["3", "false", "false", "false"]
--> ["4", null, null, null]
--> ["5", "false", "true", "false"]

SELECT id, array_position(a, 2), array_position(t, 'z') FROM nested;
--: ["id: int", "array_position(a, 2): bigint", "array_position(t, z): bigint"]
--> ["1", "3", "0"]
--> ["2", "1", "0"]
--> ["3", "0", "0"]
--> ["4", null, null]
--> ["5", "0", "1"]

SELECT id, array_min(a), array_max(a), array_max(t) FROM nested;
--: ["id: int", "array_min(a): int", "array_max(a): int", "array_max(t): string"]
--> ["1", "1", "3", "b"]
--> ["2", "2", "2", "é"]
--> ["3", null, null, null]
--> ["4", null, null, null]
--> ["5", "5", "5", "z"]

SELECT id, sort_array(a) x, sort_array(t, false) y, array_sort(a) z FROM nested;
--: ["id: int", "x: array<int>", "y: array<string>", "z: array<int>"]
--> ["1", "[1, 2, 3]", "[b, a]", "[1, 2, 3]"]
--> ["2", "[null, 2, 2]", "[é, , null]", "[2, 2, null]"]
--> ["3", "[]", "[]", "[]"]
--> ["4", null, null, null]
--> ["5", "[5]", "[z, z]", "[5]"]

SELECT id, array_distinct(a), array_distinct(t), reverse(a) FROM nested;
--: ["id: int", "array_distinct(a): array<int>", "array_distinct(t): array<string>", "reverse(a): array<int>"]
--> ["1", "[3, 1, 2]", "[b, a]", "[2, 1, 3]"]
--> ["2", "[2, null]", "[é, null, ]", "[2, null, 2]"]
--> ["3", "[]", "[]", "[]"]
--> ["4", null, null, null]
--> ["5", "[5]", "[z]", "[5]"]

SELECT id, array_union(a, array(2, 9)) x, array_intersect(a, array(2, NULL)) y, array_except(a, array(1, NULL)) z FROM nested;
--: ["id: int", "x: array<int>", "y: array<int>", "z: array<int>"]
--> ["1", "[3, 1, 2, 9]", "[2]", "[3, 2]"]
--> ["2", "[2, null, 9]", "[2, null]", "[2]"]
--> ["3", "[2, 9]", "[]", "[]"]
--> ["4", null, null, null]
--> ["5", "[5, 2, 9]", "[]", "[5]"]

SELECT id, arrays_overlap(a, array(1, 5)) x FROM nested;
--: ["id: int", "x: boolean"]
--> ["1", "true"]
--> ["2", null]
--> ["3", "false"]
--> ["4", null]
--> ["5", "true"]

SELECT id, array_remove(a, 2), array_compact(t) FROM nested;
--: ["id: int", "array_remove(a, 2): array<int>", "array_compact(t): array<string>"]
--> ["1", "[3, 1]", "[b, a]"]
--> ["2", "[null]", "[é, ]"]
--> ["3", "[]", "[]"]
--> ["4", null, null]
--> ["5", "[5]", "[z, z]"]

SELECT id, array_append(a, 7) x, array_prepend(t, 'q') y, array_append(a, NULL) z FROM nested;
--: ["id: int", "x: array<int>", "y: array<string>", "z: array<int>"]
--> ["1", "[3, 1, 2, 7]", "[q, b, a]", "[3, 1, 2, null]"]
--> ["2", "[2, null, 2, 7]", "[q, é, null, ]", "[2, null, 2, null]"]
--> ["3", "[7]", "[q]", "[null]"]
--> ["4", null, null, null]
--> ["5", "[5, 7]", "[q, z, z]", "[5, null]"]

SELECT id, array_insert(a, 2, 0) x, array_insert(a, -1, 0) y FROM nested;
--: ["id: int", "x: array<int>", "y: array<int>"]
--> ["1", "[3, 0, 1, 2]", "[3, 1, 2, 0]"]
--> ["2", "[2, 0, null, 2]", "[2, null, 2, 0]"]
--> ["3", "[null, 0]", "[0]"]
--> ["4", null, null]
--> ["5", "[5, 0]", "[5, 0]"]

SELECT id, array_join(t, '-') x, array_join(t, '', '?') y FROM nested;
--: ["id: int", "x: string", "y: string"]
--> ["1", "b-a", "ba"]
--> ["2", "é-", "é?"]
--> ["3", "", ""]
--> ["4", null, null]
--> ["5", "z-z", "zz"]

SELECT id, concat(a, array(0L)) x, a || a y FROM nested;
--: ["id: int", "x: array<bigint>", "y: array<int>"]
--> ["1", "[3, 1, 2, 0]", "[3, 1, 2, 3, 1, 2]"]
--> ["2", "[2, null, 2, 0]", "[2, null, 2, 2, null, 2]"]
--> ["3", "[0]", "[]"]
--> ["4", null, null]
--> ["5", "[5, 0]", "[5, 5]"]

SELECT id, slice(a, 2, 5), slice(a, -2, 1) FROM nested;
--: ["id: int", "slice(a, 2, 5): array<int>", "slice(a, -2, 1): array<int>"]
--> ["1", "[1, 2]", "[1]"]
--> ["2", "[null, 2]", "[null]"]
--> ["3", "[]", "[]"]
--> ["4", null, null]
--> ["5", "[]", "[]"]

SELECT slice(array(1), 0, 1);
--! INVALID_PARAMETER_VALUE.START

SELECT id, flatten(array(a, array(0))) x FROM nested;
--: ["id: int", "x: array<int>"]
--> ["1", "[3, 1, 2, 0]"]
--> ["2", "[2, null, 2, 0]"]
--> ["3", "[0]"]
--> ["4", null]
--> ["5", "[5, 0]"]

SELECT id, array_repeat(s, n) FROM strs;
--: ["id: int", "array_repeat(s, n): array<string>"]
--> ["1", "[Hello World, Hello World, Hello World]"]
--> ["2", "[]"]
--> ["3", "[]"]
--> ["4", "[Straße éÉ]"]
--> ["5", "[日本語😀x, 日本語😀x, 日本語😀x, 日本語😀x]"]
--> ["6", "[a,b,,c, a,b,,c]"]
--> ["7", "[null]"]
--> ["8", null]

SELECT id, arrays_zip(a, t) FROM nested;
--: ["id: int", "arrays_zip(a, t): array<struct<a:int,t:string>>"]
--> ["1", "[{3, b}, {1, a}, {2, null}]"]
--> ["2", "[{2, é}, {null, null}, {2, }]"]
--> ["3", "[]"]
--> ["4", null]
--> ["5", "[{5, z}, {null, z}]"]

SELECT sequence(1, 4) a, sequence(3, 1) b, sequence(0L, 10L, 4L) c, sequence(DATE'2020-02-28', DATE'2020-03-01') d;
--: ["a: array<int>", "b: array<int>", "c: array<bigint>", "d: array<date>"]
--> ["[1, 2, 3, 4]", "[3, 2, 1]", "[0, 4, 8]", "[2020-02-28, 2020-02-29, 2020-03-01]"]

SELECT id, sequence(0, n) x FROM ints;
--: ["id: int", "x: array<int>"]
--> ["1", "[0, 1, 2]"]
--> ["2", "[0, 1, 2, 3]"]
--> ["3", "[0, -1, -2, -3, -4]"]
--> ["4", "[0, -1, -2, -3, -4, -5]"]
--> ["5", "[0, 1]"]
--> ["6", null]

SELECT sequence(1, 5, -1);
--! IllegalArgumentException

SELECT id, sort_array(shuffle(a)) x FROM nested;
--: ["id: int", "x: array<int>"]
--> ["1", "[1, 2, 3]"]
--> ["2", "[null, 2, 2]"]
--> ["3", "[]"]
--> ["4", null]
--> ["5", "[5]"]

SELECT array_distinct(array(double('NaN'), double('NaN'), 1D)) a, array_max(array(1D, double('NaN'))) b, array_contains(array(double('NaN')), double('NaN')) c;
--: ["a: array<double>", "b: double", "c: boolean"]
--> ["[NaN, 1.0]", "NaN", "true"]

SELECT id, map_keys(m), map_values(m), map_entries(m) FROM nested;
--: ["id: int", "map_keys(m): array<string>", "map_values(m): array<int>", "map_entries(m): array<struct<key:string,value:int>>"]
--> ["1", "[a, b]", "[1, 2]", "[{a, 1}, {b, 2}]"]
--> ["2", "[a]", "[null]", "[{a, null}]"]
--> ["3", "[]", "[]", "[]"]
--> ["4", null, null, null]
--> ["5", "[é]", "[9]", "[{é, 9}]"]

SELECT id, map_contains_key(m, 'a') FROM nested;
--: ["id: int", "map_contains_key(m, a): boolean"]
--> ["1", "true"]
--> ["2", "true"]
--> ["3", "false"]
--> ["4", null]
--> ["5", "false"]

SELECT id, map_concat(m, map('z', 0)) x FROM nested;
--: ["id: int", "x: map<string,int>"]
--> ["1", "{a -> 1, b -> 2, z -> 0}"]
--> ["2", "{a -> null, z -> 0}"]
--> ["3", "{z -> 0}"]
--> ["4", null]
--> ["5", "{é -> 9, z -> 0}"]

SELECT map_from_arrays(array(1, 2), array('a', NULL)) a, map_from_entries(array((1, 'a'), (2, 'b'))) b, map() c;
--: ["a: map<int,string>", "b: map<int,string>", "c: map<void,void>"]
--> ["{1 -> a, 2 -> null}", "{1 -> a, 2 -> b}", "{}"]

SELECT map_from_arrays(array(1, 2), array('a'));
--! _LEGACY_ERROR_TEMP_2128

SELECT map(1, 'a', 1, 'b');
--! DUPLICATED_MAP_KEY

SELECT map(k, v) FROM l;
--! NULL_MAP_KEY

SELECT str_to_map('a:1,b:2,c') a, str_to_map('a=1;b=', ';', '=') b;
--: ["a: map<string,string>", "b: map<string,string>"]
--> ["{a -> 1, b -> 2, c -> null}", "{a -> 1, b -> }"]

-- Generators.
SELECT explode(array(1, NULL, 3));
--: ["col: int"]
--> ["1"]
--> ["3"]
--> [null]

SELECT id, explode(a) FROM nested;
--: ["id: int", "col: int"]
--> ["1", "1"]
--> ["1", "2"]
--> ["1", "3"]
--> ["2", "2"]
--> ["2", "2"]
--> ["2", null]
--> ["5", "5"]

SELECT id, explode_outer(t) AS e FROM nested;
--: ["id: int", "e: string"]
--> ["1", "a"]
--> ["1", "b"]
--> ["2", ""]
--> ["2", "é"]
--> ["2", null]
--> ["3", null]
--> ["4", null]
--> ["5", "z"]
--> ["5", "z"]

SELECT id, explode(m) FROM nested;
--: ["id: int", "key: string", "value: int"]
--> ["1", "a", "1"]
--> ["1", "b", "2"]
--> ["2", "a", null]
--> ["5", "é", "9"]

SELECT id, explode_outer(m) AS (k, v) FROM nested;
--: ["id: int", "k: string", "v: int"]
--> ["1", "a", "1"]
--> ["1", "b", "2"]
--> ["2", "a", null]
--> ["3", null, null]
--> ["4", null, null]
--> ["5", "é", "9"]

SELECT posexplode(a), id FROM nested;
--: ["pos: int", "col: int", "id: int"]
--> ["0", "2", "2"]
--> ["0", "3", "1"]
--> ["0", "5", "5"]
--> ["1", "1", "1"]
--> ["1", null, "2"]
--> ["2", "2", "1"]
--> ["2", "2", "2"]

SELECT id, posexplode_outer(m) FROM nested;
--: ["id: int", "pos: int", "key: string", "value: int"]
--> ["1", "0", "a", "1"]
--> ["1", "1", "b", "2"]
--> ["2", "0", "a", null]
--> ["3", null, null, null]
--> ["4", null, null, null]
--> ["5", "0", "é", "9"]

SELECT explode(split(s, ' ')) word FROM strs ORDER BY word;
--: ["word: string"]
--> [""]
--> [""]
--> [""]
--> [""]
--> [""]
--> ["Hello"]
--> ["Straße"]
--> ["World"]
--> ["a,b,,c"]
--> ["abc"]
--> ["padded"]
--> ["éÉ"]
--> ["日本語😀x"]

SELECT explode(collect_set(k)) x FROM l;
--: ["x: int"]
--> ["1"]
--> ["2"]
--> ["3"]

SELECT explode(id) FROM nested;
--! DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE

SELECT explode(a) + 1 FROM nested;
--! UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS

SELECT * FROM explode(array(1, 2));
--: ["col: int"]
--> ["1"]
--> ["2"]

SELECT id, e FROM nested LATERAL VIEW explode(a) x AS e;
--: ["id: int", "e: int"]
--> ["1", "1"]
--> ["1", "2"]
--> ["1", "3"]
--> ["2", "2"]
--> ["2", "2"]
--> ["2", null]
--> ["5", "5"]

SELECT id, x.e FROM nested LATERAL VIEW OUTER explode(a) x AS e;
--: ["id: int", "e: int"]
--> ["1", "1"]
--> ["1", "2"]
--> ["1", "3"]
--> ["2", "2"]
--> ["2", "2"]
--> ["2", null]
--> ["3", null]
--> ["4", null]
--> ["5", "5"]

SELECT id, x.* FROM nested LATERAL VIEW explode(m) x;
--: ["id: int", "key: string", "value: int"]
--> ["1", "a", "1"]
--> ["1", "b", "2"]
--> ["2", "a", null]
--> ["5", "é", "9"]

SELECT id, p, e FROM nested LATERAL VIEW posexplode(t) x AS p, e WHERE p > 0 AND id < 5;
--: ["id: int", "p: int", "e: string"]
--> ["1", "1", "a"]
--> ["2", "1", null]
--> ["2", "2", ""]

SELECT id, e, f FROM nested LATERAL VIEW explode(a) x AS e LATERAL VIEW explode(t) y AS f;
--: ["id: int", "e: int", "f: string"]
--> ["1", "1", "a"]
--> ["1", "1", "b"]
--> ["1", "2", "a"]
--> ["1", "2", "b"]
--> ["1", "3", "a"]
--> ["1", "3", "b"]
--> ["2", "2", ""]
--> ["2", "2", ""]
--> ["2", "2", "é"]
--> ["2", "2", "é"]
--> ["2", "2", null]
--> ["2", "2", null]
--> ["2", null, ""]
--> ["2", null, "é"]
--> ["2", null, null]
--> ["5", "5", "z"]
--> ["5", "5", "z"]

SELECT f FROM (SELECT array(array(1, 2), array(3)) a) LATERAL VIEW explode(a) x AS e LATERAL VIEW explode(e) y AS f;
--: ["f: int"]
--> ["1"]
--> ["2"]
--> ["3"]

SELECT w, count(*) FROM strs LATERAL VIEW explode(split(lower(s), '[ ,]')) x AS w GROUP BY w;
--: ["w: string", "count(1): bigint"]
--> ["", "6"]
--> ["a", "1"]
--> ["abc", "1"]
--> ["b", "1"]
--> ["c", "1"]
--> ["hello", "1"]
--> ["padded", "1"]
--> ["straße", "1"]
--> ["world", "1"]
--> ["éé", "1"]
--> ["日本語😀x", "1"]

SELECT count(*) FROM nested LATERAL VIEW explode(a) x AS e;
--: ["count(1): bigint"]
--> ["7"]

SELECT k, e FROM nothing LATERAL VIEW OUTER explode(array(k)) x AS e;
--: ["k: int", "e: int"]

SELECT id FROM nested LATERAL VIEW explode(a) x AS e, f;
--! UDTF_ALIAS_NUMBER_MISMATCH

SELECT id, inline(array(st)) FROM nested;
--: ["id: int", "x: int", "y: string"]
--> ["1", "1", "one"]
--> ["2", null, "two"]
--> ["3", "1", null]
--> ["4", null, null]
--> ["5", "1", "one"]

SELECT stack(2, 1, 'a', 2, 'b');
--: ["col0: int", "col1: string"]
--> ["1", "a"]
--> ["2", "b"]
