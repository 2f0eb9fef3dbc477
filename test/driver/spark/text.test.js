// What is decided from text alone: connection strings, the parts of SQL that change on the way, and Spark's errors.
import { describe, expect, test } from "vitest";
import { parseAddress } from "../../../driver/spark/address.ts";
import { sparkError } from "../../../driver/spark/failures.ts";
import { dottedNameEdits, edited, filesIn, isQuery, rebinds } from "../../../driver/spark/sql-text.ts";
import { tokenize } from "../../../engine/sql/lexer.ts";
import { fileWith } from "../../support/files.js";

describe("connection strings", () => {
  test.each([
    ["sc://spark.example", { address: "spark.example:15002", useTls: false, headers: {} }],
    ["sc://spark.example:443/;token=a%3Bb==", { useTls: true, headers: { authorization: "Bearer a;b==" } }],
    ["sc://[::1]:1/;token=t", { address: "[::1]:1", useTls: false }],
    [
      "sc://localhost/;use_ssl=true;user_id=ann;x-cluster-id=7",
      { useTls: true, user: "ann", headers: { "x-cluster-id": "7" } },
    ],
    ["sc://localhost/;grpc_keepalive_enabled=false", { keepalive: undefined, headers: {} }],
  ])("%s", (text, expected) => expect(parseAddress(text, {})).toMatchObject(expected));

  test.each([
    "sc://host/path;token=secret",
    "sc://host:70000/;token=secret",
    "sc://ann:secret@host",
    "sc://host/;secret",
    "sc://host/;token=secret%",
    "sc://host/;token=secret%0A",
    "sc://host/;token=secret;use_ssl=false",
    "sc://host/;session_id=secret",
  ])("%s is refused without being repeated", (text) => {
    expect(() => parseAddress(text, {})).toThrow(/^The Spark Connect address (?!.*secret).*Write it like sc:/);
  });
});

describe("SQL", () => {
  test.each([
    ["SELECT 'INSERT INTO'", true],
    ["WITH a AS (SELECT 1) SELECT * FROM a", true],
    ["WITH a AS (SELECT 1) INSERT INTO t SELECT * FROM a", false],
    ["FROM t INSERT OVERWRITE TABLE u SELECT *", false],
    ["SHOW TABLES", false],
  ])("%s is a query: %s", (sql, expected) => expect(isQuery(tokenize(sql))).toBe(expected));

  test.each([
    ["create or replace temporary view `My view` as select 1", "my view"],
    ["DROP VIEW IF EXISTS v", "v"],
    ["CACHE LAZY TABLE v AS SELECT 1", "v"],
    ["USE shop", true],
    ["CREATE TABLE view_of AS SELECT 1", false],
  ])("%s changes the name %s", (sql, expected) => expect(rebinds(tokenize(sql))).toBe(expected));

  test.each([
    ["SELECT * FROM csv.`a` x, (json.`b` JOIN text.`c` WITH (encoding = 'utf-8'))", ["a", "b", "c"]],
    ["SELECT json.`a`, 'FROM csv.`b`' FROM t json ORDER BY 1, json.`c`", []],
    ["SELECT * FROM t JOIN u ON f(t.a, text.`b`) WHERE x IN (SELECT y FROM parquet.`c`)", ["c"]],
    ["DESCRIBE csv.`a`", ["a"]],
    ["INSERT OVERWRITE TABLE parquet.`a` SELECT 1", []],
  ])("%s reads %j", (sql, paths) => {
    expect(filesIn(sql, tokenize(sql)).map(({ request }) => request.paths[0])).toEqual(paths);
  });

  test("only the dotted names of columns get backticks", () => {
    const sql = "SELECT r.Reviews.text, reviews.rating.value, at.x, 'reviews.text' FROM reviews.text r";
    expect(edited(sql, dottedNameEdits(tokenize(sql), ["reviews.text", "reviews.rating", "at"]))).toBe(
      "SELECT `r`.`Reviews.text`, `reviews.rating`.`value`, at.x, 'reviews.text' FROM reviews.text r",
    );
  });
});

test("a file that is here but not on the cluster is told from one that is nowhere", () => {
  const failure = (path) =>
    sparkError([
      {
        classes: ["AnalysisException"],
        message: `[PATH_NOT_FOUND] Path does not exist: hdfs://namenode:8020${path}. SQLSTATE: 42K03`,
        condition: { errorClass: "PATH_NOT_FOUND" },
      },
    ]).message;
  const path = fileWith("reviews.csv", "");
  expect(failure(path)).toContain("It exists on this machine, but Spark opens paths on the cluster");
  expect(failure(`${path}.gz`)).toContain("check the path there");
});
