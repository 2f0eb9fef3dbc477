// Reads JSON: one object a line, which splits across tasks, or objects that span lines or lie in an array.
import { fail } from "../../errors.js";
import type { Options } from "../../plan/logical.js";
import type { Field } from "../../types/data-type.js";
import type { Format, InputFile } from "../format.js";
import { flagOption } from "../options.js";
import { describeText, type Hints } from "../text/describe-text.js";
import { nameOf } from "../text/file-bytes.js";
import { nextLineStart, readHead, type TextLayout } from "../text/input.js";
import { modeOption, readRecords, withCorruptColumn } from "../text/malformed.js";
import { Notes } from "../text/notes.js";
import { LINES, RecordWindow } from "../text/record-window.js";
import { spellingFrom } from "../text/spelling.js";
import { type Description, type Finding, surveyFiles, type SurveyTask, surveyWindow } from "../text/survey.js";
import { textEnding } from "../text/text-output.js";
import { JsonColumns } from "./json-columns.js";
import { fieldsOfShape, mergeShape, type Shape, ShapeCollector } from "./json-shape.js";
import { writeJson } from "./json-writer.js";
import { warnOfLaterMembers } from "./later-members.js";
import { JsonGrammar } from "./tape.js";

interface Layout extends TextLayout {
  lines: boolean;
}

const HEAD_BYTES = 1 << 16;
const MAX_CELLS = 1 << 20;

async function describeJson(
  file: InputFile,
  options: Options,
  note: (message: string) => void,
  hints: Hints,
): Promise<Description<Layout>> {
  const layout = await describeText(file, options, note, hints);
  if (layout.sheet) fail(`${nameOf(file)} is an Excel workbook, not JSON. Read it as CSV.`);
  // A remark above the JSON is reported as a malformed line; it must not hide how the rest is laid out.
  const [first = "", second = ""] = String(await readHead(file, layout, HEAD_BYTES))
    .split(/[\r\n]/)
    .map((line) => line.trim())
    .filter((line) => !/^(\/\/|#|```|$)/.test(line));
  // A first line that is merely damaged is followed by a line that starts an object of its own.
  const spansLines =
    first.startsWith("[") ||
    (/[{[,]$/.test(first) && (second.startsWith('"') || first.endsWith("[") || first.endsWith("},")));
  const lines = !(flagOption(options, "multiLine") ?? spansLines);
  return { layout: { ...layout, lines }, splittable: lines };
}

function checkClosed(grammar: JsonGrammar, file: InputFile): void {
  if (grammar.openArrays !== 0)
    fail(`${nameOf(file)}: its JSON array never closes, so the file is probably cut short. Export it again.`);
}

function caseTwins(fields: Field[]): string | undefined {
  const last = new Map(fields.map(({ name }) => [name.toLowerCase(), name]));
  const twin = fields.find(({ name }) => last.get(name.toLowerCase()) !== name)?.name;
  return twin && `"${twin}" and "${last.get(twin.toLowerCase())}"`;
}

export const jsonFormat: Format<Layout, SurveyTask<Layout>, Finding<Shape>> = {
  async open(opening) {
    const { options, schema, byName = false, paths } = opening.request;
    const permissive = modeOption(options) === "permissive";
    spellingFrom(options);
    const notes = new Notes();
    const files = await surveyFiles(
      opening,
      { infer: !schema || byName, describe: (file, note, hints) => describeJson(file, options, note, hints) },
      notes,
    );
    const shape = files.flatMap(({ shapes }) => shapes).reduce(mergeShape, { kinds: 0 });
    const fields =
      schema ??
      fieldsOfShape(shape, {
        strings: flagOption(options, "primitivesAsString") ?? false,
        dropNulls: flagOption(options, "dropFieldIfAllNull") ?? false,
      });
    const twins = caseTwins(fields);
    if (twins && !schema)
      notes.add(files[0].file, `the keys ${twins} differ only in case, and are two columns. Join them with coalesce.`);
    notes.tell(opening.warn);
    if (schema && byName) warnOfLaterMembers(shape, schema, paths[0], opening.warn);
    const hasMalformed = !schema && shape.kinds !== 0;
    return {
      fields: fields.length > 0 || hasMalformed ? withCorruptColumn(fields, options, hasMalformed && permissive) : [],
      parts: files.flatMap(({ parts }) => parts),
    };
  },

  async survey(task, settings) {
    const grammar = new JsonGrammar(task.layout.lines);
    const window = new RecordWindow(
      { ...task, start: task.proven ? task.start : await nextLineStart(task.file, task.layout, task.start) },
      // A record cannot hold a line end, so cuts need no parsing.
      task.layout.lines && !task.infer ? { ...LINES, endless: grammar.endless } : grammar,
      settings.batchRows,
    );
    const collector = new ShapeCollector({ keys: 0 });
    const finding = await surveyWindow(
      window,
      () => collector.shape,
      () => {
        if (task.infer) collector.addRecords(window);
      },
    );
    if (!finding.failure) checkClosed(grammar, task.file);
    return finding;
  },

  async *read(part, fields, options, context) {
    // A number in JSON has a point, whatever the locale.
    const columns = new JsonColumns(fields, context.settings.mode, { ...spellingFrom(options), decimal: undefined });
    const grammar = new JsonGrammar(part.layout.lines);
    const window = new RecordWindow(
      { ...part, limit: part.layout.lines ? part.end : Infinity },
      grammar,
      Math.min(context.settings.batchRows, Math.ceil(MAX_CELLS / fields.length)),
    );
    yield* readRecords(window, () => columns.recordsOf(window), part, fields, options, context);
    checkClosed(grammar, part.file);
  },

  prepareWrite: (_, options) => textEnding("json", options),
  write: writeJson,
};
