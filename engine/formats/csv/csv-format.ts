// Reads CSV by RFC 4180, quoted line ends included. Files are matched by column name.
import { sameName } from "../../analyzer/names.js";
import { nullColumn } from "../../columns/builder.js";
import { fail } from "../../errors.js";
import type { Options } from "../../plan/logical.js";
import { field } from "../../types/data-type.js";
import { equalText, Text } from "../../values/text.js";
import type { Format } from "../format.js";
import { flagOption } from "../options.js";
import { CellDecoder, type Cells, cellText, Kind, selectCells, typeOfKinds } from "../text/cells.js";
import { readHead } from "../text/input.js";
import { corruptColumnName, modeOption, readRecords, type Records, withCorruptColumn } from "../text/malformed.js";
import { RecordWindow, type TextRange } from "../text/record-window.js";
import { type Finding, surveyFiles, type SurveyTask, surveyWindow, type TextFile } from "../text/survey.js";
import { CsvGrammar, sampleRecords, TANGLED } from "./csv-grammar.js";
import { type CsvLayout, describeCsv } from "./csv-layout.js";
import { prepareCsvWrite, writeCsv } from "./csv-writer.js";

interface Layout extends CsvLayout {
  nullValue: string | undefined;
}

const GUESS_BYTES = 1 << 16;
const GUESS_RECORDS = 8;
const MAX_CELLS = 1 << 18;

/** The first line start at or after `start` from which the next few records all have the right width. */
async function guessFirstRecord({ file, layout, start }: SurveyTask<Layout>): Promise<number> {
  const text = await readHead(file, { ...layout, dataStart: start - 1 }, GUESS_BYTES);
  let firstLine: number | undefined;
  for (let at = 1, tries = 0; at < text.length && tries < 200; at++) {
    if (text[at - 1] !== 10 && text[at - 1] !== 13) continue;
    firstLine ??= at;
    tries++;
    const { records } = sampleRecords(text.subarray(at), text.length < GUESS_BYTES, layout, 0, GUESS_RECORDS);
    if (records.length > 0 && records.every(({ width, tangled }) => width === layout.names.length && !tangled))
      return start - 1 + at;
  }
  return start - 1 + (firstLine ?? text.length);
}

/** A window on a range, and the cells of one of its columns with the null marker applied. */
function openRange(
  range: TextRange & { layout: Layout },
  batchRows: number,
): [RecordWindow, (column: number) => Cells] {
  const { layout } = range;
  const grammar = new CsvGrammar(layout, layout.names.length);
  const window = new RecordWindow(range, grammar, Math.min(batchRows, Math.ceil(MAX_CELLS / grammar.width)));
  const marker = layout.nullValue ? Text.of(layout.nullValue) : undefined;
  const cellsOf = (column: number): Cells => {
    const cells = grammar.cells(window.workspace, column, window.count, window.span);
    for (let row = 0; marker && row < cells.count; row++) {
      if (equalText(cellText(cells, row) ?? marker, marker))
        window.workspace.words[(cells.address + row * cells.stride) >> 2] = 0;
    }
    return cells;
  };
  return [window, cellsOf];
}

function findProblems(window: RecordWindow, width: number): Map<number, string> {
  const problems = new Map<number, string>();
  for (let row = 0; row < window.count; row++) {
    const found = window.detailOf(row);
    if (found >= TANGLED) problems.set(row, "a stray quote joins this line to the next");
    else if (found !== width)
      problems.set(row, `this record has ${found} ${found === 1 ? "field" : "fields"} in place of ${width}`);
  }
  return problems;
}

function checkReadOptions(options: Options): void {
  modeOption(options);
  if (flagOption(options, "multiLine") === false) {
    fail(
      "The option multiLine=false is not supported: a quoted field may always span lines. Remove the option, or set quote to none.",
    );
  }
}

export const csvFormat: Format<Layout, SurveyTask<Layout>, Finding<number[]>> = {
  async open(opening) {
    const { options, schema } = opening.request;
    checkReadOptions(options);
    const declared = schema?.map(({ name }) => name).filter((name) => name !== corruptColumnName(options));
    const files: TextFile<Layout>[] = [];
    for (const file of opening.files) {
      const layout = await describeCsv(file, options, opening.warn);
      if (layout.names.length > 0)
        files.push({
          file,
          layout: { ...layout, names: declared ?? layout.names, nullValue: options.nullvalue },
          splittable: true,
        });
    }
    const surveyed = await surveyFiles(files, !schema && flagOption(options, "inferSchema") !== false, opening);
    const columns = new Map<string, { name: string; kinds: number }>();
    for (const { part, shape } of surveyed) {
      part.layout.names.forEach((name, i) => {
        const column = columns.get(name.toLowerCase()) ?? { name, kinds: 0 };
        columns.set(name.toLowerCase(), { ...column, kinds: column.kinds | (shape?.[i] ?? 0) });
      });
    }
    const fields = schema ?? [...columns.values()].map(({ name, kinds }) => field(name, typeOfKinds(kinds)));
    return {
      fields: fields.length > 0 ? withCorruptColumn(fields, options) : [],
      parts: surveyed.map(({ part }) => part),
    };
  },

  async survey(task, settings) {
    const [window, cellsOf] = openRange(
      { ...task, start: task.proven ? task.start : await guessFirstRecord(task) },
      settings.batchRows,
    );
    const kinds = task.layout.names.map(() => 0);
    return surveyWindow(
      window,
      () => kinds,
      () => {
        for (let column = 0; task.infer && column < kinds.length; column++) {
          if (kinds[column] >= Kind.Text) continue;
          const { address, stride, count } = cellsOf(column);
          kinds[column] |= window.workspace.kernels.classifyCells(address, stride, count);
        }
      },
    );
  },

  read(part, fields, options, context) {
    const { names } = part.layout;
    const places = fields.map(({ name }) =>
      names.includes(name) ? names.indexOf(name) : names.findIndex((own) => sameName(own, name)),
    );
    const decoders = fields.map((column) => new CellDecoder(column, context.settings.mode));
    const [window, cellsOf] = openRange({ ...part, limit: part.end }, context.settings.batchRows);
    const records = (): Records => ({
      problems: findProblems(window, names.length),
      decode: (column, rows, reject) =>
        places[column] < 0
          ? nullColumn(fields[column].type, rows?.length ?? window.count)
          : decoders[column].decode(selectCells(cellsOf(places[column]), rows), reject),
    });
    return readRecords(window, records, part, fields, options, context);
  },

  prepareWrite: prepareCsvWrite,
  write: writeCsv,
};
