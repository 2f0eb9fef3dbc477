// Has Spark write rows as we do, and keeps it from deleting what it should not.
import { posix } from "node:path";
import type { Batch } from "../../../engine/columns/column.js";
import { fail } from "../../../engine/errors.js";
import { checkOptions, flagOption } from "../../../engine/formats/options.js";
import { beginOutput, checkOutput, occupantOf } from "../../../engine/formats/output.js";
import { formatNamed } from "../../../engine/formats/registry.js";
import type { Options, WriteRequest } from "../../../engine/plan/logical.js";
import type { Settings } from "../../../engine/settings.js";
import { FILE_FORMATS } from "../../../engine/sql/relations.js";
import type { CreateTable, Insert } from "../../../engine/sql/statements/statement.js";
import { joinPath, resolvePath } from "../../../engine/stores/paths.js";
import type { Message } from "../../../proto/spark/messages.js";
import { attribute, call, named, project, quoted, string } from "../build.js";
import type { SparkServer } from "../server.js";
import { without } from "./input.js";
import { listFiles } from "./listing.js";

type Target = Pick<WriteRequest, "format" | "options" | "partitionBy">;

const MICROSECONDS = "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX";
const DEFAULTS: Record<string, Options> = {
  csv: {
    escape: '"',
    ignoreleadingwhitespace: "false",
    ignoretrailingwhitespace: "false",
    timestampformat: MICROSECONDS,
  },
  json: { timestampformat: MICROSECONDS },
};
/** What a spreadsheet takes for the start of a formula. */
const FORMULA = /^(?=[=+\-@\t\r])/;

async function withoutFormulas(input: Message, partitionBy: string[], server: SparkServer): Promise<Message> {
  const fields = await server.schemaOf(input);
  const columns = fields.map(({ name, type }) => {
    if (partitionBy.includes(name)) return attribute(name);
    const value =
      type.kind === "string"
        ? call("regexp_replace", attribute(name), string(FORMULA.source), string("'"))
        : attribute(name);
    return named(value, name.replace(FORMULA, "'"));
  });
  return project(input, columns);
}

/** The rows and the options for one of the formats that we write too. */
export async function forFiles(
  rows: Message,
  { format, options: given, partitionBy = [] }: Target,
  server: SparkServer,
): Promise<{ input: Message; options: Options }> {
  checkOptions(given, "write");
  const input =
    format === "csv" && flagOption(given, "escapeFormulas") ? await withoutFormulas(rows, partitionBy, server) : rows;
  return { input, options: { ...DEFAULTS[format], ...without(given, "escapeformulas", "singlefile") } };
}

/** Spark writes only folders, so the rows come here, and the path is this machine's. */
async function writeOneFile(
  relation: Message,
  request: WriteRequest,
  settings: Settings,
  server: SparkServer,
): Promise<void> {
  const { mode, options, partitionBy = [] } = request;
  checkOptions(options, "write");
  if (partitionBy.length > 0) fail("partitionBy makes folders, and singleFile one file. Use one of them.");
  const destination = { path: resolvePath(request.path), overwrite: mode === "overwrite", replaces: "file" } as const;
  if (mode === "ignore" && (await occupantOf(destination.path))) return;
  await checkOutput(destination);
  const [format, fields] = await Promise.all([formatNamed(request.format), server.schemaOf(relation)]);
  const ending = format.prepareWrite(fields, options);
  async function* batches(): AsyncGenerator<Batch> {
    for await (const table of server.tables(relation, "write")) yield* table.batches;
  }
  const output = await beginOutput(destination);
  try {
    const path = joinPath(output.folder, `rows${ending}`);
    await format.write({ path, fields, options, settings }, batches());
    await output.commitFile([path]);
  } finally {
    await output.discard();
  }
}

/** Spark empties the folder before it starts, whatever that holds and even if the query reads it. */
async function checkOverwrite(path: string, input: Message, server: SparkServer): Promise<void> {
  const files = await listFiles([path], server, { orNone: true });
  const foreign = files.find((file) => !/^part-(.-)?\d{5}/.test(posix.basename(file)));
  if (foreign)
    fail(
      `${path} holds ${foreign}, which this job does not write, so it will not be replaced; move that away or choose another path.`,
    );
  const read = new Set(files.length > 0 ? (await server.filesOf(input)).map(decodeURIComponent) : []);
  if (files.some((file) => read.has(file)))
    fail(`Spark would delete ${path} before it reads it. Write to another path, and move that into place afterwards.`);
}

export async function writeRows(
  rows: Message,
  request: WriteRequest,
  settings: Settings,
  server: SparkServer,
): Promise<void> {
  const { format, path, mode, partitionBy } = request;
  const isFiles = FILE_FORMATS.includes(format);
  if (isFiles && flagOption(request.options, "singleFile")) return writeOneFile(rows, request, settings, server);
  const { input, options } = isFiles
    ? await forFiles(rows, request, server)
    : { input: rows, options: request.options };
  if (isFiles && mode === "overwrite") await checkOverwrite(path, input, server);
  await server.run(
    { write: { input, format, path: path || undefined, mode: mode.toUpperCase(), partitionBy, options } },
    `write ${format}`,
  );
}

/** The command of saveAsTable or insertInto. */
export async function tableWrite(
  statement: CreateTable | Insert,
  rows: Message,
  server: SparkServer,
): Promise<Message> {
  const name = quoted(...statement.name);
  if (statement.kind === "insert")
    return { input: rows, table: { name, method: "INSERT_INTO" }, mode: statement.overwrite ? "OVERWRITE" : "APPEND" };
  const { format, location, mode, partitionBy } = statement;
  const isFiles = FILE_FORMATS.includes(format);
  const { input, options } = isFiles
    ? await forFiles(rows, statement, server)
    : { input: rows, options: statement.options };
  if (isFiles && mode === "overwrite" && location !== undefined) await checkOverwrite(location, input, server);
  return {
    input,
    format,
    table: { name, method: "SAVE_AS_TABLE" },
    mode: mode.toUpperCase(),
    partitionBy,
    // The options of a table are also those with which it is read.
    options: {
      ...options,
      ...(format === "csv" && { multiline: "true" }),
      ...(location !== undefined && { path: location }),
    },
  };
}
