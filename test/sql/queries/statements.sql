-- Views, tables and databases. The statements build on each other, and drop what they create.
CREATE TEMP VIEW rich AS SELECT id, name FROM emp WHERE salary > 4000;
--: []

SELECT * FROM rich;
--: ["id: int", "name: string"]
--> ["1", "Ann"]
--> ["4", "Dmitri"]

CREATE TEMP VIEW rich AS SELECT 1;
--! TEMP_TABLE_OR_VIEW_ALREADY_EXISTS

CREATE OR REPLACE TEMPORARY VIEW rich (a, b) AS SELECT id, dept FROM emp WHERE salary > 3000;
--: []

SELECT * FROM RICH;
--: ["a: int", "b: int"]
--> ["1", "10"]
--> ["2", "10"]
--> ["3", "10"]
--> ["4", "20"]

DESCRIBE rich;
--: ["col_name: string", "data_type: string", "comment: string"]
--> ["a", "int", null]
--> ["b", "int", null]

CACHE TABLE rich;
--: []

SELECT b, count(*) FROM rich GROUP BY b;
--: ["b: int", "count(1): bigint"]
--> ["10", "3"]
--> ["20", "1"]

UNCACHE TABLE rich;
--: []

DROP VIEW rich;
--: []

SELECT * FROM rich;
--! TABLE_OR_VIEW_NOT_FOUND

DROP VIEW rich;
--! TABLE_OR_VIEW_NOT_FOUND

DROP VIEW IF EXISTS rich;
--: []

CREATE DATABASE shop;
--: []

CREATE DATABASE shop;
--! SCHEMA_ALREADY_EXISTS

CREATE DATABASE IF NOT EXISTS shop;
--: []

SHOW DATABASES;
--: ["namespace: string"]
--> ["default"]
--> ["shop"]

CREATE TABLE shop.staff USING parquet AS SELECT * FROM emp;
--: []

SELECT * FROM shop.staff;
--: ["id: int", "name: string", "dept: int", "salary: decimal(6,2)", "hired: date", "boss: int", "bonus: double"]
--> ["1", "Ann", "10", "5000.00", "2015-03-01", null, "0.5"]
--> ["2", "Bob", "10", "3000.50", "2018-07-15", "1", null]
--> ["3", "Cécile", "10", "3000.50", "2020-02-29", "1", "0.25"]
--> ["4", "Dmitri", "20", "4200.00", "2016-12-31", "1", "1.5"]
--> ["5", "恵美", "20", null, "2021-01-01", "4", "0.25"]
--> ["6", "fay", "30", "1999.99", null, "4", null]
--> ["7", "Gus", null, "2500.00", "2018-07-15", "6", "-1.0"]
--> ["8", null, "50", "100.25", "2023-11-30", "6", "2.0"]

SELECT shop.staff.id, staff.name FROM shop.staff WHERE salary > 4000;
--: ["id: int", "name: string"]
--> ["1", "Ann"]
--> ["4", "Dmitri"]

DESCRIBE TABLE shop.staff;
--: ["col_name: string", "data_type: string", "comment: string"]
--> ["bonus", "double", null]
--> ["boss", "int", null]
--> ["dept", "int", null]
--> ["hired", "date", null]
--> ["id", "int", null]
--> ["name", "string", null]
--> ["salary", "decimal(6,2)", null]

SHOW COLUMNS IN shop.staff;
--: ["col_name: string"]
--> ["bonus"]
--> ["boss"]
--> ["dept"]
--> ["hired"]
--> ["id"]
--> ["name"]
--> ["salary"]

CREATE TABLE shop.staff USING parquet AS SELECT 1 x;
--! TABLE_OR_VIEW_ALREADY_EXISTS

CREATE TABLE IF NOT EXISTS shop.staff USING parquet AS SELECT 1 x;
--: []

SELECT count(*) FROM shop.staff;
--: ["count(1): bigint"]
--> ["8"]

CREATE TABLE shop.stock (id INT, item STRING COMMENT 'what it is', price DECIMAL(5,2)) USING parquet;
--: []

SELECT * FROM shop.stock;
--: ["id: int", "item: string", "price: decimal(5,2)"]

DESCRIBE shop.stock;
--: ["col_name: string", "data_type: string", "comment: string"]
--> ["id", "int", null]
--> ["item", "string", "what it is"]
--> ["price", "decimal(5,2)", null]

INSERT INTO shop.stock VALUES (1, 'thé', 2.5), (2, NULL, 1.005);
--: []

INSERT INTO shop.stock (item, id) VALUES ('jam', 3);
--: []

INSERT INTO TABLE shop.stock SELECT id + 10L, name, bonus FROM emp WHERE id < 3;
--: []

