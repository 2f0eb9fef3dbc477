// Finding one string in another, cutting at it, and measuring how alike two strings are.
import { js } from "../codegen/code.js";
import { fail } from "../errors.js";
import { INT, STRING } from "../types/data-type.js";
import { equalText, Text } from "../values/text.js";
import { calling, intoText, invoke, onStrings, seeingNulls } from "./calling.js";
import { anyNullable, rewritten, scalar } from "./define.js";
import { ALL, concatenate, countCharacters, findBytes, matchesAt, skipCharacters, substring } from "./strings.js";

const find = (text: Text, from: number, part: Text): number => findBytes(text, from, part.bytes, part.start, part.end);
const between = (text: Text, start: number, end: number): Text => new Text().point(text.bytes, start, end);

function locate(part: Text | null, text: Text | null, position: number | null): number | null {
  if (position === null) return 0;
  if (part === null || text === null) return null;
  if (position < 1) return 0;
  if (part.length === 0) return 1;
  const at = find(text, skipCharacters(text.bytes, text.start, text.end, position - 1), part);
  return at < 0 ? 0 : countCharacters(between(text, text.start, at)) + 1;
}

/** An empty separator occurs nowhere. */
function piecesOf(text: Text, separator: Text): Text[] {
  const pieces: Text[] = [];
  let from = text.start;
  for (let at; separator.length > 0 && (at = find(text, from, separator)) >= 0; from = at + separator.length)
    pieces.push(between(text, from, at));
  pieces.push(between(text, from, text.end));
  return pieces;
}

export function joinWith(separator: Text, parts: Text[], out: Text): Text {
  const spaced: Text[] = [];
  for (const part of parts) spaced.push(separator, part);
  return concatenate(spaced.slice(1), out);
}

const replace = (text: Text, part: Text, replacement: Text, out: Text): Text =>
  joinWith(replacement, piecesOf(text, part), out);

function splitPart(text: Text, separator: Text, position: number): Text {
  if (position === 0) fail("split_part has no part at position 0. Count from 1, or from -1 at the end.");
  return piecesOf(text, separator).at(position > 0 ? position - 1 : position) ?? new Text();
}

/** Occurrences may overlap, as they do in Spark. */
function substringIndex(text: Text, separator: Text, count: number, out: Text): Text {
  const { bytes, start, end } = text;
  if (count === 0 || separator.length === 0) return out.point(bytes, start, start);
  const step = Math.sign(count);
  for (let at = step > 0 ? start : end - 1; at >= start && at < end; at += step) {
    if (matchesAt(text, at, separator.bytes, separator.start, separator.end) && (count -= step) === 0)
      return step > 0 ? out.point(bytes, start, at) : out.point(bytes, at + separator.length, end);
  }
  return text;
}

const COMMA = Text.of(",");

/** Counts in code points; a distance above `limit` is -1. */
function levenshtein(first: string, second: string, limit = ALL): number {
  const others = [...second];
  const row = Int32Array.from({ length: others.length + 1 }, (_, i) => i);
  for (const character of first) {
    let diagonal = row[0]++;
    for (let j = 1; j < row.length; j++) {
      const substituted = diagonal + Number(character !== others[j - 1]);
      diagonal = row[j];
      row[j] = Math.min(substituted, diagonal + 1, row[j - 1] + 1);
    }
  }
  return row[others.length] > limit ? -1 : row[others.length];
}

/** The digit of each letter from A. A vowel is 0, and H and W, which separate nothing, are 7. */
const SOUNDS = "01230127022455012623017202";

function soundex(text: string): string {
  if (!/^[a-z]/i.test(text)) return text;
  const sounds = [...text].map((letter) => (/[a-z]/i.test(letter) ? SOUNDS[(letter.charCodeAt(0) & 31) - 1] : "0"));
  const distinct = (sounds[0] + sounds.slice(1).join("").replaceAll("7", "")).replace(/(.)\1+/g, "$1");
  return `${text[0].toUpperCase()}${distinct.slice(1).replaceAll("0", "")}000`.slice(0, 4);
}

export const searchFunctions = [
  scalar({
    name: "locate",
    aliases: ["position"],
    doc: "Where the first string occurs in the second, at or after a position counted from 1; 0 when it does not.",
    args: [STRING, STRING, INT],
    defaults: [1],
    returns: INT,
    nullable: anyNullable,
    control: seeingNulls(calling(locate)),
  }),
  rewritten({
    name: "instr",
    doc: "Where the second string first occurs in the first, from 1, or 0.",
    args: [STRING, STRING],
    returns: INT,
    rewrite: ([text, part], call) => call("locate", part, text),
  }),
  scalar({
    name: "find_in_set",
    doc: "Which item of a comma-separated list the string is, from 1, or 0.",
    args: [STRING, STRING],
    returns: INT,
    emit: calling((item: Text, list: Text) => piecesOf(list, COMMA).findIndex((piece) => equalText(piece, item)) + 1),
  }),
  scalar({
    name: "replace",
    doc: "The first string with each occurrence of the second replaced by the third, or removed.",
    args: [STRING, STRING, STRING],
    defaults: [""],
    returns: STRING,
    emit: intoText(replace),
  }),
  scalar({
    name: "split_part",
    doc: "One of the pieces between separators, from 1 or from -1 at the end; empty when there is none.",
    args: [STRING, STRING, INT],
    returns: STRING,
    throws: true,
    emit: calling(splitPart),
  }),
  scalar({
    name: "substring_index",
    doc: "What comes before the nth separator, or after the nth from the end when n is negative.",
    args: [STRING, STRING, INT],
    returns: STRING,
    emit: intoText(substringIndex),
  }),
  scalar({
    name: "left",
    doc: "The first characters.",
    args: [STRING, INT],
    returns: STRING,
    emit: ([text, count], site) => invoke(substring, text, 1, count, site.scratch()),
  }),
  scalar({
    name: "right",
    doc: "The last characters.",
    args: [STRING, INT],
    returns: STRING,
    emit: ([text, count], site) => invoke(substring, text, js`-${count}`, count, site.scratch()),
  }),
  scalar({
    name: "levenshtein",
    doc: "The edit distance between two strings; -1 when it is above the third argument.",
    args: [STRING, STRING, INT],
    required: 2,
    returns: INT,
    emit: onStrings(levenshtein),
  }),
  scalar({ name: "soundex", doc: "The Soundex code.", args: [STRING], returns: STRING, emit: onStrings(soundex) }),
];
