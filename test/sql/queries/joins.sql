-- Every join type, over duplicate, null and unmatched keys, and over empty sides.
SELECT * FROM l JOIN r ON l.k = r.k;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]
--> ["2", "c", "2", "b"]
--> ["2", "c", "2", "x"]
--> ["3", null, "3", null]

SELECT * FROM l JOIN r ON l.k = r.k AND l.v < r.w;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]
--> ["2", "c", "2", "x"]

SELECT * FROM l JOIN r ON l.k > r.k;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["3", null, "2", "b"]
--> ["3", null, "2", "x"]

SELECT * FROM l JOIN r ON l.k <=> r.k AND l.v <=> r.w;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "b"]
--> ["3", null, "3", null]
--> [null, "d", null, "d"]

SELECT * FROM l JOIN r USING (k);
--: ["k: int", "v: string", "w: string"]
--> ["2", "b", "b"]
--> ["2", "b", "b"]
--> ["2", "b", "x"]
--> ["2", "b", "x"]
--> ["2", "c", "b"]
--> ["2", "c", "x"]
--> ["3", null, null]

SELECT * FROM l JOIN r ON l.k = r.k AND l.v = 'b' AND r.w = 'x';
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]

SELECT * FROM l JOIN nothing n ON l.k = n.k;
--: ["k: int", "v: string", "k: int", "s: string", "d: double", "m: decimal(3,2)"]

SELECT * FROM nothing n JOIN r ON n.k = r.k;
--: ["k: int", "s: string", "d: double", "m: decimal(3,2)", "k: int", "w: string"]

SELECT /*+ BROADCAST(l) */ * FROM l JOIN r ON l.k = r.k WHERE l.v IS NULL OR l.v > 'b';
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["2", "c", "2", "b"]
--> ["2", "c", "2", "x"]
--> ["3", null, "3", null]

SELECT * FROM l LEFT JOIN r ON l.k = r.k;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["1", "a", null, null]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]
--> ["2", "c", "2", "b"]
--> ["2", "c", "2", "x"]
--> ["3", null, "3", null]
--> [null, "d", null, null]
--> [null, null, null, null]

SELECT * FROM l LEFT JOIN r ON l.k = r.k AND l.v < r.w;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["1", "a", null, null]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]
--> ["2", "c", "2", "x"]
--> ["3", null, null, null]
--> [null, "d", null, null]
--> [null, null, null, null]

SELECT * FROM l LEFT JOIN r ON l.k > r.k;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["1", "a", null, null]
--> ["2", "b", null, null]
--> ["2", "b", null, null]
--> ["2", "c", null, null]
--> ["3", null, "2", "b"]
--> ["3", null, "2", "x"]
--> [null, "d", null, null]
--> [null, null, null, null]

SELECT * FROM l LEFT JOIN r ON l.k <=> r.k AND l.v <=> r.w;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["1", "a", null, null]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "b"]
--> ["2", "c", null, null]
--> ["3", null, "3", null]
--> [null, "d", null, "d"]
--> [null, null, null, null]

SELECT * FROM l LEFT JOIN r USING (k);
--: ["k: int", "v: string", "w: string"]
--> ["1", "a", null]
--> ["2", "b", "b"]
--> ["2", "b", "b"]
--> ["2", "b", "x"]
--> ["2", "b", "x"]
--> ["2", "c", "b"]
--> ["2", "c", "x"]
--> ["3", null, null]
--> [null, "d", null]
--> [null, null, null]

SELECT * FROM l LEFT JOIN r ON l.k = r.k AND l.v = 'b' AND r.w = 'x';
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["1", "a", null, null]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]
--> ["2", "c", null, null]
--> ["3", null, null, null]
--> [null, "d", null, null]
--> [null, null, null, null]

SELECT * FROM l LEFT JOIN nothing n ON l.k = n.k;
--: ["k: int", "v: string", "k: int", "s: string", "d: double", "m: decimal(3,2)"]
--> ["1", "a", null, null, null, null]
--> ["2", "b", null, null, null, null]
--> ["2", "b", null, null, null, null]
--> ["2", "c", null, null, null, null]
--> ["3", null, null, null, null, null]
--> [null, "d", null, null, null, null]
--> [null, null, null, null, null, null]

SELECT * FROM nothing n LEFT JOIN r ON n.k = r.k;
--: ["k: int", "s: string", "d: double", "m: decimal(3,2)", "k: int", "w: string"]

