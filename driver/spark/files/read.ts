// A read as Spark must be asked for it: with the options, the columns and the types that our own readers would find.
import { posix } from "node:path";
import { sameName } from "../../../engine/analyzer/names.js";
import { fail } from "../../../engine/errors.js";
import { detectFormat } from "../../../engine/formats/detect-format.js";
import { checkOptions, flagOption } from "../../../engine/formats/options.js";
import { modeOption } from "../../../engine/formats/text/malformed.js";
import type { Options, ReadRequest } from "../../../engine/plan/logical.js";
import { FILE_FORMATS } from "../../../engine/sql/relations.js";
import { type Field, field, STRING } from "../../../engine/types/data-type.js";
import type { Message } from "../../../proto/spark/messages.js";
import { attribute, call, int, named, project, string, totals, unionOf } from "../build.js";
import { refuse } from "../refuse.js";
import type { SparkServer } from "../server.js";
import { schemaJson } from "../types.js";
import { assumedOptions, dialectOf } from "./csv-dialect.js";
import { surveyCsv } from "./csv-survey.js";
import { jsonOptions } from "./json-layout.js";
import { exactly, headOf, listFiles, source, withHeadAsFile } from "./listing.js";
import { malformedTotals, type MalformedTotals, reportMalformed } from "./malformed.js";

/** Options of Spark's that our readers lack, and the other way round. */
const SPARK_ONLY =
  /^(pathglobfilter|modified(before|after)|basepath|ignore(corrupt|missing)files|(datetime|int96)rebasemode)$/;
const OURS_ONLY = ["sheet", "dayFirst", "decimal", "locale"];
/** Up to this many CSV files are each looked at. More must all have the header of the first. */
const FILES_COMPARED = 20;
const HIDDEN_CORRUPT = "minispark_corrupt_record";

/** Files that exist, and what has been settled about them. */
export interface Input {
  paths: string[];
  files: string[];
  options: Options;
  schema: Field[] | undefined;
  /** The column in which the user wants the text of malformed records. */
  corrupt: string | undefined;
  /** Gives the relation of some of the files, with the name of each row's file if that is wanted. */
  read(format: string, paths: string[], options: Options, fields?: Field[]): Message;
  server: SparkServer;
}

const placeOf = ({ paths }: Input): string => paths.join(", ");

/** Spark's name for a file is its URL, in which a plus is no space. */
const FILE_NAME = call(
  "url_decode",
  call("replace", call("substring_index", call("input_file_name"), string("/"), int(-1)), string("+"), string("%2B")),
);

async function formatOf(files: string[], server: SparkServer): Promise<string> {
  const byEnding = new Map(files.map((file) => [/(\.\w+)?(\.gz)?$/.exec(posix.basename(file))?.[0], file]));
  const formats = new Map<string, string>();
  for (const file of byEnding.values()) {
    const head = /\.(csv|tsv|json|jsonl|ndjson|parquet)(\.gz)?$/i.test(file)
      ? Buffer.of(10)
      : await headOf(file, server);
    formats.set(await withHeadAsFile(file, head, (copy) => detectFormat([copy])), file);
  }
  if (formats.size > 1) {
    const kinds = [...formats].map(([format, file]) => `${file} is ${format}`).join(" and ");
    fail(`The input mixes formats: ${kinds}. Name files of one format, with a glob if need be.`);
  }
  return [...formats.keys()][0] ?? "csv";
}

/** Drops what the mode says, and the column of malformed text unless the user asked for it. */
function finished(rows: Message, corrupt: string, { options, corrupt: wanted }: Input): Message {
  const drops = modeOption(options) === "dropmalformed";
  const input = drops ? { filter: { input: rows, condition: call("isnull", attribute(corrupt)) } } : rows;
  return wanted === undefined ? { drop: { input, names: [corrupt] } } : input;
}

const permissive = (options: Options, corrupt: string): Options => ({
  ...options,
  mode: "PERMISSIVE",
  columnnameofcorruptrecord: corrupt,
});

const withCorrupt = (fields: Field[], corrupt: string): Field[] =>
  fields.some(({ name }) => name === corrupt) ? fields : [...fields, field(corrupt, STRING)];

