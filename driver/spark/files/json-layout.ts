// The options with which Spark reads a JSON file as we do: one object a line, or one value over many lines.
import { isUtf8 } from "node:buffer";
import { flagOption } from "../../../engine/formats/options.js";
import type { Options } from "../../../engine/plan/logical.js";
import { refuse } from "../refuse.js";
import type { SparkServer } from "../server.js";
import { headOf } from "./listing.js";

const CONVERT = "Convert the file first, as spark.read.json(...).write.parquet(...) does on this machine";

function isOneValue(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** `file` is the first of the input, if it has one yet. */
export async function jsonOptions(file: string | undefined, given: Options, server: SparkServer): Promise<Options> {
  if ("skiplines" in given) refuse("The option skipLines", "which lacks it", CONVERT);
  const options = { allowsinglequotes: "false", ...given };
  if (file === undefined) return options;
  const head = await headOf(file, server);
  const firstLine = head.subarray(0, Math.min(head.indexOf(10), 1 << 16));
  if (
    (given.encoding ?? given.charset) === undefined &&
    (firstLine.includes(0) || (head.length < 1 << 20 && !isUtf8(head)))
  )
    refuse(`Reading ${file}, which is not in UTF-8,`, "which would misread it", CONVERT);
  const text = head.toString().trim();
  const spansLines =
    flagOption(given, "multiLine") ?? (text.startsWith("[") || /^.*[{[,]\s*\n\s*("|\{\s*\n)/.test(text));
  if (spansLines && !text.startsWith("[") && !isOneValue(text))
    refuse(
      `Reading ${file}, whose objects span lines without an array around them,`,
      "which would read only the first",
      CONVERT,
    );
  return { ...options, multiline: String(spansLines) };
}
