// Looks at the top of a CSV file to find its delimiter, its header and its column names.
import { fail } from "../../errors.js";
import type { Options } from "../../plan/logical.js";
import type { InputFile } from "../format.js";
import { characterOption, delimiterOption, flagOption } from "../options.js";
import { Kind } from "../text/cells.js";
import { describeText, readHead, skippingLines, type TextLayout } from "../text/input.js";
import { MAX_RECORD_BYTES } from "../text/record-window.js";
import { type Dialect, isTyped, type SampleRecord, sampleRecords } from "./csv-grammar.js";

export interface CsvLayout extends TextLayout, Dialect {
  /** The column that each field of a record belongs to. */
  names: string[];
}

const SAMPLE_BYTES = 1 << 16;
const SAMPLE_RECORDS = 100;
const MAX_COLUMNS = 20_480;
const DELIMITERS = [",", "\t", ";", "|"].map((character) => character.charCodeAt(0));
const [QUOTE, BACKSLASH] = [34, 92];

/** The most common number of fields, and the share of records that have it. A tie goes to the earlier. */
function usualWidth(records: SampleRecord[]): { width: number; share: number } {
  const counts = new Map<number, number>();
  for (const { width } of records) counts.set(width, (counts.get(width) ?? 0) + 1);
  const [width, count] = [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [1, 0]);
  return { width, share: count / Math.max(1, records.length) };
}

function best<T>(candidates: T[], score: (candidate: T) => number): T {
  const scores = candidates.map(score);
  return candidates[scores.indexOf(Math.max(...scores))];
}

function detectDialect(text: Uint8Array, atEnd: boolean, options: Options, declared: number | undefined): Dialect {
  const quote = characterOption(options, "quote") ?? QUOTE;
  const given = characterOption(options, "escape");
  const sample = (dialect: Dialect): SampleRecord[] => sampleRecords(text, atEnd, dialect, 0, SAMPLE_RECORDS).records;
  const delimiter =
    delimiterOption(options) ??
    declared ??
    best(DELIMITERS, (candidate) => {
      const records = sample({ delimiter: candidate, quote, escape: given ?? -1 });
      const { width, share } = usualWidth(records);
      // Agreement between records decides, above all with the first; the number of fields breaks ties.
      const fitsFirst =
        records[0]?.width === width ? 1 : Number(records.find((record) => record.width > 1)?.width === width) / 4;
      return (width > 1 ? share + fitsFirst : (records[0]?.width ?? 1) > 1 ? 0.1 : 0) + Math.min(width, 99) / 1000;
    });
  if (given !== undefined || quote < 0) return { delimiter, quote, escape: given === quote ? -1 : (given ?? -1) };

  // Spark writes \" for a quote. Such a file leaves stray quotes when it is read by RFC 4180.
  const raw = Buffer.from(text);
  if (!raw.includes(Buffer.of(BACKSLASH, quote))) return { delimiter, quote, escape: -1 };
  const escape = best([-1, BACKSLASH], (candidate) => {
    const { records, stuck } = sampleRecords(text, atEnd, { delimiter, quote, escape: candidate }, 64, 1000);
    const { width } = usualWidth(records);
    const stray = (record: SampleRecord): boolean =>
      record.cells.some((cell) => cell.text.charCodeAt(0) === quote && cell.text.includes(`\\${cell.text[0]}`));
    return (
      -records.filter((record) => record.tangled || record.width !== width || stray(record)).length -
      Number(stuck && atEnd)
    );
  });
  return { delimiter, quote, escape };
}

const isSentence = (text: string): boolean => text.length > 200 || (/[.!]$/.test(text) && text.split(" ").length > 2);

/** A header holds words above columns that hold numbers or dates. Without such columns, it holds no prose or repeat. */
function looksLikeHeader([first, ...rest]: SampleRecord[]): boolean {
  const below = (column: number): SampleRecord["cells"] =>
    rest.flatMap((record) => record.cells[column] ?? []).filter((cell) => cell.kind !== 0);
  const holdsValues = (column: number): boolean =>
    below(column).filter((cell) => isTyped(cell.kind)).length > below(column).length / 2;
  const aboveValues = first.cells.filter((_, column) => holdsValues(column)).map((cell) => cell.kind);
  if (aboveValues.filter((kind) => kind === Kind.Text).length > aboveValues.filter(isTyped).length) return true;
  if (first.cells.some((cell) => isTyped(cell.kind) || isSentence(cell.text))) return false;
  const repeats = (text: string, column: number): boolean => below(column).some((cell) => cell.text === text);
  const repeatedWhole = rest.some((record) =>
    record.cells.every((cell, column) => cell.text === first.cells[column]?.text),
  );
  return (repeatedWhole && first.width > 1) || !first.cells.some((cell, column) => repeats(cell.text, column));
}

