import { runInThisContext } from "node:vm";
import { expect, test } from "vitest";
import { membersNeeded } from "../../../engine/script/closures/members-needed.ts";

// From text, so that no formatter or compiler changes the spelling.
const needs = (source) => membersNeeded(runInThisContext(`(${source})`));

test.each([
  ["(row) => [row.brand, row.text?.length]", ["brand", "text"]],
  ["r=>`${r.a}`", ["a"]],
  ["async => async.a", ["a"]],
  ["async function* named(row) { yield row.a; }", ["a"]],
  ["({ a, b: renamed, }) => a + renamed", ["a", "b"]],
  ["(row) => 1", []],
])("%s needs %j", (source, members) => expect(needs(source)).toEqual(members));

test.each([
  "(row) => row",
  "(row) => ({ ...row, a: row.b })",
  "(row) => row['a']",
  "(row) => [row.a, \\u0072ow]",
  "(row) => eval('ro' + 'w')",
  "(row, copy = row) => copy.a",
  "(...rows) => rows.length",
  "({ a, ...rest }) => rest",
  "({ [name]: a }) => a",
  "function (row) { return arguments[0]; }",
  "((row) => row.a).bind(null)",
  "JSON.stringify",
])("%s may see any member", (source) => expect(needs(source)).toBeUndefined());
