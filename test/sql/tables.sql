-- The tables that all files in queries/ share.

CREATE TEMP VIEW emp AS SELECT * FROM VALUES
  (1, 'Ann', 10, 5000.00, DATE'2015-03-01', NULL, 0.5D),
  (2, 'Bob', 10, 3000.50, DATE'2018-07-15', 1, NULL),
  (3, 'Cécile', 10, 3000.50, DATE'2020-02-29', 1, 0.25D),
  (4, 'Dmitri', 20, 4200.00, DATE'2016-12-31', 1, 1.5D),
  (5, '恵美', 20, NULL, DATE'2021-01-01', 4, 0.25D),
  (6, 'fay', 30, 1999.99, NULL, 4, NULL),
  (7, 'Gus', NULL, 2500.00, DATE'2018-07-15', 6, -1.0D),
  (8, NULL, 50, 100.25, DATE'2023-11-30', 6, 2.0D)
  AS t(id, name, dept, salary, hired, boss, bonus);

CREATE TEMP VIEW dept AS SELECT * FROM VALUES
  (10, 'Sales', 'Paris'), (20, 'R&D', 'Zürich'), (30, 'Legal', 'Paris'), (40, 'Ops', NULL), (NULL, 'Limbo', 'Oslo')
  AS t(dept, title, city);

-- Two sides with duplicate, null and unmatched keys.
CREATE TEMP VIEW l AS SELECT * FROM VALUES
  (1, 'a'), (2, 'b'), (2, 'b'), (2, 'c'), (3, NULL), (NULL, 'd'), (NULL, NULL) AS t(k, v);

CREATE TEMP VIEW r AS SELECT * FROM VALUES
  (2, 'b'), (2, 'x'), (3, NULL), (4, 'y'), (4, 'y'), (NULL, 'd') AS t(k, w);

CREATE TEMP VIEW nothing AS SELECT * FROM VALUES (1, 'a', 1.5D, 1.50) AS t(k, s, d, m) WHERE k < 0;

CREATE TEMP VIEW ints AS SELECT * FROM VALUES
  (1, 7Y, 7S, 7, 7L, 2), (2, -7Y, -300S, -100000, -9007199254740993L, 3), (3, 0Y, 0S, 0, 0L, -4),
  (4, 100Y, 12345S, 1234567, 123456789012345678L, -5), (5, NULL, NULL, NULL, NULL, 1), (6, 1Y, 1S, 1, 1L, NULL)
  AS t(id, b, s, i, l, n);

CREATE TEMP VIEW limits AS SELECT * FROM VALUES
  (1, 127Y, 32767S, 2147483647, 9223372036854775807L), (2, -128Y, -32768S, -2147483648, -9223372036854775808L)
  AS t(id, b, s, i, l);

CREATE TEMP VIEW reals AS SELECT * FROM VALUES
  (1, 2.5D, 2.5F), (2, -3.5D, -3.5F), (3, 0.1D, 0.1F), (4, 12345.678D, 12345.678F), (5, 0.0D, 0.0F), (6, NULL, NULL)
  AS t(id, d, f);

CREATE TEMP VIEW odd AS SELECT * FROM VALUES
  (1, CAST('NaN' AS DOUBLE)), (2, CAST('Infinity' AS DOUBLE)), (3, CAST('-Infinity' AS DOUBLE)),
  (4, CAST('-0.0' AS DOUBLE)), (5, 0.0D), (6, 1.0D), (7, NULL), (8, CAST('NaN' AS DOUBLE))
  AS t(id, d);

CREATE TEMP VIEW decs AS SELECT id, CAST(a AS DECIMAL(7,2)) a, CAST(b AS DECIMAL(5,3)) b, CAST(w AS DECIMAL(38,10)) w FROM VALUES
  (1, '12.50', '0.125', '1234567890123456789012345678.0123456789'), (2, '-0.05', '-3.000', '-0.0000000001'),
  (3, '99999.99', '99.999', '9007199254740993'), (4, '0', '7.5', '2.5'), (5, NULL, '1', NULL)
  AS t(id, a, b, w);

CREATE TEMP VIEW strs AS SELECT * FROM VALUES
  (1, 'Hello World', 'o', 3), (2, '', '', 0), (3, '  padded  ', ' ', -2), (4, 'Straße éÉ', 'é', 1),
  (5, '日本語😀x', '😀', 4), (6, 'a,b,,c', ',', 2), (7, NULL, 'a', 1), (8, 'abc', NULL, NULL)
  AS t(id, s, p, n);

CREATE TEMP VIEW numerals AS SELECT * FROM VALUES
  (1, '42'), (2, ' -7 '), (3, '+3'), (4, '1.5'), (5, '1e3'), (6, 'abc'), (7, ''), (8, '2147483648'), (9, NULL),
  (10, 'NaN'), (11, '-inf'), (12, '.5'), (13, '1d'), (14, '0x10'), (15, '5.'), (16, '١٢')
  AS t(id, s);

CREATE TEMP VIEW times AS SELECT * FROM VALUES
  (1, DATE'2024-02-29', TIMESTAMP'2024-02-29 13:45:30.123456Z', 1),
  (2, DATE'2021-01-03', TIMESTAMP'2021-01-03 00:00:00Z', -13),
  (3, DATE'1969-12-31', TIMESTAMP'1969-12-31 23:59:59.5Z', 0),
  (4, DATE'2023-03-31', TIMESTAMP'2023-03-12 07:30:00Z', 11),
  (5, DATE'2019-12-30', TIMESTAMP'2023-11-05 05:30:00Z', NULL),
  (6, NULL, NULL, 2)
  AS t(id, d, ts, n);

CREATE TEMP VIEW bools AS SELECT * FROM VALUES
  (true, true), (true, false), (true, NULL), (false, true), (false, false), (false, NULL), (NULL, true), (NULL, false), (NULL, NULL)
  AS t(p, q);

CREATE TEMP VIEW nested AS SELECT * FROM VALUES
  (1, array(3, 1, 2), array('b', 'a'), map('a', 1, 'b', 2), named_struct('x', 1, 'y', 'one')),
  (2, array(2, NULL, 2), array('é', NULL, ''), map('a', NULL), named_struct('x', NULL, 'y', 'two')),
  (3, array(), array(), map(), named_struct('x', 1, 'y', NULL)),
  (4, NULL, NULL, NULL, NULL),
  (5, array(5), array('z', 'z'), map('é', 9), named_struct('x', 1, 'y', 'one'))
  AS t(id, a, t, m, st);

CREATE TEMP VIEW docs AS SELECT * FROM VALUES
  (1, '{"a":1,"b":"x","c":[1,2,3],"d":{"e":2.50}}'), (2, '{"a":null,"b":"\\u00e9\\n","c":[]}'), (3, '{"b": 5, "d": {"e": -1}}'),
  (4, 'not json'), (5, NULL), (6, '{}')
  AS t(id, j);

CREATE TEMP VIEW sales AS SELECT * FROM VALUES
  (1, 'east', 'tea', 2022, 10), (2, 'east', 'tea', 2023, 20), (3, 'east', 'jam', 2023, 20), (4, 'east', 'jam', 2023, NULL),
  (5, 'west', 'tea', 2022, 5), (6, 'west', NULL, 2023, 7), (7, 'west', 'jam', 2025, 40), (8, NULL, 'tea', 2022, 1),
  (9, 'east', 'tea', NULL, 3)
  AS t(id, region, item, yr, qty);
