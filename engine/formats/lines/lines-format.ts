// The format "text": one string column, `value`, with a row for each line.
import type { Batches } from "../../columns/column.js";
import { expectLayout } from "../../columns/column.js";
import { textAt } from "../../columns/read.js";
import { isValid } from "../../columns/validity.js";
import { fail } from "../../errors.js";
import { type Field, field, STRING } from "../../types/data-type.js";
import { Text } from "../../values/text.js";
import type { Format, WriteTarget } from "../format.js";
import { CellDecoder, selectCells } from "../text/cells.js";
import { describeText } from "../text/describe-text.js";
import { nextLineStart, type TextLayout } from "../text/input.js";
import { Notes } from "../text/notes.js";
import { LINES, RecordWindow } from "../text/record-window.js";
import { type Finding, surveyFiles, type SurveyTask, surveyWindow } from "../text/survey.js";
import { textEnding, TextOutput, writeLines } from "../text/text-output.js";

function checkOneString(fields: Field[]): Field[] {
  if (fields.length === 1 && fields[0].type.kind === "string") return fields;
  return fail("The text format holds exactly one string column. Select one, or use CSV, JSON or Parquet.");
}

function writeText(target: WriteTarget, batches: Batches): Promise<void> {
  const [out, text] = [new TextOutput(), new Text()];
  return writeLines(target, out, batches, ({ columns }) => {
    const column = expectLayout(columns[0], "bytes");
    return (row) => {
      if (isValid(column.validity, row)) out.copy(textAt(column, row, text).bytes, text.start, text.end);
    };
  });
}

export const linesFormat: Format<TextLayout, SurveyTask<TextLayout>, Finding<null>> = {
  async open(opening) {
    const { options, schema } = opening.request;
    const notes = new Notes();
    const files = await surveyFiles(
      opening,
      {
        infer: false,
        describe: async (file, note, hints) => ({
          layout: await describeText(file, options, note, hints),
          splittable: true,
        }),
      },
      notes,
    );
    notes.tell(opening.warn);
    return { fields: checkOneString(schema ?? [field("value", STRING)]), parts: files.flatMap(({ parts }) => parts) };
  },

  async survey(task, { batchRows }) {
    const start = task.proven ? task.start : await nextLineStart(task.file, task.layout, task.start);
    return surveyWindow(
      new RecordWindow({ ...task, start }, LINES, batchRows),
      () => null,
      () => {},
    );
  },

  async *read(part, _, __, { settings }) {
    const decoder = new CellDecoder(field("value", STRING), settings.mode);
    const window = new RecordWindow({ ...part, limit: part.end }, LINES, settings.batchRows);
    try {
      while (await window.next()) {
        const { workspace, records: address, count, span: bytes } = window;
        const cells = { workspace, address, stride: 12, count, bytes, quote: -1, escape: -1 };
        yield { length: count, column: (___, rows) => decoder.decode(selectCells(cells, rows), () => {}) };
      }
    } finally {
      window.close();
    }
  },

  prepareWrite(fields, options) {
    checkOneString(fields);
    return textEnding("txt", options);
  },

  write: writeText,
};
