// Reads the parts of a split. Pushed-down filters run on their own columns first, and the reader
// then decodes the other columns for the surviving rows only.
import { basename } from "node:path";
import { compileSelection } from "../codegen/map-loop.js";
import { type Batch, bytesColumn, type Column } from "../columns/column.js";
import { take } from "../columns/take.js";
import type { LazyBatch, Part, ReadContext } from "../formats/format.js";
import { formatNamed } from "../formats/registry.js";
import type { ScanOperator } from "../plan/physical.js";
import { referencesIn } from "../plan/typed.js";
import { Text } from "../values/text.js";
import type { TaskContext } from "./task-context.js";

const BAD_ROWS_SHOWN = 3;

function repeated(text: string, rows: number): Column {
  const { bytes } = Text.of(text);
  return bytesColumn(Int32Array.of(0, bytes.length), bytes, new Int32Array(rows), null);
}

function readContext({ settings, report }: TaskContext): ReadContext {
  return {
    settings,
    malformed(describe, dropped) {
      report.metrics.malformedRows++;
      if (dropped) report.metrics.droppedRows++;
      if (report.badRows.length < BAD_ROWS_SHOWN) report.badRows.push(describe());
    },
  };
}

export async function* scan(
  { output, format, options, filters }: ScanOperator,
  parts: Part[],
  context: TaskContext,
): AsyncGenerator<Batch> {
  const reader = await formatNamed(format);
  const stored = output.filter(({ name }) => name !== options.filenamecolumn);
  const tested = referencesIn(filters);
  const filterInput = output.filter(({ id }) => tested.has(id));
  const select = filters.length > 0 ? compileSelection(filterInput, filters) : undefined;
  const { metrics } = context.report;

  for (const part of parts) {
    const decode = (lazy: LazyBatch, attribute: (typeof output)[number], rows: Int32Array | null): Column =>
      stored.includes(attribute)
        ? lazy.column(stored.indexOf(attribute), rows)
        : repeated(basename(part.file.path), rows?.length ?? lazy.length);
    for await (const lazy of reader.read(part, stored, options, readContext(context))) {
      await context.breathe();
      metrics.rowsRead += lazy.length;
      const early = filterInput.map((attribute) => decode(lazy, attribute, null));
      const selected = select?.({ length: lazy.length, columns: early });
      const rows = selected && selected.length < lazy.length ? selected : null;
      const length = rows?.length ?? lazy.length;
      if (length === 0) continue;
      const columns = output.map((attribute) => {
        const column = early[filterInput.indexOf(attribute)];
        return !column ? decode(lazy, attribute, rows) : rows ? take(column, rows) : column;
      });
      yield { length, columns };
    }
    metrics.bytesRead += part.bytes;
  }
}
