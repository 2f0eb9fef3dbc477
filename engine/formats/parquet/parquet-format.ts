// Reads Parquet through parquet-wasm. A part is a run of row groups; files are matched by column name.
import { openAsBlob } from "node:fs";
import type { ParquetFile, RecordBatch } from "parquet-wasm";
import { findField } from "../../analyzer/names.js";
import { compileMap } from "../../codegen/map-loop.js";
import { nullColumn } from "../../columns/builder.js";
import type { Column } from "../../columns/column.js";
import { take } from "../../columns/take.js";
import { errorCode, fail, MinisparkError } from "../../errors.js";
import { castTo } from "../../functions/cast.js";
import { newAttribute, reference } from "../../plan/typed.js";
import type { Mode } from "../../settings.js";
import { widerType } from "../../types/coercion.js";
import { type Field, sameType, typeName } from "../../types/data-type.js";
import type { Format, InputFile, Part } from "../format.js";
import { firstBytes } from "../text/input.js";
import { codecOption, parquetLibrary } from "./library.js";

interface Layout {
  fields: Field[];
  groups: { rows: number; bytes: number }[];
}

interface SurveyTask {
  file: InputFile;
  /** With a given schema, only its columns need a type that we know. */
  schema: Field[] | undefined;
}

function unreadable({ path }: InputFile, error: unknown): never {
  if (error instanceof MinisparkError || errorCode(error)) throw error;
  const cause = error instanceof Error ? error.message : String(error);
  return fail(`${path} cannot be read as Parquet (${cause}). Check that it is a whole Parquet file.`);
}

async function openFile(file: InputFile): Promise<ParquetFile> {
  if (file.size < 12 || firstBytes(file.path, 4).toString() !== "PAR1") unreadable(file, "it does not start with PAR1");
  return parquetLibrary().ParquetFile.fromFile(await openAsBlob(file.path));
}

function mergeFields(layouts: Layout[], files: InputFile[]): Field[] {
  const merged: Field[] = [];
  layouts.forEach(({ fields }, i) => {
    const earlier = [...merged];
    for (const own of fields) {
      const known = findField(earlier, own.name);
      if (!known) {
        merged.push({ ...own });
        continue;
      }
      const wider =
        (known.type.kind === "string") === (own.type.kind === "string")
          ? widerType(known.type, own.type, true)
          : undefined;
      known.type =
        wider ??
        fail(
          `The column "${own.name}" is ${typeName(own.type)} in ${files[i].path} but ${typeName(known.type)} in earlier files. Give a schema, or read them apart.`,
        );
    }
  });
  return merged;
}

function partsOf(file: InputFile, layout: Layout, partBytes: number): Part<Layout>[] {
  const parts: Part<Layout>[] = [];
  layout.groups.forEach(({ bytes }, group) => {
    const last = parts.at(-1);
    if (last && last.bytes + bytes <= partBytes) Object.assign(last, { end: group + 1, bytes: last.bytes + bytes });
    else parts.push({ file, layout, start: group, end: group + 1, bytes });
  });
  return parts;
}

/** Casts a file's column to the type that the source has. */
function adapter(own: Field, wanted: Field, mode: Mode): (column: Column) => Column {
  if (sameType(own.type, wanted.type)) return (column) => column;
  const input = newAttribute(own);
  const map = compileMap([input], [], [castTo(reference(input), wanted.type, { ...mode, ansi: true })], 0);
  return (column) => map({ length: column.length, columns: [column] }).columns[0];
}

/** The named columns of some row groups, batch by batch. */
async function* decodeGroups(
  { file, layout }: Part<Layout>,
  groups: number[],
  names: string[],
  batchSize: number,
): AsyncGenerator<{ length: number; columns: Column[] }> {
  if (names.length === 0 || groups.length === 0) {
    const rows = groups.reduce((sum, group) => sum + layout.groups[group].rows, 0);
    for (let left = rows; left > 0; left -= batchSize) yield { length: Math.min(left, batchSize), columns: [] };
    return;
  }
  const { columnsFromIpc } = await import("./from-arrow.js");
  let parquet: ParquetFile | undefined;
  try {
    parquet = await openFile(file);
    for (const group of groups) {
      const stream: AsyncIterable<RecordBatch> = await parquet.stream({
        rowGroups: [group],
        columns: names,
        batchSize,
      });
      for await (const batch of stream)
        yield { length: batch.numRows, columns: columnsFromIpc(batch.intoIPCStream(), names) };
    }
  } catch (error) {
    unreadable(file, error);
  } finally {
    parquet?.free();
  }
}

export const parquetFormat: Format<Layout, SurveyTask, Layout> = {
  async open({ files, request: { schema }, partBytes, survey }) {
    const filled = files.filter((file) => file.size > 0);
    const layouts = await survey(filled.map((file) => ({ file, schema })));
    return {
      fields: schema ?? mergeFields(layouts, filled),
      parts: filled.flatMap((file, i) => partsOf(file, layouts[i], partBytes)),
    };
  },

  async survey({ file, schema }) {
    const { fieldsFromIpc } = await import("./from-arrow.js");
    const held: { free(): void }[] = [];
    const hold = <T extends { free(): void }>(object: T): T => (held.push(object), object);
    try {
      const parquet = hold(await openFile(file));
      const groups = hold(parquet.metadata()).rowGroups().map(hold);
      return {
        fields: fieldsFromIpc(
          parquet.schema().intoIPCStream(),
          (name) => !schema || findField(schema, name) !== undefined,
        ),
        groups: groups.map((group) => ({ rows: group.numRows(), bytes: group.totalByteSize() })),
      };
    } catch (error) {
      return unreadable(file, error);
    } finally {
      for (const object of held) object.free();
    }
  },

  async *read(part, fields, _, { settings, filters }) {
    let groups = Array.from({ length: part.end - part.start }, (__, i) => part.start + i);
    if (filters.length > 0)
      groups = await (
        await import("./row-group-bounds.js")
      ).groupsToRead(part.file.path, groups, part.layout.fields, filters);
    const own = fields.map(({ name }) => findField(part.layout.fields, name));
    const names = own.flatMap((column) => column?.name ?? []);
    const adapters = own.map((column, i) => column && adapter(column, fields[i], settings.mode));
    for await (const { length, columns } of decodeGroups(part, groups, names, settings.batchRows)) {
      yield {
        length,
        column(index, rows) {
          const [column, adapt] = [own[index], adapters[index]];
          if (!column || !adapt) return nullColumn(fields[index].type, rows?.length ?? length);
          const whole = columns[names.indexOf(column.name)];
          return adapt(rows ? take(whole, rows) : whole);
        },
      };
    }
  },

  prepareWrite(_, options) {
    codecOption(options);
    return ".parquet";
  },

  write: async (target, batches) => (await import("./parquet-writer.js")).writeParquet(target, batches),
};