SELECT /*+ BROADCAST(l) */ * FROM l LEFT JOIN r ON l.k = r.k WHERE l.v IS NULL OR l.v > 'b';
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["2", "c", "2", "b"]
--> ["2", "c", "2", "x"]
--> ["3", null, "3", null]
--> [null, "d", null, null]
--> [null, null, null, null]

SELECT * FROM l RIGHT OUTER JOIN r ON l.k = r.k;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]
--> ["2", "c", "2", "b"]
--> ["2", "c", "2", "x"]
--> ["3", null, "3", null]
--> [null, null, "4", "y"]
--> [null, null, "4", "y"]
--> [null, null, null, "d"]

SELECT * FROM l RIGHT OUTER JOIN r ON l.k = r.k AND l.v < r.w;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]
--> ["2", "c", "2", "x"]
--> [null, null, "2", "b"]
--> [null, null, "3", null]
--> [null, null, "4", "y"]
--> [null, null, "4", "y"]
--> [null, null, null, "d"]

SELECT * FROM l RIGHT OUTER JOIN r ON l.k > r.k;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["3", null, "2", "b"]
--> ["3", null, "2", "x"]
--> [null, null, "3", null]
--> [null, null, "4", "y"]
--> [null, null, "4", "y"]
--> [null, null, null, "d"]

SELECT * FROM l RIGHT OUTER JOIN r ON l.k <=> r.k AND l.v <=> r.w;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "b"]
--> ["3", null, "3", null]
--> [null, "d", null, "d"]
--> [null, null, "2", "x"]
--> [null, null, "4", "y"]
--> [null, null, "4", "y"]

SELECT * FROM l RIGHT OUTER JOIN r USING (k);
--: ["k: int", "v: string", "w: string"]
--> ["2", "b", "b"]
--> ["2", "b", "b"]
--> ["2", "b", "x"]
--> ["2", "b", "x"]
--> ["2", "c", "b"]
--> ["2", "c", "x"]
--> ["3", null, null]
--> ["4", null, "y"]
--> ["4", null, "y"]
--> [null, null, "d"]

SELECT * FROM l RIGHT OUTER JOIN r ON l.k = r.k AND l.v = 'b' AND r.w = 'x';
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]
--> [null, null, "2", "b"]
--> [null, null, "3", null]
--> [null, null, "4", "y"]
--> [null, null, "4", "y"]
--> [null, null, null, "d"]

SELECT * FROM l RIGHT OUTER JOIN nothing n ON l.k = n.k;
--: ["k: int", "v: string", "k: int", "s: string", "d: double", "m: decimal(3,2)"]

SELECT * FROM nothing n RIGHT OUTER JOIN r ON n.k = r.k;
--: ["k: int", "s: string", "d: double", "m: decimal(3,2)", "k: int", "w: string"]
--> [null, null, null, null, "2", "b"]
--> [null, null, null, null, "2", "x"]
--> [null, null, null, null, "3", null]
--> [null, null, null, null, "4", "y"]
--> [null, null, null, null, "4", "y"]
--> [null, null, null, null, null, "d"]

SELECT /*+ BROADCAST(l) */ * FROM l RIGHT OUTER JOIN r ON l.k = r.k WHERE l.v IS NULL OR l.v > 'b';
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["2", "c", "2", "b"]
--> ["2", "c", "2", "x"]
--> ["3", null, "3", null]
--> [null, null, "4", "y"]
--> [null, null, "4", "y"]
--> [null, null, null, "d"]

SELECT * FROM l FULL JOIN r ON l.k = r.k;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["1", "a", null, null]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]
--> ["2", "c", "2", "b"]
--> ["2", "c", "2", "x"]
--> ["3", null, "3", null]
--> [null, "d", null, null]
--> [null, null, "4", "y"]
--> [null, null, "4", "y"]
--> [null, null, null, "d"]
--> [null, null, null, null]

SELECT * FROM l FULL JOIN r ON l.k = r.k AND l.v < r.w;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["1", "a", null, null]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]
--> ["2", "c", "2", "x"]
--> ["3", null, null, null]
--> [null, "d", null, null]
--> [null, null, "2", "b"]
--> [null, null, "3", null]
--> [null, null, "4", "y"]
--> [null, null, "4", "y"]
--> [null, null, null, "d"]
--> [null, null, null, null]