/** As in Spark, a blank name becomes `_c` and its position, and repeated names get their positions appended. */
function columnNames(header: string[]): string[] {
  const names = header.map((name, i) => name.trim() || `_c${i}`);
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name.toLowerCase(), (counts.get(name.toLowerCase()) ?? 0) + 1);
  return names.map((name, i) => {
    if (counts.get(name.toLowerCase()) === 1) return name;
    let unique = `${name}${i}`;
    while (counts.has(unique.toLowerCase())) unique += "_";
    counts.set(unique.toLowerCase(), 1);
    return unique;
  });
}

/** The number of lines above the header that hold a title or nothing. */
function countPreamble(records: SampleRecord[]): number {
  const filled = (record: SampleRecord): number => record.cells.filter((cell) => cell.text.trim() !== "").length;
  const count = records.findIndex((record) => filled(record) > 1);
  if (count <= 0 || count > 10 || records[count].width !== usualWidth(records.slice(count)).width) return 0;
  const isNames = records[count].cells.every((cell) => !isTyped(cell.kind) && !isSentence(cell.text));
  return isNames && records.length > count + 1 && looksLikeHeader(records.slice(count)) ? count : 0;
}

function layoutFrom(
  head: Uint8Array,
  atEnd: boolean,
  base: TextLayout,
  options: Options,
  warn: (message: string) => void,
): CsvLayout | undefined {
  const hint = /^"?sep=([^\r\n])"?[\r\n]/i.exec(Buffer.from(head.subarray(0, 8)).toString("latin1"));
  const text = head.subarray(hint?.[0].length ?? 0);
  const start = base.dataStart + head.length - text.length;
  const dialect = detectDialect(text, atEnd, options, hint?.[1].charCodeAt(0));
  const widest = Math.max(
    0,
    ...sampleRecords(text, atEnd, dialect, 0, SAMPLE_RECORDS).records.map((record) => record.width),
  );
  const all = sampleRecords(text, atEnd, dialect, Math.min(widest, MAX_COLUMNS + 1), SAMPLE_RECORDS).records;
  if (all.length < 2 && !atEnd) return undefined;
  // With no whole record, the one column lets the survey report what is wrong, and where.
  if (all.length === 0)
    return { ...base, ...dialect, dataStart: start, names: text.some((byte) => byte > 32) ? ["_c0"] : [] };

  const declared = flagOption(options, "header");
  const preamble = declared === undefined ? countPreamble(all) : 0;
  if (preamble > 0) warn(`skipped ${preamble === 1 ? "a line" : `${preamble} lines`} of title above the header.`);
  const records = all.slice(preamble);
  const [first] = records;
  if (!(declared ?? looksLikeHeader(records))) {
    const width = declared === undefined ? Math.max(first.width, usualWidth(records).width) : first.width;
    return { ...base, ...dialect, dataStart: start, names: Array.from({ length: width }, (_, i) => `_c${i}`) };
  }
  return {
    ...base,
    ...dialect,
    dataStart: start + first.end,
    names: columnNames(first.cells.map((cell) => cell.text)),
  };
}

export async function describeCsv(
  file: InputFile,
  options: Options,
  warn: (message: string) => void,
): Promise<CsvLayout> {
  const base = await skippingLines(file, await describeText(file, options), options);
  for (let size = SAMPLE_BYTES; ; size *= 4) {
    const head = await readHead(file, base, size);
    const layout = layoutFrom(head, head.length < size || size >= MAX_RECORD_BYTES, base, options, (message) =>
      warn(`${file.path}: ${message}`),
    );
    if (!layout) continue;
    if (layout.names.length > MAX_COLUMNS)
      fail(`${file.path} has more than 20,480 columns. Check its delimiter and its line ends.`);
    if (layout.names.some((name) => name.includes("\uFFFD"))) {
      fail(
        `${file.path}: the header is not UTF-8. Save the file as UTF-8, or name its encoding with the option encoding (--encoding windows-1252).`,
      );
    }
    return layout;
  }
}
