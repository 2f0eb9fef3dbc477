// Reads and writes Parquet. A part is a run of row groups; files are matched by column name.
import { findField } from "../../analyzer/names.js";
import { compileMap } from "../../codegen/map-loop.js";
import { nullColumn } from "../../columns/builder.js";
import type { Batch, Column } from "../../columns/column.js";
import { take } from "../../columns/take.js";
import { errorCode, fail, MinisparkError } from "../../errors.js";
import { castTo } from "../../functions/cast.js";
import { newAttribute, reference, type Typed } from "../../plan/typed.js";
import type { Mode } from "../../settings.js";
import { isUrl } from "../../stores/paths.js";
import { widerType } from "../../types/coercion.js";
import { type Field, sameType, typeName } from "../../types/data-type.js";
import type { Format, InputFile, Part } from "../format.js";
import { Codec, MAGIC } from "./codes.js";
import { codecOption, openWithLibrary } from "./library.js";
import { ParquetBytes } from "./parquet-bytes.js";

interface Layout {
  fields: Field[];
  groups: { rows: number; bytes: number }[];
  /** What to read in place of the last bytes of a file that has INT96 timestamps. */
  tail?: Uint8Array;
}

interface SurveyTask {
  files: InputFile[];
  /** With a given schema, only its columns need a type that we know. */
  schema: Field[] | undefined;
}

/** A task costs more than a look at one local footer. On a server, the waits are better spread over the executors. */
const LOCAL_FILES_A_SURVEY = 16;

function unreadable({ path }: InputFile, error: unknown): never {
  if (error instanceof MinisparkError || errorCode(error)) throw error;
  const cause = error instanceof Error ? error.message : String(error);
  return fail(`${path} cannot be read as Parquet (${cause}). Check that it is a whole Parquet file.`);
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

/** The columns `fields` of the row groups in which a row may pass `filters`, batch by batch. */
async function* decodeGroups(
  { file, layout, start, end }: Part<Layout>,
  fields: Field[],
  filters: Typed[],
  batchRows: number,
): AsyncGenerator<Batch> {
  const [{ footerOf }, { groupsToRead }, { RowGroups }] = await Promise.all([
    import("./footer.js"),
    import("./row-group-bounds.js"),
    import("./row-groups.js"),
  ]);
  const bytes = new ParquetBytes(file, layout.tail);
  const footer = fields.length > 0 ? await footerOf(bytes) : undefined;
  const all = Array.from({ length: end - start }, (_, i) => start + i);
  const reader = new RowGroups(bytes, footer, fields, batchRows);
  try {
    for (const group of footer ? groupsToRead(footer, all, layout.fields, filters) : all)
      yield* reader.read(group, layout.groups[group].rows);
  } catch (error) {
    bytes.throwIfFailed();
    unreadable(file, error);
  } finally {
    reader.close();
  }
}

async function layoutOf(file: InputFile, schema: Field[] | undefined): Promise<Layout> {
  const [{ fieldsFromIpc }, { tailForInt96 }] = await Promise.all([import("./from-arrow.js"), import("./int96.js")]);
  const held: { free(): void }[] = [];
  const hold = <T extends { free(): void }>(object: T): T => (held.push(object), object);
  const bytes = new ParquetBytes(file);
  try {
    if (file.size < 12 || (await bytes.range(0, 4)).toString() !== MAGIC)
      unreadable(file, "it does not start with PAR1");
    const parquet = hold(await openWithLibrary(bytes));
    const ipc = parquet.schema().intoIPCStream();
    const groups = hold(parquet.metadata()).rowGroups().map(hold);
    return {
      fields: fieldsFromIpc(ipc, (name) => !schema || findField(schema, name) !== undefined),
      groups: groups.map((group) => ({ rows: group.numRows(), bytes: group.totalByteSize() })),
      tail: await tailForInt96(bytes, ipc),
    };
  } catch (error) {
    bytes.throwIfFailed();
    return unreadable(file, error);
  } finally {
    for (const object of held) object.free();
  }
}

export const parquetFormat: Format<Layout, SurveyTask, Layout[]> = {
  async open({ files, request: { schema }, partBytes, survey }) {
    const filled = files.filter((file) => file.size > 0);
    const each = filled.some(({ path }) => isUrl(path)) ? 1 : LOCAL_FILES_A_SURVEY;
    const tasks = Array.from({ length: Math.ceil(filled.length / each) }, (_, i) => ({
      files: filled.slice(i * each, (i + 1) * each),
      schema,
    }));
    const layouts = (await survey(tasks)).flat();
    return {
      fields: schema ?? mergeFields(layouts, filled),
      parts: filled.flatMap((file, i) => partsOf(file, layouts[i], partBytes)),
    };
  },

  async survey({ files, schema }) {
    const layouts: Layout[] = [];
    for (const file of files) layouts.push(await layoutOf(file, schema));
    return layouts;
  },

  async *read(part, fields, _, { settings, filters }) {
    const own = fields.map(({ name }) => findField(part.layout.fields, name));
    const stored = own.flatMap((column) => column ?? []);
    const adapters = own.map((column, i) => column && adapter(column, fields[i], settings.mode));
    for await (const { length, columns } of decodeGroups(part, stored, filters, settings.batchRows)) {
      yield {
        length,
        column(index, rows) {
          const [column, adapt] = [own[index], adapters[index]];
          if (!column || !adapt) return nullColumn(fields[index].type, rows?.length ?? length);
          const whole = columns[stored.indexOf(column)];
          return adapt(rows ? take(whole, rows) : whole);
        },
      };
    }
  },

  prepareWrite(_, options) {
    codecOption(options);
    return ".parquet";
  },

  async write(target, batches) {
    const codec = codecOption(target.options);
    return codec === "SNAPPY" || codec === "UNCOMPRESSED"
      ? (await import("./parquet-writer.js")).writeParquet(target, batches, Codec[codec])
      : (await import("./library-writer.js")).writeWithLibrary(target, batches);
  },
};