SELECT * FROM l FULL JOIN r ON l.k > r.k;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["1", "a", null, null]
--> ["2", "b", null, null]
--> ["2", "b", null, null]
--> ["2", "c", null, null]
--> ["3", null, "2", "b"]
--> ["3", null, "2", "x"]
--> [null, "d", null, null]
--> [null, null, "3", null]
--> [null, null, "4", "y"]
--> [null, null, "4", "y"]
--> [null, null, null, "d"]
--> [null, null, null, null]

SELECT * FROM l FULL JOIN r ON l.k <=> r.k AND l.v <=> r.w;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["1", "a", null, null]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "b"]
--> ["2", "c", null, null]
--> ["3", null, "3", null]
--> [null, "d", null, "d"]
--> [null, null, "2", "x"]
--> [null, null, "4", "y"]
--> [null, null, "4", "y"]
--> [null, null, null, null]

SELECT * FROM l FULL JOIN r USING (k);
--: ["k: int", "v: string", "w: string"]
--> ["1", "a", null]
--> ["2", "b", "b"]
--> ["2", "b", "b"]
--> ["2", "b", "x"]
--> ["2", "b", "x"]
--> ["2", "c", "b"]
--> ["2", "c", "x"]
--> ["3", null, null]
--> ["4", null, "y"]
--> ["4", null, "y"]
--> [null, "d", null]
--> [null, null, "d"]
--> [null, null, null]

SELECT * FROM l FULL JOIN r ON l.k = r.k AND l.v = 'b' AND r.w = 'x';
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["1", "a", null, null]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]
--> ["2", "c", null, null]
--> ["3", null, null, null]
--> [null, "d", null, null]
--> [null, null, "2", "b"]
--> [null, null, "3", null]
--> [null, null, "4", "y"]
--> [null, null, "4", "y"]
--> [null, null, null, "d"]
--> [null, null, null, null]

SELECT * FROM l FULL JOIN nothing n ON l.k = n.k;
--: ["k: int", "v: string", "k: int", "s: string", "d: double", "m: decimal(3,2)"]
--> ["1", "a", null, null, null, null]
--> ["2", "b", null, null, null, null]
--> ["2", "b", null, null, null, null]
--> ["2", "c", null, null, null, null]
--> ["3", null, null, null, null, null]
--> [null, "d", null, null, null, null]
--> [null, null, null, null, null, null]

SELECT * FROM nothing n FULL JOIN r ON n.k = r.k;
--: ["k: int", "s: string", "d: double", "m: decimal(3,2)", "k: int", "w: string"]
--> [null, null, null, null, "2", "b"]
--> [null, null, null, null, "2", "x"]
--> [null, null, null, null, "3", null]
--> [null, null, null, null, "4", "y"]
--> [null, null, null, null, "4", "y"]
--> [null, null, null, null, null, "d"]

SELECT /*+ BROADCAST(l) */ * FROM l FULL JOIN r ON l.k = r.k WHERE l.v IS NULL OR l.v > 'b';
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["2", "c", "2", "b"]
--> ["2", "c", "2", "x"]
--> ["3", null, "3", null]
--> [null, "d", null, null]
--> [null, null, "4", "y"]
--> [null, null, "4", "y"]
--> [null, null, null, "d"]
--> [null, null, null, null]

SELECT * FROM l LEFT SEMI JOIN r ON l.k = r.k;
--: ["k: int", "v: string"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]
--> ["3", null]

SELECT * FROM l LEFT SEMI JOIN r ON l.k = r.k AND l.v < r.w;
--: ["k: int", "v: string"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]

SELECT * FROM l LEFT SEMI JOIN r ON l.k > r.k;
--: ["k: int", "v: string"]
--> ["3", null]

SELECT * FROM l LEFT SEMI JOIN r ON l.k <=> r.k AND l.v <=> r.w;
--: ["k: int", "v: string"]
--> ["2", "b"]
--> ["2", "b"]
--> ["3", null]
--> [null, "d"]

SELECT * FROM l LEFT SEMI JOIN r USING (k);
--: ["k: int", "v: string"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]
--> ["3", null]

SELECT * FROM l LEFT SEMI JOIN r ON l.k = r.k AND l.v = 'b' AND r.w = 'x';
--: ["k: int", "v: string"]
--> ["2", "b"]
--> ["2", "b"]

SELECT * FROM l LEFT SEMI JOIN nothing n ON l.k = n.k;
--: ["k: int", "v: string"]

