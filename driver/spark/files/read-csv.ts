// Reads CSV on Spark: files with one dialect and header together, and those that differ matched by column name.
import { sameName } from "../../../engine/analyzer/names.js";
import { fail } from "../../../engine/errors.js";
import { flagOption } from "../../../engine/formats/options.js";
import { type Field, field, STRING } from "../../../engine/types/data-type.js";
import type { Message } from "../../../proto/spark/messages.js";
import { attribute, call, int, limit, named, project, string, unionOf } from "../build.js";
import { assumedOptions, type CsvDialect, dialectOf } from "./csv-dialect.js";
import { surveyCsv } from "./csv-survey.js";
import { FILES_COMPARED, type Input, placeOf } from "./input.js";
import { exactly, source } from "./listing.js";
import { countMalformed, HIDDEN_CORRUPT, inMode, keepingAll, reportMalformed, withCorrupt } from "./malformed.js";

/** Neighbouring files that are read alike. */
type Group = CsvDialect & { paths: string[] };

async function groupsOf({ paths, files, options, schema, server }: Input): Promise<Group[]> {
  const isCompared = files.length <= FILES_COMPARED && !files.some((file) => /\/[^/]+=[^/]*\//.test(file));
  const dialects = await Promise.all(
    files.slice(0, isCompared ? undefined : 1).map((file) => dialectOf(file, options, schema !== undefined, server)),
  );
  const keyOf = ({ options, names }: CsvDialect): string => JSON.stringify([options, schema ? [] : names]);
  const groups: Group[] = [];
  for (const [i, dialect] of dialects.entries()) {
    if (dialect.names.length === 0) continue;
    const last = groups.at(-1);
    if (!last || keyOf(last) !== keyOf(dialect)) groups.push({ ...dialect, paths: [exactly(files[i])] });
    else [last.paths, last.isLong] = [[...last.paths, exactly(files[i])], last.isLong || dialect.isLong];
  }
  if (groups.length > 1) return groups;
  const [only = { names: [], options: assumedOptions(options), isLong: false }] = groups;
  // Spark matches files by position. This makes it fail on one whose header differs.
  const checked = !isCompared && !schema && files.length > 1 ? { enforceschema: "false" } : undefined;
  return [{ ...only, paths, options: { ...checked, ...only.options } }];
}

/** Spark gives a whole file to one task if its fields may span lines. None does when every line has its quotes in pairs. */
async function splittable(group: Group, { options: given, files, server }: Input): Promise<Group> {
  const { multiline, quote, escape } = group.options;
  const mayHelp = group.isLong && multiline === "true" && !files.every((file) => file.endsWith(".gz"));
  if (!mayHelp || given.multiline !== undefined || escape !== quote) return group;
  const line = attribute("value");
  const quotes = call("-", call("octet_length", line), call("octet_length", call("replace", line, string(quote))));
  const input = source("text", group.paths, group.options);
  const open = { filter: { input, condition: call("=", call("%", quotes, int(2)), int(1)) } };
  const found = await server.rows(limit(project(open, [int(1)]), 1), "line ends");
  return found.length > 0 ? group : { ...group, options: { ...group.options, multiline: "false" } };
}

export async function readCsv(input: Input): Promise<Message> {
  const { schema, options, server, corrupt = HIDDEN_CORRUPT } = input;
  const groups = await Promise.all((await groupsOf(input)).map((group) => splittable(group, input)));
  const names = groups
    .flatMap((group) => group.names)
    .filter((name, i, all) => all.findIndex((other) => sameName(other, name)) === i);
  if (!schema && names.length === 0) fail(`${placeOf(input)} is empty, so it has no columns. Declare a schema.`);
  const fieldsOf = (names: string[]): Field[] => schema ?? names.map((name) => field(name, STRING));
  const parts = groups.map((group) =>
    input.read(
      "csv",
      group.paths,
      { ...group.options, ...keepingAll(corrupt) },
      withCorrupt(fieldsOf(group.names), corrupt),
    ),
  );
  const [all, fields] = [unionOf(parts, "padded"), fieldsOf(names)];
  const rows = inMode(all, fields, corrupt, input);
  if (schema || flagOption(options, "inferSchema") === false) {
    await countMalformed(all, fields, corrupt, input);
    return rows;
  }
  const survey = await surveyCsv(all, { names, corrupt, options, place: placeOf(input) }, server);
  reportMalformed(survey, input);
  const others = (await server.schemaOf(rows)).filter(({ name }) => !names.some((own) => sameName(own, name)));
  const columns = [...names, ...others.map(({ name }) => name)];
  return project(
    rows,
    columns.map((name) => named(survey.typed.get(name) ?? attribute(name), name)),
  );
}
