// split() on a whole column, for the patterns that are one class of characters or a run of them, such as " " and "\\W+".
// No piece becomes a JavaScript string, and the pieces come with a dictionary.
import { BytesBuilder, columnOf } from "../columns/builder.js";
import { type BytesColumn, type Column, expectLayout, listColumn } from "../columns/column.js";
import { GrowingDictionary } from "../columns/growing-dictionary.js";
import { valuesOf } from "../columns/read.js";
import { flatten } from "../columns/take.js";
import { isValid } from "../columns/validity.js";
import { MinisparkError } from "../errors.js";
import type { Workspace } from "../kernels/workspace.js";
import { javaRegex } from "../values/java-regex.js";
import { decodeUtf8, Text } from "../values/text.js";
import { type ColumnForm, constantOf, type Site } from "./define.js";

/** In a translated pattern, every character stands in a class, and every bracket belongs to one. */
const CLASS = String.raw`\[(?:[^[\]]|\[[^[\]]*\])*\]`;
const ONE = new RegExp(String.raw`^${CLASS}(?:\|${CLASS})*$`);
const RUN = new RegExp(String.raw`^\(\?:${CLASS}\)\+$`);
const ASCII = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));
/** The kernel needs room for every byte to be a separator, which is 18 times the text. */
const MAX_KERNEL_BYTES = 16 << 20;
const MAX_REMEMBERED = 100;

interface Separators {
  regex: RegExp;
  inRuns: boolean;
  /** The ASCII members, as the kernel wants them. */
  bits: Uint8Array;
  /** One of those, which stands in for all members in a text that is not ASCII. */
  standIn: string;
}

const remembered = new Map<string, Separators | undefined>();

function readPattern(pattern: string): Separators | undefined {
  let regex: RegExp;
  try {
    regex = javaRegex(pattern);
  } catch (error) {
    // The row that needs a malformed pattern reports it.
    if (error instanceof MinisparkError) return undefined;
    throw error;
  }
  const inRuns = RUN.test(regex.source);
  const members = inRuns || ONE.test(regex.source) ? ASCII.filter((one) => one.search(regex) === 0) : [];
  const bits = new Uint8Array(16);
  for (const member of members) bits[member.charCodeAt(0) & 15] |= 1 << (member.charCodeAt(0) >> 4);
  return members.length > 0 ? { regex, inRuns, bits, standIn: members[0] } : undefined;
}

function separatorsOf(pattern: string): Separators | undefined {
  if (remembered.size === MAX_REMEMBERED) remembered.clear();
  if (!remembered.has(pattern)) remembered.set(pattern, readPattern(pattern));
  return remembered.get(pattern);
}

/** Puts the texts in a workspace, as the kernel needs them. Gives the address of their spans, and their bytes at most. */
function placeTexts(
  workspace: Workspace,
  { length, offsets, bytes, validity }: BytesColumn,
  { regex, standIn }: Separators,
  lowerCase: boolean,
): [spans: number, bytes: number] {
  const { kernels } = workspace;
  const [base, spans] = [workspace.put(bytes), workspace.allocate(8 * length)];
  const [words, end] = [workspace.words.subarray(spans >> 2), base + bytes.length];
  if (lowerCase) kernels.lowerAscii(base, end);
  const [rewritten, rows, text] = [new BytesBuilder(), [] as number[], new Text()];
  let nonAscii = kernels.findNonAscii(base, end) - base;
  for (let row = 0; row < length; row++) {
    words[2 * row] = isValid(validity, row) ? base + offsets[row] : 0;
    words[2 * row + 1] = base + offsets[row + 1];
    if (nonAscii >= offsets[row + 1]) continue;
    nonAscii = kernels.findNonAscii(base + offsets[row + 1], end) - base;
    if (!isValid(validity, row)) continue;
    const string = decodeUtf8(bytes, offsets[row], offsets[row + 1]);
    rewritten.push(text.assign((lowerCase ? string.toLowerCase() : string).replace(regex, standIn)));
    rows.push(row);
  }
  const others = rewritten.finish();
  const otherBase = workspace.put(others.bytes);
  rows.forEach((row, i) => {
    workspace.words[(spans >> 2) + 2 * row] = otherBase + others.offsets[i];
    workspace.words[(spans >> 2) + 2 * row + 1] = otherBase + others.offsets[i + 1];
  });
  return [spans, bytes.length + others.bytes.length];
}

function splitInKernel(
  texts: BytesColumn,
  separators: Separators,
  lowerCase: boolean,
  dictionary: GrowingDictionary,
): Column {
  const { length, validity } = texts;
  const firsts = new Int32Array(length + 1);
  const pieces = dictionary.encode((workspace) => {
    const [spans, bytes] = placeTexts(workspace, texts, separators, lowerCase);
    const [starts, ends, offsets] = [bytes + length, bytes + length, length + 1].map((n) => workspace.allocate(4 * n));
    const bits = workspace.put(separators.bits);
    const count = workspace.kernels.cutTexts(spans, length, bits, separators.inRuns, starts, ends, offsets);
    firsts.set(workspace.words.subarray(offsets >> 2, (offsets >> 2) + length + 1));
    return { base: 0, starts, ends, count, bytes };
  });
  return listColumn(firsts, pieces, validity);
}

/** `splitPlainly` takes over for a batch that is too large for the kernel. A lower() of the text is done in passing. */
export function splitForm(
  { args: [text, pattern, limit], type }: Site["call"],
  splitPlainly: (text: string, regex: RegExp, limit: number) => string[],
): ColumnForm | undefined {
  const [source, most] = [constantOf(pattern), constantOf(limit)];
  const separators = source instanceof Text && typeof most === "number" && most <= 0 && separatorsOf(String(source));
  if (!separators) return undefined;
  const lowerCase = text.kind === "call" && text.name === "lower";
  const piecesOf = (string: string): Text[] =>
    splitPlainly(lowerCase ? string.toLowerCase() : string, separators.regex, -1).map(Text.of);
  function* listsOf(texts: Column): Generator<Text[] | null> {
    for (const value of valuesOf(texts)) yield value === null ? null : piecesOf(String(value));
  }
  const dictionary = new GrowingDictionary();
  return {
    argument: lowerCase ? text.args[0] : text,
    run(column) {
      const texts = flatten(expectLayout(column, "bytes"));
      return texts.bytes.length <= MAX_KERNEL_BYTES
        ? splitInKernel(texts, separators, lowerCase, dictionary)
        : columnOf(type, listsOf(texts));
    },
  };
}
