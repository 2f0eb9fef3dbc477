// Writes CSV by RFC 4180. Null is an empty field, and the empty string is "".
import type { Batches, Column } from "../../columns/column.js";
import { textAt, valueAt } from "../../columns/read.js";
import { isValid } from "../../columns/validity.js";
import { fail } from "../../errors.js";
import type { Options } from "../../plan/logical.js";
import { type DataType, type Field, isNested, typeName } from "../../types/data-type.js";
import { formatIsoTimestamp } from "../../values/calendar.js";
import type { Exact } from "../../values/exact.js";
import { formatValue } from "../../values/format.js";
import { Text } from "../../values/text.js";
import { sessionZone } from "../../values/zone.js";
import type { WriteTarget } from "../format.js";
import { delimiterOption, flagOption } from "../options.js";
import { textEnding, TextOutput, writeLines } from "../text/text-output.js";

const QUOTE = 34;
const APOSTROPHE = 39;
/** A spreadsheet takes a cell that starts with one of these for a formula. */
const FORMULA_STARTS = new Set(Buffer.from("=+-@\t\r"));

export function prepareCsvWrite(fields: Field[], options: Options): string {
  const unfit = fields.find(({ type }) => isNested(type) || type.kind === "binary");
  if (unfit) {
    fail(
      `CSV cannot hold the column "${unfit.name}" of type ${typeName(unfit.type)}. Leave it out, cast it to string, or write JSON or Parquet.`,
    );
  }
  return textEnding("csv", options);
}

function fieldWriter(out: TextOutput, delimiter: number, escapeFormulas: boolean): (text: Text) => void {
  const special = new Uint8Array(256);
  for (const byte of [delimiter, QUOTE, 10, 13]) special[byte] = 1;
  return ({ bytes, start, end }) => {
    let plain = start;
    while (plain < end && special[bytes[plain]] === 0) plain++;
    const quoted = plain < end || start === end;
    if (quoted) out.byte(QUOTE);
    if (escapeFormulas && start < end && FORMULA_STARTS.has(bytes[start])) out.byte(APOSTROPHE);
    let from = start;
    for (let at = plain; at < end; at++) {
      if (bytes[at] !== QUOTE) continue;
      out.copy(bytes, from, at + 1);
      from = at;
    }
    out.copy(bytes, from, end);
    if (quoted) out.byte(QUOTE);
  };
}

export function writeCsv(target: WriteTarget, batches: Batches): Promise<void> {
  const { fields, options, settings } = target;
  const out = new TextOutput();
  const delimiter = delimiterOption(options) ?? 44;
  const writeText = fieldWriter(out, delimiter, flagOption(options, "escapeFormulas") ?? false);
  const writePlain = fieldWriter(out, delimiter, false);
  const zone = sessionZone(settings.mode.zone);
  // A row of one null would be a blank line, which readers skip.
  const nullText = options.nullvalue || fields.length === 1 ? Text.of(options.nullvalue ?? "") : undefined;
  const text = new Text();

  const valueWriter = (column: Column, type: DataType): ((row: number) => void) => {
    if (column.layout === "bytes") return (row) => writeText(textAt(column, row, text));
    const write = /[\w .:+-]/.test(String.fromCharCode(delimiter))
      ? (value: string) => writePlain(text.assign(value))
      : (value: string) => out.ascii(value);
    if (type.kind === "timestamp") return (row) => write(formatIsoTimestamp(valueAt(column, row) as Exact, zone));
    return (row) => write(formatValue(valueAt(column, row), type, zone));
  };

  if (flagOption(options, "header")) {
    fields.forEach(({ name }, i) => {
      if (i > 0) out.byte(delimiter);
      writeText(Text.of(name));
    });
    out.byte(10);
  }
  return writeLines(target, out, batches, ({ columns }) => {
    const writers = columns.map((column, i) => valueWriter(column, fields[i].type));
    return (row) => {
      for (let i = 0; i < writers.length; i++) {
        if (i > 0) out.byte(delimiter);
        if (isValid(columns[i].validity, row)) writers[i](row);
        else if (nullText) writePlain(nullText);
      }
    };
  });
}