SELECT * FROM nothing n LEFT SEMI JOIN r ON n.k = r.k;
--: ["k: int", "s: string", "d: double", "m: decimal(3,2)"]

SELECT /*+ BROADCAST(l) */ * FROM l LEFT SEMI JOIN r ON l.k = r.k WHERE l.v IS NULL OR l.v > 'b';
--: ["k: int", "v: string"]
--> ["2", "c"]
--> ["3", null]

SELECT * FROM l LEFT ANTI JOIN r ON l.k = r.k;
--: ["k: int", "v: string"]
--> ["1", "a"]
--> [null, "d"]
--> [null, null]

SELECT * FROM l LEFT ANTI JOIN r ON l.k = r.k AND l.v < r.w;
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["3", null]
--> [null, "d"]
--> [null, null]

SELECT * FROM l LEFT ANTI JOIN r ON l.k > r.k;
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]
--> [null, "d"]
--> [null, null]

SELECT * FROM l LEFT ANTI JOIN r ON l.k <=> r.k AND l.v <=> r.w;
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "c"]
--> [null, null]

SELECT * FROM l LEFT ANTI JOIN r USING (k);
--: ["k: int", "v: string"]
--> ["1", "a"]
--> [null, "d"]
--> [null, null]

SELECT * FROM l LEFT ANTI JOIN r ON l.k = r.k AND l.v = 'b' AND r.w = 'x';
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "c"]
--> ["3", null]
--> [null, "d"]
--> [null, null]

SELECT * FROM l LEFT ANTI JOIN nothing n ON l.k = n.k;
--: ["k: int", "v: string"]
--> ["1", "a"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "c"]
--> ["3", null]
--> [null, "d"]
--> [null, null]

SELECT * FROM nothing n LEFT ANTI JOIN r ON n.k = r.k;
--: ["k: int", "s: string", "d: double", "m: decimal(3,2)"]

SELECT /*+ BROADCAST(l) */ * FROM l LEFT ANTI JOIN r ON l.k = r.k WHERE l.v IS NULL OR l.v > 'b';
--: ["k: int", "v: string"]
--> [null, "d"]
--> [null, null]

SELECT count(*) FROM l CROSS JOIN r;
--: ["count(1): bigint"]
--> ["42"]

SELECT * FROM l, nothing;
--: ["k: int", "v: string", "k: int", "s: string", "d: double", "m: decimal(3,2)"]

SELECT * FROM l, r WHERE l.k = r.k AND v <> w;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]
--> ["2", "c", "2", "b"]
--> ["2", "c", "2", "x"]

SELECT count(*) FROM l JOIN r;
--: ["count(1): bigint"]
--> ["42"]

SELECT * FROM l NATURAL JOIN r;
--: ["k: int", "v: string", "w: string"]
--> ["2", "b", "b"]
--> ["2", "b", "b"]
--> ["2", "b", "x"]
--> ["2", "b", "x"]
--> ["2", "c", "b"]
--> ["2", "c", "x"]
--> ["3", null, null]

SELECT * FROM l NATURAL FULL JOIN r;
--: ["k: int", "v: string", "w: string"]
--> ["1", "a", null]
--> ["2", "b", "b"]
--> ["2", "b", "b"]
--> ["2", "b", "x"]
--> ["2", "b", "x"]
--> ["2", "c", "b"]
--> ["2", "c", "x"]
--> ["3", null, null]
--> ["4", null, "y"]
--> ["4", null, "y"]
--> [null, "d", null]
--> [null, null, "d"]
--> [null, null, null]

SELECT k, l.k, r.k FROM l FULL JOIN r USING (k);
--: ["k: int", "k: int", "k: int"]
--> ["1", "1", null]
--> ["2", "2", "2"]
--> ["2", "2", "2"]
--> ["2", "2", "2"]
--> ["2", "2", "2"]
--> ["2", "2", "2"]
--> ["2", "2", "2"]
--> ["3", "3", "3"]
--> ["4", null, "4"]
--> ["4", null, "4"]
--> [null, null, null]
--> [null, null, null]
--> [null, null, null]

SELECT r.* FROM l LEFT JOIN r USING (k);
--: ["k: int", "w: string"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "b"]
--> ["2", "x"]
--> ["2", "x"]
--> ["2", "x"]
--> ["3", null]
--> [null, null]
--> [null, null]
--> [null, null]