/** Spark checks only the columns that are read, so all of them are counted. */
async function countMalformed(rows: Message, fields: Field[], corrupt: string, input: Input): Promise<number> {
  const counts = fields.map(({ name }, i) => named(call("count", attribute(name)), `c${i}`));
  const [found] = await input.server.rows<MalformedTotals>(
    totals(rows, [...counts, ...malformedTotals(corrupt)]),
    "survey",
  );
  reportMalformed(found, modeOption(input.options), placeOf(input), input.server);
  return found.malformed;
}

/** The files in runs that have one dialect and one header, each with the paths that name it. */
async function csvGroups({
  paths,
  files,
  options,
  schema,
  server,
}: Input): Promise<{ paths: string[]; options: Options; names: string[] }[]> {
  const isCompared = files.length <= FILES_COMPARED && !files.some((file) => /\/[^/]+=[^/]*\//.test(file));
  const dialects = await Promise.all(
    files.slice(0, isCompared ? undefined : 1).map((file) => dialectOf(file, options, schema !== undefined, server)),
  );
  const groups: { key: string; paths: string[]; options: Options; names: string[] }[] = [];
  for (const [i, dialect] of dialects.entries()) {
    if (dialect.names.length === 0 && dialects.some(({ names }) => names.length > 0)) continue;
    const key = JSON.stringify(schema ? dialect.options : dialect);
    if (groups.at(-1)?.key !== key) groups.push({ key, paths: [], ...dialect });
    groups.at(-1)?.paths.push(exactly(files[i]));
  }
  if (groups.length > 1) return groups;
  const [{ names, options: found } = { names: [], options: assumedOptions(options) }] = groups;
  // Spark matches files by position. This makes it fail on one whose header differs.
  const checked = !isCompared && !schema && files.length > 1 ? { enforceschema: "false" } : undefined;
  return [{ paths, names, options: { ...checked, ...found } }];
}

async function readCsv(input: Input): Promise<Message> {
  const { schema, options, server } = input;
  const corrupt = input.corrupt ?? HIDDEN_CORRUPT;
  const groups = await csvGroups(input);
  const names = groups
    .flatMap((group) => group.names)
    .filter((name, i, all) => all.findIndex((other) => sameName(other, name)) === i);
  if (!schema && names.length === 0) fail(`${placeOf(input)} is empty, so it has no columns. Declare a schema.`);
  const parts = groups.map((group) => {
    const fields = schema ?? group.names.map((name) => field(name, STRING));
    return input.read("csv", group.paths, permissive(group.options, corrupt), withCorrupt(fields, corrupt));
  });
  const rows = unionOf(parts, "padded");
  if (schema || flagOption(options, "inferSchema") === false) {
    await countMalformed(rows, schema ?? names.map((name) => field(name, STRING)), corrupt, input);
    return finished(rows, corrupt, input);
  }
  const survey = await surveyCsv(rows, { names, corrupt, options, place: placeOf(input) }, server);
  reportMalformed(survey, modeOption(options), placeOf(input), server);
  const others = (await server.schemaOf(rows)).filter(({ name }) => !names.some((own) => sameName(own, name)));
  const columns = [...names, ...others.map(({ name }) => name)].map((name) =>
    named(survey.typed.get(name) ?? attribute(name), name),
  );
  return finished(project(rows, columns), corrupt, input);
}

async function readJson(input: Input): Promise<Message> {
  const { paths, schema, server } = input;
  const corrupt = input.corrupt ?? (schema ? HIDDEN_CORRUPT : "_corrupt_record");
  const options = permissive(await jsonOptions(input.files[0], input.options, server), corrupt);
  // Spark would otherwise infer the columns again at every call.
  const fields = schema ?? (await server.schemaOf(source("json", paths, options)));
  const needsCorrupt = !schema && fields.some(({ name }) => name === corrupt);
  if (fields.every(({ name }) => name === corrupt))
    fail(`${placeOf(input)} holds no JSON object. Check the file, or declare a schema.`);
  const rows = input.read("json", paths, options, withCorrupt(fields, corrupt));
  if (schema || needsCorrupt) await countMalformed(rows, fields, corrupt, input);
  return finished(rows, corrupt, needsCorrupt ? { ...input, corrupt } : input);
}

function checkedOptions(given: Options, isStream: boolean): Options {
  const ours = OURS_ONLY.find((name) => name.toLowerCase() in given);
  if (ours)
    refuse(`The read option ${ours}`, "which lacks it", "Declare the column as a string and convert it in the query");
  if (!isStream)
    checkOptions(Object.fromEntries(Object.entries(given).filter(([name]) => !SPARK_ONLY.test(name))), "read");
  const { filenamecolumn: _name, maxcompressionratio: _ratio, ...options } = given;
  return options;
}

/** Spark reads the folders within a folder only if they are partitions, or if it is told to. */
async function filesAt(paths: string[], server: SparkServer): Promise<{ files: string[]; lookup: Options }> {
  const [files, direct] = await Promise.all([true, false].map((recursive) => listFiles(paths, server, { recursive })));
  const archive = files.find((file) => /\.(zip|xlsx)$/i.test(file));
  if (archive)
    refuse(`Reading ${archive}`, "which opens neither archives nor workbooks", "Unpack it, or save it as CSV");
  return { files, lookup: files.length > direct.length ? { recursivefilelookup: "true" } : {} };
}

/** Spark wants to be told the columns of a stream, and cannot add to its reader's work. */
async function readStream(format: string, input: Input): Promise<Message> {
  const { paths, files, server } = input;
  if (!input.schema && files.length === 0 && format !== "text")
    fail(`${placeOf(input)} has no files yet to take the columns from. Declare a schema.`);
  const { maxfilespertrigger: _files, maxbytespertrigger: _bytes, ...once } = input.options;
  const plain: Input = {
    ...input,
    options: once,
    read: (format, paths, options, fields) => source(format, paths, options, fields && schemaJson(fields)),
  };
  const fields = input.schema ?? (await server.schemaOf(await readFiles(format, plain)));
  let { options } = input;
  if (format === "json") options = await jsonOptions(files[0], options, server);
  if (format === "csv") {
    if (files.length === 0 && options.header === undefined)
      fail(
        `${placeOf(input)} has no files yet, so Spark must be told whether they have a header. Set the option header.`,
      );
    const found =
      files.length > 0
        ? (await dialectOf(files[0], options, input.schema !== undefined, server)).options
        : assumedOptions(options);
    options = { ...(!input.schema && { enforceschema: "false" }), ...found };
  }
  return input.read(format, paths, options, fields);
}

function readFiles(format: string, input: Input): Promise<Message> | Message {
  if (format === "csv") return readCsv(input);
  if (format === "json") return readJson(input);
  if ("skiplines" in input.options) refuse("The option skipLines", "which lacks it", "Filter the lines");
  return input.read(
    format,
    input.paths,
    format === "parquet" ? { mergeschema: "true", ...input.options } : input.options,
    input.schema,
  );
}

export async function readToSpark(request: ReadRequest & { streaming?: true }, server: SparkServer): Promise<Message> {
  const { paths, schema, streaming } = request;
  const relation = (format: string, paths: string[], options: Options, fields?: Field[]): Message => ({
    read: { source: { format, paths, options, schema: fields && schemaJson(fields) }, streaming },
  });
  if (![...FILE_FORMATS, "auto"].includes(request.format))
    return relation(request.format, paths, request.options, schema);
  const options = checkedOptions(request.options, streaming ?? false);
  const { files, lookup } = await filesAt(paths, server);
  const { filenamecolumn: fileName, columnnameofcorruptrecord: corrupt } = request.options;
  const input: Input = {
    paths,
    files,
    options: { ...lookup, ...options },
    schema,
    corrupt: corrupt ?? schema?.find(({ name }) => name === "_corrupt_record")?.name,
    read(...args) {
      const rows = relation(...args);
      return fileName === undefined
        ? rows
        : { withColumns: { input: rows, columns: [{ child: FILE_NAME, names: [fileName] }] } };
    },
    server,
  };
  const format = request.format === "auto" ? await formatOf(files, server) : request.format;
  return streaming ? readStream(format, input) : readFiles(format, input);
}
