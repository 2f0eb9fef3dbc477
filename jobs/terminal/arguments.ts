// The arguments of a built-in job.
import { MinisparkError } from "minispark";
import yargs, { type Argv } from "yargs";

export function usageError(message: string): never {
  throw new MinisparkError(message, "usage");
}

/** A strict parser whose mistakes end the job with status 2. Of a repeated flag, the last counts. */
export function jobArguments(name: string, usage: string): Argv {
  return yargs(process.argv.slice(2))
    .scriptName(`minispark ${name}`)
    .usage(`$0 ${usage}`)
    .version(false)
    .parserConfiguration({ "parse-positional-numbers": false })
    .epilogue("Also takes --master local[N] or sc://host:port, --conf key=value and --verbose.")
    .strictOptions()
    .wrap(Math.min(110, process.stdout.columns || 110))
    .fail((message, error) => {
      if (!message) throw error;
      usageError(`${message.replace(/\s*\n\s*/g, " ").replace(/\.?$/, "")}; see "minispark ${name} --help".`);
    });
}

const last = (value: string | string[]): string => [value].flat().at(-1) ?? "";

export interface Flag<T> {
  type: "string";
  requiresArg: true;
  coerce(value: string | string[]): T;
  describe: string;
}

export const text = (describe: string): Flag<string> => ({ type: "string", requiresArg: true, coerce: last, describe });

export const required = (describe: string): Flag<string> & { demandOption: true } => ({
  ...text(describe),
  demandOption: true,
});

/** Comma-separated names, in one flag or several. */
export const names = (describe: string): Flag<string[]> => ({
  ...text(describe),
  coerce: (value) => [value].flat().flatMap((list) => list.split(",").map((name) => name.trim())),
});

export function number(
  flag: string,
  describe: string,
  accepts: (value: number) => boolean,
  wants: string,
): Flag<number> {
  const coerce = (value: string | string[]): number => {
    const parsed = Number(last(value).replaceAll("_", "") || NaN);
    return accepts(parsed) ? parsed : usageError(`--${flag} must be ${wants}`);
  };
  return { ...text(describe), coerce };
}

export const OVERWRITE = {
  overwrite: { type: "boolean", default: false, describe: "Replace earlier output at --out" },
} as const;

function namedValues(given: string | string[]): Record<string, string> {
  const split = (pair: string): string[] =>
    /^([^=]+)=(.*)$/s.exec(pair)?.slice(1) ?? usageError("--option must be NAME=VALUE, such as dayFirst=true");
  return Object.fromEntries([given].flat().map(split));
}

/** The reader options that a file may need when it does not mark them itself. */
export const READER_FLAGS = {
  encoding: text("The encoding of text files, such as windows-1252, if it is misjudged"),
  sep: text("The CSV delimiter, if it is not found"),
  quote: text('The CSV quote character, or "none"'),
  escape: text("The CSV escape character, if quotes are not doubled"),
  header: { type: "boolean", describe: "Whether CSV files have a header, if that is misjudged (--no-header)" },
  option: { ...text("Any other option of the reader, as NAME=VALUE; may be repeated"), coerce: namedValues },
} as const;

export function readerOptions(flags: {
  encoding?: string;
  sep?: string;
  quote?: string;
  escape?: string;
  header?: boolean;
  option?: Record<string, string>;
}): Record<string, string | boolean | undefined> {
  const { encoding, sep, quote, escape, header, option } = flags;
  const named = Object.entries({ encoding, sep, quote, escape, header }).filter(([, value]) => value !== undefined);
  return { ...option, ...Object.fromEntries(named) };
}
