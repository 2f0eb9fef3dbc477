// Functions that make a new string by joining, padding or changing characters.
import { js } from "../codegen/code.js";
import { fail } from "../errors.js";
import { arrayOf, type DataType, INT, LONG, STRING } from "../types/data-type.js";
import type { Exact } from "../values/exact.js";
import { copyBytes, Text } from "../values/text.js";
import type { Value } from "../values/value.js";
import { intoText, invalid, invoke, listed, onStrings, seeingNulls } from "./calling.js";
import { inAnsiMode, scalar, type ScalarFunction, type Typing } from "./define.js";
import { joinWith } from "./string-search.js";
import { ALL, concatenate, countCharacters, skipCharacters, substring } from "./strings.js";

const MAX_BYTES = 1 << 29;

function repeat(text: Text, count: number, out: Text): Text {
  const size = text.length * Math.max(count, 0);
  if (size > MAX_BYTES) fail(`A string of ${size} bytes is too large. Keep it to ${MAX_BYTES}.`);
  const bytes = out.allocate(size);
  for (let at = 0; at < size; at += text.length) copyBytes(text.bytes, text.start, text.end, bytes, at);
  return out;
}

/** The last argument is optional. Spark would count a binary in bytes, so one must not pass as a string. */
function notBinary(expects: string, types: DataType[]): Typing {
  return {
    expects,
    resolve: (args) =>
      args.length >= types.length - 1 && args.length <= types.length && args[0].type.kind !== "binary"
        ? { args: types, returns: STRING }
        : undefined,
  };
}

function padding(name: string, side: "start" | "end"): ScalarFunction {
  function pad(text: Text, size: number, filler: Text, spare: Text, out: Text): Text {
    const missing = size - countCharacters(text);
    if (missing <= 0 || filler.length === 0) return substring(text, 1, size, out);
    const filling = substring(repeat(filler, Math.ceil(missing / countCharacters(filler)), spare), 1, missing, spare);
    return concatenate(side === "start" ? [filling, text] : [text, filling], out);
  }
  return scalar({
    name,
    doc: `The string filled at its ${side}, or cut, to a length.`,
    display: ([text, size, filler = " "]) => `${name}(${text}, ${size}, ${filler})`,
    ...notBinary("a string, a length and an optional filler", [STRING, INT, STRING]),
    throws: true,
    emit: ([text, size, filler], site) => invoke(pad, text, size, filler ?? SPACE, site.scratch(), site.scratch()),
  });
}

function reverseText({ bytes, start, end }: Text, out: Text): Text {
  const reversed = out.allocate(end - start);
  for (let at = start, next; at < end; at = next) {
    next = skipCharacters(bytes, at, end, 1);
    copyBytes(bytes, at, next, reversed, end - next);
  }
  return out;
}

function overlay(text: Text, replacement: Text, position: number, count: number, out: Text): Text {
  const after = position + (count < 0 ? countCharacters(replacement) : count);
  return concatenate(
    [substring(text, 1, position - 1, new Text()), replacement, substring(text, after, ALL, new Text())],
    out,
  );
}

function translate(text: string, from: string, to: string): string {
  const [sources, targets] = [[...from], [...to]];
  let result = "";
  for (const character of text) {
    const at = sources.indexOf(character);
    result += at < 0 ? character : (targets[at] ?? "");
  }
  return result;
}

/** A letter that is two in upper case, such as ß, keeps the second in lower case. */
function titleCase(letter: string): string {
  // The digraphs such as ǆ have a title case of their own, which follows their upper case.
  const [first, ...rest] = letter
    .toUpperCase()
    .replace(/[ǄǇǊǱ]/, (both) => String.fromCharCode(both.charCodeAt(0) + 1));
  return first + rest.join("").toLowerCase();
}

function joinPresent(separator: Text | null, parts: Value[], out: Text): Text | null {
  const texts = (parts as (Text | null | (Text | null)[])[]).flat().filter((part) => part !== null);
  return separator && joinWith(separator, texts, out);
}

function choose(position: number | null, choices: Value[], ansi: boolean): Value {
  if (position === null) return null;
  if (position >= 1 && position <= choices.length) return choices[position - 1];
  return invalid(ansi, `elt has no choice ${position}. Give a position from 1 to ${choices.length}.`);
}

