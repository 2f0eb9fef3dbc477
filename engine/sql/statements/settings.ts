// Parses SET and RESET. Their keys and values are raw text, which the lexer might not accept.
import { fail } from "../../errors.js";
import { Cursor } from "../cursor.js";
import type { SettingStatement } from "./statement.js";

const OPENING = /^(?:\s|--.*\r?\n|\/\*(?:(?!\*\/)[^])*\*\/)*(SET|RESET)(?![\p{L}\p{N}_])/iu;
const ASSIGNMENT = /^(`(?:[^`]|``)+`|[^\s=`]+)\s*(?:=([^]*))?$/;

const unquoted = (text: string): string => (/^`.*`$/s.test(text) ? text.slice(1, -1).replaceAll("``", "`") : text);

function readTimeZone(sql: string): SettingStatement {
  const cursor = new Cursor(sql);
  cursor.expect("SET", "TIME", "ZONE");
  const value = cursor.accept("LOCAL")
    ? Intl.DateTimeFormat().resolvedOptions().timeZone
    : cursor.string("LOCAL or a time zone in quotes");
  cursor.expectEnd();
  return { kind: "set", key: "spark.sql.session.timeZone", value };
}

/** Undefined when `sql` is another kind of statement. */
export function parseSetting(sql: string): SettingStatement | undefined {
  const opening = OPENING.exec(sql);
  if (!opening) return undefined;
  const kind = opening[1].toUpperCase() === "SET" ? "set" : "reset";
  const rest = sql
    .slice(opening[0].length)
    .replace(/[;\s]+$/, "")
    .trim();
  if (rest === "" || (kind === "set" && rest === "-v")) return { kind };
  if (kind === "set" && /^TIME\s+ZONE\b/i.test(rest)) return readTimeZone(sql);
  if (/^VAR(IABLE)?\s+[^=\s]/i.test(rest)) fail("SQL variables are not supported. Pass parameters to spark.sql.");
  const [, key, value] = ASSIGNMENT.exec(rest) ?? [];
  if (key === undefined || (kind === "reset" && value !== undefined))
    fail(`"${rest}" is not a setting. Write SET key=value, SET key or RESET key.`);
  if (value?.includes(";") && !value.trim().startsWith("`"))
    fail(`The value of ${key} holds a semicolon. Run one statement at a time, or put the value in backticks.`);
  return { kind, key: unquoted(key), value: value && unquoted(value.trim()) };
}