SELECT * FROM shop.stock;
--: ["id: int", "item: string", "price: decimal(5,2)"]
--> ["1", "thé", "2.50"]
--> ["11", "Ann", "0.50"]
--> ["12", "Bob", null]
--> ["2", null, "1.01"]
--> ["3", "jam", null]

INSERT INTO shop.stock VALUES (1, 'a');
--! INSERT_COLUMN_ARITY_MISMATCH.NOT_ENOUGH_DATA_COLUMNS

INSERT INTO shop.stock VALUES ('one', 'a', 1);
--! INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_SAFELY_CAST

INSERT INTO shop.stock VALUES (1, 'a', 1000);
--! CAST_OVERFLOW_IN_TABLE_INSERT

SELECT count(*) FROM shop.stock;
--: ["count(1): bigint"]
--> ["5"]

CREATE VIEW shop.cheap AS SELECT id FROM shop.stock WHERE price < 2;
--: []

SELECT * FROM shop.cheap;
--: ["id: int"]
--> ["11"]
--> ["2"]

INSERT OVERWRITE shop.stock VALUES (9, 'oil', 1);
--: []

SELECT * FROM shop.cheap;
--: ["id: int"]
--> ["9"]

SHOW TABLES IN shop LIKE 'sta*|che*';
--: ["namespace: string", "tableName: string", "isTemporary: boolean"]
--> ["shop", "cheap", "false"]
--> ["shop", "staff", "false"]

CREATE TABLE shop.sold USING parquet PARTITIONED BY (region) AS SELECT * FROM sales;
--: []

SELECT * FROM shop.sold;
--: ["id: int", "item: string", "yr: int", "qty: int", "region: string"]
--> ["1", "tea", "2022", "10", "east"]
--> ["2", "tea", "2023", "20", "east"]
--> ["3", "jam", "2023", "20", "east"]
--> ["4", "jam", "2023", null, "east"]
--> ["5", "tea", "2022", "5", "west"]
--> ["6", null, "2023", "7", "west"]
--> ["7", "jam", "2025", "40", "west"]
--> ["8", "tea", "2022", "1", null]
--> ["9", "tea", null, "3", "east"]

INSERT INTO shop.sold PARTITION (region = 'north') VALUES (20, 'tea', 2024, 1);
--: []

SELECT region, sum(qty) FROM shop.sold WHERE region > 'f' OR region IS NULL GROUP BY region;
--: ["region: string", "sum(qty): bigint"]
--> ["north", "1"]
--> ["west", "52"]
--> [null, "1"]

SHOW PARTITIONS shop.sold;
--: ["partition: string"]
--> ["region=__HIVE_DEFAULT_PARTITION__"]
--> ["region=east"]
--> ["region=north"]
--> ["region=west"]

CREATE TABLE shop.kinds USING parquet AS SELECT n.*, ts, w, l FROM nested n JOIN times USING (id) JOIN decs USING (id) JOIN ints USING (id);
--: []

SELECT * FROM shop.kinds;
--: ["id: int", "a: array<int>", "t: array<string>", "m: map<string,int>", "st: struct<x:int,y:string>", "ts: timestamp", "w: decimal(38,10)", "l: bigint"]
--> ["1", "[3, 1, 2]", "[b, a]", "{a -> 1, b -> 2}", "{1, one}", "2024-02-29 13:45:30.123456", "1234567890123456789012345678.0123456789", "7"]
--> ["2", "[2, null, 2]", "[é, null, ]", "{a -> null}", "{null, two}", "2021-01-03 00:00:00", "-0.0000000001", "-9007199254740993"]
--> ["3", "[]", "[]", "{}", "{1, null}", "1969-12-31 23:59:59.5", "9007199254740993.0000000000", "0"]
--> ["4", null, null, null, null, "2023-03-12 07:30:00", "2.5000000000", "123456789012345678"]
--> ["5", "[5]", "[z, z]", "{é -> 9}", "{1, one}", "2023-11-05 05:30:00", null, null]

USE shop;
--: []

SELECT count(*) FROM stock;
--: ["count(1): bigint"]
--> ["1"]

USE default;
--: []

SELECT * FROM stock;
--! TABLE_OR_VIEW_NOT_FOUND

USE nowhere;
--! SCHEMA_NOT_FOUND

DROP TABLE shop.staff;
--: []

DROP TABLE shop.staff;
--! TABLE_OR_VIEW_NOT_FOUND

DROP TABLE IF EXISTS shop.staff;
--: []

DROP DATABASE shop;
--! SCHEMA_NOT_EMPTY

DROP DATABASE shop CASCADE;
--: []

SHOW DATABASES;
--: ["namespace: string"]
--> ["default"]
