// Reads JSON on Spark as we do: one object a line, or one value over many lines.
import { isUtf8 } from "node:buffer";
import { fail } from "../../../engine/errors.js";
import { flagOption } from "../../../engine/formats/options.js";
import { modeOption } from "../../../engine/formats/text/malformed.js";
import type { Options } from "../../../engine/plan/logical.js";
import type { Message } from "../../../proto/spark/messages.js";
import { refuse } from "../refuse.js";
import { FILES_COMPARED, type Input, placeOf } from "./input.js";
import { headOf, source } from "./listing.js";
import { countMalformed, HIDDEN_CORRUPT, inMode, keepingAll, withCorrupt } from "./malformed.js";

const CONVERT = "Convert the file first, as spark.read.json(...).write.parquet(...) does on this machine";

function isOneValue(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

async function spansLines(file: string, { options, server }: Input): Promise<boolean> {
  const head = await headOf(file, server);
  // A long line may have been cut within a character.
  const isForeign = head.subarray(0, 4).includes(0) || (head.length < 1 << 20 && !isUtf8(head));
  if (isForeign && (options.encoding ?? options.charset) === undefined)
    refuse(`Reading ${file}, which is not in UTF-8,`, "which would misread it", CONVERT);
  const text = head.toString().trim();
  const spans = flagOption(options, "multiLine") ?? (text.startsWith("[") || /^.*[{[,]\s*\n\s*("|\{\s*\n)/.test(text));
  if (spans && !text.startsWith("[") && !isOneValue(text))
    refuse(
      `Reading ${file}, whose objects span lines without an array around them,`,
      "which would read only the first",
      CONVERT,
    );
  return spans;
}

export async function jsonOptions(input: Input): Promise<Options> {
  const { files, options } = input;
  if ("skiplines" in options) refuse("The option skipLines", "which lacks it", CONVERT);
  const layouts = await Promise.all(files.slice(0, FILES_COMPARED).map((file) => spansLines(file, input)));
  if (new Set(layouts).size > 1)
    refuse(
      `Reading ${placeOf(input)}, which mixes JSON lines and arrays,`,
      "which would lose rows",
      "Read each kind by itself",
    );
  return { allowsinglequotes: "false", ...options, ...(layouts[0] && { multiline: "true" }) };
}

export async function readJson(input: Input): Promise<Message> {
  const { paths, schema, server, corrupt = schema ? HIDDEN_CORRUPT : "_corrupt_record" } = input;
  const options = { ...(await jsonOptions(input)), ...keepingAll(corrupt) };
  // Spark would otherwise infer the columns again at every call.
  const fields = schema ?? (await server.schemaOf(source("json", paths, options)));
  if (fields.every(({ name }) => name === corrupt))
    fail(`${placeOf(input)} holds no JSON object. Check the file, or declare a schema.`);
  const rows = input.read("json", paths, options, withCorrupt(fields, corrupt));
  const hasCorrupt = fields.some(({ name }) => name === corrupt);
  if (schema || hasCorrupt) await countMalformed(rows, fields, corrupt, input);
  const isShown = hasCorrupt && modeOption(input.options) === "permissive";
  return inMode(rows, fields, corrupt, isShown ? { ...input, corrupt } : input);
}