SELECT * FROM l a JOIN l b USING (v, k);
--: ["v: string", "k: int"]
--> ["a", "1"]
--> ["b", "2"]
--> ["b", "2"]
--> ["b", "2"]
--> ["b", "2"]
--> ["c", "2"]

SELECT * FROM l JOIN r USING (v);
--! UNRESOLVED_USING_COLUMN_FOR_JOIN

SELECT r.w FROM l SEMI JOIN r ON l.k = r.k;
--! UNRESOLVED_COLUMN.WITH_SUGGESTION

SELECT * FROM l JOIN r ON l.k;
--! JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE

SELECT * FROM l LEFT JOIN r ON l.k = r.k WHERE r.k IS NULL;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["1", "a", null, null]
--> [null, "d", null, null]
--> [null, null, null, null]

SELECT * FROM l LEFT JOIN r ON l.k = r.k WHERE r.w = 'x';
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]
--> ["2", "c", "2", "x"]

SELECT * FROM l LEFT JOIN r ON l.k = r.k WHERE coalesce(r.w, 'x') = 'x';
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["1", "a", null, null]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]
--> ["2", "c", "2", "x"]
--> ["3", null, "3", null]
--> [null, "d", null, null]
--> [null, null, null, null]

SELECT * FROM l FULL JOIN r ON l.k = r.k WHERE l.k > 1 OR r.k > 3;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]
--> ["2", "c", "2", "b"]
--> ["2", "c", "2", "x"]
--> ["3", null, "3", null]
--> [null, null, "4", "y"]
--> [null, null, "4", "y"]

SELECT * FROM l FULL JOIN r ON false;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["1", "a", null, null]
--> ["2", "b", null, null]
--> ["2", "b", null, null]
--> ["2", "c", null, null]
--> ["3", null, null, null]
--> [null, "d", null, null]
--> [null, null, "2", "b"]
--> [null, null, "2", "x"]
--> [null, null, "3", null]
--> [null, null, "4", "y"]
--> [null, null, "4", "y"]
--> [null, null, null, "d"]
--> [null, null, null, null]

SELECT * FROM l LEFT JOIN (SELECT k, 1 one, coalesce(w, '?') w FROM r) x ON l.k = x.k;
--: ["k: int", "v: string", "k: int", "one: int", "w: string"]
--> ["1", "a", null, null, null]
--> ["2", "b", "2", "1", "b"]
--> ["2", "b", "2", "1", "b"]
--> ["2", "b", "2", "1", "x"]
--> ["2", "b", "2", "1", "x"]
--> ["2", "c", "2", "1", "b"]
--> ["2", "c", "2", "1", "x"]
--> ["3", null, "3", "1", "?"]
--> [null, "d", null, null, null]
--> [null, null, null, null, null]

SELECT * FROM l JOIN r ON l.k = r.k OR l.v = r.w;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "x"]
--> ["2", "b", "2", "x"]
--> ["2", "c", "2", "b"]
--> ["2", "c", "2", "x"]
--> ["3", null, "3", null]
--> [null, "d", null, "d"]

SELECT * FROM l JOIN r ON l.k + 1 = r.k - 1;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["1", "a", "3", null]
--> ["2", "b", "4", "y"]
--> ["2", "b", "4", "y"]
--> ["2", "b", "4", "y"]
--> ["2", "b", "4", "y"]
--> ["2", "c", "4", "y"]
--> ["2", "c", "4", "y"]

SELECT * FROM l JOIN r ON l.v = r.w;
--: ["k: int", "v: string", "k: int", "w: string"]
--> ["2", "b", "2", "b"]
--> ["2", "b", "2", "b"]
--> [null, "d", null, "d"]

SELECT l.k, i.l FROM l JOIN ints i ON l.k = i.l;
--: ["k: int", "l: bigint"]
--> ["1", "1"]

SELECT l.k, t.s FROM l JOIN VALUES ('1'), ('03') t(s) ON l.k = t.s;
--: ["k: int", "s: string"]
--> ["1", "1"]
--> ["3", "03"]

SELECT a.id, b.id FROM times a JOIN times b ON a.d = b.ts;
--: ["id: int", "id: int"]
--> ["2", "2"]

SELECT a.id, b.id FROM nested a JOIN nested b ON a.st = b.st;
--: ["id: int", "id: int"]
--> ["1", "1"]
--> ["1", "5"]
--> ["2", "2"]
--> ["3", "3"]
--> ["5", "1"]
--> ["5", "5"]

