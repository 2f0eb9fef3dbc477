// String functions. They work on UTF-8 bytes, and decode only for case changes outside ASCII.
import { js } from "../codegen/code.js";
import type { Typed } from "../plan/typed.js";
import { widestType } from "../types/coercion.js";
import { BINARY, BOOLEAN, type DataType, INT, STRING } from "../types/data-type.js";
import { copyBytes, Text } from "../values/text.js";
import { invoke, listed } from "./calling.js";
import { scalar, type ScalarFunction } from "./define.js";

const continues = (byte: number): boolean => (byte & 0xc0) === 0x80;

export function countCharacters({ bytes, start, end }: Text): number {
  let count = 0;
  for (let at = start; at < end; at++) count += Number((bytes[at] & 0xc0) !== 0x80);
  return count;
}

/** The byte position `count` characters after `at`, or `end`. */
export function skipCharacters(bytes: Uint8Array, at: number, end: number, count: number): number {
  for (; count > 0 && at < end; count--) for (at++; at < end && continues(bytes[at]);) at++;
  return at;
}

export function matchesAt(text: Text, at: number, bytes: Uint8Array, start: number, end: number): boolean {
  if (at < text.start || at + end - start > text.end) return false;
  while (start < end) if (text.bytes[at++] !== bytes[start++]) return false;
  return true;
}

/** The position in `text.bytes` of the first `bytes[start, end)` at or after `from`, or -1. */
export function findBytes(text: Text, from: number, bytes: Uint8Array, start: number, end: number): number {
  if (start === end) return from;
  const [own, first, last] = [text.bytes, bytes[start], text.end - (end - start)];
  for (let at = from; at <= last; at++) if (own[at] === first && matchesAt(text, at, bytes, start, end)) return at;
  return -1;
}

const contains = (text: Text, part: Text): boolean =>
  findBytes(text, text.start, part.bytes, part.start, part.end) >= 0;
const startsWith = (text: Text, part: Text): boolean => matchesAt(text, text.start, part.bytes, part.start, part.end);
const endsWith = (text: Text, part: Text): boolean =>
  matchesAt(text, text.end - part.length, part.bytes, part.start, part.end);

function changeCase(text: Text, upper: boolean, out: Text): Text {
  const { bytes, start, end } = text;
  const changed = out.allocate(end - start);
  const first = upper ? 97 : 65;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte >= 0x80) return out.assign(upper ? text.toString().toUpperCase() : text.toString().toLowerCase());
    changed[at - start] = byte ^ (Number((byte - first) >>> 0 < 26) << 5);
  }
  return out;
}

/** Removes characters from the ends of strings. A table of their last bytes rejects most others at once. */
class Trimmer {
  private readonly lastBytes = new Uint8Array(256);
  private readonly out = new Text();

  constructor(private readonly characters: Text) {
    for (let at = characters.start; at < characters.end; at++) this.lastBytes[characters.bytes[at]] = 1;
  }

  trim({ bytes, start, end }: Text, left: boolean, right: boolean): Text {
    while (left && start < end) {
      const next = skipCharacters(bytes, start, end, 1);
      if (!this.removes(bytes, start, next)) break;
      start = next;
    }
    while (right && start < end) {
      let last = end - 1;
      while (last > start && continues(bytes[last])) last--;
      if (!this.removes(bytes, last, end)) break;
      end = last;
    }
    return this.out.point(bytes, start, end);
  }

  private removes(bytes: Uint8Array, start: number, end: number): boolean {
    return (
      this.lastBytes[bytes[end - 1]] === 1 && findBytes(this.characters, this.characters.start, bytes, start, end) >= 0
    );
  }
}

export function substring(text: Text, position: number, count: number, out: Text): Text {
  const first = position > 0 ? position - 1 : position < 0 ? countCharacters(text) + position : 0;
  const start = skipCharacters(text.bytes, text.start, text.end, first);
  return out.point(text.bytes, start, skipCharacters(text.bytes, start, text.end, count + Math.min(first, 0)));
}

function subBytes({ bytes, start, end }: Text, position: number, count: number, out: Text): Text {
  const first = position < 0 ? end + position : start + Math.max(position - 1, 0);
  const within = (at: number): number => Math.max(start, Math.min(at, end));
  return out.point(bytes, within(first), within(first + Math.max(count, 0)));
}

/** The length that stands for "to the end". */
export const ALL = 2 ** 31 - 1;

const bytesType = (args: Typed[]): DataType =>
  args.length > 0 && args.every((arg) => arg.type.kind === "binary") ? BINARY : STRING;