const SPACE = Text.of(" ");

export const editingFunctions = [
  scalar({
    name: "concat_ws",
    doc: "The strings, and the items of arrays, joined by the first argument. Nulls are left out.",
    expects: "a separator, and strings or arrays of strings",
    resolve: (args) =>
      args.length > 0
        ? {
            args: args.map(({ type }, i) => (i > 0 && type.kind === "array" ? arrayOf(STRING) : STRING)),
            returns: STRING,
          }
        : undefined,
    nullable: ([separator]) => separator.nullable,
    control: seeingNulls(([separator, ...parts], site) =>
      invoke(joinPresent, separator, js`[${listed(parts)}]`, site.scratch()),
    ),
  }),
  scalar({
    name: "array_join",
    doc: "The items joined by a separator. Nulls are left out, or replaced by the third argument.",
    expects: "an array of strings, a separator and an optional string for nulls",
    resolve: (args) =>
      args.length === 2 || args.length === 3 ? { args: [arrayOf(STRING), STRING, STRING], returns: STRING } : undefined,
    emit: ([items, separator, standIn], site) =>
      invoke(joinPresent, separator, standIn ? js`${items}.map((item) => item ?? ${standIn})` : items, site.scratch()),
  }),
  padding("lpad", "start"),
  padding("rpad", "end"),
  scalar({
    name: "repeat",
    doc: "The string some number of times.",
    args: [STRING, INT],
    returns: STRING,
    throws: true,
    emit: intoText(repeat),
  }),
  scalar({
    name: "space",
    doc: "That many spaces.",
    args: [INT],
    returns: STRING,
    throws: true,
    emit: ([count], site) => invoke(repeat, SPACE, count, site.scratch()),
  }),
  scalar({
    name: "reverse",
    doc: "The characters, or the items of an array, in reverse order.",
    expects: "a string or an array",
    resolve: (args) => {
      const returns = args[0]?.type.kind === "array" ? args[0].type : STRING;
      return args.length === 1 ? { args: [returns], returns } : undefined;
    },
    emit: ([value], site) =>
      value.type.kind === "array" ? js`${value}.toReversed()` : invoke(reverseText, value, site.scratch()),
  }),
  scalar({
    name: "overlay",
    doc: "The first string with the second in place of some characters at a position; by default as many as it has.",
    display: ([text, replacement, position, count = "-1"]) => `overlay(${text}, ${replacement}, ${position}, ${count})`,
    ...notBinary("two strings, a position and an optional length", [STRING, STRING, INT, INT]),
    emit: ([text, replacement, position, count], site) =>
      invoke(overlay, text, replacement, position, count ?? -1, site.scratch()),
  }),
  scalar({
    name: "translate",
    doc: "The first string with each character of the second replaced by its counterpart in the third, or removed.",
    args: [STRING, STRING, STRING],
    returns: STRING,
    emit: onStrings(translate),
  }),
  scalar({
    name: "initcap",
    doc: "The string with the first letter after each space in upper case, and the rest in lower case.",
    args: [STRING],
    returns: STRING,
    emit: onStrings((text: string) => text.toLowerCase().replace(/(?<=^| )[^ ]/gu, titleCase)),
  }),
  scalar({
    name: "ascii",
    doc: "The code point of the first character, or 0.",
    args: [STRING],
    returns: INT,
    emit: onStrings((text: string) => text.codePointAt(0) ?? 0),
  }),
  scalar({
    name: "chr",
    aliases: ["char"],
    doc: "The character whose code is the number modulo 256; empty for a negative number.",
    args: [LONG],
    returns: STRING,
    emit: onStrings((code: Exact) => (code < 0 ? "" : String.fromCharCode(Number(BigInt(code) & 255n)))),
  }),
  scalar({
    name: "elt",
    doc: "The string at a position among the other arguments, from 1.",
    expects: "a position and strings",
    resolve: (args) =>
      args.length > 1 ? { args: args.map((_, i) => (i === 0 ? INT : STRING)), returns: STRING } : undefined,
    throws: inAnsiMode,
    nullable: () => true,
    control: seeingNulls(([position, ...choices], { call }) =>
      invoke(choose, position, js`[${listed(choices)}]`, call.mode.ansi),
    ),
  }),
];
