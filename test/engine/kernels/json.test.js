import fc from "fast-check";
import { expect, test } from "vitest";
import { ENTRY_WORDS, entryAfter, entryText, JsonGrammar, Token } from "../../../engine/formats/json/tape.ts";
import { Stop } from "../../../engine/formats/text/record-window.ts";
import { Workspace } from "../../../engine/kernels/workspace.ts";
import { MAX_JSON_DEPTH } from "../../../engine/limits.ts";

function valueOf(workspace, entry) {
  const token = workspace.words[entry];
  const text = String(entryText(workspace, entry));
  if (token === Token.String || token >= Token.Key) return text;
  if (token < Token.String) return [null, text === "true", Number(text), Number(text)][token];
  const children = [];
  for (let at = entry + ENTRY_WORDS; at < entryAfter(workspace.words, entry); at = entryAfter(workspace.words, at)) {
    children.push(valueOf(workspace, at));
  }
  return token === Token.Array
    ? children
    : Object.fromEntries(children.flatMap((key, i) => (i % 2 ? [] : [[key, children[i + 1]]])));
}

/** The records that the kernel finds; undefined for a line that it rejects. */
function index(text, lines, atEnd = true) {
  return Workspace.with((workspace) => {
    const bytes = Buffer.from(text);
    const [from, records, result] = [workspace.put(bytes), workspace.allocate(12 * 100), workspace.allocate(16)];
    const end = from + bytes.length;
    const count = new JsonGrammar(lines).index(workspace, {
      from,
      end,
      limit: end,
      atEnd,
      records,
      maxRecords: 100,
      result,
    });
    const entries = Array.from({ length: count }, (_, row) => workspace.words[(records >> 2) + row * 3 + 2] >> 2);
    return {
      values: entries.map((entry) => (entry ? valueOf(workspace, entry) : undefined)),
      stop: workspace.words[(result >> 2) + 1],
    };
  });
}

function parsePlainly(line) {
  try {
    // A surrogate without its partner cannot be held in UTF-8.
    const whole = (text) => text.toWellFormed();
    const value = JSON.parse(line, (_, item) => {
      if (typeof item === "string") return whole(item);
      return item?.constructor === Object
        ? Object.fromEntries(Object.entries(item).map(([key, member]) => [whole(key), member]))
        : item;
    });
    return line.trim().startsWith("{") ? value : undefined;
  } catch {
    return undefined;
  }
}

const objects = fc.dictionary(fc.string({ unit: "binary" }), fc.jsonValue({ stringUnit: "binary", maxDepth: 3 }), {
  maxKeys: 4,
});
const escapeAll = (json) =>
  json.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
const lines = fc
  .tuple(objects, fc.boolean())
  .map(([object, escaped]) => (escaped ? escapeAll : String)(JSON.stringify(object)));
const damaged = fc
  .tuple(lines.map(escapeAll), fc.nat(), fc.constantFrom(...'{}[]",:\\ \t0-.eux', ""), fc.nat(1))
  .map(
    ([line, at, character, removed]) =>
      line.slice(0, at % line.length) + character + line.slice((at % line.length) + removed),
  );

test("each line gives what JSON.parse gives, and is rejected when JSON.parse rejects it", () => {
  fc.assert(
    fc.property(
      fc.array(fc.oneof(lines, damaged), { maxLength: 5 }),
      fc.constantFrom("\n", "\r\n", "\n\n"),
      (all, end) => {
        expect(index(all.join(end), true).values).toEqual(all.map(parsePlainly));
      },
    ),
    { numRuns: 1500 },
  );
});

test("a line whose keys are expected is checked as strictly, wherever it is damaged or cut", () => {
  const line = `{"a":12,"${"k".repeat(31)}": "é ${"x".repeat(40)}", "n":{"a":1234567890123456,"b":"\\n"},"z":7}`;
  for (let at = 1; at < line.length; at++) {
    const changes = [...'"\\,: 0.e}\t', ""].flatMap((character) =>
      [0, 1].map((removed) => line.slice(0, at) + character + line.slice(at + removed)),
    );
    const all = changes.flatMap((changed) => [line, changed]);
    expect(JSON.stringify(index(all.join("\n"), true).values)).toBe(JSON.stringify(all.map(parsePlainly)));
    expect(index(`${line}\n${line.slice(0, at)}`, true, false)).toEqual({ values: [JSON.parse(line)], stop: 1 });
  }
});

test("an indented array gives its objects, and asks for more text wherever it is cut", () => {
  fc.assert(
    fc.property(fc.array(objects, { maxLength: 4 }), fc.nat(), (all, cut) => {
      const text = escapeAll(JSON.stringify(all, null, 2));
      const expected = JSON.parse(text);
      expect(index(text, false).values).toEqual(expected);
      const { values, stop } = index(text.slice(0, cut % text.length), false, false);
      expect({ values, stop }).toEqual({ values: expected.slice(0, values.length), stop: 1 });
    }),
    { numRuns: 500 },
  );
});

test("nesting without end stops the index at its line, and is no crash", () => {
  const nested = (depth) => `{"a":${"[".repeat(depth - 1)}${"]".repeat(depth - 1)}}`;
  expect(index(nested(MAX_JSON_DEPTH), true).values).toEqual([JSON.parse(nested(MAX_JSON_DEPTH))]);
  for (const line of [nested(MAX_JSON_DEPTH + 1), `{"a":${"[".repeat(100_000)}`])
    expect(index(`{"b":1}\n${line}\n{"b":2}`, true)).toEqual({ values: [{ b: 1 }], stop: Stop.TooDeep });
});
