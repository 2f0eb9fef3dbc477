// A read as Spark must be asked for it: with the options, the columns and the types that our own readers would find.
import { posix } from "node:path";
import { fail } from "../../../engine/errors.js";
import { detectFormat } from "../../../engine/formats/detect-format.js";
import { checkOptions } from "../../../engine/formats/options.js";
import type { Options, ReadRequest } from "../../../engine/plan/logical.js";
import { FILE_FORMATS } from "../../../engine/sql/relations.js";
import type { Field } from "../../../engine/types/data-type.js";
import type { Message } from "../../../proto/spark/messages.js";
import { call, int, string } from "../build.js";
import { refuse } from "../refuse.js";
import type { SparkServer } from "../server.js";
import { schemaJson } from "../types.js";
import { assumedOptions, dialectOf } from "./csv-dialect.js";
import { type Input, placeOf, without } from "./input.js";
import { headOf, listFiles, source, withHeadAsFile } from "./listing.js";
import { readCsv } from "./read-csv.js";
import { jsonOptions, readJson } from "./read-json.js";

/** Options of Spark's that our readers lack, and the other way round. */
const SPARK_ONLY =
  /^(pathglobfilter|modified(before|after)|basepath|ignore(corrupt|missing)files|(datetime|int96)rebasemode)$/;
const OURS_ONLY = ["sheet", "dayFirst", "decimal", "locale"];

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

function checkedOptions(given: Options, isStream: boolean): Options {
  const ours = OURS_ONLY.find((name) => name.toLowerCase() in given);
  if (ours)
    refuse(`The read option ${ours}`, "which lacks it", "Declare the column as a string and convert it in the query");
  if (!isStream)
    checkOptions(Object.fromEntries(Object.entries(given).filter(([name]) => !SPARK_ONLY.test(name))), "read");
  return without(given, "filenamecolumn", "maxcompressionratio");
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
  const plain: Input = {
    ...input,
    options: without(input.options, "maxfilespertrigger", "maxbytespertrigger"),
    read: (format, paths, options, fields) => source(format, paths, options, fields && schemaJson(fields)),
  };
  const fields = input.schema ?? (await server.schemaOf(await readFiles(format, plain)));
  let { options } = input;
  if (format === "json") options = await jsonOptions(input);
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