SELECT a.id, b.id FROM nested a JOIN nested b ON a.a = b.a;
--: ["id: int", "id: int"]
--> ["1", "1"]
--> ["2", "2"]
--> ["3", "3"]
--> ["5", "5"]

SELECT e.name, b.name FROM emp e LEFT JOIN emp b ON e.boss = b.id;
--: ["name: string", "name: string"]
--> ["Ann", null]
--> ["Bob", "Ann"]
--> ["Cécile", "Ann"]
--> ["Dmitri", "Ann"]
--> ["Gus", "fay"]
--> ["fay", "Dmitri"]
--> ["恵美", "Dmitri"]
--> [null, "fay"]

SELECT e.name, b.name, d.city FROM emp e JOIN emp b ON e.boss = b.id LEFT JOIN dept d ON b.dept = d.dept AND d.city = 'Paris';
--: ["name: string", "name: string", "city: string"]
--> ["Bob", "Ann", "Paris"]
--> ["Cécile", "Ann", "Paris"]
--> ["Dmitri", "Ann", "Paris"]
--> ["Gus", "fay", "Paris"]
--> ["fay", "Dmitri", null]
--> ["恵美", "Dmitri", null]
--> [null, "fay", "Paris"]

SELECT e.id, d.title, l.v FROM emp e, l, dept d WHERE e.dept = d.dept AND l.k * 10 = d.dept;
--: ["id: int", "title: string", "v: string"]
--> ["1", "Sales", "a"]
--> ["2", "Sales", "a"]
--> ["3", "Sales", "a"]
--> ["4", "R&D", "b"]
--> ["4", "R&D", "b"]
--> ["4", "R&D", "c"]
--> ["5", "R&D", "b"]
--> ["5", "R&D", "b"]
--> ["5", "R&D", "c"]
--> ["6", "Legal", null]

SELECT d.title, e.id, l.v FROM dept d LEFT JOIN (emp e JOIN l ON e.id = l.k) ON d.dept = e.dept;
--: ["title: string", "id: int", "v: string"]
--> ["Legal", null, null]
--> ["Limbo", null, null]
--> ["Ops", null, null]
--> ["R&D", null, null]
--> ["Sales", "1", "a"]
--> ["Sales", "2", "b"]
--> ["Sales", "2", "b"]
--> ["Sales", "2", "c"]
--> ["Sales", "3", null]

SELECT title, count(id), sum(salary) FROM dept LEFT JOIN emp USING (dept) GROUP BY title;
--: ["title: string", "count(id): bigint", "sum(salary): decimal(16,2)"]
--> ["Legal", "1", "1999.99"]
--> ["Limbo", "0", null]
--> ["Ops", "0", null]
--> ["R&D", "2", "4200.00"]
--> ["Sales", "3", "11001.00"]

SELECT /*+ MERGE(e) */ e.id, d.title FROM emp e JOIN dept d ON e.dept = d.dept ORDER BY d.title, e.id LIMIT 4;
--: ["id: int", "title: string"]
--> ["6", "Legal"]
--> ["4", "R&D"]
--> ["5", "R&D"]
--> ["1", "Sales"]

SELECT /*+ SHUFFLE_HASH(d) */ count(*) FROM emp e RIGHT JOIN dept d ON e.dept = d.dept;
--: ["count(1): bigint"]
--> ["8"]

SELECT count(*), sum(a.id * b.id) FROM range(200) a JOIN range(100) b ON a.id % 10 = b.id % 7;
--: ["count(1): bigint", "sum((id * id)): bigint"]
--> ["2000", "9700000"]

SELECT n.a, n.m, l.v FROM l LEFT JOIN nested n ON l.k = n.id;
--: ["a: array<int>", "m: map<string,int>", "v: string"]
--> ["[2, null, 2]", "{a -> null}", "b"]
--> ["[2, null, 2]", "{a -> null}", "b"]
--> ["[2, null, 2]", "{a -> null}", "c"]
--> ["[3, 1, 2]", "{a -> 1, b -> 2}", "a"]
--> ["[]", "{}", null]
--> [null, null, "d"]
--> [null, null, null]

SELECT e.id, x.y FROM emp e, LATERAL (SELECT e.id * 2 y) x;
--: ["id: int", "y: int"]
--> ["1", "2"]
--> ["2", "4"]
--> ["3", "6"]
--> ["4", "8"]
--> ["5", "10"]
--> ["6", "12"]
--> ["7", "14"]
--> ["8", "16"]
