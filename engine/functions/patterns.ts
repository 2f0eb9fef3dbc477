// LIKE, and the functions of regular expressions. A pattern is compiled again only when it changes.
import { type Code, js } from "../codegen/code.js";
import { fail } from "../errors.js";
import { arrayOf, BOOLEAN, INT, STRING } from "../types/data-type.js";
import { javaRegex } from "../values/java-regex.js";
import { Text } from "../values/text.js";
import { asText, invoke, prepared } from "./calling.js";
import { constantOf, type Operand, rewritten, scalar, type Site } from "./define.js";
import { splitForm } from "./split-column.js";
import { countCharacters, findBytes, matchesAt, skipCharacters } from "./strings.js";

/** What lies between two %: runs of bytes, with null for each _. */
type Segment = (Text | null)[];

function likeSegments(pattern: string, escape: string): Segment[] {
  const segments: (string | null)[][] = [[]];
  const characters = [...pattern];
  for (let i = 0; i < characters.length; i++) {
    const segment = segments[segments.length - 1];
    const quoted = characters[i] === escape;
    if (quoted && !["%", "_", escape].includes(characters[++i]))
      fail(`In the LIKE pattern "${pattern}", ${escape} is not followed by %, _ or itself. Double it to match it.`);
    if (!quoted && characters[i] === "%") segments.push([]);
    else if (!quoted && characters[i] === "_") segment.push(null);
    else segment.push((typeof segment.at(-1) === "string" ? segment.pop() : "") + characters[i]);
  }
  return segments.map((segment) => segment.map((run) => (run === null ? null : Text.of(run))));
}

/** Where the segment ends when it begins at `at`, or -1. */
function segmentEnd(text: Text, at: number, segment: Segment): number {
  for (const run of segment) {
    if (run ? !matchesAt(text, at, run.bytes, 0, run.end) : at >= text.end) return -1;
    at = run ? at + run.end : skipCharacters(text.bytes, at, text.end, 1);
  }
  return at;
}

/** The earliest match of each segment leaves the most room for the rest, so nothing is tried twice. */
function like(text: Text, segments: Segment[]): boolean {
  let at = segmentEnd(text, text.start, segments[0]);
  for (let i = 1; i < segments.length && at >= 0; i++) {
    const [segment, isLast] = [segments[i], i === segments.length - 1];
    if (isLast && segment.length === 0) return true;
    const lead = segment[0];
    for (let from = at; ; from = skipCharacters(text.bytes, from, text.end, 1)) {
      if (lead) from = findBytes(text, from, lead.bytes, 0, lead.end);
      if (from < 0) return false;
      at = segmentEnd(text, from, segment);
      if (isLast ? at === text.end : at >= 0) break;
      if (from >= text.end) return false;
    }
  }
  return at === text.end;
}

function firstMatch(text: string, regex: RegExp): RegExpExecArray | null {
  regex.lastIndex = 0;
  return regex.exec(text);
}

function allMatches(text: string, regex: RegExp, from = 0): RegExpExecArray[] {
  const matches: RegExpExecArray[] = [];
  regex.lastIndex = from;
  for (let match; (match = regex.exec(text));) {
    matches.push(match);
    if (match[0] === "") regex.lastIndex += (text.codePointAt(regex.lastIndex) ?? 0) > 0xffff ? 2 : 1;
  }
  return matches;
}

function groupOf(match: RegExpExecArray, group: number): string {
  if (group < 0 || group >= match.length)
    fail(`The regular expression has no group ${group}. Give a group from 0 to ${match.length - 1}.`);
  return match[group] ?? "";
}

/** Java's replacement text: $1 and ${name} are groups, and a backslash quotes the next character. */
function replacer(replacement: string): string | ((match: RegExpExecArray) => string) {
  if (!/[\\$]/.test(replacement)) return replacement;
  const malformed = (): never =>
    fail(
      `The replacement "${replacement}" has a stray $ or \\, or names no group. Put \\ before it to keep it as it is.`,
    );
  return (match) =>
    replacement.replace(/\\(.)|\$(\d+)|\$\{(\w+)\}|[\\$]/gs, (_, quoted?: string, digits?: string, name?: string) => {
      if (name && match.groups && name in match.groups) return match.groups[name] ?? "";
      if (!digits) return quoted ?? malformed();
      let used = 1;
      while (used < digits.length && Number(digits.slice(0, used + 1)) < match.length) used++;
      return groupOf(match, Number(digits.slice(0, used))) + digits.slice(used);
    });
}

function replaceMatches(text: string, regex: RegExp, replace: ReturnType<typeof replacer>, position: number): string {
  if (position < 1) fail(`regexp_replace cannot start at position ${position}. Count from 1.`);
  const searched = text.slice(position - 1);
  if (position > 1 && searched === "") return text;
  if (typeof replace === "string") return text.slice(0, position - 1) + searched.replace(regex, replace);
  let [result, at] = [text.slice(0, position - 1), 0];
  for (const match of allMatches(searched, regex)) {
    result += searched.slice(at, match.index) + replace(match);
    at = match.index + match[0].length;
  }
  return result + searched.slice(at);
}

