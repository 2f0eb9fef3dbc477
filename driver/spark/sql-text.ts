// SQL goes to Spark as text, so that all of Spark's own is there. This finds the few places that must change on the way.
import { sameName } from "../../engine/analyzer/names.js";
import type { ReadRequest } from "../../engine/plan/logical.js";
import { Cursor } from "../../engine/sql/cursor.js";
import type { Token } from "../../engine/sql/lexer.js";
import { FILE_FORMATS, readFileOptions } from "../../engine/sql/relations.js";
import { quoted } from "./build.js";

interface Edit {
  start: number;
  end: number;
  text: string;
}

const isName = ({ kind }: Token): boolean => kind === "word" || kind === "quoted";

/** Whether it only gives rows. `WITH` and `FROM` may also open a statement that writes. */
export function isQuery(tokens: Token[]): boolean {
  const writes = (token: Token, i: number): boolean =>
    /^(INSERT (INTO|OVERWRITE)|MERGE (INTO|WITH)|DELETE FROM)$/.test(`${token.key} ${tokens[i + 1]?.key}`) ||
    (token.key === "UPDATE" && tokens[i - 1]?.key === ")" && tokens.some(({ key }) => key === "SET"));
  return /^(\(|SELECT|WITH|VALUES|TABLE|FROM)$/.test(tokens[0].key) && !tokens.some(writes);
}

/** The names that the text holds, in lower case. */
export const namesIn = (tokens: Token[]): Set<string> =>
  new Set(tokens.filter(isName).map(({ text }) => text.toLowerCase()));

/** The view whose meaning a statement changes, in lower case; true if it may change that of any name. */
export function rebinds(tokens: Token[]): string | boolean {
  const keys = tokens.slice(0, 12).map(({ key }) => key || "?");
  if (keys[0] === "USE" || (keys[0] === "SET" && keys[1] === "CATALOG")) return true;
  const opening =
    /^((CREATE|DROP|ALTER)( OR REPLACE| GLOBAL| TEMP\w*)* VIEW( IF( NOT)? EXISTS)?|CACHE( LAZY)? TABLE) /.exec(
      keys.join(" "),
    );
  return opening ? tokens[opening[0].split(" ").length - 1].text.toLowerCase() : false;
}

/** The files that the text reads in place, as in ``FROM csv.`reviews.csv` WITH (sep = ';')``. Their paths are as written. */
export function filesIn(text: string, tokens: Token[]): (Omit<Edit, "text"> & { request: ReadRequest })[] {
  // What opened the clause that each level of parentheses is in.
  const clauses = [""];
  return tokens.flatMap(({ key, start }, i) => {
    if (key === "(")
      clauses.push(["FROM", "JOIN", ","].includes(tokens[i - 1]?.key) ? clauses[clauses.length - 1] : "");
    else if (key === ")" && clauses.length > 1) clauses.pop();
    else if (/^(SELECT|FROM|JOIN|WHERE|BY|HAVING|SET|VALUES)$/.test(key)) clauses[clauses.length - 1] = key;
    const [format, before] = [key.toLowerCase(), tokens[i - 1]?.key];
    if (!FILE_FORMATS.includes(format) || tokens[i + 1].key !== "." || tokens[i + 2].kind !== "quoted") return [];
    const isInFrom =
      ["FROM", "JOIN"].includes(clauses[clauses.length - 1]) && ["FROM", "JOIN", ",", "("].includes(before);
    const isWhole = before === "TABLE" ? i === 1 || /^(DESC|\()/.test(tokens[i - 2].key) : /^DESC/.test(before ?? "");
    if (!isInFrom && !isWhole) return [];
    const cursor = new Cursor(text);
    cursor.at = i + 3;
    const request = { format, paths: [tokens[i + 2].text], options: readFileOptions(cursor) };
    return { start, end: cursor.peek(-1).end, request };
  });
}

/** Joins the parts of a name that together spell one of `columns`, the longest run first. */
export function withDottedName(parts: string[], columns: string[]): string[] {
  for (let length = parts.length; length > 1; length--) {
    for (let from = 0; from + length <= parts.length; from++) {
      const whole = parts.slice(from, from + length).join(".");
      if (columns.some((column) => sameName(column, whole))) return parts.toSpliced(from, length, whole);
    }
  }
  return parts;
}

/** Each name of several parts, but for those of tables. */
export function dottedNamesIn(tokens: Token[]): (Omit<Edit, "text"> & { parts: string[] })[] {
  return tokens.flatMap((first, i) => {
    if (!isName(first) || [".", "FROM", "JOIN", "TABLE", "INTO", "VIEW"].includes(tokens[i - 1]?.key)) return [];
    let last = i;
    while (tokens[last + 1].key === "." && isName(tokens[last + 2])) last += 2;
    const parts = tokens
      .slice(i, last + 1)
      .filter(isName)
      .map(({ text }) => text);
    return last > i ? { start: first.start, end: tokens[last].end, parts } : [];
  });
}

/** Spark takes `reviews.text` for a member of a struct, so a column of that name needs its backticks. */
export function dottedNameEdits(tokens: Token[], columns: string[]): Edit[] {
  return dottedNamesIn(tokens).flatMap(({ start, end, parts }) => {
    const joined = withDottedName(parts, columns);
    return joined === parts ? [] : { start, end, text: quoted(...joined) };
  });
}

/** An edit that starts within an earlier one is left out. */
export function edited(text: string, edits: Edit[]): string {
  let [result, at] = ["", 0];
  for (const edit of edits.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    if (edit.start < at) continue;
    result += text.slice(at, edit.start) + edit.text;
    at = edit.end;
  }
  return result + text.slice(at);
}
