// The options with which Spark reads a CSV file as we do. Our own reader finds the dialect, in the file's first lines.
import { describeCsv } from "../../../engine/formats/csv/csv-layout.js";
import type { Options } from "../../../engine/plan/logical.js";
import { refuse } from "../refuse.js";
import type { SparkServer } from "../server.js";
import { without } from "./input.js";
import { HEAD_LINES, headOf, withHeadAsFile } from "./listing.js";

export interface CsvDialect {
  options: Options;
  /** The columns as we name them. None when the file is empty. */
  names: string[];
  /** Whether the file goes on after the lines that were looked at. */
  isLong: boolean;
}

const characterOf = (byte: number): string => (byte < 0 ? "\0" : String.fromCharCode(byte));

const CONVERT = "Convert the file first, as spark.read.csv(...).write.parquet(...) does on this machine";

/** One skipped line of a file without a header is a header that nobody reads, as in a Hive table. */
function withoutSkipping({ skiplines, ...options }: Options): Options {
  if (skiplines === undefined || skiplines === "0") return options;
  if (skiplines === "1" && options.header === "false") return { ...options, header: "true" };
  return refuse("The option skipLines", "which skips only a header", CONVERT);
}

/** For a file that is not there yet: what the options say, and otherwise RFC 4180. */
export function assumedOptions(given: Options): Options {
  const { quote, delimiter, sep = delimiter ?? ",", ...options } = withoutSkipping(given);
  return { multiline: "true", escape: quote ?? '"', ...options, sep, quote: quote === "none" ? "\0" : (quote ?? '"') };
}

/** Spark reads a file with quoted line ends in a charset that Java knows by this name. */
function charsetOf(encoding: string, file: string): string {
  return /^(utf-8|utf-16[bl]e|iso-8859-1|us-ascii)$/i.test(encoding)
    ? encoding
    : refuse(
        `Reading ${file}, which is in ${encoding} or mixes encodings,`,
        "which would replace its letters",
        CONVERT,
      );
}

export async function dialectOf(
  file: string,
  given: Options,
  isDeclared: boolean,
  server: SparkServer,
): Promise<CsvDialect> {
  const options = withoutSkipping(isDeclared ? { tidy: "false", ...given } : given);
  const head = await headOf(file, server);
  if (head.subarray(0, 2).includes(0) || /^(fffe|feff)/.test(head.toString("hex", 0, 2)))
    refuse(`Reading ${file}, which is not in UTF-8,`, "which would misread it", CONVERT);
  const notes: string[] = [];
  const layout = await withHeadAsFile(file, head, (copy) => describeCsv(copy, options, (note) => notes.push(note)));
  const { header, unusual, quote, escape, delimiter, dataStart } = layout;
  const encoding = charsetOf(layout.encoding, file);
  const above = head
    .toString("utf8", 0, dataStart)
    .replace(/^\uFEFF/, "")
    .split("\n");
  const lines = above.filter((line) => line.trim() !== "" && line.charCodeAt(0) !== unusual?.comment);
  if (lines.length > (header?.trim().split("\n").length ?? 0))
    refuse(`Reading ${file}, which has lines of title or units at its top,`, "which would take them for rows", CONVERT);
  for (const note of notes) server.notices.warn(`${file}: ${note}`);
  return {
    names: layout.names,
    isLong: head.filter((byte) => byte === 10).length === HEAD_LINES,
    options: {
      ...without(options, "tidy", "delimiter", "charset"),
      encoding,
      header: String(header !== undefined),
      sep: (unusual?.separator ?? characterOf(delimiter)).replaceAll("\\", "\\\\"),
      quote: characterOf(quote),
      escape: characterOf(escape < 0 ? quote : escape),
      multiline: String(quote >= 0 && !unusual?.singleLine),
      ignoreleadingwhitespace: String(unusual?.trimStart ?? false),
    },
  };
}