/** As Java's String.split, which makes no piece before an empty match at the start. */
export function splitAt(text: string, regex: RegExp, limit: number): string[] {
  const pieces: string[] = [];
  let at = 0;
  for (const match of allMatches(text, regex)) {
    if (pieces.length === limit - 1) break;
    const end = match.index + match[0].length;
    // Spark treats the empty pattern apart, and gives it no empty last piece.
    if (end === 0 || (regex.source === "(?:)" && end === text.length)) continue;
    pieces.push(text.slice(at, match.index));
    at = end;
  }
  return [...pieces, text.slice(at)];
}

/** `compute` takes a JavaScript string, its RegExp, and the other arguments. */
const matching =
  (compute: (text: string, regex: RegExp, ...rest: never[]) => unknown) =>
  ([text, pattern, ...rest]: (Operand | Code)[], site: Site): Code => {
    const result = invoke(compute, js`${text}.toString()`, prepared(pattern, javaRegex), ...rest);
    return site.call.type.kind === "string" ? asText(result, site) : result;
  };

/** A constant pattern that is malformed fails the query whatever the rows are. */
const patternVaries = ({ args }: Site["call"]): boolean => args[1].kind !== "literal";

const LIKE_ARGUMENTS = { args: [STRING, STRING, STRING], required: 2, returns: BOOLEAN };

export const patternFunctions = [
  scalar({
    name: "like",
    doc: "Whether the string fits a pattern in which `%` is any text and `_` any character. The third argument is the escape character.",
    display: ([text, pattern, escape = "\\"]) =>
      `${text} LIKE ${pattern}${escape === "\\" ? "" : ` ESCAPE '${escape}'`}`,
    ...LIKE_ARGUMENTS,
    throws: patternVaries,
    emit: ([text, pattern], { call }) => {
      const escape = call.args[2] ? constantOf(call.args[2]) : Text.of("\\");
      if (!(escape instanceof Text) || countCharacters(escape) !== 1)
        fail("The escape of LIKE is not one constant character. Write it like ESCAPE '!'.");
      return invoke(
        like,
        text,
        prepared(pattern, (source) => likeSegments(source, String(escape))),
      );
    },
  }),
  rewritten({
    name: "ilike",
    doc: "As `like`, ignoring case.",
    display: ([text, pattern]) => `ilike(${text}, ${pattern})`,
    ...LIKE_ARGUMENTS,
    rewrite: ([text, pattern, ...escape], call) => call("like", call("lower", text), call("lower", pattern), ...escape),
  }),
  scalar({
    name: "rlike",
    aliases: ["regexp", "regexp_like"],
    doc: "Whether the regular expression matches anywhere in the string.",
    display: (args, called = "rlike") => `${called.toUpperCase()}(${args.join(", ")})`,
    args: [STRING, STRING],
    returns: BOOLEAN,
    throws: patternVaries,
    emit: matching((text, regex) => text.search(regex) >= 0),
  }),
  scalar({
    name: "regexp_extract",
    doc: "A group of the first match, or the empty string. Group 0 is the whole match.",
    args: [STRING, STRING, INT],
    defaults: [1],
    returns: STRING,
    throws: true,
    emit: matching((text, regex, group: number) => {
      const match = firstMatch(text, regex);
      return match ? groupOf(match, group) : "";
    }),
  }),
  scalar({
    name: "regexp_extract_all",
    doc: "A group of every match.",
    args: [STRING, STRING, INT],
    defaults: [1],
    returns: arrayOf(STRING),
    throws: true,
    emit: matching((text, regex, group: number) =>
      allMatches(text, regex).map((match) => Text.of(groupOf(match, group))),
    ),
  }),
  scalar({
    name: "regexp_replace",
    doc: "The string with every match from a position on replaced. `$1` in the replacement is a group.",
    args: [STRING, STRING, STRING, INT],
    defaults: [1],
    returns: STRING,
    throws: true,
    emit: ([text, pattern, replacement, position], site) =>
      matching(replaceMatches)([text, pattern, prepared(replacement, replacer), position], site),
  }),
  scalar({
    name: "regexp_count",
    doc: "The number of matches.",
    args: [STRING, STRING],
    returns: INT,
    throws: true,
    emit: matching((text, regex) => allMatches(text, regex).length),
  }),
  scalar({
    name: "regexp_substr",
    doc: "The first match, or null.",
    args: [STRING, STRING],
    returns: STRING,
    throws: true,
    givesNull: true,
    emit: matching((text, regex) => firstMatch(text, regex)?.[0] || null),
  }),
  scalar({
    name: "regexp_instr",
    doc: "The position of the first match, from 1, or 0.",
    args: [STRING, STRING, INT],
    defaults: [0],
    returns: INT,
    throws: true,
    emit: matching((text, regex) => {
      const at = text.search(regex);
      return at < 0 ? 0 : [...text.slice(0, at)].length + 1;
    }),
  }),
  scalar({
    name: "split",
    doc: "The pieces between the matches of a regular expression; at most as many as the limit, when that is positive.",
    args: [STRING, STRING, INT],
    defaults: [-1],
    returns: arrayOf(STRING),
    throws: true,
    emit: matching((text, regex, limit: number) => splitAt(text, regex, limit).map(Text.of)),
    columnForm: (call) => splitForm(call, splitAt),
  }),
];