export function concatenate(parts: Text[], out: Text): Text {
  const bytes = out.allocate(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    copyBytes(part.bytes, part.start, part.end, bytes, at);
    at += part.length;
  }
  return out;
}

const SPACE = Text.of(" ");

/** As in Spark, `btrim` takes the characters last, and the others take them first. */
function trimming(name: string, where: string, left: boolean, right: boolean): ScalarFunction {
  return scalar({
    name,
    doc: `The string without spaces, or without the given characters, at ${where}.`,
    display: (args) =>
      name === "btrim" || args.length === 1
        ? `${name}(${args.join(", ")})`
        : `TRIM(${left && right ? "BOTH" : left ? "LEADING" : "TRAILING"} ${args[0]} FROM ${args[1]})`,
    args: [STRING, STRING],
    required: 1,
    returns: STRING,
    emit: (args, { call }) => {
      const inOrder = <T>(items: T[]): T[] => (name === "btrim" ? items : items.toReversed());
      const [[text, characters], [, given]] = [inOrder(args), inOrder(call.args)];
      const constant = given ? given.kind === "literal" && given.value : SPACE;
      const trimmer = constant instanceof Text ? js`${new Trimmer(constant)}` : js`new ${Trimmer}(${characters})`;
      return js`${trimmer}.trim(${text}, ${left}, ${right})`;
    },
  });
}

function search(name: string, doc: string, test: (text: Text, part: Text) => boolean): ScalarFunction {
  return scalar({
    name,
    doc,
    args: [STRING, STRING],
    returns: BOOLEAN,
    emit: ([text, part]) => js`${test}(${text}, ${part})`,
  });
}

export const stringFunctions = [
  scalar({
    name: "length",
    aliases: ["len", "char_length", "character_length"],
    doc: "The number of characters in a string, or of bytes in a binary.",
    expects: "a string or a binary",
    resolve: (args) =>
      args.length === 1 ? { args: [args[0].type.kind === "binary" ? BINARY : STRING], returns: INT } : undefined,
    emit: ([text]) => (text.type.kind === "binary" ? js`${text}.length` : js`${countCharacters}(${text})`),
  }),
  scalar({
    name: "lower",
    aliases: ["lcase"],
    doc: "The string in lower case.",
    args: [STRING],
    returns: STRING,
    emit: ([text], site) => js`${changeCase}(${text}, false, ${site.scratch()})`,
  }),
  scalar({
    name: "upper",
    aliases: ["ucase"],
    doc: "The string in upper case.",
    args: [STRING],
    returns: STRING,
    emit: ([text], site) => js`${changeCase}(${text}, true, ${site.scratch()})`,
  }),
  trimming("trim", "either end", true, true),
  trimming("btrim", "either end", true, true),
  trimming("ltrim", "its start", true, false),
  trimming("rtrim", "its end", false, true),
  search("contains", "Whether the second string occurs in the first.", contains),
  search("startswith", "Whether the first string starts with the second.", startsWith),
  search("endswith", "Whether the first string ends with the second.", endsWith),
  scalar({
    name: "substring",
    aliases: ["substr"],
    doc: "The characters, or bytes, from a position, counted from 1 or from the end when negative, up to a length.",
    display: ([text, position, count = String(ALL)], called = "substring") =>
      `${called}(${text}, ${position}, ${count})`,
    expects: "a string or a binary, a position and an optional length",
    resolve: (args) => {
      const returns = bytesType(args.slice(0, 1));
      return args.length === 2 || args.length === 3 ? { args: [returns, INT, INT], returns } : undefined;
    },
    emit: ([text, position, count], site) =>
      invoke(text.type.kind === "binary" ? subBytes : substring, text, position, count ?? ALL, site.scratch()),
  }),
  scalar({
    name: "concat",
    doc: "The strings, binaries or arrays joined end to end.",
    expects: "strings, binaries, or arrays of one type",
    resolve: (args, { ansi }) => {
      const types = args.map((arg) => arg.type);
      const returns = types.some((type) => type.kind === "array") ? widestType(types, ansi) : bytesType(args);
      return returns && { args: args.map(() => returns), returns };
    },
    emit: (parts, site) =>
      site.call.type.kind === "array"
        ? js`[].concat(${listed(parts)})`
        : js`${concatenate}([${listed(parts)}], ${site.scratch()})`,
  }),
  scalar({
    name: "octet_length",
    doc: "The number of bytes.",
    args: [STRING],
    returns: INT,
    emit: ([text]) => js`${text}.length`,
  }),
  scalar({
    name: "bit_length",
    doc: "The number of bits.",
    args: [STRING],
    returns: INT,
    emit: ([text]) => js`${text}.length * 8`,
  }),
];
